"""`solve`: run the chosen method on a scenario, and return the evaluated plan."""

from collections.abc import Callable, Sequence
from importlib import import_module

from solver.engine.control import Control, Progress
from solver.engine.documents.options import Options
from solver.engine.documents.plan import Plan, Statistics, TripChanges
from solver.engine.documents.scenario import Scenario
from solver.engine.documents.trip import Trip
from solver.engine.evaluation import Evaluation, evaluate
from solver.engine.evaluation.changes import Fate
from solver.engine.evaluation.report import count_changes, write_plan
from solver.engine.finishing import finish
from solver.engine.memory import explaining_memory_errors
from solver.engine.outcome import Outcome
from solver.engine.problem import Problem
from solver.engine.validation import build_problem

_Method = Callable[[Problem, Options, Control, Sequence[Trip]], Outcome]


def solve(
    scenario: Scenario,
    options: Options | None = None,
    *,
    start: Sequence[Trip] = (),
    on_progress: Callable[[Progress], None] = lambda progress: None,
    stop_requested: Callable[[], bool] = lambda: False,
) -> Plan:
    """Plan a scenario.

    `start` holds the trips of an earlier plan, of which the search keeps what still fits. Once
    `stop_requested` returns true, the best plan so far is returned. Both callbacks are called
    often and from any thread, so they must be quick.

    Raises `DocumentError` for a scenario that contradicts itself, its subclass `TooLargeError` if
    memory does not suffice, and `UnsupportedError` if the method cannot honour one of the fields.
    """
    options = options or Options()
    control = Control(options.time_limit, on_progress, stop_requested)
    with explaining_memory_errors(scenario):
        return _solve(build_problem(scenario), options, control, start)


def _solve(problem: Problem, options: Options, control: Control, start: Sequence[Trip]) -> Plan:
    outcome = _load_method(options.method)(problem, options, control, start)
    found = evaluate(problem, outcome.trips, earlier=outcome.evaluation)
    evaluation = finish(found, control)
    changes = _changes(evaluation, found, outcome.steadiest)
    statistics = Statistics(
        seconds=round(control.elapsed, 3),
        seed=options.seed,
        iterations=outcome.iterations,
        stages=list(outcome.stages),
    )
    return write_plan(
        problem, evaluation, options.method, outcome.lower_bound, statistics, changes, control
    )


def compile_methods() -> None:
    """Compile the methods and cache them on disk, so that no run spends its time on that."""
    import_module("solver.engine.search").compile_search()
    import_module("solver.engine.auto").compile_bounds()


def _changes(
    plan: Evaluation, unfinished: Evaluation, steadiest: Sequence[Trip] | None
) -> TripChanges | None:
    """The plan's changes and their gain, which is measured before either plan is topped up."""
    if (changes := count_changes(plan)) is None or steadiest is None:
        return changes
    other = evaluate(plan.problem, steadiest, earlier=unfinished)
    needed = sum(each.fate is not Fate.KEPT for each in other.matches)
    if needed >= changes.changed or unfinished.rank[:-1] < other.rank[:-1]:
        return changes.model_copy(update={"needed": changes.changed, "gain": 0.0})
    gain = round(other.costs.total - unfinished.costs.total, 6)
    return changes.model_copy(update={"needed": needed, "gain": gain})


def _load_method(name: str) -> _Method:
    # On demand, so that a web process that only reads documents never loads Numba or HiGHS.
    method: _Method = import_module(f"solver.engine.{name}").run
    return method
