"""The auto method: how time and cores are shared among the search, the bound and recombination."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from threading import Event

from solver.engine import search
from solver.engine.auto.incumbent import Incumbent
from solver.engine.auto.recombination import Recombiner
from solver.engine.bounds.branch_and_price import Tree
from solver.engine.bounds.convert import assign_vehicles, to_unassigned_trips
from solver.engine.bounds.cost_sharing import cost_sharing_bound
from solver.engine.bounds.relaxation import Relaxation, relax
from solver.engine.bounds.shortest_paths import shorten, shortest_roads
from solver.engine.control import Control, thread_count
from solver.engine.documents.options import Options
from solver.engine.documents.trip import Trip
from solver.engine.outcome import Outcome
from solver.engine.problem import Problem
from solver.engine.thesis.instances import table8

# Shares of the time that is left.
_BOUND_SHARE = 0.15
_FIRST_BOUND_SHARE = 0.7
_SEARCH_SHARE = 0.25
_LEAST_BOUND_SECONDS = 1.0
# With longer trips or less time than this, the search gains more than recombination.
_MAX_STOPS = 6
_MIN_SECONDS_PER_NEED = 0.02
# Beyond this, branching gains less than recombination would in its time.
_MAX_NEEDS_TO_PROVE = 400
# The last plan is evaluated once more than the search's own would be.
_EVALUATION_SECONDS_PER_TANK_DAY = 1e-5
# With an iteration limit, the other parts take one step for so many iterations per station.
_ITERATIONS_PER_STEP = 20
_STEPS_PER_DIVE = 16


def run(problem: Problem, options: Options, control: Control, start: Sequence[Trip]) -> Outcome:
    """Find the best plan and bound that the time allows.

    docs/research/proofs.md has the strategy.
    """
    incumbent = Incumbent(problem, control)
    brief = Control(max(_LEAST_BOUND_SECONDS, control.remaining * _BOUND_SHARE))
    incumbent.raise_bound(cost_sharing_bound(problem, brief))
    reserve = min(control.remaining / 10, _EVALUATION_SECONDS_PER_TANK_DAY * problem.demand.size)
    whole = control.until(incumbent.is_proven)
    control = whole.within(whole.remaining - reserve)
    relaxation = relax(problem, _share(control, _BOUND_SHARE))
    strategy = _Strategy(incumbent, options, start)
    if relaxation is None or not relaxation.needs:
        strategy.search(whole, options.threads)
    elif options.iterations is not None:
        strategy.by_iterations(relaxation, control, options.iterations)
    elif thread_count(options) == 1:
        strategy.on_one_core(relaxation, control)
    else:
        strategy.in_parallel(relaxation, control, thread_count(options))
    return incumbent.outcome()


def compile_bounds() -> None:
    """Compile the pricing, or load it from the cache."""
    problem, control = Problem(table8()), Control(math.inf)
    shorten(problem.km.copy(), 0, 1)
    if (relaxation := relax(problem, control)) is not None:
        Prover(relaxation, Incumbent(problem, control)).run(control, steps=1)


class Prover:
    """Raises the bound by branch, cut and price, and offers the plans that it finds."""

    def __init__(self, relaxation: Relaxation, incumbent: Incumbent) -> None:
        self._relaxation = relaxation
        self._incumbent = incumbent
        self._tree: Tree | None = None
        self.has_bound = False

    def run(self, control: Control, *, steps: float = math.inf, dives: float = math.inf) -> None:
        """Work up to so many steps or dives in all. A later call continues the same tree."""
        if self._tree is None:
            if (roads := shortest_roads(self._relaxation.problem, control)) is None:
                return
            self._tree = Tree(replace(self._relaxation, roads=roads), on_bound=self._take_bound)
        tree, incumbent = self._tree, self._incumbent
        while tree.steps < steps and tree.dives < dives and not control.should_stop():
            tree.cutoff, known = min(tree.cutoff, incumbent.cost_to_beat), tree.best
            if not tree.is_finished:
                tree.step(
                    control,
                    diving=tree.relaxation.is_exact and tree.steps >= tree.dives * _STEPS_PER_DIVE,
                )
            if tree.best is not None and tree.best is not known:
                loads = to_unassigned_trips(tree.relaxation, tree.best)
                plan = assign_vehicles(incumbent.problem, tree.relaxation.kept, loads)
                incumbent.offer_if_valid(plan, "branch_and_price")
            incumbent.raise_bound(tree.bound)
            if tree.is_finished:
                return

    def _take_bound(self, bound: float) -> None:
        self.has_bound = True
        self._incumbent.raise_bound(bound)


class _Strategy:
    def __init__(self, incumbent: Incumbent, options: Options, start: Sequence[Trip]) -> None:
        self._incumbent, self._options, self._start = incumbent, options, start
        self._recombiner = Recombiner(incumbent, options.seed)

    def search(self, control: Control, threads: int | None) -> None:
        """Run the search: first from the caller's plan, and later from the best one."""
        incumbent, options = self._incumbent, self._options.model_copy(update={"threads": threads})
        start = incumbent.best.trips if incumbent.iterations else self._start
        outcome = search.run(
            incumbent.problem,
            options,
            replace(control, on_progress=incumbent.relay_progress),
            start,
        )
        incumbent.iterations += outcome.iterations or 0
        incumbent.steadiest = outcome.steadiest
        incumbent.offer(outcome.trips, "search")

    def by_iterations(self, relaxation: Relaxation, control: Control, iterations: int) -> None:
        """Run the parts in turn, each for a number of steps, so that a seed repeats its plan."""
        steps = 1 + iterations // (_ITERATIONS_PER_STEP * len(relaxation.problem.stations))
        self.search(control, self._options.threads)
        Prover(relaxation, self._incumbent).run(control, steps=steps)
        if _is_worth_recombining(relaxation):
            self._recombiner.run(control, steps)

    def on_one_core(self, relaxation: Relaxation, control: Control) -> None:
        prover = Prover(relaxation, self._incumbent)
        if _is_worth_recombining(relaxation, control.remaining):
            is_large = len(relaxation.needs) > _MAX_NEEDS_TO_PROVE
            if is_large:
                prover.run(_share(control, 0.5), dives=1)
            else:
                prover.run(_share(control, _BOUND_SHARE))
            self.search(_share(control, _SEARCH_SHARE), 1)
            self._improve(control if is_large else _share(control, 0.5), 1)
        else:
            prover.run(_share(control, _BOUND_SHARE))
            self.search(control, 1)
        prover.run(control)

    def in_parallel(self, relaxation: Relaxation, control: Control, threads: int) -> None:
        prover = Prover(relaxation, self._incumbent)
        if _is_worth_recombining(relaxation, 2 * control.remaining):
            is_large = len(relaxation.needs) > _MAX_NEEDS_TO_PROVE
            with _in_background(partial(self._prove, prover, is_large), control):
                self.search(_share(control, _SEARCH_SHARE), threads - 1)
                self._improve(control, threads)
        else:
            usual = _share(control, _BOUND_SHARE)
            longest = _share(control, _FIRST_BOUND_SHARE)
            brief = longest.until(lambda: prover.has_bound and usual.should_stop())
            with _in_background(prover.run, brief):
                self.search(control, threads)
        prover.run(control)

    def _prove(self, prover: Prover, is_large: bool, control: Control) -> None:
        prover.run(control, dives=1 if is_large else math.inf)
        self._recombiner.run(control)

    def _improve(self, control: Control, threads: int) -> None:
        """Recombine on up to two threads, or search if a tank is still short or late."""
        if control.should_stop():
            return
        if not self._incumbent.best.serves_all:
            self.search(control, threads)
        elif threads > 2:
            with _in_background(partial(self.search, threads=threads - 2), control):
                self._recombiner.run(control)
        else:
            self._recombiner.run(control)


def _is_worth_recombining(relaxation: Relaxation, core_seconds: float = math.inf) -> bool:
    has_time = core_seconds >= _MIN_SECONDS_PER_NEED * len(relaxation.needs)
    return has_time and relaxation.is_exact and relaxation.max_stops <= _MAX_STOPS


def _share(control: Control, share: float) -> Control:
    return control.within(control.remaining * share)


@contextmanager
def _in_background(job: Callable[[Control], None], control: Control) -> Iterator[None]:
    """Run a job on another thread, and wait for it at the end. An error here stops it at once."""
    has_failed = Event()
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(job, control.until(has_failed.is_set))
        try:
            yield
            result.result()
        finally:
            has_failed.set()
