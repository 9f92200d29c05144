import json
from itertools import pairwise

import pytest
from hypothesis import given

from solver.engine import DocumentError, FleetSizing, Options, UnsupportedError, size_fleet
from solver.engine.documents.parsing import parse
from solver.engine.thesis.instances import generate
from tests.solver.engine.builders import scenario, trip_data, trucks, vehicle_type
from tests.solver.engine.strategies import examples, scenarios

# The time limit leaves room for compiling the search.
OPTIONS = Options(method="search", iterations=200, threads=1, time_limit=3600)
ONE_LOAD = {"compartments": [8000], "fleet_cost_per_day": 25}


def table(sizing):
    return {point.size: (point.unmet, point.costs.total) for point in sizing.sizes}


def test_the_curve_runs_from_no_truck_to_one_that_stands_idle():
    sizing = size_fleet(scenario(**trucks(**ONE_LOAD)), OPTIONS)
    assert table(sizing) == {0: (10000, 0), 1: (5000, 85), 2: (0, 210), 3: (0, 235)}
    assert (sizing.best_size, sizing.current_size) == (2, None)


def test_the_curve_reaches_a_present_fleet_that_is_far_too_large():
    sizing = size_fleet(scenario(**trucks(**ONE_LOAD, count=500)), OPTIONS)
    last = sizing.sizes[-1]
    assert (last.size, last.vehicles_used, last.costs.fleet) == (500, 2, 500 * 25)
    assert len(sizing.sizes) < 25


@pytest.mark.parametrize(("cost_per_shift", "best"), [(20, 0), (30, 2)])
def test_trucks_are_owned_only_if_hiring_them_costs_more(cost_per_shift, best):
    hired = vehicle_type("hired", compartments=[8000], cost_per_shift=cost_per_shift)
    network = scenario(vehicle_types=[hired, vehicle_type(**ONE_LOAD, count=1)])
    assert size_fleet(network, OPTIONS, vehicle_type="truck").best_size == best


def test_the_curve_starts_at_the_vehicles_that_fixed_trips_need():
    network = scenario(fixed_trips=[trip_data("A", vehicle=4)], **trucks(**ONE_LOAD))
    assert table(size_fleet(network, OPTIONS)) == {1: (5000, 125), 2: (0, 210), 3: (0, 235)}


def test_a_large_fleet_is_sampled_but_the_neighbours_of_its_best_size_are_planned():
    sizing = size_fleet(generate(150, days=2, fleet_costs=True), OPTIONS)
    sizes = table(sizing).keys()
    assert {sizing.best_size - 1, sizing.best_size + 1} < sizes
    assert len(sizes) < max(sizes)


def test_a_stop_returns_the_sizes_planned_so_far():
    reports = []
    sizing = size_fleet(
        scenario(**trucks(**ONE_LOAD)),
        OPTIONS,
        on_progress=reports.append,
        stop_requested=lambda: reports[-1].stage.startswith("fleet of"),
    )
    assert (len(sizing.sizes), sizing.best_size) == (2, 2)


def test_the_document_survives_being_written_and_read():
    sizing = size_fleet(scenario(), OPTIONS)
    assert parse(FleetSizing, json.loads(json.dumps(sizing.to_json_data()))) == sizing


@pytest.mark.parametrize(
    ("code", "cause"), [(None, "is required"), ("c", "unknown vehicle type 'c'")]
)
def test_the_vehicle_type_must_be_clear(code, cause):
    network = scenario(vehicle_types=[vehicle_type("a"), vehicle_type("b")])
    with pytest.raises(DocumentError, match=f"vehicle_type: {cause}; the scenario has a, b"):
        size_fleet(network, vehicle_type=code)


def test_the_thesis_method_is_refused():
    with pytest.raises(UnsupportedError, match="method: the thesis method cannot"):
        size_fleet(scenario(), Options(method="thesis"))


@examples(20)
@given(scenarios())
def test_but_for_its_price_another_vehicle_never_makes_things_worse(network):
    sizing = size_fleet(network, OPTIONS, vehicle_type="type0")
    price = sizing.fleet_cost_per_day * sizing.days
    for fewer, more in pairwise(sizing.sizes):
        dearest = fewer.costs.total + price * (more.size - fewer.size) + 1e-5
        assert (more.unmet, more.shortfall, more.costs.total) <= (
            fewer.unmet,
            fewer.shortfall,
            dearest,
        )
