import pytest
from hypothesis import given

from solver.engine import Options, solve
from solver.engine.demo import demo_scenario
from solver.engine.documents.plan import Cause
from solver.engine.problem import Problem
from solver.engine.search import method
from solver.engine.thesis.instances import generate, table8
from tests.solver.engine.brute_force import best_objective
from tests.solver.engine.builders import scenario, trucks
from tests.solver.engine.cases import every_case
from tests.solver.engine.search.builders import objective, search
from tests.solver.engine.strategies import examples, scenarios, tiny_scenarios


@every_case
def test_reaches_the_optimum_of_each_rule(case):
    assert objective(search(case.scenario)) == case.objective


@examples(80)
@given(tiny_scenarios())
def test_agrees_with_brute_force(scenario):
    best = best_objective(Problem(scenario))

    assert objective(search(scenario, 10_000)) == pytest.approx(best, abs=1e-2)


@examples(150)
@given(scenarios())
def test_reports_the_cost_that_the_evaluator_finds(scenario):
    reports = []

    plan = search(scenario, 600, on_progress=reports.append)

    assert reports[-1].cost == pytest.approx(plan.costs.total, abs=1e-3)
    assert reports[-1].shortfall == pytest.approx(plan.kpis.shortfall, abs=1e-3)


@examples(150)
@given(scenarios())
def test_leaves_no_tank_short_while_a_truck_idles_even_if_stopped_at_once(scenario):
    plan = search(scenario, stop_requested=lambda: True)

    assert Cause.OUT_OF_TIME not in {shortfall.cause for shortfall in plan.shortfalls}


@pytest.mark.parametrize(("fleet_costs", "optimum"), [(False, 2607.42), (True, 4647.00)])
def test_comes_within_one_percent_of_the_optimum_of_table_8(fleet_costs, optimum):
    plan = search(table8(fleet_costs), 60_000)

    assert plan.costs.total == pytest.approx(optimum, rel=0.01)


def test_improves_on_its_first_plan():
    demo = demo_scenario(40)

    first, later = search(demo, stop_requested=lambda: True), search(demo, 10_000)

    assert first.shortfalls == later.shortfalls == []
    assert later.costs.total < 0.95 * first.costs.total


def test_plans_four_weeks():
    plan = search(demo_scenario(15, days=28))

    assert plan.shortfalls == []
    assert max(trip.day for trip in plan.trips) > 21


@pytest.mark.parametrize("stations", [20, 130], ids=["chains side by side", "network divided"])
def test_a_seed_and_an_iteration_limit_repeat_a_plan(stations):
    network = generate(stations, seed=1)

    first, again, other = (search(network, 3000, threads=2, seed=seed) for seed in (1, 1, 2))

    assert first.trips == again.trips != other.trips
    assert first.statistics.iterations == 3000


def test_an_iteration_limit_gives_the_same_plan_on_any_machine(monkeypatch):
    plans = []
    for cores in (1, 8):
        monkeypatch.setattr(method, "thread_count", lambda options, cores=cores: cores)
        plans.append(search(generate(20, seed=1), 2000, threads=None))

    assert plans[0].trips == plans[1].trips


def test_a_stop_returns_the_best_plan_so_far():
    reports = []

    plan = solve(
        demo_scenario(30),
        Options(method="search", time_limit=3600, iterations=1_000_000, threads=1),
        on_progress=reports.append,
        stop_requested=lambda: len(reports) > 2,
    )

    assert 0 < plan.statistics.iterations < 1_000_000
    assert plan.costs.total == pytest.approx(min(report.cost for report in reports))


def test_a_tiny_problem_does_not_take_its_whole_time_limit():
    plan = solve(scenario(), Options(method="search", time_limit=3600, threads=1))

    assert plan.costs.total == 120
    assert plan.statistics.iterations < 100_000


@pytest.mark.parametrize("fields", [{"stations": []}, {"vehicle_types": []}, trucks(count=0)])
def test_answers_when_no_trip_is_possible(fields):
    assert search(scenario(**fields)).trips == []
