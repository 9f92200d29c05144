"""`runs_out_at` and `serve_by`. At 50 km/h, A is an hour from the depot, B is 36 minutes, and
they are 48 minutes apart."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver.engine import Options, UnsupportedError, solve
from solver.engine.evaluation import evaluate
from solver.engine.problem import Problem
from tests.solver.engine.builders import (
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
from tests.solver.engine.search.builders import search, stations_by_day
from tests.solver.engine.strategies import examples, tiny_scenarios


def a_and_b(a=None, b=None, **fields):
    """Both need a compartment today. `a` and `b` are fields of their tanks."""
    stations = [station("A", tanks=[tank(**a or {})]), station("B", 30, 0, tanks=[tank(**b or {})])]
    return scenario(stations=stations, **fields)


def late(answer):
    return [(tank.station, tank.served_at) for tank in answer.late_tanks]


def test_a_plan_lists_the_tank_that_runs_dry_before_its_drop():
    assert late(plan(trip("A"), **only_a(tank(runs_out_at="00:59")))) == [("A", "01:00")]


def test_a_drop_in_the_last_minute_is_in_time():
    assert late(plan(trip("A"), **only_a(tank(runs_out_at="01:00")))) == []


def test_a_drop_for_another_tank_does_not_help():
    assert late(plan(trip("A"), **only_a(tank(), tank("T2", runs_out_at="09:00")))) == [("A", None)]


def test_a_drop_before_the_start_time_does_not_help():
    fields = {"fixed_trips": [trip_data("A", started="05:00")], "start_time": "12:00"}
    answer = plan(trip("A", started="05:00"), **only_a(tank(runs_out_at="20:00")), **fields)
    assert late(answer) == [("A", None)]


def test_a_plan_without_deadlines_does_not_mention_them():
    assert "late_tanks" not in plan(trip("A")).to_json_data()


def test_serve_by_may_not_follow_the_run_out():
    assert "serve_by must not" in refusal(**only_a(tank(serve_by="10:00", runs_out_at="9:00")))


@pytest.mark.parametrize("method", ["search", "auto", "exact"])
@pytest.mark.parametrize(("urgent", "order"), [("a", ["A", "B"]), ("b", ["B", "A"])])
def test_the_urgent_station_comes_first(method, urgent, order):
    posed = a_and_b(**{urgent: {"runs_out_at": "01:10"}})
    answer = solve(posed, Options(method=method, iterations=500, threads=1))
    assert (stations_by_day(answer.trips), late(answer)) == ([(1, order)], [])


@pytest.mark.parametrize("method", ["search", "auto", "exact"])
def test_a_second_truck_is_paid_for_if_one_cannot_be_in_time(method):
    posed = a_and_b({"runs_out_at": "01:10"}, {"runs_out_at": "01:10"})
    answer = solve(posed, Options(method=method, iterations=500, threads=1))
    assert (answer.costs.total, late(answer), answer.status) == (160, [], "feasible")


def test_of_rivals_for_one_truck_both_are_served():
    answer = search(a_and_b({"runs_out_at": "01:10"}, {"runs_out_at": "01:10"}, **trucks(count=1)))
    assert (answer.shortfalls, late(answer)) == ([], [("A", "01:24")])


def test_a_tank_beyond_saving_does_not_make_another_late():
    answer = search(a_and_b({"runs_out_at": "01:00"}, {"runs_out_at": "00:00"}, **trucks(count=1)))
    assert late(answer) == [("B", "01:48")]


def test_haste_gives_way_to_a_run_out():
    hurried = {"serve_by": "00:40", "runs_out_at": "09:00"}
    answer = search(a_and_b({"runs_out_at": "01:00"}, hurried, **trucks(count=1)))
    assert stations_by_day(answer.trips) == [(1, ["A", "B"])]


def test_a_tank_that_runs_out_before_tomorrows_shift_is_served_today():
    fields = only_a(tank(stock=7000, runs_out_at="28:00")) | trucks(shift=["06:00", "18:00"])
    answer = search(scenario(days=2, holding_cost=0.01, **fields))
    assert stations_by_day(answer.trips) == [(1, ["A"])]


def test_the_thesis_method_refuses_a_deadline():
    with pytest.raises(UnsupportedError, match="runs_out_at: the thesis method plans whole days"):
        solve(a_and_b(b={"runs_out_at": "09:00"}), Options(method="thesis"))


@examples(30)
@given(tiny_scenarios(), st.data())
def test_deadlines_never_cost_a_delivery(plain, data):
    clocks = st.sampled_from([None, "00:00", "06:30", "12:00", "30:00", "48:00"])
    posed = plain.model_copy(deep=True)
    for place in posed.stations:
        place.tanks[:] = [
            each.model_copy(update={"runs_out_at": data.draw(clocks)}) for each in place.tanks
        ]
    answer, without = search(posed), evaluate(Problem(posed), search(plain).trips)
    assert answer.kpis.unmet <= without.unmet + 1e-2
    if answer.kpis.unmet == without.unmet:
        assert len(answer.late_tanks or []) <= len(without.lateness.dry_tanks)
