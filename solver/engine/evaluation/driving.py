"""Driving a route: one vehicle's trips of one day, each as early as it can go."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from solver.engine.documents.fields import to_clock, to_minutes
from solver.engine.documents.trip import Trip
from solver.engine.problem import TOLERANCE, Problem


class Call(NamedTuple):
    """The times of a stop, in minutes."""

    arrival: float
    unloading: float
    departure: float


@dataclass(frozen=True)
class Drive:
    """The places, distances and times of one trip."""

    path: list[int]
    legs_km: list[float]
    loading: float
    departure: float
    calls: list[Call]
    arrival: float

    @property
    def km(self) -> float:
        return sum(self.legs_km)


def drive(problem: Problem, kind: int, stations: Sequence[int], loading: float) -> Drive:
    """Load at the given minute, call at the stations and return."""
    path = [problem.home[kind], *stations, problem.home[kind]]
    now = departure = loading + problem.load_minutes[kind]
    calls = []
    for origin, station in pairwise(path[:-1]):
        arrival = now + problem.driving_minutes(kind, origin, station)
        unloading = max(arrival, problem.windows[station][0])
        now = unloading + problem.stations[station].service_minutes
        calls.append(Call(arrival, unloading, now))
    back = now + problem.driving_minutes(kind, path[-2], path[-1])
    legs_km = [float(problem.km[leg]) for leg in pairwise(path)]
    return Drive(path, legs_km, loading, departure, calls, back)


def drive_route(problem: Problem, trips: Sequence[Trip]) -> list[Drive]:
    kind = problem.kind_index[trips[0].vehicle_type]
    free_from: float = problem.shifts[kind][0]
    drives = []
    for trip in trips:
        if trip.started is None:
            release = problem.earliest_loading(kind, trip.day - 1)
        else:
            release = to_minutes(trip.started)
        stations = [problem.station_index[stop.station] for stop in trip.stops]
        drives.append(drive(problem, kind, stations, max(free_from, release)))
        free_from = drives[-1].arrival
    return drives


def driving_faults(problem: Problem, kind: int, driven: Drive) -> Iterator[str]:
    for (origin, destination), km in zip(pairwise(driven.path), driven.legs_km, strict=True):
        if math.isinf(km):
            codes = problem.places[origin].code, problem.places[destination].code
            yield "no road leads from {} to {}".format(*codes)
    if math.isinf(driven.arrival):
        return
    for station, call in zip(driven.path[1:-1], driven.calls, strict=True):
        closes = problem.windows[station][1]
        if call.unloading > closes + TOLERANCE:
            yield (
                f"reaches {problem.stations[station].code} at {to_clock(call.arrival)}, "
                f"after its window ends at {to_clock(closes)}"
            )
    if driven.arrival > (shift_end := problem.shifts[kind][1]) + TOLERANCE:
        back, end = to_clock(driven.arrival), to_clock(shift_end)
        yield f"returns at {back}, after the shift ends at {end}"
