"""Whether the tanks that have a deadline get their next drop in time."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from solver.engine.documents.fields import DAY_MINUTES, LAST_MINUTE, to_clock
from solver.engine.documents.plan import LateTank
from solver.engine.documents.trip import Trip
from solver.engine.evaluation.driving import Drive
from solver.engine.problem import TOLERANCE, Problem


class Lateness(NamedTuple):
    """`minutes` are those after `serve_by`, over all tanks, up to the end of day 2."""

    dry_tanks: list[LateTank]
    minutes: int


def measure_lateness(problem: Problem, trips: Sequence[Trip], drives: list[Drive]) -> Lateness:
    served = dict.fromkeys(problem.deadlines, math.inf)
    for trip, driven in zip(trips, drives, strict=True) if served else ():
        for stop, call in zip(trip.stops, driven.calls, strict=True):
            minute = math.ceil((trip.day - 1) * DAY_MINUTES + call.unloading - TOLERANCE)
            if minute < problem.start_time:  # a run-out to come is in spite of this stop
                continue
            for drop in stop.drops:
                tank = problem.tank_index[stop.station, drop.tank]
                if tank in served and drop.quantity > 0:
                    served[tank] = min(served[tank], minute)
    dry_tanks, minutes = [], 0
    for tank, deadline in problem.deadlines.items():
        minutes += max(0, int(min(served[tank], LAST_MINUTE)) - deadline.serve_by)
        if served[tank] > deadline.runs_out_at:
            dry_tanks.append(
                LateTank(
                    station=problem.stations[problem.tank_station[tank]].code,
                    tank=problem.tanks[tank].code,
                    runs_out_at=to_clock(deadline.runs_out_at),
                    served_at=to_clock(served[tank]) if served[tank] <= LAST_MINUTE else None,
                )
            )
    return Lateness(dry_tanks, minutes)
