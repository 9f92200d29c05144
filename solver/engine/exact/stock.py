"""A tank's horizon as a network: a node for each stock it can have, a step for each delivery."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats
from solver.engine.problem import TOLERANCE, Problem

_DIGITS = 9


class Step(NamedTuple):
    """One day of one tank, from a stock to the next."""

    day: int
    before: float
    compartments: int
    after: float
    unmet: float
    shortfall: float
    holding: float


class Supply(NamedTuple):
    """What can reach a tank. By day: the most compartments, and the fixed trips' quantity."""

    size: float
    most: list[int]
    fixed: Floats


def steps_by_day(
    problem: Problem, tank: int, supply: Supply, *, may_fall_short: bool
) -> Iterator[list[Step]]:
    """The steps from every stock that the tank can have."""
    stocks = {round(float(problem.stock[tank]), _DIGITS)}
    for day in range(problem.days):
        steps = (s for stock in sorted(stocks) for s in _steps(problem, tank, supply, day, stock))
        layer = [step for step in steps if may_fall_short or not step.shortfall]
        stocks = {step.after for step in layer}
        yield layer


def without_dead_ends(steps: list[Step], days: int) -> list[Step]:
    """Of steps in the order of their days, those on a way through the whole horizon."""
    useful, reached = [], set()
    for step in reversed(steps):
        if step.day == days - 1 or (step.day + 1, step.after) in reached:
            useful.append(step)
            reached.add((step.day, step.before))
    return useful[::-1]


def _steps(problem: Problem, tank: int, supply: Supply, day: int, stock: float) -> Iterator[Step]:
    demand, target = problem.demand[tank, day:], problem.target_stock[tank, day:]
    most = supply.most[day]
    # Where a matrix gives the roads, fuel that nobody needs can buy a short cut by its station.
    if problem.scenario.travel.km is None:
        needed = (target + np.cumsum(demand)).max() - stock - TOLERANCE
        most = min(most, max(0, math.ceil(needed / supply.size)))
    for compartments in range(most + 1):
        morning = stock + float(supply.fixed[day]) + compartments * supply.size
        if morning > stock and morning > problem.capacity[tank] + TOLERANCE:
            return
        level = morning - float(demand[0])
        after, missing = max(0.0, level), float(target[0]) - level
        yield Step(
            day=day,
            before=stock,
            compartments=compartments,
            after=round(after, _DIGITS),
            unmet=-level if level < -TOLERANCE else 0,
            shortfall=missing if missing > TOLERANCE else 0,
            holding=problem.scenario.holding_cost * (morning + after) / 2,
        )
