"""Hand a whole trip to another vehicle, or exchange two. Stations alone seldom manage that."""

from solver.engine.jit import compiled, inlined
from solver.engine.search import roster
from solver.engine.search.chance import below, happens, pick
from solver.engine.search.driving import earliest_loading
from solver.engine.search.editing import (
    attach,
    copy_trip,
    delete_trip,
    detach,
    insert_trip,
    is_locked,
    next_idle_slot,
    remember,
    take_up,
)
from solver.engine.search.facts import Facts
from solver.engine.search.records import SLACK
from solver.engine.search.state import State
from solver.engine.search.stock import overflows, score_station, settle_quantities, survey
from solver.engine.search.workspace import Workspace

_NO_ROUTE = -1
_TRIES = 4

# Chances.
_MAY_CHANGE_DAY = 0.5
_EXCHANGES = 0.3
_OPENS_A_ROUTE = 0.1


@compiled
def move_trip(facts: Facts, state: State, work: Workspace) -> bool:
    """Whether a move was made that keeps the rules, time apart."""
    dice, plan = work.dice, state.plan
    station, day = pick(dice, state.seeds), below(dice, facts.days)
    if state.visit_counts[station, day] == 0:
        return False
    visit = state.visits[station, day, below(dice, state.visit_counts[station, day])]
    source, position = visit.route, visit.trip
    to_day = day
    if happens(dice, _MAY_CHANGE_DAY):
        to_day = below(dice, 3) + day - 1
    if not 0 <= to_day < facts.days:
        return False
    target = _choose_route(facts, state, work, plan.routes[source].kind, to_day)
    if target == _NO_ROUTE or not _can_move(facts, state, source, position, target):
        return False
    trips = plan.routes[target].trips
    is_full = trips >= facts.kinds[plan.routes[target].kind].max_trips
    exchanges = is_full or target == source or (trips > 0 and happens(dice, _EXCHANGES))
    to_position = below(dice, trips if exchanges else trips + 1)
    if exchanges and not _can_move(facts, state, target, to_position, source):
        return False
    if to_position < trips and plan.trips[target, to_position].has_started:
        return False
    _move(facts, state, source, position, target, to_position, exchanges)
    return to_day == day or _settle_stations(facts, state, work)


@inlined
def _choose_route(facts: Facts, state: State, work: Workspace, kind: int, day: int) -> int:
    """A route of that day, or a new one, whose vehicle has the same compartments."""
    roomy, layout = state.roomy[day], facts.kinds[kind].layout
    if happens(work.dice, _OPENS_A_ROUTE) or roster.size(roomy) == 0:
        kind = below(work.dice, len(facts.kinds))
        crew = state.crews[kind, day]
        is_free = crew.working < crew.available and roster.size(state.idle) > 0
        if not is_free or facts.kinds[kind].layout != layout:
            return _NO_ROUTE
        route = state.plan.routes[next_idle_slot(state)]
        route.kind, route.day = kind, day
        return next_idle_slot(state)
    for _ in range(_TRIES):
        slot = pick(work.dice, roomy)
        if facts.kinds[state.plan.routes[slot].kind].layout == layout:
            return slot
    return _NO_ROUTE


@compiled
def _can_move(facts: Facts, state: State, source: int, position: int, target: int) -> bool:
    trip, origin = state.plan.trips[source, position], state.plan.routes[source]
    route = state.plan.routes[target]
    kind = facts.kinds[route.kind]
    if is_locked(state, source, position):
        return False
    if trip.stops > kind.max_stops or trip.weight > kind.payload + SLACK:
        return False
    for i in range(trip.stops):
        station = state.plan.stops[source, position, i].station
        if route.kind != origin.kind and not facts.access[station, route.kind].serves_all_tanks:
            return False
        if route.day != origin.day and (
            not (state.owns_station[station] and facts.is_open[station, route.day])
            or state.visit_counts[station, route.day] + state.visit_counts[station, origin.day] > 1
        ):
            return False
    return True


@inlined
def _move(
    facts: Facts, state: State, source: int, position: int, target: int, place: int, exchanges: bool
) -> None:
    for slot in (source, target):
        if not roster.contains(state.touched, slot):
            remember(state, slot)
            detach(state, slot)
    if exchanges:
        _copy_over(facts, state, target, place, source, position)
    else:
        delete_trip(state.plan, source, position)
        insert_trip(facts, state.plan, target, place)
    _copy_over(facts, state, source, position, target, place)
    for i in range(roster.size(state.touched)):
        attach(facts, state, roster.member(state.touched, i))


@compiled
def _copy_over(
    facts: Facts, state: State, source: int, position: int, target: int, place: int
) -> None:
    route = state.plan.routes[target]
    copy_trip(state.saved, source, position, state.plan, target, place)
    trip = state.plan.trips[target, place]
    trip.release = earliest_loading(facts, facts.kinds[route.kind], route.day)
    if route.day != state.saved.routes[source].day:
        for i in range(trip.stops):
            take_up(state, state.plan.stops[target, place, i].station)


@inlined
def _settle_stations(facts: Facts, state: State, work: Workspace) -> bool:
    for i in range(roster.size(state.removed)):
        station = roster.member(state.removed, i)
        survey(facts, state, work, station)
        if overflows(facts, work, station):
            return False
        settle_quantities(facts, state, work, station)
        score_station(facts, state, work, station)
    return True
