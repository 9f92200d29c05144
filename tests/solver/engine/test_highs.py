import random

import pulp
import pytest

from solver.engine.control import Control
from solver.engine.highs import Result, new_highs, solve_model


def covering(category=pulp.LpInteger, most=None):
    """The least 2x + 100 with 2x >= 3."""
    model = pulp.LpProblem()
    x = model.add_variable("x", 0, most, category)
    model += 2 * x + 100
    model += 2 * x >= 3
    return model, x


def market_split():
    """Easy to satisfy, and far too hard to prove. Taking nothing is a solution."""
    draw, model = random.Random(0), pulp.LpProblem()
    taken = [model.add_variable(f"x{i}", cat=pulp.LpBinary) for i in range(50)]
    missed = [model.add_variable(f"s{i}", 0) for i in range(6)]
    model += pulp.lpSum(missed) + 100
    for slack in missed:
        weights = [draw.randrange(100) for _ in taken]
        model += pulp.lpDot(weights, taken) + slack == sum(weights) // 2
    return model, taken


def stopping_after(checks):
    answers = iter([False] * checks)
    return Control(60, stop_requested=lambda: next(answers, True))


def test_objective_and_bound_include_the_constant():
    model, x = covering()
    assert solve_model(model, Control(60)) == Result("optimal", 104, 104)
    assert x.value() == 2


def test_a_solved_lp_is_its_own_bound():
    model, _ = covering(pulp.LpContinuous)
    assert solve_model(model, Control(60)) == Result("optimal", 103, 103)


def test_without_a_solution_no_variable_has_a_value():
    model, x = covering(most=1)
    assert solve_model(model, Control(60)) == Result("infeasible")
    assert x.value() is None


def test_nothing_runs_once_a_stop_is_requested():
    model, x = covering()
    assert solve_model(model, stopping_after(0)) == Result("stopped")
    assert x.value() is None


@pytest.mark.parametrize("control", [lambda: Control(0.3), lambda: stopping_after(30)])
def test_a_run_that_is_cut_short_is_not_called_optimal(control):
    result = solve_model(market_split()[0], control())
    assert result.status == "stopped"
    assert result.bound is None or result.bound == pytest.approx(100)


def test_a_start_is_the_solution_until_a_better_one_is_found():
    model, taken = market_split()
    result = solve_model(model, stopping_after(1), start=dict.fromkeys(taken, 0))
    assert [variable.value() for variable in taken] == [0] * 50
    assert result.objective == pytest.approx(model.objective.value())


@pytest.mark.parametrize(
    ("least", "result"), [(0, Result("optimal", 7, 7)), (1, Result("infeasible"))]
)
def test_a_model_without_variables_is_judged_by_its_constants(least, result):
    model = pulp.LpProblem()
    model += pulp.lpSum([7])
    model += pulp.lpSum([]) >= least
    assert solve_model(model, Control(60)) == result


def test_an_unknown_option_is_refused():
    with pytest.raises(ValueError, match="mip_gap"):
        new_highs(mip_gap=0.1)
