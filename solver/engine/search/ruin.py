"""Choose a few stations that bear on each other, and take out their stops of some days."""

from solver.engine.jit import compiled, inlined
from solver.engine.search import roster
from solver.engine.search.chance import below, happens
from solver.engine.search.editing import attach, delete_stop, detach, remember
from solver.engine.search.facts import Facts
from solver.engine.search.state import State
from solver.engine.search.workspace import Workspace

_LONGEST_WINDOW = 8
_TRIES_FOR_A_SHORT_STATION = 8


@compiled
def choose_ruin(facts: Facts, state: State, work: Workspace) -> None:
    dice, tune = work.dice, work.tune
    _choose_days(facts, work)
    seed = _choose_seed(state, work)
    roster.add(state.removed, seed)
    count = 1 + below(dice, int(tune[1]))
    takes_trips, takes_routes = happens(dice, tune[2]), happens(dice, tune[3])
    skipping = dice.random() * tune[4]
    style = work.style
    day = style.first_day + below(dice, style.last_day - style.first_day + 1)
    if happens(dice, tune[5]):  # trucks may be wanted from anywhere
        seed = below(dice, len(facts.sites))
    for station in facts.neighbours[seed]:
        if station != seed and happens(dice, skipping):
            continue
        if takes_trips or takes_routes:
            _add_companions(state, work, station, day, takes_routes)
            takes_routes = False
        roster.add(state.removed, station)
        if roster.size(state.removed) >= count:
            return


@compiled
def remove_stops(facts: Facts, state: State, work: Workspace) -> None:
    for i in range(roster.size(state.removed)):
        station = roster.member(state.removed, i)
        state.saved_scores[station] = state.stock_scores[station]
        for day in range(work.style.first_day, work.style.last_day + 1):
            _remove_stops_of_day(facts, state, station, day)


@inlined
def _choose_days(facts: Facts, work: Workspace) -> None:
    length = min(facts.days, _LONGEST_WINDOW)
    if happens(work.dice, work.tune[6]):
        length = 1 + below(work.dice, length)
    # A window may overhang the horizon, or its first and last days would seldom be in one.
    overhang = 0 if length == facts.days else length // 2
    first = below(work.dice, facts.days - length + 1 + 2 * overhang) - overhang
    work.style.first_day = max(0, first)
    work.style.last_day = min(facts.days, first + length) - 1


@inlined
def _choose_seed(state: State, work: Workspace) -> int:
    tries = 1
    if state.score.shortfall > 0 and happens(work.dice, 0.3):
        tries = _TRIES_FOR_A_SHORT_STATION
    station = 0
    for _ in range(tries):
        station = below(work.dice, len(state.stock_scores))
        if state.stock_scores[station].shortfall > 0:
            break
    return station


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
                    roster.add(state.removed, state.plan.stops[visit.route, position, i].station)
        return


@inlined
def _remove_stops_of_day(facts: Facts, state: State, station: int, day: int) -> None:
    i = 0
    while i < state.visit_counts[station, day]:
        visit = state.visits[station, day, i]
        slot, position, place = visit.route, visit.trip, visit.stop
        if state.plan.trips[slot, position].fixed:
            i += 1
            continue
        remember(state, slot)
        detach(state, slot)
        delete_stop(state.plan, slot, position, place)
        attach(facts, state, slot)
        i = 0  # the station's visits are in a new order
