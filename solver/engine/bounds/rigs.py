"""Vehicles whose compartments are all alike and always full."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Flags
from solver.engine.problem import TOLERANCE, Problem


class Rig(NamedTuple):
    """A vehicle type, with its trailer or without. `capacity` counts compartments."""

    kind: int
    towing: bool
    capacity: int
    most_stops: int
    cost_per_km: float


def compartment_size(problem: Problem) -> float | None:
    """The size of every compartment, if they are all alike and always full."""
    sizes = {size for kind in problem.vehicle_types for size in kind.sizes}
    if len(sizes) == 1 and all(kind.min_fill == 1 for kind in problem.vehicle_types):
        return sizes.pop()
    return None


def list_rigs(problem: Problem, size: float) -> Iterator[Rig]:
    """A payload limits a rig to as many compartments as it allows of the lightest product."""
    lightest = size * problem.kg_per_unit.min(initial=math.inf)
    tows_anywhere = all(station.trailer_access for station in problem.stations)
    for index, kind in enumerate(problem.vehicle_types):
        alone, towing = len(kind.compartments), len(kind.sizes)
        if lightest > 0 and kind.max_payload_kg is not None:
            carried = int(min(towing, (kind.max_payload_kg + TOLERANCE) / lightest))
            alone, towing = min(alone, carried), carried
        if towing > alone:
            rate = kind.cost_per_km + kind.trailer_cost_per_km
            yield Rig(index, True, towing, min(towing, kind.max_stops or towing), rate)
            if tows_anywhere and kind.trailer_cost_per_km == 0:
                continue
        if alone > 0:
            yield Rig(index, False, alone, min(alone, kind.max_stops or alone), kind.cost_per_km)


def stations_served(problem: Problem, rig: Rig) -> Flags:
    served = [
        problem.loads_for[rig.kind, tanks].any() and (station.trailer_access or not rig.towing)
        for station, tanks in zip(problem.stations, problem.tanks_of, strict=True)
    ]
    return np.asarray(problem.may_visit[rig.kind] & np.array(served, bool))


def can_be_overloaded(problem: Problem, rig: Rig, size: float) -> bool:
    heaviest = float(problem.kg_per_unit.max(initial=0))
    return rig.capacity * size * heaviest > problem.payload(rig.kind) + TOLERANCE


def gains_by_reloading(problem: Problem, kind: int) -> bool:
    """Where vehicles are free and unlimited, a second one is as good as a second trip."""
    vehicle_type = problem.vehicle_types[kind]
    is_limited = problem.available_vehicles(kind, 0) is not None
    is_paid = vehicle_type.cost_per_shift + vehicle_type.fleet_cost_per_day > 0
    return vehicle_type.max_trips > 1 and (is_limited or is_paid)
