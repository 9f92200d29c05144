"""Changes to the plan. Each keeps the solution's indexes true, and can be undone.

A changed route's times are out of date until `drive_changed_routes` is called.
"""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.search import masks, sparse_set
from solver.engine.search.problem_data import Opening, ProblemData, earliest_loading
from solver.engine.search.records import NONE, SLACK
from solver.engine.search.routes import link, reset_route
from solver.engine.search.solution import (
    Drop,
    Plan,
    Solution,
    Stop,
    is_visit,
    loading_of,
    start_of,
)
from solver.engine.search.undo import count_lifted, edit_route, save_route


@inlined
def can_open_route(solution: Solution, vehicle: int, day: int) -> bool:
    usage = solution.usage[vehicle, day]
    return usage.working < usage.available and sparse_set.size(solution.free_routes) > 0


@compiled
def open_route(data: ProblemData, solution: Solution, vehicle: int, day: int) -> int:
    """Put one more vehicle to work, and return its route."""
    route = sparse_set.member(solution.free_routes, sparse_set.size(solution.free_routes) - 1)
    edit_route(data, solution, route)
    sparse_set.discard(solution.free_routes, route)
    reset_route(data, solution.plan, route, vehicle, day)
    solution.plan.routes[route].rests_early = False
    solution.usage[vehicle, day].working += 1
    return route


@compiled
def add_trip(
    data: ProblemData, solution: Solution, after: int, depot: int, opening: Opening
) -> int:
    """Add an empty trip after a route's start or a trip's last stop. Return its loading."""
    plan, route = solution.plan, solution.plan.stops[after].route
    edit_route(data, solution, route)
    index = start_of(data, plan, route) + 2
    while plan.stops[index].is_used:
        index += 1
    loading = plan.stops[index]
    loading.place, loading.trip = data.depots[depot].place, index - data.first_route_stop
    loading.minutes = data.depots[depot].load_minutes
    _insert_stop(data, plan, after, index, opening)
    loading.opens = max(opening.opens, earliest_loading(data, plan.routes[route].day))
    trip = plan.trips[loading.trip]
    trip.depot, trip.fixed, trip.planned = depot, 0, 0
    trip.has_started = trip.has_planned_stops = False
    trip.stops = trip.stops_without_trailer = trip.used = 0
    trip.volume = trip.weight = 0.0
    plan.routes[route].trips += 1
    return index


@compiled
def add_visit(
    data: ProblemData, solution: Solution, after: int, station: int, opening: Opening
) -> int:
    """Add a stop without drops to the trip of the stop `after`, and return it."""
    plan, site = solution.plan, data.stations[station]
    edit_route(data, solution, plan.stops[after].route)
    index = site.first_stop + opening.day * site.stops_per_day
    while plan.stops[index].is_used:
        index += 1
    stop = plan.stops[index]
    stop.place, stop.trip, stop.minutes = station, plan.stops[after].trip, site.service_minutes
    _insert_stop(data, plan, after, index, opening)
    plan.trips[stop.trip].stops += 1
    plan.trips[stop.trip].stops_without_trailer += not site.takes_trailer
    solution.visit_counts[station, stop.day] += 1
    return index


@compiled
def remove_visit(data: ProblemData, solution: Solution, index: int) -> None:
    """Remove a stop with its drops, and its trip if that has no other."""
    plan = solution.plan
    stop = plan.stops[index]
    trip = plan.trips[stop.trip]
    edit_route(data, solution, stop.route)
    for i in range(stop.drops):
        drop = plan.drops[index, i]
        set_quantity(data, solution, stop, drop, 0.0)
        _count_drop(data, plan, stop, drop, -1)
    trip.stops -= 1
    trip.stops_without_trailer -= not data.stations[stop.place].takes_trailer
    solution.visit_counts[stop.place, stop.day] -= 1
    _delete_stop(data, plan, stop)
    remove_if_empty(data, plan, stop.trip)


