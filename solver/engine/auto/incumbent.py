"""The best plan and the best bound so far, which every thread of a run shares."""

import math
from collections.abc import Sequence
from contextlib import suppress
from threading import Lock

from solver.engine.bounds.branch_and_price import CLOSED_GAP
from solver.engine.control import Control, Progress
from solver.engine.documents.plan import Stage
from solver.engine.documents.trip import Trip
from solver.engine.errors import InvalidPlanError
from solver.engine.evaluation import Evaluation, evaluate
from solver.engine.outcome import Outcome
from solver.engine.problem import Problem


class Incumbent:
    """The best plan and bound. It starts with the fixed trips alone, which are a valid plan."""

    def __init__(self, problem: Problem, control: Control) -> None:
        self.problem = problem
        self.best: Evaluation = evaluate(problem, problem.scenario.fixed_trips)
        self.bound: float | None = None
        self.stage = "search"
        self.iterations = 0
        self.steadiest: Sequence[Trip] | None = None
        self._control = control
        self._stages: dict[str, Stage] = {}
        self._reported = (math.inf, math.inf)  # the least shortfall and cost reported so far
        # A progress report says nothing of deadlines, late orders and closing stocks.
        has_closing_stocks = (problem.target_stock > problem.safety_stock).any()
        self._progress_is_complete = not (problem.deadlines or problem.orders or has_closing_stocks)
        self._lock = Lock()

    @property
    def cost_to_beat(self) -> float:
        """The cost of the best plan that keeps every tank at its target."""
        best = self.best
        return math.inf if best.deficit else best.costs.total

    def is_proven(self) -> bool:
        """Whether the bound has reached the cost of a plan that serves every tank."""
        if self._progress_is_complete:
            is_lacking, cost = self._reported[0] > 0, self._reported[1]
        else:
            is_lacking, cost = not self.best.serves_all, self.best.costs.total
        return not is_lacking and self.bound is not None and self.bound >= cost * (1 - CLOSED_GAP)

    def offer(self, trips: Sequence[Trip], source: str) -> None:
        """Keep the trips if they are the best plan yet."""
        evaluation = evaluate(self.problem, trips)
        with self._lock:
            if is_better := evaluation.rank < self.best.rank:
                self.best = evaluation
                if not self._progress_is_complete:  # it may be better, and yet dearer
                    self._reported = evaluation.shortfall, evaluation.costs.total
            if is_better or not self._stages:
                self._stages.pop(source, None)
                seconds = round(self._control.elapsed, 3)
                self._stages[source] = Stage(name=source, costs=self.best.costs, seconds=seconds)
            self._report_plan(self.best.shortfall, self.best.costs.total)

    def offer_if_valid(self, trips: Sequence[Trip], source: str) -> None:
        """Like `offer`, but ignore trips that break a rule, as a relaxation's solution may."""
        with suppress(InvalidPlanError):
            self.offer(trips, source)

    def raise_bound(self, bound: float | None) -> None:
        with self._lock:
            if bound is not None and math.isfinite(bound) and bound > (self.bound or -1):
                self.bound = bound
                self._report()

    def relay_progress(self, progress: Progress) -> None:
        """Pass on the search's report of a plan that it has not yet returned."""
        if progress.cost is not None:
            with self._lock:
                self._report_plan(progress.shortfall or 0, progress.cost)

    def outcome(self) -> Outcome:
        best, stages = self.best, list(self._stages.values())
        return Outcome(best.trips, self.bound, stages, self.iterations, self.steadiest, best)

    def _report_plan(self, shortfall: float, cost: float) -> None:
        # Less unmet demand can mean more shortfall, so only plans without any are compared.
        if self._reported[0] or (shortfall, cost) < self._reported:
            self._reported = shortfall, cost
        self._report()

    def _report(self) -> None:
        shortfall, cost = self._reported
        if math.isinf(cost):
            self._control.report(self.stage)
        else:
            bound = None if shortfall or self.bound is None else min(self.bound, cost)
            self._control.report(self.stage, cost=cost, lower_bound=bound, shortfall=shortfall)
