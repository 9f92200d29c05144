"""Tank levels over the horizon. A day's deliveries land before its sales."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from solver.engine.arrays import Flags, Floats
from solver.engine.documents.trip import Trip
from solver.engine.problem import TOLERANCE, Problem


@dataclass(frozen=True)
class Levels:
    """Each array has a row for each tank and a column for each day."""

    delivered: Floats
    morning: Floats
    closing: Floats
    shortfall: Floats
    deficit: Floats  # below the target stock, and so at least the shortfall
    unmet: Floats
    overfilled: Flags
    holding_cost: float


def deliveries_of(problem: Problem, trips: Iterable[Trip]) -> Floats:
    delivered = np.zeros_like(problem.demand)
    for trip in trips:
        for stop in trip.stops:
            for drop in stop.drops:
                delivered[problem.tank_index[stop.station, drop.tank], trip.day - 1] += (
                    drop.quantity
                )
    return delivered


def project_levels(problem: Problem, delivered: Floats) -> Levels:
    morning = np.empty_like(delivered)
    stock = problem.stock
    for day in range(problem.days):
        morning[:, day] = stock + delivered[:, day]
        stock = np.maximum(0, morning[:, day] - problem.demand[:, day])
    level = morning - problem.demand
    closing = np.maximum(0, level)
    missing, lacking = problem.safety_stock - level, problem.target_stock - level
    return Levels(
        delivered=delivered,
        morning=morning,
        closing=closing,
        shortfall=np.where(missing > TOLERANCE, missing, 0),
        deficit=np.where(lacking > TOLERANCE, lacking, 0),
        unmet=np.where(level < -TOLERANCE, -level, 0),
        overfilled=(delivered > 0) & (morning > problem.capacity[:, None] + TOLERANCE),
        holding_cost=problem.scenario.holding_cost * float((morning + closing).sum()) / 2,
    )