@compiled
def add_drop(data: ProblemData, solution: Solution, index: int, new: Drop) -> None:
    """Add a drop to a new stop. It joins any that has the same compartment and tank."""
    plan, stop, number = solution.plan, solution.plan.stops[index], 0
    while number < stop.drops:
        drop = plan.drops[index, number]
        if drop.tank == new.tank and drop.compartment == new.compartment:
            break
        number += 1
    drop = plan.drops[index, number]
    if number == stop.drops:
        stop.drops += 1
        drop.tank, drop.compartment = new.tank, new.compartment
        drop.least = drop.quantity = drop.surplus = 0.0
        drop.is_limited = False
        _count_drop(data, plan, stop, drop, 1)
    drop.least += new.least
    stop.opens = max(stop.opens, data.tanks[new.tank].earliest)
    set_quantity(data, solution, stop, drop, drop.quantity + new.quantity)


@compiled
def set_quantity(
    data: ProblemData, solution: Solution, stop: Stop, drop: Drop, quantity: float
) -> None:
    vehicle = data.vehicles[solution.plan.routes[stop.route].vehicle]
    save_route(data, solution, stop.route)
    if vehicle.minutes_per_unit or (vehicle.is_metered and vehicle.cost_per_shift):
        sparse_set.add(solution.undriven_routes, stop.route)
    if stop.has_planned_drops:
        release_drops(data, solution, stop)
    _load(data, solution.plan, stop, drop, quantity - drop.quantity)
    count_lifted(data, solution, stop, drop, quantity - drop.quantity)
    drop.quantity = quantity


@inlined
def release_drops(data: ProblemData, solution: Solution, stop: Stop) -> None:
    """Give up a stop's quantities of the plan in force, so that they are chosen again."""
    edit_route(data, solution, stop.route)
    stop.has_planned_drops = False


@inlined
def set_surplus(
    data: ProblemData, solution: Solution, stop: Stop, drop: Drop, surplus: float, is_limited: bool
) -> None:
    if surplus != drop.surplus or is_limited != drop.is_limited:
        save_route(data, solution, stop.route)
        solution.plan.compartments[stop.trip, drop.compartment].surplus += surplus - drop.surplus
        drop.surplus, drop.is_limited = surplus, is_limited


@compiled
def move_visit(data: ProblemData, solution: Solution, index: int, after: int) -> None:
    """Move a stop with its drops, to a trip that has the same day, depot and compartments.

    The trip that it leaves must get another stop, or be removed by `remove_if_empty`.
    """
    plan, stop = solution.plan, solution.plan.stops[index]
    edit_route(data, solution, stop.route)
    edit_route(data, solution, plan.stops[after].route)
    _count_visit(data, plan, index, -1)
    link(data, plan, stop.previous, stop.next)
    stop.has_planned_drops = False
    stop.route, stop.trip = plan.stops[after].route, plan.stops[after].trip
    link(data, plan, index, plan.stops[after].next)
    link(data, plan, after, index)
    _count_visit(data, plan, index, 1)


@inlined
def remove_if_empty(data: ProblemData, plan: Plan, trip: int) -> None:
    if plan.trips[trip].stops == 0:
        loading = plan.stops[loading_of(data, trip)]
        _delete_stop(data, plan, loading)
        plan.routes[loading.route].trips -= 1


@compiled
def weigh_route(data: ProblemData, plan: Plan, route: int) -> None:
    """Work out a route's legs and loads from its places and drops alone."""
    index, plan.routes[route].overload = start_of(data, plan, route), 0.0
    while plan.stops[index].next != NONE:
        link(data, plan, index, plan.stops[index].next)
        index = plan.stops[index].next
        stop = plan.stops[index]
        if is_visit(data, index):
            stop.minutes = data.stations[stop.place].service_minutes
            _count_visit(data, plan, index, 1)
        elif stop.next != NONE:
            trip = plan.trips[stop.trip]
            trip.stops = trip.stops_without_trailer = trip.used = 0
            trip.volume = trip.weight = 0.0


