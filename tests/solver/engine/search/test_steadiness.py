"""A scenario's plan in force: what is kept of it, and what a change must gain."""

import random

import pytest
from hypothesis import given

from solver.engine import Options, PlanInForce, UnsupportedError, solve
from solver.engine.evaluation import evaluate
from solver.engine.generators.everyday import everyday_scenario
from solver.engine.problem import Problem
from solver.engine.search.build_data import build_data
from solver.engine.search.parallel import Chains
from solver.engine.search.parameters import PARAMETERS
from solver.engine.search.solution import shape_of
from tests.solver.engine.builders import (
    CONTINUOUS,
    only_a,
    plan,
    refusal,
    scenario,
    station,
    tank,
    trip,
    trip_data,
    trucks,
)
from tests.solver.engine.random_scenarios import SEEDS, random_scenario
from tests.solver.engine.search.builders import search, stations_by_day, unfinished
from tests.solver.engine.strategies import examples

# A trip each to A and B costs 160, and one trip to both 120.
APART = trip("A", vehicle=2), trip("B", vehicle=3)


def replanning(trips, price, *, before=None, firm_hours=36, **fields):
    """A scenario with these fields, whose plan in force was made for the fields `before`."""
    planned = plan(*trips, **(fields if before is None else before)).trips
    in_force = PlanInForce(trips=planned, change_price=price, firm_hours=firm_hours)
    return scenario(**fields).model_copy(update={"plan_in_force": in_force})


def sheets(trips):
    return [
        (each.signature("D"), each.loading, [s.unloading for s in each.stops]) for each in trips
    ]


def price_of(trips, posed):
    return evaluate(Problem(posed), trips).change_price


@pytest.mark.parametrize(
    ("new", "price"),
    [
        ([trip("A", vehicle=2), trip("B", vehicle=3)], 0),
        ([trip("A", vehicle=2, not_before="00:02"), trip("B", vehicle=3)], 0),
        ([trip("A", vehicle=2, not_before="00:03"), trip("B", vehicle=3)], 5),
        ([trip("A", vehicle=2, first_compartment=2), trip("B", vehicle=3)], 5),
        ([trip("A", vehicle=1), trip("B", vehicle=3)], 10),
        ([trip("A", "B", vehicle=2)], 20),
        ([], 20),
    ],
)
def test_other_loads_or_times_cost_half_the_price_and_another_truck_or_stop_all(new, price):
    assert price_of(new, replanning(APART, 10)) == price


@pytest.mark.parametrize(("day", "price"), [(1, 12), (2, 12), (3, 8), (4, 0)])
def test_the_price_is_whole_in_the_firm_hours_and_then_fades(day, price):
    posed = replanning([trip("A", day=day)], 12, days=4)

    assert price_of([], posed) == pytest.approx(price)


def test_a_planned_trip_that_is_fixed_has_no_price():
    posed = replanning(APART, 10, fixed_trips=[trip_data("A", vehicle=2)])

    assert price_of([APART[0]], posed) == 10


@pytest.mark.parametrize("method", ["search", "auto"])
def test_trips_are_kept_where_changing_them_gains_less_than_its_price(method):
    posed = replanning(APART, 21)

    found = solve(posed, Options(method=method, iterations=2000))

    assert sheets(found.trips) == sheets(posed.plan_in_force.trips)
    assert found.changes.to_json_data() == {
        **{"planned": 2, "changed": 0, "price": 0, "needed": 0, "gain": 0}
    }


@pytest.mark.parametrize("method", ["search", "auto"])
def test_trips_change_where_that_gains_more_and_the_price_is_no_part_of_the_cost(method):
    found = solve(replanning(APART, 19), Options(method=method, iterations=2000))

    assert found.costs.total == 120
    assert found.changes.to_json_data() == {
        **{"planned": 2, "changed": 2, "price": 38, "needed": 0, "gain": 40}
    }


def test_a_kept_trip_is_neither_trimmed_nor_topped_up_nor_brought_forward():
    fields = {"holding_cost": 0.001, "top_up_until": "24:00", **trucks(min_fill=0), **CONTINUOUS}
    posed = replanning([trip("A", quantity=7000, not_before="02:00")], 10, **only_a(), **fields)

    assert sheets(search(posed).trips) == sheets(posed.plan_in_force.trips)


