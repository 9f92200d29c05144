"""What shifts and vehicles cost, and the smoother prices that guide the search.

A shift is saved only when its last stop goes, and a vehicle only when it goes from every day. No
small change shows such a saving, so the search is charged for the share of a shift that it uses.
If that price is concave, it pays to move work from a light route to a full one.
"""

import math

from solver.engine.documents.fields import DAY_MINUTES
from solver.engine.jit import compiled, inlined
from solver.engine.search.problem_data import Fleet, ProblemData, Vehicle
from solver.engine.search.records import Table
from solver.engine.search.solution import Route, Usage


class Guide:
    """How the prices differ from the true costs. With a weight of 0 they do not."""

    weight: float
    concavity: float
    time_share: float  # how far a shift's use is judged by its time, and not by its load
    firmness: float  # a change to the plan in force is charged so many times its price on top


@inlined
def trip_load(data: ProblemData, vehicle: Vehicle, volume: float) -> float:
    """The share of a shift's trips that one trip stands for, with so much of its room in use."""
    share = max(0.0, volume) / vehicle.volume
    return _concave(share, data.parameters.trip_concavity) / vehicle.max_trips


@inlined
def shift_price(vehicle: Vehicle, load: float, busy_minutes: float, guide: Guide) -> float:
    """The price of a shift that has a trip."""
    if vehicle.cost_per_shift == 0:
        return 0.0
    time = min(1.0, max(0.0, busy_minutes) / max(1.0, vehicle.shift_end - vehicle.shift_start))
    use = max(0.0, load + guide.time_share * (time - load))
    fixed_part = max(0.0, 1 - guide.weight)
    return vehicle.cost_per_shift * (fixed_part + guide.weight * _concave(use, guide.concavity))


@inlined
def idle_price(data: ProblemData, route: Route, volume: float) -> float:
    """The price of the room that a shift leaves unused, if no later plan can fill it.

    A plan has some room to spare, and holds the least fuel by leaving it on its first day. Where
    each night's plan is driven for one day, that room would be lost every day.
    """
    vehicle = data.vehicles[route.vehicle]
    if route.trips == 0 or route.day * DAY_MINUTES + vehicle.shift_start >= data.final_until:
        return 0.0
    length = vehicle.shift_end - max(vehicle.shift_start, data.start_time - route.day * DAY_MINUTES)
    in_time = route.trips * max(1.0, length / max(1.0, route.busy_minutes))
    use = volume / vehicle.volume / min(float(vehicle.max_trips), in_time)
    return data.parameters.idle_share * vehicle.cost_per_shift * max(0.0, 1 - use)


@inlined
def route_price(data: ProblemData, route: Route, guide: Guide) -> float:
    if route.trips == 0:
        return 0.0
    vehicle = data.vehicles[route.vehicle]
    shift = shift_price(vehicle, route.load, route.busy_minutes, guide)
    return route.routing_cost + shift + route.idle_price - route.credit * (1 + guide.firmness)


@compiled
def fleet_price(data: ProblemData, usage: Table[Usage], guide: Guide) -> float:
    total = 0.0
    for vehicle_type in range(len(data.fleets)):
        total += _vehicles_price(data, usage, data.fleets[vehicle_type], guide)
    return total


@inlined
def extra_vehicle_price(
    data: ProblemData, usage: Table[Usage], vehicle: int, day: int, guide: Guide
) -> float:
    """What the fleet costs more with one more route of this vehicle on this day."""
    fleet = data.fleets[data.vehicles[vehicle].vehicle_type]
    before = _vehicles_price(data, usage, fleet, guide)
    usage[vehicle, day].working += 1
    after = _vehicles_price(data, usage, fleet, guide)
    usage[vehicle, day].working -= 1
    return after - before


@inlined
def _vehicles_price(data: ProblemData, usage: Table[Usage], fleet: Fleet, guide: Guide) -> float:
    """The last vehicle is charged in part by the shifts on which it is needed."""
    if fleet.cost_per_vehicle == 0:
        return 0.0
    peak = shifts_at_peak = 0
    for vehicle in range(fleet.first_vehicle, fleet.first_vehicle + fleet.shifts):
        for day in range(data.days):
            working = usage[vehicle, day].working
            if working > peak:
                peak, shifts_at_peak = working, 0
            shifts_at_peak += working == peak
    last_share = min(guide.weight, data.parameters.max_daily_vehicle_share)
    idle_share = 1 - shifts_at_peak / (data.days * fleet.shifts)
    return fleet.cost_per_vehicle * (peak - last_share * idle_share)


@inlined
def _concave(share: float, concavity: float) -> float:
    return share + concavity * (math.sqrt(share) - share)
