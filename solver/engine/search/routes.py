"""A route's times and distances, with the driver's breaks."""

import math
from typing import NamedTuple

from solver.engine.documents.fields import DAY_MINUTES
from solver.engine.jit import compiled, inlined
from solver.engine.problem import TOLERANCE
from solver.engine.search.problem_data import (
    ProblemData,
    Vehicle,
    driving_minutes,
    earliest_loading,
)
from solver.engine.search.records import NONE, SLACK
from solver.engine.search.solution import Plan, Route, Stop, Trip, is_visit, loading_of, start_of
from solver.engine.search.steadiness import credit_planned_trips
from solver.engine.search.vehicle_costs import idle_price, trip_load


class Driver(NamedTuple):
    """The time, and how long the driver may still drive and work before a break."""

    now: float
    may_drive: float
    may_work: float


@compiled
def reset_route(data: ProblemData, plan: Plan, index: int, vehicle_index: int, day: int) -> None:
    """Make a route an empty shift of this vehicle on this day."""
    route, vehicle = plan.routes[index], data.vehicles[vehicle_index]
    route.vehicle, route.day, route.trips = vehicle_index, day, 0
    route.driving_minutes = route.busy_minutes = route.load = route.overload = 0.0
    first = start_of(data, plan, index)
    start, end = plan.stops[first], plan.stops[first + 1]
    start.place = end.place = vehicle.home
    start.route = end.route = index
    start.next, end.previous, end.next = first + 1, first, NONE
    start.departure = day * DAY_MINUTES + vehicle.shift_start
    start.may_drive, start.may_work = vehicle.driving_before_break, vehicle.work_before_break
    start.km = start.driving_minutes = 0.0
    route.longest_gap = vehicle.shift_end - vehicle.shift_start
    end.closes = end.latest = day * DAY_MINUTES + vehicle.shift_end


@compiled
def drive(data: ProblemData, plan: Plan, index: int) -> None:
    """Work out a route's times, distances and cost, with everything as early as it can be."""
    route = plan.routes[index]
    vehicle = data.vehicles[route.vehicle]
    route.routing_cost = route.driving_minutes = route.load = 0.0
    stop = plan.stops[start_of(data, plan, index)]
    driver, km, work, is_late = driver_leaving(stop), 0.0, 0.0, False
    volume = 0.0
    while True:
        following = plan.stops[stop.next]
        km += stop.km
        route.driving_minutes += stop.driving_minutes
        if not is_visit(data, stop.next):
            if is_visit(data, following.previous):
                _end_trip(data, plan, route, stop.trip, km)
                km, volume = 0.0, volume + _volume_in_use(vehicle, plan.trips[stop.trip])
            if following.next != NONE and not plan.trips[following.trip].has_started:
                driver = set_off_to_depot(data, route, driver, following.place)
        driver, stop = travel(vehicle, driver, stop.driving_minutes), following
        if stop.next == NONE:
            break
        stop.free_from = _free_from(vehicle, driver, stop.minutes)
        driver = do_work(vehicle, route, driver, max(stop.opens, stop.ready), stop.minutes)
        stop.departure, stop.may_drive, stop.may_work = driver
        stop.begins = driver.now - stop.minutes
        is_late |= stop.begins > stop.closes + SLACK
        work += stop.minutes
    route.busy_minutes = work + route.driving_minutes
    route.idle_price = idle_price(data, route, volume)
    is_late |= driver.now > stop.closes + SLACK
    route.is_late = is_late or route.driving_minutes > vehicle.max_driving + SLACK
    if len(data.planned_trips):
        credit_planned_trips(data, plan, index)
    _set_latest_times(data, plan, index)


@compiled
def spare_minutes(data: ProblemData, plan: Plan, route: Route, driver: Driver, rest: int) -> float:
    """How much later the driver could arrive at the stop `rest`, breaks included.

    It is negative if the rest of the route would be late as it is. Otherwise it is an estimate,
    since a delay moves the breaks.
    """
    vehicle, stop = data.vehicles[route.vehicle], plan.stops[rest]
    spare, waited = math.inf, 0.0
    while stop.next != NONE:
        before = driver
        driver = do_work(vehicle, route, driver, max(stop.opens, stop.ready), stop.minutes)
        begins = driver.now - stop.minutes
        margin = min(stop.closes, stop.due) - begins
        if margin < -SLACK:
            return -1.0
        waited += begins - _free_from(vehicle, before, stop.minutes)
        spare = min(spare, _allowed_delay(vehicle, driver, margin + waited))
        driver, stop = travel(vehicle, driver, stop.driving_minutes), plan.stops[stop.next]
    if driver.now > stop.closes + SLACK:
        return -1.0
    return max(0.0, min(spare, _allowed_delay(vehicle, driver, stop.closes - driver.now + waited)))


