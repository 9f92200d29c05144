"""Choose a few stations that bear on each other, and take out their stops of some days."""

from solver.engine.jit import compiled, inlined
from solver.engine.search import roster
from solver.engine.search.chance import below, happens, pick
from solver.engine.search.editing import attach, delete_stop, detach, is_locked, remember, take_up
from solver.engine.search.facts import Facts
from solver.engine.search.state import State
from solver.engine.search.workspace import Workspace

_SHORT_WINDOW_DAYS, _LONG_WINDOW_DAYS = 4, 8
_TRIES_FOR_A_SHORT_STATION = 8

# Chances. Two or three stations over a few days gain the most for the time that they take.
_ONE_STATION, _ONE_MORE_STATION = 0.1, 0.5
_WHOLE_TRIP, _ONE_MORE_TRIP, _WHOLE_ROUTE = 0.2, 0.5, 0.005
_SHORT_WINDOW = 0.9
_SHORT_SEED = 0.3
_FROM_ANYWHERE = 0.03
_LEAST_DENSITY = 0.08  # of neighbours that are not skipped


@compiled
def choose_ruin(facts: Facts, state: State, work: Workspace) -> bool:
    """Take up the stations, set the days, and return whether one of the stations is short."""
    dice = work.dice
    seed = _choose_seed(state, work)
    day = _choose_days(facts, state, work, seed)
    take_up(state, seed)
    count = 1 if happens(dice, _ONE_STATION) else 2
    while happens(dice, _ONE_MORE_STATION):
        count += 1
    if happens(dice, _FROM_ANYWHERE):  # trucks may be wanted from anywhere
        seed = pick(dice, state.seeds)
    _add_neighbours(facts, state, work, seed, day, count)
    for i in range(roster.size(state.removed)):
        if state.stock_scores[roster.member(state.removed, i)].shortfall > 0:
            return True
    return False


@compiled
def remove_stops(facts: Facts, state: State, work: Workspace) -> None:
    for i in range(roster.size(state.removed)):
        for day in range(work.style.first_day, work.style.last_day + 1):
            _remove_stops_of_day(facts, state, roster.member(state.removed, i), day)


@inlined
def _choose_seed(state: State, work: Workspace) -> int:
    seed = pick(work.dice, state.seeds)
    if state.score.shortfall > 0 and happens(work.dice, _SHORT_SEED):
        for _ in range(_TRIES_FOR_A_SHORT_STATION):
            if state.stock_scores[seed].shortfall == 0:
                seed = pick(work.dice, state.seeds)
    return seed


@inlined
def _choose_days(facts: Facts, state: State, work: Workspace, seed: int) -> int:
    """Set a window around one of the seed's visits, and return that visit's day."""
    dice = work.dice
    day = below(dice, facts.days)
    if state.stock_scores[seed].shortfall == 0:
        for _ in range(facts.days):
            if state.visit_counts[seed, day] == 0:
                day = below(dice, facts.days)
    length = _LONG_WINDOW_DAYS
    if happens(dice, _SHORT_WINDOW):
        length = 1 + int(_SHORT_WINDOW_DAYS * dice.random() ** 1.3)
    length = min(length, facts.days)
    first = min(max(0, day - below(dice, length)), facts.days - length)
    work.style.first_day, work.style.last_day = first, first + length - 1
    return day


@inlined
def _add_neighbours(
    facts: Facts, state: State, work: Workspace, centre: int, day: int, count: int
) -> None:
    """Going outwards, and skipping some: partners compete for room as well as for roads."""
    dice = work.dice
    takes_trips, takes_route = happens(dice, _WHOLE_TRIP), happens(dice, _WHOLE_ROUTE)
    skipping = 1 - _LEAST_DENSITY ** dice.random()
    neighbours = facts.neighbours[centre]
    for i in range(2 * len(neighbours)):
        station = neighbours[i % len(neighbours)]
        if (station != centre and happens(dice, skipping)) or not _matters(state, work, station):
            continue
        if takes_trips or takes_route:
            _add_companions(state, work, station, day, takes_route)
            takes_trips, takes_route = takes_trips and happens(dice, _ONE_MORE_TRIP), False
        if roster.size(state.removed) < count:
            take_up(state, station)
        if roster.size(state.removed) >= count:
            return


@inlined
def _matters(state: State, work: Workspace, station: int) -> bool:
    if not state.owns_station[station]:
        return False
    for day in range(work.style.first_day, work.style.last_day + 1):
        if state.visit_counts[station, day]:
            return True
    return state.stock_scores[station].shortfall > 0


@inlined
def _add_companions(
    state: State, work: Workspace, station: int, near_day: int, whole_route: bool
) -> None:
    """Add the stations that share a trip or route with this one, on a day or the next it has."""
    first, length = work.style.first_day, work.style.last_day - work.style.first_day + 1
    for later in range(length):
        day = first + (near_day - first + later) % length
        if state.visit_counts[station, day] == 0:
            continue
        visit = state.visits[station, day, below(work.dice, state.visit_counts[station, day])]
        for position in range(state.plan.routes[visit.route].trips):
            if whole_route or position == visit.trip:
                for i in range(state.plan.trips[visit.route, position].stops):
                    companion = state.plan.stops[visit.route, position, i].station
                    if state.owns_station[companion]:
                        take_up(state, companion)
        return


@inlined
def _remove_stops_of_day(facts: Facts, state: State, station: int, day: int) -> None:
    i = 0
    while i < state.visit_counts[station, day]:
        visit = state.visits[station, day, i]
        slot, position, place = visit.route, visit.trip, visit.stop
        if is_locked(state, slot, position):
            i += 1
            continue
        remember(state, slot)
        detach(state, slot)
        delete_stop(state.plan, slot, position, place)
        attach(facts, state, slot)
        i = 0  # the station's visits are in a new order
