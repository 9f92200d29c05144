"""Move a whole trip to another truck, day or depot, or exchange two.

Taking out stations and putting them back seldom manages that.
"""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.search import sparse_set
from solver.engine.search.edits import (
    add_drop,
    add_trip,
    add_visit,
    can_open_route,
    open_route,
    remove_visit,
    supply_left,
)
from solver.engine.search.problem_data import Opening, ProblemData, driving_minutes
from solver.engine.search.random_draws import below, happens, pick
from solver.engine.search.records import NONE, SLACK
from solver.engine.search.routes import drive, last_stop_of
from solver.engine.search.solution import (
    Plan,
    Solution,
    is_immovable,
    is_visit,
    loading_of,
    start_of,
    visit_at,
)
from solver.engine.search.undo import drive_changed_routes, save_station
from solver.engine.search.updates import is_on_time, update_station
from solver.engine.search.workspace import Workspace


@compiled
def move_trip(data: ProblemData, solution: Solution, work: Workspace) -> bool:
    """Try one move, and return whether it was made. If not, the caller must undo what was begun."""
    rng, plan, parameters = work.rng, solution.plan, data.parameters
    station, day = pick(rng, solution.own_stations), below(rng, data.days)
    visits = solution.visit_counts[station, day]
    if visits == 0:
        return False
    stop = plan.stops[visit_at(data, plan, station, day, below(rng, visits))]
    trip, source = stop.trip, stop.route
    vehicle, position = data.vehicles[plan.routes[source].vehicle], _position(data, plan, trip)
    if vehicle.depots > 1 and happens(rng, parameters.p_other_depot):
        depot = data.loads_at[plan.routes[source].vehicle, below(rng, vehicle.depots)]
        is_moved = (
            depot != plan.trips[trip].depot
            and _take_out(data, solution, trip)
            and _put_in(data, solution, trip, source, position, depot)
        )
    else:
        is_moved = _change_route(data, solution, work, trip, position)
    if not is_moved:
        return False
    drive_changed_routes(data, solution)
    if not is_on_time(solution):
        return False
    for i in range(sparse_set.size(solution.changed_stations)):
        update_station(data, solution, work, sparse_set.member(solution.changed_stations, i))
    return True


@inlined
def _change_route(
    data: ProblemData, solution: Solution, work: Workspace, trip: int, position: int
) -> bool:
    rng, plan = work.rng, solution.plan
    source = plan.stops[loading_of(data, trip)].route
    day = plan.routes[source].day
    if happens(rng, data.parameters.p_other_day):
        day += below(rng, 3) - 1
    target = _choose_route(data, solution, work, source, day) if 0 <= day < data.days else NONE
    if target == NONE:
        return False
    trips, vehicle = plan.routes[target].trips, plan.routes[target].vehicle
    is_full = trips >= data.vehicles[vehicle].max_trips
    exchanges = (
        is_full or target == source or (trips > 0 and happens(rng, data.parameters.p_exchange))
    )
    to_position = below(rng, trips if exchanges else trips + 1)
    depot = _depot_for(data, work, vehicle, plan.trips[trip].depot)
    if not exchanges:
        return _take_out(data, solution, trip) and _put_in(
            data, solution, trip, target, to_position, depot
        )
    other = plan.stops[plan.stops[_stop_before(data, plan, target, to_position)].next].trip
    other_depot = _depot_for(data, work, plan.routes[source].vehicle, plan.trips[other].depot)
    if other == trip or not (_take_out(data, solution, trip) and _take_out(data, solution, other)):
        return False
    # On one route, the earlier place must be filled first.
    if position < to_position:
        return _put_in(data, solution, other, source, position, other_depot) and _put_in(
            data, solution, trip, target, to_position, depot
        )
    return _put_in(data, solution, trip, target, to_position, depot) and _put_in(
        data, solution, other, source, position, other_depot
    )


@inlined
def _choose_route(
    data: ProblemData, solution: Solution, work: Workspace, source: int, day: int
) -> int:
    """A route of that day, or a new one, whose vehicle has the same compartments."""
    roomy, routes = solution.routes_with_room[day], solution.plan.routes
    layout = data.vehicles[routes[source].vehicle].layout
    if happens(work.rng, data.parameters.p_new_route) or sparse_set.size(roomy) == 0:
        vehicle = below(work.rng, len(data.vehicles))
        if data.vehicles[vehicle].layout != layout or not can_open_route(solution, vehicle, day):
            return NONE
        return open_route(data, solution, vehicle, day)
    for _ in range(data.parameters.route_tries):
        route = pick(work.rng, roomy)
        if data.vehicles[routes[route].vehicle].layout == layout:
            return route
    return NONE


