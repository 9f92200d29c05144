"""The typical costs and quantities of a problem, in which prices and temperatures are set."""

import math
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats, Ints
from solver.engine.documents.scenario import VehicleType
from solver.engine.problem import Problem

_TYPICAL_FILL = 0.6  # of a tank, by one metered drop
_LONG_TRIP_STOPS = 5
_TYPICAL_NEIGHBOUR = 10


class Scales(NamedTuple):
    """`ProblemData` and `Station` explain the fields that they share with this."""

    trip_cost: float
    dearest_trip: float
    move_cost: float
    drop_size: float
    has_long_trips: bool  # most trucks have a meter, and a load serves many stops
    depot_km: Floats
    cost_per_unit: Floats


def measure_scales(problem: Problem, km: Floats, neighbours: Ints) -> Scales:
    types, stations = problem.vehicle_types, len(problem.stations)
    volumes = np.array([sum(each.sizes) for each in types])
    drop_size = float(np.mean([size for each in types for size in each.sizes]))
    is_metered = 2 * sum(each.metered for each in types) > len(types)
    if is_metered:
        needs = [order.quantity for order in problem.orders]
        needs += list(_TYPICAL_FILL * problem.capacity[~problem.is_call_in])
        drop_size = min(drop_size, float(np.mean(needs)))
    stops_per_trip = float(volumes.mean()) / drop_size if is_metered else 1.0
    trip_costs = _direct_trip_costs(problem, km)
    trip_cost = float(trip_costs.min(axis=0).mean()) or 1.0
    depots = sorted({depot for depots in problem.loads_at for depot in depots})
    return Scales(
        trip_cost=trip_cost,
        dearest_trip=max(trip_cost, _dearest_trip(problem, km)),
        move_cost=min(trip_cost, _move_cost(problem, km, neighbours, stops_per_trip)) or trip_cost,
        drop_size=drop_size,
        has_long_trips=stops_per_trip > _LONG_TRIP_STOPS,
        depot_km=km[depots, :stations].min(axis=0),
        cost_per_unit=(trip_costs / volumes[:, None]).min(axis=0),
    )


def _direct_trip_costs(problem: Problem, km: Floats) -> Floats:
    """By type and station: from its best depot and back, with a trip's share of the shift."""
    stations = len(problem.stations)
    return np.array(
        [
            (km[depots, :stations] + km[:stations, depots].T).min(axis=0) * each.cost_per_km
            + _share_of_shift(each)
            for each, depots in zip(problem.vehicle_types, problem.loads_at, strict=True)
        ]
    )


def _dearest_trip(problem: Problem, km: Floats) -> float:
    holding = float(np.abs(problem.holding_cost).max(initial=0))
    per_unit = holding * problem.days + float(problem.premium.max())
    longest = float(km.max())
    return max(
        (2 + (depots != [home])) * longest * (each.cost_per_km + each.trailer_cost_per_km)
        + each.cost_per_shift
        + each.fleet_cost_per_day * problem.days
        + per_unit * sum(each.sizes)
        for each, home, depots in zip(
            problem.vehicle_types, problem.home, problem.loads_at, strict=True
        )
    )


def _move_cost(problem: Problem, km: Floats, neighbours: Ints, stops_per_trip: float) -> float:
    """A detour to a station nearby, and a share of the shift."""
    if neighbours.shape[1] <= _TYPICAL_NEIGHBOUR:
        return math.inf
    detour = 2 * float(km[np.arange(len(neighbours)), neighbours[:, _TYPICAL_NEIGHBOUR]].mean())
    return min(
        detour * each.cost_per_km + _share_of_shift(each) / stops_per_trip
        for each in problem.vehicle_types
    )


def _share_of_shift(vehicle_type: VehicleType) -> float:
    daily = vehicle_type.fleet_cost_per_day / len(vehicle_type.shifts or [vehicle_type.shift])
    return (vehicle_type.cost_per_shift + daily) / min(vehicle_type.max_trips, 3)
