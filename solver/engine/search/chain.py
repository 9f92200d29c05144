"""One chain of simulated annealing, which one thread runs."""

import math
import time
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.engine.arrays import Ints
from solver.engine.control import Control
from solver.engine.jit import specialised
from solver.engine.problem import Problem
from solver.engine.search.annealing import Task, adopt, copy_own_routes, iterate
from solver.engine.search.cooling import Phase, time_share
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.records import columns
from solver.engine.search.references import reference
from solver.engine.search.solution import Plan, Score, Shape, new_best, new_solution
from solver.engine.search.workspace import new_workspace

# Compiled code cannot be interrupted, so it is called for about this long at a time.
_BATCH_SECONDS = 0.004


class Rank(NamedTuple):
    unmet: float
    lateness: float
    shortfall: float
    deficit: float
    cost: float


class Chain:
    """A solution, the best plan that it has been, and the compiled calls that change them."""

    def __init__(self, problem: Problem, data: ProblemData, shape: Shape, rng: Generator) -> None:
        self.solution = new_solution(problem, data, shape)
        self.best = new_best(data, shape)
        self.iterations = 0
        self.plan_reference = reference(self.solution.plan)
        self.best_reference = reference(self.best.plan)
        self._data = data
        self._work = new_workspace(data, shape, rng)
        self._tables = (
            reference(data),
            reference(self.solution),
            reference(self.best),
            reference(self._work),
        )
        self._adopt = specialised(adopt, *self._tables, self.plan_reference)
        self._copy = specialised(copy_own_routes, *self._tables[:2], self.plan_reference)
        self._iterate = specialised(iterate, *self._tables, 0, np.zeros(1, np.int64))
        self._batch = 1

    def adopt(self, plan_reference: Plan) -> None:
        self._adopt(*self._tables, plan_reference)

    def copy_own_routes(self, plan_reference: Plan) -> None:
        self._copy(*self._tables[:2], plan_reference)

    def enter(self, phase: Phase) -> None:
        annealing, guide = self._work.annealing, self._work.guide
        annealing.temperature, annealing.shortfall_price = phase.temperature, phase.shortfall_price
        if not phase.allows_overload:
            annealing.overload_price = math.inf
        elif annealing.overload_price == math.inf:
            annealing.overload_price = self._data.trip_cost / self._data.drop_size
        guide.weight, guide.concavity = phase.guide_weight, phase.guide_concavity
        guide.firmness = phase.firmness
        guide.time_share = time_share(self._data, self.solution.plan)

    def current_rank(self) -> Rank:
        """The rank of the solution, with the price of any overload."""
        current = rank(self.solution.score)
        if not self.solution.score.overloaded_routes:
            return current
        overload = columns(self.solution.plan.routes)["overload"].sum()
        return current._replace(cost=current.cost + overload * self._work.annealing.overload_price)

    def supply(self, task: Task, stations: Ints) -> None:
        self._iterate(*self._tables, task.value, stations)

    def anneal(self, control: Control, iterations: int) -> None:
        """Make so many iterations, or as many as there is time for."""
        end = self.iterations + iterations
        while self.iterations < end and not control.should_stop():
            count, began = min(self._batch, end - self.iterations), time.perf_counter()
            self._iterate(*self._tables, Task.ANNEAL.value, np.zeros(count, np.int64))
            self.iterations += count
            each = max(1e-7, (time.perf_counter() - began) / count)
            self._batch = max(1, min(2 * self._batch, int(_BATCH_SECONDS / each)))


def rank(score: Score) -> Rank:
    """The sort key of scores: less is better. Differences that come from rounding do not count."""
    return Rank(*(round(float(getattr(score, part)), 5) for part in Rank._fields))
