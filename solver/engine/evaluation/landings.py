"""Landings: a plan's drops, each with its tank, its moment and the day to which it counts."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from solver.engine.documents.fields import DAY_MINUTES
from solver.engine.documents.trip import Trip
from solver.engine.evaluation.routes import Drive
from solver.engine.problem import Problem, day_of


class Landing(NamedTuple):
    """One drop, or one delivery of fuel in transit."""

    tank: int
    day: int  # in continuous time the calendar day, which can lie after the horizon
    moment: float
    quantity: float
    is_fixed: bool  # and so free of the tank's ullage margin
    trip_day: int
    order: int | None = None


def landing_day(problem: Problem, day: int, minute: float) -> int:
    """The day to which a stop counts, if a trip of `day` unloads at this minute."""
    if problem.is_continuous and minute < math.inf:
        return day_of(day * DAY_MINUTES + minute)
    return day


def landings_of(problem: Problem, trip: Trip, drive: Drive, is_fixed: bool) -> list[Landing]:
    landings, trip_day = [], trip.day - 1
    for stop, times in zip(trip.stops, drive.stops, strict=True):
        day = landing_day(problem, trip_day, times.unloading)
        moment = trip_day * DAY_MINUTES + times.unloading
        station = stop.station
        for drop in stop.drops:
            tank = problem.tank_index[station, drop.tank]
            order = None if drop.order is None else problem.order_index[drop.order]
            landings.append(Landing(tank, day, moment, drop.quantity, is_fixed, trip_day, order))
    return landings


def landings_in_transit(problem: Problem) -> list[Landing]:
    return [
        Landing(tank, day_of(at), at, quantity, is_fixed=True, trip_day=day_of(at))
        for tank, at, quantity in problem.in_transit
    ]


def count_visits(
    problem: Problem, trips: Iterable[Trip], drives: Iterable[Drive]
) -> Counter[tuple[int, int]]:
    """The number of stops, by station and day."""
    return Counter(
        (station, landing_day(problem, trip.day - 1, times.unloading))
        for trip, drive in zip(trips, drives, strict=True)
        for station, times in zip(drive.path[1:-1], drive.stops, strict=True)
    )