@inlined
def link(data: ProblemData, plan: Plan, first: int, second: int) -> None:
    """Make one stop follow another on its route."""
    stop, following = plan.stops[first], plan.stops[second]
    vehicle = data.vehicles[plan.routes[stop.route].vehicle]
    stop.next, following.previous = second, first
    stop.km = data.km[stop.place, following.place]
    stop.driving_minutes = driving_minutes(data, vehicle, stop.place, following.place)


@inlined
def last_stop_of(data: ProblemData, plan: Plan, trip: int) -> int:
    stop = loading_of(data, trip)
    while is_visit(data, plan.stops[stop].next):
        stop = plan.stops[stop].next
    return stop


@inlined
def cost_per_km(vehicle: Vehicle, compartments: int) -> float:
    tows = compartments & vehicle.on_trailer
    return vehicle.cost_per_km + (vehicle.trailer_cost_per_km if tows else 0.0)


@inlined
def driver_leaving(stop: Stop) -> Driver:
    return Driver(stop.departure, stop.may_drive, stop.may_work)


@inlined
def set_off_to_depot(data: ProblemData, route: Route, driver: Driver, place: int) -> Driver:
    """Before the plan starts, nobody sets off to load a new trip away from home."""
    vehicle = data.vehicles[route.vehicle]
    if place == vehicle.home:
        return driver
    return _wait(vehicle, driver, earliest_loading(data, route.day))


@inlined
def travel(vehicle: Vehicle, driver: Driver, minutes: float) -> Driver:
    """Drive for so long, with a break whenever a limit is reached."""
    before_break = max(0.0, min(driver.may_drive, driver.may_work))
    if minutes <= before_break + TOLERANCE:
        return Driver(driver.now + minutes, driver.may_drive - minutes, driver.may_work - minutes)
    stretch = min(vehicle.driving_before_break, vehicle.work_before_break)
    breaks = math.ceil((minutes - before_break - TOLERANCE) / stretch)
    last = minutes - before_break - (breaks - 1) * stretch
    now = driver.now + minutes + breaks * vehicle.break_minutes
    return Driver(now, vehicle.driving_before_break - last, vehicle.work_before_break - last)


@inlined
def do_work(vehicle: Vehicle, route: Route, driver: Driver, opens: float, minutes: float) -> Driver:
    """Load or unload for so long, after any break or wait that must come first."""
    begins = max(_free_from(vehicle, driver, minutes), opens)
    if route.rests_early and SLACK < begins - driver.now < vehicle.break_minutes - TOLERANCE:
        has_driven = driver.may_drive < vehicle.driving_before_break
        if has_driven or driver.may_work < vehicle.work_before_break:
            begins = math.ceil(driver.now + vehicle.break_minutes - SLACK)
    driver = _wait(vehicle, driver, begins)
    return Driver(driver.now + minutes, driver.may_drive, driver.may_work - minutes)


@inlined
def _free_from(vehicle: Vehicle, driver: Driver, minutes: float) -> float:
    if minutes > driver.may_work + TOLERANCE and driver.may_work < vehicle.work_before_break:
        return driver.now + vehicle.break_minutes
    return driver.now


@inlined
def _wait(vehicle: Vehicle, driver: Driver, until: float) -> Driver:
    if until - driver.now >= vehicle.break_minutes - TOLERANCE:
        return Driver(until, vehicle.driving_before_break, vehicle.work_before_break)
    return Driver(max(driver.now, until), driver.may_drive, driver.may_work)


@inlined
def _allowed_delay(vehicle: Vehicle, driver: Driver, margin: float) -> float:
    """More work than the driver may still do needs time for one more break as well."""
    return max(min(margin, driver.may_work), margin - vehicle.break_minutes)


@inlined
def _volume_in_use(vehicle: Vehicle, trip: Trip) -> float:
    """A trip that has begun or is fixed has no room that could be used."""
    return vehicle.volume if trip.fixed else trip.volume


@inlined
def _end_trip(data: ProblemData, plan: Plan, route: Route, index: int, km: float) -> None:
    trip, vehicle = plan.trips[index], data.vehicles[route.vehicle]
    trip.km = km
    route.routing_cost += km * cost_per_km(vehicle, trip.used)
    route.load += trip_load(data, vehicle, trip.volume)


@inlined
def _set_latest_times(data: ProblemData, plan: Plan, index: int) -> None:
    start = start_of(data, plan, index)
    route, stop = plan.routes[index], plan.stops[start + 1]
    route.longest_gap = 0.0
    while True:
        latest, is_between_trips = stop.latest, not is_visit(data, plan.stops[stop.previous].next)
        is_first, stop = stop.previous == start, plan.stops[stop.previous]
        if is_between_trips:
            route.longest_gap = max(route.longest_gap, latest - stop.departure)
        if is_first:
            return
        stop.latest = min(stop.closes, stop.due, latest - stop.driving_minutes - stop.minutes)
