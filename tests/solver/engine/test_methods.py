import subprocess
import sys

import pytest

from solver.engine import DocumentError, InvalidPlanError, Options, Scenario, solve
from solver.engine.outcome import Outcome
from tests.solver.engine.builders import scenario, scenario_data, trip, trip_data, trucks


@pytest.fixture
def method(monkeypatch):
    """Put a function in the place of the thesis method."""
    return lambda run: monkeypatch.setattr("solver.engine.thesis.run", run)


THESIS = Options(method="thesis", seed=5)


def test_the_method_s_outcome_becomes_a_costed_plan(method):
    method(lambda problem, options, control, start: Outcome(start, lower_bound=90, iterations=3))
    plan = solve(scenario(), THESIS, start=[trip("A", "B")])
    assert (plan.method, plan.costs.total, plan.lower_bound) == ("thesis", 120, 90)
    assert (plan.statistics.seed, plan.statistics.iterations) == (5, 3)


def test_trips_that_break_a_rule_never_become_a_plan(method):
    method(lambda *_: Outcome([trip("A", quantity=9000)]))
    with pytest.raises(InvalidPlanError, match="compartment 1 holds 9,000"):
        solve(scenario(), THESIS)


def test_the_caller_hears_of_each_stage():
    reports = []
    solve(scenario(), THESIS, on_progress=reports.append)
    assert [report.stage for report in reports] == ["relaxed_mip", "transfers", "lse", "lns"]


@pytest.mark.parametrize("fields", [trucks(depot="E"), {"fixed_trips": [trip_data("C")]}])
def test_a_scenario_that_was_built_in_code_is_checked_too(fields):
    with pytest.raises(DocumentError, match="unknown"):
        solve(Scenario.model_validate(scenario_data(**fields)))


def test_reading_documents_and_generating_instances_loads_no_solver():
    code = (
        "import sys, solver.engine, solver.engine.thesis.instances;"
        "print({'django', 'highspy', 'numba', 'pulp'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
