from itertools import count

import pytest
from hypothesis import assume, given

from solver.engine import Options, UnsupportedError, parse_scenario, solve
from solver.engine.problem import Problem
from solver.engine.thesis.instances import generate, table8
from tests.solver.engine.brute_force import best_objective
from tests.solver.engine.builders import scenario, station, tank
from tests.solver.engine.strategies import examples, scenarios, uniform_scenarios
from tests.solver.engine.thesis.builders import solve_thesis


def totals(plan):
    return [stage.costs.total for stage in plan.statistics.stages]


def within_scope(drawn):
    """The scenario without the fields that the method refuses, and with all the others."""
    data = drawn.to_json_data() | {"fixed_trips": []}
    kind = data["vehicle_types"][0]
    for field in ("compartments", "trailer_compartments"):
        kind[field] = [kind["compartments"][0]] * len(kind[field])
    kind |= dict.fromkeys(["min_fill", "max_payload_kg", "max_trips", "count", "vehicles"])
    for place in data["stations"]:
        place["max_visits_per_day"] = 1
        if "vehicle_types" in place:
            place["vehicle_types"] = [c for c in place["vehicle_types"] if c == kind["code"]]
    return parse_scenario(data | {"vehicle_types": [kind]})


def solve_unless_a_road_is_missing(scenario):
    try:
        return solve_thesis(scenario)
    except UnsupportedError as refusal:
        assume({fault.place for fault in refusal.faults} != {"travel.km"})
        raise


@pytest.mark.parametrize(("fleet_costs", "optimum"), [(False, 2607.42), (True, 4647.00)])
def test_table8_ends_within_a_tenth_of_its_optimum(fleet_costs, optimum):
    plan = solve_thesis(table8(fleet_costs))
    assert plan.status == "feasible"
    assert optimum <= plan.costs.total < 1.1 * optimum


def test_fleet_costs_make_the_fleet_smaller():
    assert solve_thesis(table8(True)).kpis.fleet_size == 2 < solve_thesis(table8()).kpis.fleet_size


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ({}, ["transfers", "lse", "lns"]),
        ({"local_search": "lsv", "lns": False}, ["transfers", "lsv"]),
        ({"transfers": False, "local_search": "none"}, ["lns"]),
    ],
)
def test_the_chosen_stages_each_keep_their_cost(options, names):
    plan = solve_thesis(generate(30), **options)
    assert [stage.name for stage in plan.statistics.stages] == ["relaxed_mip", *names]
    assert totals(plan) == sorted(set(totals(plan)), reverse=True)


@pytest.mark.parametrize("max_stops", [2, 3, 4])
def test_the_longest_route_has_as_many_stops_as_allowed(max_stops):
    plan = solve_thesis(generate(30), max_stops=max_stops, transfers=False, lns=False)
    assert max(len(trip.stops) for trip in plan.trips) == max_stops


def test_the_seed_changes_nothing():
    plans = [solve(generate(15), Options(method="thesis", seed=seed)) for seed in (1, 2)]
    assert plans[0].trips == plans[1].trips


@pytest.mark.parametrize("checks", [0, 30, 100, 400])
def test_a_stop_at_any_point_leaves_a_plan_without_shortfall(checks):
    asked = count()
    plan = solve(
        table8(True), Options(method="thesis"), stop_requested=lambda: next(asked) > checks
    )
    assert plan.status == "feasible"
    assert checks < next(asked) < checks + 100


def test_a_tank_that_no_compartment_fits_falls_short_and_the_rest_are_served():
    stations = [station("A", tanks=[tank(capacity=7000)]), station("B", 30, 0)]
    plan = solve_thesis(scenario(stations=stations))
    assert [(short.station, short.unmet) for short in plan.shortfalls] == [("A", 5000)]
    assert plan.costs.total == 60


@pytest.mark.parametrize("stations", [[], [station(tanks=[])]])
def test_a_network_without_tanks_needs_no_trip(stations):
    assert solve_thesis(scenario(stations=stations)).trips == []


@examples(60)
@given(scenarios().map(within_scope))
def test_any_scenario_within_scope_gets_a_valid_plan_at_the_last_stage_s_cost(scenario):
    plan = solve_unless_a_road_is_missing(scenario)
    assert dict(plan.statistics.stages[-1].costs) == pytest.approx(dict(plan.costs), abs=1e-4)


@examples(25)
@given(uniform_scenarios())
def test_unmet_demand_and_shortfall_are_the_least_possible(scenario):
    plan = solve_unless_a_road_is_missing(scenario)
    unmet, shortfall, cost = best_objective(Problem(scenario))
    assert (plan.kpis.unmet, plan.kpis.shortfall) == pytest.approx((unmet, shortfall))
    assert plan.costs.total > cost - 0.01