@inlined
def _depot_for(data: ProblemData, work: Workspace, vehicle: int, depot: int) -> int:
    """The same depot if the vehicle loads there, or else any at which it does."""
    depots = data.loads_at[vehicle, : data.vehicles[vehicle].depots]
    for each in depots:
        if each == depot:
            return depot
    return int(depots[below(work.rng, len(depots))])


@inlined
def _position(data: ProblemData, plan: Plan, trip: int) -> int:
    """How many trips come before this one on its route."""
    index, position = loading_of(data, trip), 0
    while is_visit(data, plan.stops[index].previous):
        index = loading_of(data, plan.stops[plan.stops[index].previous].trip)
        position += 1
    return position


@inlined
def _stop_before(data: ProblemData, plan: Plan, route: int, position: int) -> int:
    """The stop that a trip follows if so many trips come before it."""
    index = start_of(data, plan, route)
    for _ in range(position):
        index = last_stop_of(data, plan, plan.stops[plan.stops[index].next].trip)
    return index


@compiled
def _take_out(data: ProblemData, solution: Solution, trip: int) -> bool:
    """Remove a trip, unless it is locked. The solution's saved plan then holds it."""
    plan = solution.plan
    index = plan.stops[loading_of(data, trip)].next
    while is_visit(data, index):
        if is_immovable(solution, plan.stops[index]):
            return False
        index = plan.stops[index].next
    for _ in range(plan.trips[trip].stops):
        remove_visit(data, solution, plan.stops[loading_of(data, trip)].next)
    return True


@compiled
def _put_in(
    data: ProblemData, solution: Solution, trip: int, target: int, position: int, depot: int
) -> bool:
    """Add a copy of a saved trip to a route, and return whether that keeps the rules but time."""
    plan, saved, route = solution.plan, solution.saved, solution.plan.routes[target]
    vehicle, old_trip = data.vehicles[route.vehicle], saved.trips[trip]
    after = _stop_before(data, plan, target, position)
    following = plan.stops[plan.stops[after].next]
    if following.next != NONE and plan.trips[following.trip].has_started:
        return False
    if old_trip.stops > vehicle.max_stops or old_trip.weight > vehicle.payload + SLACK:
        return False
    if data.openings.shape[2] > 1 and position:  # the times decide between a place's openings
        drive(data, plan, target)
    now = plan.stops[after].departure if data.openings.shape[2] > 1 else -math.inf
    now += driving_minutes(data, vehicle, plan.stops[after].place, data.depots[depot].place)
    opening = _first_opening(data, solution, data.depots[depot].calendar, NONE, route.day, now)
    if opening.opens == math.inf:
        return False
    after = add_trip(data, solution, after, depot, opening)
    index = saved.stops[loading_of(data, trip)].next
    while is_visit(data, index):
        old, previous = saved.stops[index], plan.stops[after]
        now = max(now, previous.opens) + previous.minutes
        now += driving_minutes(data, vehicle, previous.place, old.place)
        opening = _first_opening(
            data, solution, data.stations[old.place].calendar, old.place, route.day, now
        )
        if opening.opens == math.inf or not data.may_visit[old.place, route.vehicle]:
            return False
        after = add_visit(data, solution, after, old.place, opening)
        if not _copy_drops(data, solution, index, after):
            return False
        is_same = opening.day == old.day and route.day == saved.routes[old.route].day
        if is_same:
            stop = plan.stops[after]
            stop.ready, stop.due = old.ready, old.due
            stop.steady_from, stop.steady_until = old.steady_from, old.steady_until
        if not is_same or depot != old_trip.depot:
            save_station(solution, old.place)
        index = old.next
    return True


@inlined
def _first_opening(
    data: ProblemData, solution: Solution, calendar: int, station: int, day: int, arrival: float
) -> Opening:
    """The first opening that has not closed and, at a station, has a visit left; or `closed`."""
    for number in range(data.openings.shape[2]):
        opening = data.openings[calendar, day, number]
        if (
            arrival <= opening.closes
            and opening.opens < math.inf
            and (
                station == NONE
                or solution.visit_counts[station, opening.day]
                < data.max_visits[station, opening.day]
            )
        ):
            return opening
    return data.no_opening


@inlined
def _copy_drops(data: ProblemData, solution: Solution, saved_stop: int, index: int) -> bool:
    stop = solution.plan.stops[index]
    route, depot = solution.plan.routes[stop.route], solution.plan.trips[stop.trip].depot
    for number in range(solution.saved.stops[saved_stop].drops):
        drop = solution.saved.drops[saved_stop, number]
        product = data.tanks[drop.tank].product
        if not (
            data.supplies[depot, drop.tank]
            and data.may_hold[route.vehicle, product] >> drop.compartment & 1
            and drop.quantity <= supply_left(data, solution, depot, product, route.day) + SLACK / 10
        ):
            return False
        add_drop(data, solution, index, drop)
    return True
