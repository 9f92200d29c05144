"""One line of the search, which one thread follows."""

import time
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from solver.engine.arrays import Ints
from solver.engine.control import Control
from solver.engine.jit import specialised
from solver.engine.problem import Problem
from solver.engine.search.annealing import AT_RANDOM, adopt, iterate
from solver.engine.search.cooling import Season, time_share
from solver.engine.search.facts import Facts
from solver.engine.search.state import Plan, Score, Shape, new_best, new_state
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
    def __init__(self, problem: Problem, facts: Facts, shape: Shape, dice: Generator) -> None:
        self._facts = facts
        self.state = new_state(problem, shape)
        self.best = new_best(shape)
        self.iterations = 0
        self._work = new_workspace(facts, shape.routes, dice)
        self._tables = facts, self.state, self.best, self._work
        self._adopt = specialised(adopt, *self._tables, self.state.plan)
        self._iterate = specialised(iterate, *self._tables, np.full(1, AT_RANDOM), False)
        self._batch = 1

    def adopt(self, plan: Plan) -> None:
        self._adopt(*self._tables, plan)

    def enter(self, season: Season) -> None:
        climate, guide = self._work.climate, self._work.guide
        climate.temperature, climate.shortfall_price = season.temperature, season.shortfall_price
        guide.weight, guide.bend = season.guide_weight, season.guide_bend
        guide.time_share = time_share(self._facts, self.state.plan)

    def supply(self, stations: Ints, *, keeps_stops: bool) -> None:
        """Plan each of these stations in turn: afresh, or on top of the stops that it has."""
        self._iterate(*self._tables, stations, keeps_stops)

    def anneal(self, control: Control, iterations: int) -> None:
        """Make so many iterations, or as many as there is time for."""
        end = self.iterations + iterations
        while self.iterations < end and not control.should_stop():
            count, began = min(self._batch, end - self.iterations), time.perf_counter()
            self._iterate(*self._tables, np.full(count, AT_RANDOM), False)
            self.iterations += count
            each = max(1e-7, (time.perf_counter() - began) / count)
            self._batch = max(1, min(2 * self._batch, int(_BATCH_SECONDS / each)))


def rank(score: Score) -> Rank:
    """Less is better. Differences that come from rounding do not count."""
    return Rank(*(round(float(getattr(score, part)), 5) for part in Rank._fields))