@inlined
def is_underfilled(data: ProblemData, plan: Plan, trip: int) -> bool:
    """Whether a metered compartment holds less than its minimum. Others never do."""
    vehicle = plan.routes[plan.stops[loading_of(data, trip)].route].vehicle
    left = plan.trips[trip].used if data.has_metered_min_fill and not plan.trips[trip].fixed else 0
    while left:
        least = data.sizes[vehicle, masks.smallest(left)] * data.vehicles[vehicle].min_fill
        if plan.compartments[trip, masks.smallest(left)].quantity < least - 2 * SLACK:
            return True
        left = masks.without_smallest(left)
    return False


@inlined
def supply_left(data: ProblemData, solution: Solution, depot: int, product: int, day: int) -> float:
    """How much more of a product a depot can load on a day."""
    if not data.has_supply_limits:
        return math.inf
    left = solution.supply_left
    return float(min(left[depot, product, day], left[depot, product, data.days]))


@inlined
def _insert_stop(data: ProblemData, plan: Plan, after: int, index: int, opening: Opening) -> None:
    stop = plan.stops[index]
    stop.route, stop.is_used, stop.drops = plan.stops[after].route, True, 0
    stop.opens, stop.closes, stop.day = opening.opens, opening.closes, opening.day
    stop.has_planned_drops = False
    stop.ready = stop.steady_from = -math.inf
    stop.due = stop.steady_until = math.inf
    link(data, plan, index, plan.stops[after].next)
    link(data, plan, after, index)


@inlined
def _delete_stop(data: ProblemData, plan: Plan, stop: Stop) -> None:
    stop.is_used = False
    link(data, plan, stop.previous, stop.next)


@inlined
def _count_visit(data: ProblemData, plan: Plan, index: int, count: int) -> None:
    """Count a stop and its drops into its trip, or out of it."""
    stop = plan.stops[index]
    trip = plan.trips[stop.trip]
    trip.stops += count
    trip.stops_without_trailer += count * (not data.stations[stop.place].takes_trailer)
    for i in range(stop.drops):
        drop = plan.drops[index, i]
        _count_drop(data, plan, stop, drop, count)
        _load(data, plan, stop, drop, count * drop.quantity)


@inlined
def _count_drop(data: ProblemData, plan: Plan, stop: Stop, drop: Drop, count: int) -> None:
    """Count an empty drop into its compartment, or out of it."""
    trip, compartment = plan.trips[stop.trip], plan.compartments[stop.trip, drop.compartment]
    vehicle, bit = plan.routes[stop.route].vehicle, 1 << drop.compartment
    if not trip.used & bit:
        compartment.product, compartment.drops = data.tanks[drop.tank].product, 0
        compartment.quantity = compartment.surplus = 0.0
    compartment.drops += count
    compartment.surplus += count * drop.surplus
    trip.used = trip.used | bit if compartment.drops else trip.used & ~bit
    if not data.vehicles[vehicle].is_metered:
        trip.volume += count * data.sizes[vehicle, drop.compartment]


@inlined
def _load(data: ProblemData, plan: Plan, stop: Stop, drop: Drop, more: float) -> None:
    trip, route = plan.trips[stop.trip], plan.routes[stop.route]
    vehicle, compartment = (
        data.vehicles[route.vehicle],
        plan.compartments[stop.trip, drop.compartment],
    )
    over = compartment.quantity - data.sizes[route.vehicle, drop.compartment]
    route.overload += max(0.0, over + more) - max(0.0, over)
    compartment.quantity += more
    trip.weight += more * data.tanks[drop.tank].kg_per_unit
    trip.volume += more if vehicle.is_metered else 0.0
    stop.minutes += more * vehicle.minutes_per_unit
