"""Changes to the plan, which keep its indexes true and can be undone.

A route is edited between `detach`, which takes it out of the indexes, and `attach`.
"""

from solver.engine.jit import compiled, inlined
from solver.engine.search import masks, roster
from solver.engine.search.driving import drive, earliest_loading, takes_a_stop
from solver.engine.search.facts import Facts
from solver.engine.search.state import Plan, State


@compiled
def remember(state: State, slot: int) -> None:
    """Save a route before its first change in this iteration."""
    if not roster.contains(state.touched, slot):
        roster.add(state.touched, slot)
        copy_route(state.plan, state.saved, slot)


@inlined
def take_up(state: State, station: int) -> None:
    """Make a station one of those whose supply changes in this iteration."""
    roster.add(state.removed, station)
    state.saved_scores[station] = state.stock_scores[station]


@inlined
def is_locked(state: State, slot: int, position: int) -> bool:
    return state.plan.trips[slot, position].fixed > 0 or not state.owns_route[slot]


@compiled
def undo(facts: Facts, state: State) -> None:
    # All are detached first, or a station could be left with more visits than there is room for.
    for i in range(roster.size(state.touched)):
        detach(state, roster.member(state.touched, i))
    for i in range(roster.size(state.touched)):
        slot = roster.member(state.touched, i)
        copy_route(state.saved, state.plan, slot)
        attach(facts, state, slot)
    for i in range(roster.size(state.removed)):
        station = roster.member(state.removed, i)
        state.stock_scores[station] = state.saved_scores[station]


@compiled
def detach(state: State, slot: int) -> None:
    route = state.plan.routes[slot]
    if route.trips == 0:
        roster.discard(state.idle, slot)
        return
    state.crews[route.kind, route.day].working -= 1
    roster.discard(state.roomy[route.day], slot)
    for position in range(route.trips):
        for i in range(state.plan.trips[slot, position].stops):
            _forget_visit(state, state.plan.stops[slot, position, i].station, route.day, slot)


@compiled
def attach(facts: Facts, state: State, slot: int) -> None:
    drive(facts, state.plan, slot)
    route = state.plan.routes[slot]
    if route.trips == 0:
        if state.owns_route[slot]:
            roster.add(state.idle, slot)
        return
    kind = facts.kinds[route.kind]
    state.crews[route.kind, route.day].working += 1
    has_room = route.trips < kind.max_trips
    for position in range(route.trips):
        trip = state.plan.trips[slot, position]
        has_room |= takes_a_stop(kind, trip)
        for i in range(trip.stops):
            station = state.plan.stops[slot, position, i].station
            visit = state.visits[station, route.day, state.visit_counts[station, route.day]]
            visit.route, visit.trip, visit.stop = slot, position, i
            state.visit_counts[station, route.day] += 1
    if has_room and state.owns_route[slot]:
        roster.add(state.roomy[route.day], slot)


@inlined
def next_idle_slot(state: State) -> int:
    return roster.member(state.idle, roster.size(state.idle) - 1)


@compiled
def insert_trip(facts: Facts, plan: Plan, slot: int, position: int) -> None:
    route = plan.routes[slot]
    for later in range(route.trips, position, -1):
        copy_trip(plan, slot, later - 1, plan, slot, later)
    route.trips += 1
    trip = plan.trips[slot, position]
    trip.stops, trip.fixed, trip.has_started = 0, 0, False
    trip.release = earliest_loading(facts, facts.kinds[route.kind], route.day)


@compiled
def delete_trip(plan: Plan, slot: int, position: int) -> None:
    route = plan.routes[slot]
    route.trips -= 1
    for later in range(position, route.trips):
        copy_trip(plan, slot, later + 1, plan, slot, later)


@inlined
def insert_stop(plan: Plan, slot: int, position: int, place: int, station: int) -> None:
    trip = plan.trips[slot, position]
    for later in range(trip.stops, place, -1):
        plan.stops[slot, position, later] = plan.stops[slot, position, later - 1]
    trip.stops += 1
    stop = plan.stops[slot, position, place]
    stop.station, stop.compartments = station, 0


@inlined
def delete_stop(plan: Plan, slot: int, position: int, place: int) -> None:
    trip = plan.trips[slot, position]
    trip.stops -= 1
    for later in range(place, trip.stops):
        plan.stops[slot, position, later] = plan.stops[slot, position, later + 1]
    if trip.stops == 0:
        delete_trip(plan, slot, position)


@compiled
def copy_route(source: Plan, target: Plan, slot: int) -> None:
    target.routes[slot] = source.routes[slot]
    for position in range(source.routes[slot].trips):
        copy_trip(source, slot, position, target, slot, position)


@inlined
def copy_trip(
    source: Plan, slot: int, position: int, target: Plan, to_slot: int, to_position: int
) -> None:
    trip = source.trips[slot, position]
    target.trips[to_slot, to_position] = trip
    for i in range(trip.stops):
        target.stops[to_slot, to_position, i] = source.stops[slot, position, i]
    left = trip.used
    while left:
        compartment = masks.smallest(left)
        target.drops[to_slot, to_position, compartment] = source.drops[slot, position, compartment]
        left = masks.but_smallest(left)


@inlined
def _forget_visit(state: State, station: int, day: int, slot: int) -> None:
    last = state.visit_counts[station, day] = state.visit_counts[station, day] - 1
    for i in range(last):
        if state.visits[station, day, i].route == slot:
            state.visits[station, day, i] = state.visits[station, day, last]
            return
