"""Solve the MIP for unmet demand, then shortfall, then cost, from a short search's plan."""

from collections.abc import Sequence
from contextlib import suppress

from solver.engine import search
from solver.engine.bounds.sharing import bound_by_sharing
from solver.engine.control import Control, Outcome
from solver.engine.documents.options import Options
from solver.engine.documents.plan import Stage
from solver.engine.documents.trip import Trip
from solver.engine.errors import InvalidPlanError
from solver.engine.evaluation import Evaluation, evaluate
from solver.engine.exact.layout import lay_out
from solver.engine.exact.model import Model
from solver.engine.exact.scope import refuse_other_models
from solver.engine.highs import Result, solve_model
from solver.engine.problem import Problem

_UNMET, _SHORTFALL, _COST = range(3)
_SEARCH_SHARE = 0.15
_ITERATIONS_PER_STATION = 2000
# How far a later objective may let an earlier one slip, in the scenario's unit.
_SLIP = 1e-4
# The search has done these heuristics' work, and they take half of the time.
_HIGHS_OPTIONS = {
    f"mip_heuristic_run_{name}": False
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


def run(problem: Problem, options: Options, control: Control, start: Sequence[Trip]) -> Outcome:
    refuse_other_models(problem)
    if not problem.vehicle_types:
        return Outcome([], bound_by_sharing(problem))
    layout = lay_out(problem, may_fall_short=False)
    best = _first_plan(problem, options, control, start)
    stages, bounds = [_stage("search", best, control)], [bound_by_sharing(problem)]
    if not control.should_stop():
        control.report("mip", cost=best.costs.total, shortfall=best.shortfall)
        model = Model(problem, lay_out(problem, may_fall_short=True) if best.deficit else layout)
        for rank in (_UNMET, _SHORTFALL):
            if _missing(best)[rank] > 0:
                best, _ = _minimise(
                    problem, model, rank, best, control.within(control.remaining / 2)
                )
            model.mip += model.objectives[rank] <= _missing(best)[rank] + _SLIP
        best, result = _minimise(problem, model, _COST, best, control)
        bounds.append(result.bound)
        stages.append(_stage("mip", best, control))
    return Outcome(best.trips, max((b for b in bounds if b is not None), default=None), stages)


def _missing(evaluation: Evaluation) -> tuple[float, float]:
    """As the MIP counts it, for which a closing stock is the last day's safety stock."""
    return evaluation.unmet, evaluation.deficit


def _first_plan(
    problem: Problem, options: Options, control: Control, start: Sequence[Trip]
) -> Evaluation:
    iterations = options.iterations or _ITERATIONS_PER_STATION * (1 + len(problem.stations))
    short = options.model_copy(update={"iterations": iterations, "threads": 1})
    share = control.within(control.remaining * _SEARCH_SHARE)
    return evaluate(problem, search.run(problem, short, share, start).trips)


def _minimise(
    problem: Problem, model: Model, rank: int, best: Evaluation, control: Control
) -> tuple[Evaluation, Result]:
    model.mip.setObjective(model.objectives[rank])
    result = solve_model(model.mip, control, start=model.values_for(best.trips), **_HIGHS_OPTIONS)
    if result.objective is not None:
        # HiGHS's tolerances can let a trip be a fraction of a second late.
        with suppress(InvalidPlanError):
            best = min(best, evaluate(problem, model.solved_trips()), key=lambda e: e.rank)
    return best, result


def _stage(name: str, evaluation: Evaluation, control: Control) -> Stage:
    return Stage(name=name, costs=evaluation.costs, seconds=round(control.elapsed, 3))
