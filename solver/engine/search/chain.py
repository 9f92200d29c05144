"""One line of the search, which one thread follows."""

import time

import numpy as np
from numpy.random import Generator

from solver.engine.control import Control
from solver.engine.problem import Problem
from solver.engine.search.annealing import ANY_STATIONS, Climate, adopt, iterate
from solver.engine.search.facts import Facts
from solver.engine.search.records import Ints
from solver.engine.search.state import Plan, Score, Shape, new_best, new_state
from solver.engine.search.workspace import new_workspace

# Compiled code cannot be interrupted, so it is called for about this long at a time.
_BATCH_SECONDS = 0.01


class Chain:
    def __init__(self, problem: Problem, facts: Facts, shape: Shape, dice: Generator) -> None:
        self.facts = facts
        self.state = new_state(problem, shape)
        self.best = new_best(shape)
        self.iterations = 0
        self._work = new_workspace(facts, shape.routes, dice)
        self._batch = 1

    def adopt(self, plan: Plan) -> None:
        adopt(self.facts, self.state, self.best, self._work, plan)

    def replan(self, stations: Ints, climate: Climate, control: Control) -> None:
        """Plan each of these stations afresh, one after the other."""
        done = 0
        while done < len(stations) and not control.should_stop():
            done += self._iterate(climate, stations[done : done + self._batch])

    def anneal(self, climate: Climate, control: Control, iterations: int) -> None:
        """Make so many iterations, or as many as there is time for."""
        end = self.iterations + iterations
        while self.iterations < end and not control.should_stop():
            targets = np.full(min(self._batch, end - self.iterations), ANY_STATIONS)
            self.iterations += self._iterate(climate, targets)

    def _iterate(self, climate: Climate, targets: Ints) -> int:
        began = time.perf_counter()
        iterate(self.facts, self.state, self.best, self._work, climate, targets)
        each = (time.perf_counter() - began) / len(targets)
        self._batch = max(1, min(2 * self._batch, int(_BATCH_SECONDS / each)))
        return len(targets)


def rank(score: Score) -> tuple[float, float, float]:
    return round(float(score.unmet), 5), round(float(score.shortfall), 5), float(score.cost)
