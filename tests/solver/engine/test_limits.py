"""Scenarios at and beyond the limits of memory and time."""

import gc
import math
from unittest.mock import Mock

import pytest

from solver.engine import (
    Options,
    PlanBuilder,
    Rule,
    Stop,
    TooLargeError,
    Trip,
    demo_scenario,
    memory,
    require_memory,
    size_fleet,
    solve,
)
from solver.engine.control import Control
from solver.engine.documents.unchecked import unchecked, updated
from solver.engine.errors import InvalidPlanError
from solver.engine.evaluation import evaluate
from solver.engine.evaluation.causes import explain
from solver.engine.finishing import finish
from solver.engine.problem import Problem
from solver.engine.search import sizes
from solver.engine.search.build_data import build_data
from solver.engine.search.parameters import PARAMETERS
from tests.solver.engine.builders import (
    only_a,
    problem,
    scenario,
    station,
    tank,
    trip,
    trucks,
    vehicle_type,
)

QUICK = Options(method="search", iterations=20, threads=1)
OVERDUE = Control(1, started=-math.inf)


def depots(count, **fields):
    idle = ({"code": f"D{i}", "x": 1, "y": i, **fields} for i in range(1, count))
    return [*idle, {"code": "D", "x": 0, "y": 0, **fields}]


def test_very_many_idle_depots_get_no_distances_and_change_no_plan():
    many = scenario(depots=depots(300))
    assert Problem(many).km.shape == (3, 3)
    assert solve(many, QUICK).trips == solve(scenario(), QUICK).trips


def test_an_idle_depot_still_sets_the_lowest_price():
    listed = depots(300, supply=[{"product": "diesel", "price": 2}])
    listed[0]["supply"] = [{"product": "diesel", "price": 1.5}]
    assert evaluate(problem(depots=listed), [trip("A")]).costs.supply == 0.5 * 8000


@pytest.mark.parametrize("count", [3, 300])
def test_no_trip_loads_at_an_idle_depot(count):
    [violation] = PlanBuilder(scenario(depots=depots(count))).check_trip(trip("A", depot="D1"))
    assert (violation.rule, violation.cause) == (Rule.DEPOT_NOT_ALLOWED, "truck may not load at D1")


@pytest.mark.parametrize(
    ("fields", "place", "size"),
    [
        (
            {"depots": depots(400), **trucks(loads_at=[each["code"] for each in depots(400)])},
            "depots",
            "2 stations and 400 depots in use",
        ),
        (
            {"days": 92, "stations": [station(tanks=[tank(f"T{i}") for i in range(200)])]},
            "stations",
            "200 tanks over 92 days",
        ),
        (
            {"days": 92, "products": [{"code": c} for c in ("diesel", *map(str, range(399)))]},
            "products",
            "400 products at 1 depots over 92 days",
        ),
        (
            {
                "stations": [station(tanks=[tank(f"T{i}") for i in range(1000)])],
                "vehicle_types": [vehicle_type(f"V{i}") for i in range(1000)],
            },
            "vehicle_types",
            "1,000 vehicle types for 1,000 tanks",
        ),
    ],
)
def test_a_refusal_names_what_takes_the_most_memory(monkeypatch, fields, place, size):
    large = scenario(**fields)
    require_memory(large)
    monkeypatch.setattr(memory, "physical_limit", lambda: 1e6)
    with pytest.raises(TooLargeError, match=f"^{place}: {size} need at least"):
        solve(large)


def test_a_container_s_limit_counts_if_it_is_the_lowest(monkeypatch, tmp_path):
    monkeypatch.setattr(memory, "control_groups", lambda controller: [tmp_path])
    (tmp_path / "memory.max").write_text("max\n")
    unlimited = memory.physical_limit.__wrapped__()
    (tmp_path / "memory.max").write_text("1000\n")
    assert 1000 <= memory.physical_limit.__wrapped__() < unlimited


@pytest.mark.parametrize("plan", [solve, size_fleet])
def test_a_lack_of_memory_says_what_to_make_smaller(monkeypatch, plan):
    monkeypatch.setattr("solver.engine.search.run", Mock(side_effect=MemoryError))
    with pytest.raises(TooLargeError, match=r"2 stations over 1 days\. Plan fewer days"):
        plan(scenario(), QUICK)


