"""A route's distances, weights and times, worked out from its stops and drops."""

from solver.engine.jit import compiled, inlined
from solver.engine.search import masks
from solver.engine.search.facts import Facts, Kind
from solver.engine.search.pricing import trip_load
from solver.engine.search.records import SLACK
from solver.engine.search.state import Plan, Trip


@compiled
def drive(facts: Facts, plan: Plan, slot: int) -> None:
    route = plan.routes[slot]
    kind = facts.kinds[route.kind]
    route.routing_cost = route.busy_minutes = route.load = 0.0
    route.is_late = False
    free_from = kind.shift_start
    for position in range(route.trips):
        trip = plan.trips[slot, position]
        trip.departure = max(free_from, trip.release) + kind.load_minutes
        _weigh(facts, plan, slot, position)
        trip.volume = masks.volume(facts.sizes, route.kind, trip.used)
        route.load += trip_load(kind, trip.volume)
        _time_forwards(facts, plan, slot, position)
        route.routing_cost += trip.km * cost_per_km(kind, trip.used)
        free_from = trip.back
    route.is_late |= free_from > kind.shift_end + SLACK
    needed_by = kind.shift_end
    for position in range(route.trips - 1, -1, -1):
        plan.trips[slot, position].latest_back = needed_by
        _time_backwards(facts, plan, slot, position)
        needed_by = plan.trips[slot, position].latest_loading


@inlined
def minutes(facts: Facts, kind: Kind, origin: int, destination: int) -> float:
    return float(facts.durations[origin, destination] * kind.pace)


@inlined
def earliest_loading(facts: Facts, kind: Kind, day: int) -> float:
    return max(kind.shift_start, facts.start_time if day == 0 else 0.0)


@inlined
def cost_per_km(kind: Kind, compartments: int) -> float:
    return kind.cost_per_km + (kind.trailer_cost_per_km if compartments & kind.on_trailer else 0.0)


@inlined
def takes_a_stop(kind: Kind, trip: Trip) -> bool:
    return not trip.fixed and trip.stops < kind.max_stops and trip.used != kind.compartments


@inlined
def _weigh(facts: Facts, plan: Plan, slot: int, position: int) -> None:
    trip = plan.trips[slot, position]
    trip.used, trip.bars_trailer, trip.weight = 0, False, 0.0
    for i in range(trip.stops):
        stop = plan.stops[slot, position, i]
        trip.used |= stop.compartments
        trip.bars_trailer |= not facts.sites[stop.station].takes_trailer
    left = trip.used
    while left:
        drop = plan.drops[slot, position, masks.smallest(left)]
        trip.weight += drop.quantity * facts.tanks[drop.tank].kg_per_unit
        left = masks.but_smallest(left)


@inlined
def _time_forwards(facts: Facts, plan: Plan, slot: int, position: int) -> None:
    route, trip = plan.routes[slot], plan.trips[slot, position]
    kind = facts.kinds[route.kind]
    here, now, km, waiting = kind.home, trip.departure, 0.0, 0.0
    for i in range(trip.stops):
        stop = plan.stops[slot, position, i]
        site = facts.sites[stop.station]
        km += facts.km[here, stop.station]
        now += minutes(facts, kind, here, stop.station)
        route.is_late |= now > site.closes + SLACK
        waiting += max(0.0, site.opens - now)
        stop.departure = now = max(now, site.opens) + site.service_minutes
        here = stop.station
    trip.km = km + facts.km[here, kind.home]
    trip.back = now + minutes(facts, kind, here, kind.home)
    route.busy_minutes += kind.load_minutes + trip.back - trip.departure - waiting


@inlined
def _time_backwards(facts: Facts, plan: Plan, slot: int, position: int) -> None:
    trip = plan.trips[slot, position]
    kind = facts.kinds[plan.routes[slot].kind]
    there, latest = kind.home, trip.latest_back
    for i in range(trip.stops - 1, -1, -1):
        stop = plan.stops[slot, position, i]
        site = facts.sites[stop.station]
        latest -= minutes(facts, kind, stop.station, there) + site.service_minutes
        stop.latest_arrival = latest = min(latest, site.closes)
        there = stop.station
    trip.latest_loading = latest - minutes(facts, kind, kind.home, there) - kind.load_minutes
