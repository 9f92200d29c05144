"""The exact method: which scenarios it supports, and how it solves the MIP."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from solver.engine import search
from solver.engine.bounds.cost_sharing import cost_sharing_bound
from solver.engine.bounds.rigs import can_be_overloaded, gains_by_reloading, list_rigs
from solver.engine.control import Control
from solver.engine.documents.options import Options
from solver.engine.documents.plan import Stage
from solver.engine.documents.trip import Trip
from solver.engine.documents.usage import BASIC_FIELDS
from solver.engine.errors import InvalidPlanError
from solver.engine.evaluation import Evaluation, evaluate
from solver.engine.exact.layout import lay_out
from solver.engine.exact.model import Model
from solver.engine.highs import Result, solve_model
from solver.engine.outcome import Outcome
from solver.engine.problem import Problem
from solver.engine.validation import Finding, refuse_unsupported, unknown_fields, varying_stations

_UNMET, _SHORTFALL, _COST = range(3)
_SEARCH_SHARE = 0.15
_ITERATIONS_PER_STATION = 2000
# How far a later objective may let an earlier one slip, in the scenario's unit.
_OBJECTIVE_SLACK = 1e-4
# The search has done these heuristics' work, and they take half of the time.
_HIGHS_OPTIONS = {
    f"mip_heuristic_run_{name}": False
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


def run(problem: Problem, options: Options, control: Control, start: Sequence[Trip]) -> Outcome:
    """Solve the MIP for unmet demand, then shortfall, then cost, from a short search's plan."""
    require_supported(problem)
    if not problem.vehicle_types:
        return Outcome([], cost_sharing_bound(problem))
    layout = lay_out(problem, may_fall_short=False)
    best = _first_plan(problem, options, control, start)
    stages, bounds = [_stage("search", best, control)], [cost_sharing_bound(problem)]
    if not control.should_stop():
        control.report("mip", cost=best.costs.total, shortfall=best.shortfall)
        model = Model(problem, lay_out(problem, may_fall_short=True) if best.deficit else layout)
        for rank in (_UNMET, _SHORTFALL):
            if _missing(best)[rank] > 0:
                best, _ = _minimise(
                    problem, model, rank, best, control.within(control.remaining / 2)
                )
            model.mip += model.objectives[rank] <= _missing(best)[rank] + _OBJECTIVE_SLACK
        best, result = _minimise(problem, model, _COST, best, control)
        bounds.append(result.bound)
        stages.append(_stage("mip", best, control))
    return Outcome(best.trips, max((b for b in bounds if b is not None), default=None), stages)


def _missing(evaluation: Evaluation) -> tuple[float, float]:
    """Unmet demand and shortfall. The MIP treats a closing stock as a safety stock."""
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


def require_supported(problem: Problem) -> None:
    """Raise `UnsupportedError` for each field that the MIP cannot model."""
    refuse_unsupported(problem, "exact", unknown_fields(problem, BASIC_FIELDS))
    refuse_unsupported(problem, "exact", [*_vehicle_findings(problem), *_network_findings(problem)])


def _vehicle_findings(problem: Problem) -> Iterator[Finding]:
    for i, vehicle_type in enumerate(problem.vehicle_types):
        size, path = problem.vehicle_types[0].compartments[0], ("vehicle_types", i)
        for field in ("compartments", "trailer_compartments"):
            if set(getattr(vehicle_type, field)) - {size}:
                yield (*path, field), "needs all compartments of the fleet to be of one size"
        if vehicle_type.min_fill < 1:
            yield (*path, "min_fill"), "delivers only full compartments"
        if gains_by_reloading(problem, i):
            yield (*path, "max_trips"), "plans one trip for each vehicle and day"
        rigs = (rig for rig in list_rigs(problem, size) if rig.type_index == i)
        if any(can_be_overloaded(problem, rig, size) for rig in rigs):
            cause = "needs a payload that allows as many compartments of one product as of another"
            yield (*path, "max_payload_kg"), cause


def _network_findings(problem: Problem) -> Iterator[Finding]:
    lacking = {
        problem.home[type_index]
        for type_index, loads in enumerate(problem.loads_for)
        if not loads.all()
    }
    for home in sorted(lacking):
        position = problem.scenario.depots.index(problem.depot_at(home))
        yield ("depots", position, "products"), "needs every product at a depot"
    yield from varying_stations(problem)
