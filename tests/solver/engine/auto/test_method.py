import threading

import pytest
from hypothesis import given

from solver.engine import Options, solve
from solver.engine.auto import method
from solver.engine.thesis.instances import generate, table8
from tests.solver.engine.bounds.builders import changed, with_equal_compartments
from tests.solver.engine.cases import every_case
from tests.solver.engine.strategies import examples, scenarios

# Far beyond a test's patience, so a run that does not end by itself shows.
AN_HOUR = 3600


def objective(plan):
    return plan.kpis.unmet, plan.kpis.shortfall, plan.costs.total


@every_case
def test_it_reaches_the_optimum_of_every_case(case):
    plan = solve(case.scenario, Options(iterations=2000))
    assert objective(plan) == case.objective
    assert (plan.lower_bound is None) == (case.shortfall > 0)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize(("fleet_costs", "optimum"), [(False, 2607.42), (True, 4647.00)])
def test_it_ends_once_table_8_is_proven(fleet_costs, optimum, threads):
    plan = solve(table8(fleet_costs), Options(time_limit=AN_HOUR, threads=threads))
    assert (plan.status, round(plan.costs.total, 2)) == ("optimal", optimum)


@examples(25)
@given(scenarios() | scenarios().map(with_equal_compartments))
def test_it_is_never_worse_than_its_search_and_bounds_every_plan_without_shortfall(scenario):
    auto, search = (solve(scenario, Options(method=m, iterations=100)) for m in ("auto", "search"))
    assert objective(auto) <= objective(search)
    assert (auto.lower_bound is None) == (auto.status == "shortfall")


@pytest.mark.parametrize("fleet_costs", [False, True])
def test_it_is_no_dearer_than_the_thesis(fleet_costs):
    scenario = generate(12, fleet_costs=fleet_costs)
    assert solve(scenario).costs.total <= solve(scenario, Options(method="thesis")).costs.total


def test_a_seed_and_an_iteration_limit_repeat_the_plan_and_the_bound():
    first, second = (solve(generate(40), Options(iterations=1000, seed=5)) for _ in range(2))
    assert (first.trips, first.lower_bound) == (second.trips, second.lower_bound)


def test_progress_closes_in_on_the_plan():
    reports = []
    plan = solve(table8(fleet_costs=True), on_progress=reports.append)
    bounded = [report for report in reports if report.lower_bound is not None]
    costs, bounds = [r.cost for r in bounded], [r.lower_bound for r in bounded]
    assert (costs, bounds) == (sorted(costs, reverse=True), sorted(bounds))
    assert (costs[-1], bounds[-1]) == pytest.approx((plan.costs.total, plan.lower_bound))


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stop_request_leaves_a_plan_a_bound_and_no_thread(threads):
    before, reports = threading.active_count(), []
    plan = solve(
        generate(150),
        Options(time_limit=AN_HOUR, threads=threads),
        on_progress=reports.append,
        stop_requested=lambda: len(reports) > 2,
    )
    assert (plan.status, threading.active_count()) == ("feasible", before)
    assert plan.lower_bound > 0


def test_a_failure_of_the_search_stops_the_other_thread(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(method.search, "run", fail)
    with pytest.raises(MemoryError):
        solve(generate(120), Options(time_limit=AN_HOUR, threads=2))


@pytest.mark.parametrize("truck", [{"min_fill": 0.8}, {"max_trips": 2, "count": 2}])
def test_where_only_the_search_can_plan_it_has_every_core_and_all_the_time(truck, monkeypatch):
    calls, search = [], method.search.run

    def spy(problem, options, control, start):
        calls.append((options.threads, control.time_limit))
        return search(problem, options, control.within(0), start)

    monkeypatch.setattr(method.search, "run", spy)
    solve(changed(table8(), **truck), Options(time_limit=AN_HOUR, threads=2))
    assert calls == [(2, pytest.approx(AN_HOUR, abs=1))]
