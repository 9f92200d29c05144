"""The tanks as a plan is topped up, one day after another."""

import math

import numpy as np

from solver.engine.arrays import Floats
from solver.engine.evaluation import Evaluation
from solver.engine.problem import Problem


class Tanks:
    """`least` is what the plan's drops bring at their smallest, by tank and day."""

    def __init__(self, problem: Problem, plan: Evaluation, least: Floats) -> None:
        self._problem, self._planned = problem, plan.levels
        self._ceiling = _ceilings(problem, least)
        self._daily = np.maximum(problem.demand.mean(axis=1), problem.capacity / 1e6)
        self._days_worth_holding = _days_worth_holding(problem, plan)
        self._day = 0
        self._morning = problem.stock + self._planned.delivered[:, 0]

    def next_day(self) -> None:
        stock = np.maximum(0, self._morning - self._problem.demand[:, self._day])
        self._day += 1
        self._morning = stock + self._planned.delivered[:, self._day]

    def add(self, tank: int, quantity: float) -> None:
        self._morning[tank] += quantity

    def surplus(self, tank: int) -> float:
        """Over the plan as it was."""
        return max(0.0, float(self._morning[tank] - self._planned.morning[tank, self._day]))

    def room(self, tank: int) -> float:
        return float(self._ceiling[tank, self._day] - self._morning[tank])

    def days_until_needed(self, tank: int, quantity: float) -> float:
        """For so much more fuel, on average."""
        spare = self._morning[tank] + quantity / 2 - self._problem.safety_stock[tank, self._day]
        return float(spare / self._daily[tank])

    def is_worth_holding(self, tank: int, quantity: float) -> bool:
        return self.days_until_needed(tank, quantity) <= self._days_worth_holding


def _ceilings(problem: Problem, least: Floats) -> Floats:
    """The highest morning stocks that leave room for the later drops."""
    ceiling = np.repeat(problem.capacity[:, None], problem.days, axis=1)
    for day in range(problem.days - 2, -1, -1):
        at_night = ceiling[:, day + 1] - least[:, day + 1]
        ceiling[:, day] = np.minimum(ceiling[:, day], at_night + problem.demand[:, day])
    return ceiling


def _days_worth_holding(problem: Problem, plan: Evaluation) -> float:
    """For so long, holding a unit costs less than bringing it later at the plan's mean price."""
    holding_all = problem.scenario.holding_cost * float(plan.levels.delivered.sum())
    return (plan.costs.routing + plan.costs.fleet) / holding_all if holding_all else math.inf