def test_a_trip_keeps_its_time_when_the_one_before_it_is_gone():
    posed = replanning(
        [trip("B"), trip("A")], 10, before=trucks(max_trips=2), **only_a(), **trucks(max_trips=2)
    )

    found = search(posed)

    assert sheets(found.trips) == sheets(posed.plan_in_force.trips[1:])
    assert (found.changes.changed, found.changes.needed) == (1, 1)


@pytest.mark.parametrize(
    ("now", "quantity"), [({"demand": 8900}, 7900), ({"stock": 14000, "demand": 19000}, 5000)]
)
def test_only_the_quantity_changes_that_no_longer_suffices_or_fits(now, quantity):
    fields = {"holding_cost": 0.001, **trucks(min_fill=0)}
    trips = [trip("A", "B", quantity=7000, vehicle=2)]
    stations = [station(tanks=[tank(**now)]), station("B", 30, 0, tanks=[tank(demand=8000)])]

    found = search(replanning(trips, 1000, before=fields, stations=stations, **fields))

    [only] = found.trips
    assert (only.vehicle, stations_by_day([only])) == (2, [(1, ["A", "B"])])
    assert [stop.drops[0].quantity for stop in only.stops] == [quantity, 7000]
    assert found.changes.price == 500


def test_no_price_keeps_a_trip_at_the_cost_of_a_dry_tank():
    one_truck = trucks(count=1)
    posed = replanning([trip("A")], 1e6, before=only_a() | one_truck, **one_truck)

    found = search(posed)

    assert found.shortfalls == []
    assert (found.changes.changed, found.changes.needed) == (1, 1)


@pytest.mark.parametrize("method", ["thesis", "exact"])
def test_a_method_that_knows_no_price_refuses_it(method):
    with pytest.raises(UnsupportedError, match="plan_in_force"):
        solve(replanning(APART, 10), Options(method=method))


def test_a_planned_trip_needs_its_times():
    assert refusal(plan_in_force={"trips": [trip_data("A")], "change_price": 1}) == (
        "plan_in_force.trips[0]: give its loading, and each stop's unloading, as a plan does"
    )


def test_an_unchanged_everyday_network_keeps_every_sheet():
    first = everyday_scenario(stations=15, seed=3)
    planned = search(first, 1500).trips
    in_force = PlanInForce(trips=planned, change_price=1e6, firm_hours=1000)

    found = search(first.model_copy(update={"plan_in_force": in_force}), 1500, seed=1)

    assert found.changes.planned == len(planned) > 5
    assert found.changes.changed == 0


def test_a_chain_that_goes_on_from_another_plan_is_credited_with_what_that_keeps():
    problem = Problem(replanning(APART, 10))
    data = build_data(problem, PARAMETERS)
    chains = Chains(problem, data, shape_of(problem, data, APART), APART, threads=2, seed=0)

    for _ in range(2):
        for chain in chains.members:
            chain.adopt(chains.members[0].plan_reference)

    assert [chain.current_rank().cost for chain in chains.members] == [160 - 20] * 2


@examples(40)
@given(SEEDS)
def test_a_replan_keeps_the_rules_and_reports_its_cost_whatever_has_changed(seed):
    rng, first = random.Random(seed), random_scenario(seed)
    planned = search(first, 200).trips
    other = random_scenario(seed + 1) if rng.random() < 0.2 else _with_other_demand(first, rng)
    in_force = PlanInForce(trips=planned, change_price=rng.choice([1, 30, 1e4]), firm_hours=30)
    reports = []

    found = unfinished(
        other.model_copy(update={"plan_in_force": in_force}), 400, on_progress=reports.append
    )

    assert reports[-1].cost == pytest.approx(found.costs.total, abs=1e-3)
    assert reports[-1].shortfall == pytest.approx(found.shortfall, abs=1e-3)


def _with_other_demand(posed, rng):
    """Only upwards, or fixed trips and fuel in transit might no longer fit."""

    def changed(each):
        demand = each.demand and [sales * rng.choice([1, 1, 1.3]) for sales in each.demand]
        return each.model_copy(update={"demand": demand})

    stations = [s.model_copy(update={"tanks": [*map(changed, s.tanks)]}) for s in posed.stations]
    return posed.model_copy(update={"stations": stations})
