"""Choose a few stations that bear on each other, and take out their stops of some days."""

from typing import NamedTuple

from solver.engine.jit import compiled, inlined
from solver.engine.search import masks, roster
from solver.engine.search.chance import below, happens, pick
from solver.engine.search.editing import attach, delete_stop, detach, is_locked, remember, take_up
from solver.engine.search.facts import Facts
from solver.engine.search.state import State
from solver.engine.search.workspace import Workspace

_SHORT_WINDOW_DAYS, _LONG_WINDOW_DAYS = 4, 8
_TRIES_FOR_A_SHORT_STATION = 8


class _Reach(NamedTuple):
    """The chances that decide how much is taken out."""

    one_more_station: float
    whole_trip: float
    one_more_trip: float
    least_density: float  # of neighbours that are not skipped


# Uneven compartments seldom fit together again, so two or three stations gain the most for their
# time. Equal ones always do, and what is left to gain is in the routing of whole trips.
_UNEVEN = _Reach(one_more_station=0.5, whole_trip=0.2, one_more_trip=0.5, least_density=0.08)
_UNIFORM = _Reach(one_more_station=0.75, whole_trip=0.5, one_more_trip=0.85, least_density=0.3)

# Chances.
_ONE_STATION = 0.1
_WHOLE_ROUTE = 0.005
_SHORT_WINDOW = 0.93
_SHORT_SEED = 0.3
_FROM_ANYWHERE = 0.03


@compiled
def choose_ruin(facts: Facts, state: State, work: Workspace) -> bool:
    """Take up the stations, set the days, and return whether one of the stations is short."""
    dice = work.dice
    seed = _choose_seed(state, work)
    day = _choose_days(facts, state, work, seed)
    take_up(state, seed)
    count = 1 if happens(dice, _ONE_STATION) else 2
    while happens(dice, _reach(facts).one_more_station):
        count += 1
    if happens(dice, _FROM_ANYWHERE):  # trucks may be wanted from anywhere
        seed = pick(dice, state.seeds)
    _add_neighbours(facts, state, work, seed, day, count)
    for i in range(roster.size(state.removed)):
        if state.stock_scores[roster.member(state.removed, i)].deficit > 0:
            return True
    return False


@compiled
def remove_stops(facts: Facts, state: State, work: Workspace) -> None:
    for i in range(roster.size(state.removed)):
        station = roster.member(state.removed, i)
        work.lost_drops[station] = 0
        for day in range(work.style.first_day, work.style.last_day + 1):
            work.lost_drops[station] += _remove_stops_of_day(facts, state, station, day)


@inlined
def _reach(facts: Facts) -> _Reach:
    return _UNIFORM if facts.is_uniform else _UNEVEN


@inlined
def _choose_seed(state: State, work: Workspace) -> int:
    seed = pick(work.dice, state.seeds)
    if state.score.deficit > 0 and happens(work.dice, _SHORT_SEED):
        for _ in range(_TRIES_FOR_A_SHORT_STATION):
            if state.stock_scores[seed].deficit == 0:
                seed = pick(work.dice, state.seeds)
    return seed


@inlined
def _choose_days(facts: Facts, state: State, work: Workspace, seed: int) -> int:
    """Set a window around one of the seed's visits, and return that visit's day."""
    dice = work.dice
    day = below(dice, facts.days)
    if state.stock_scores[seed].deficit == 0:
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
    dice, reach = work.dice, _reach(facts)
    takes_trips, takes_route = happens(dice, reach.whole_trip), happens(dice, _WHOLE_ROUTE)
    skipping = 1 - reach.least_density ** dice.random()
    neighbours = facts.neighbours[centre]
    for i in range(2 * len(neighbours)):
        station = neighbours[i % len(neighbours)]
        if (station != centre and happens(dice, skipping)) or not _matters(state, work, station):
            continue
        if takes_trips or takes_route:
            _add_companions(state, work, station, day, takes_route)
            takes_trips, takes_route = takes_trips and happens(dice, reach.one_more_trip), False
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
    return state.stock_scores[station].deficit > 0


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
def _remove_stops_of_day(facts: Facts, state: State, station: int, day: int) -> int:
    """Return how many drops they had."""
    i = drops = 0
    while i < state.visit_counts[station, day]:
        visit = state.visits[station, day, i]
        slot, position, place = visit.route, visit.trip, visit.stop
        if is_locked(state, slot, position):
            i += 1
            continue
        drops += masks.count(state.plan.stops[slot, position, place].compartments)
        remember(state, slot)
        detach(state, slot)
        delete_stop(state.plan, slot, position, place)
        attach(facts, state, slot)
        i = 0  # the station's visits are in a new order
    return drops