def test_the_search_has_as_many_chains_as_fit_and_is_refused_if_none_does(monkeypatch):
    posed = Problem(demo_scenario(20))
    data = build_data(posed, PARAMETERS)
    [shape] = sizes.growing_shapes(posed, data, [])

    def chains(free):
        monkeypatch.setattr(memory, "free_addresses", lambda: free)
        return sizes.chains_that_fit(posed, data, shape, 64)

    assert 1 < chains(1e7) < chains(2e7) < chains(math.inf) == 64
    with pytest.raises(TooLargeError, match="20 stations over 7 days, with up to 3 trips"):
        chains(1e5)


def test_tables_that_have_too_few_routes_grow(monkeypatch):
    monkeypatch.setattr(sizes, "_FEW_ROUTES", 1)
    stations = [station(f"S{i}", y=i) for i in range(20)]
    plan = solve(scenario(stations=stations, **trucks(compartments=[8000] * 8, max_stops=1)), QUICK)
    assert (len(plan.trips), plan.status) == (20, "feasible")


def test_the_search_runs_even_if_the_first_plan_takes_all_the_time(monkeypatch):
    monkeypatch.setattr("solver.engine.search.method._CLOSING_SECONDS", 1e3)
    plan = solve(scenario(), Options(method="search", time_limit=2))
    assert plan.statistics.iterations > 0
    assert plan.status == "feasible"


def test_beyond_the_time_limit_only_the_first_week_gets_later_starts():
    posed = problem(days=8, quantity_step=1, **only_a(window=["06:00", "18:00"]))
    plan = evaluate(posed, [trip("A", day=7), trip("A", day=8)])
    assert [each.not_before for each in finish(plan).trips] == ["05:00", "05:00"]
    assert [each.not_before for each in finish(plan, OVERDUE).trips] == ["05:00", None]


def test_beyond_the_time_limit_a_later_shortfall_says_whose_cause_it_has():
    plan = evaluate(problem(days=9, **only_a(), **trucks(count=0)), [])
    (exact, _), (hurried, _) = explain(plan), explain(plan, OVERDUE)
    assert hurried[:7] == exact[:7]
    assert [each.quantity for each in hurried] == [each.quantity for each in exact]
    assert hurried[8].reason.startswith("Time ran out before this day was examined.")
    assert hurried[8].reason.endswith(exact[6].reason)


def test_only_unchanged_routes_are_taken_from_an_earlier_evaluation():
    posed, kept = problem(), trip("A")
    earlier = evaluate(posed, [kept, trip("B", vehicle=2)])
    trips = [trip("B", vehicle=2, not_before="03:00"), kept]
    again = evaluate(posed, trips, earlier=earlier)
    assert again.drives == evaluate(posed, trips).drives
    assert again.drives[1] is earlier.drives[0]
    with pytest.raises(InvalidPlanError, match="holds 9,000"):
        evaluate(posed, [kept, trip("B", vehicle=2, quantity=9000)], earlier=earlier)


def test_unchecked_documents_equal_validated_ones():
    checked = trip("A")
    stops = [unchecked(Stop, station="A", drops=checked.stops[0].drops)]
    made = unchecked(Trip, day=1, vehicle_type="truck", vehicle=1, stops=stops)
    assert (made, made.model_dump_json()) == (checked, checked.model_dump_json())
    assert updated(made, day=2) == made.model_copy(update={"day": 2}) == trip("A", day=2)
    assert made.day == 1


def test_the_collector_runs_again_after_an_error():
    with pytest.raises(InvalidPlanError):
        evaluate(problem(), [trip("nowhere")])
    assert gc.isenabled()


def test_of_very_many_vehicle_types_the_only_one_that_can_help_is_found_at_once():
    too_slow = [vehicle_type(f"V{i}", speed_kmh=1) for i in range(70)]
    many = scenario(vehicle_types=[*too_slow, vehicle_type()])
    plan = solve(many, Options(method="search"), stop_requested=lambda: True)
    assert (plan.status, {each.vehicle_type for each in plan.trips}) == ("feasible", {"truck"})
