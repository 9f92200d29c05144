"""Put the removed stations back, each with its cheapest schedule."""

from solver.engine.jit import compiled, inlined
from solver.engine.search import roster
from solver.engine.search.chance import happens
from solver.engine.search.editing import (
    attach,
    detach,
    insert_stop,
    insert_trip,
    next_idle_slot,
    remember,
)
from solver.engine.search.facts import Facts
from solver.engine.search.loading import draw_preferences, next_drop, take, wake
from solver.engine.search.offers import gather_offers
from solver.engine.search.schedule import find_schedule
from solver.engine.search.state import State
from solver.engine.search.stock import score_station, settle_quantities, survey
from solver.engine.search.workspace import NEW, Label, Workspace

# Chances.
_LARGEST_FIRST, _FARTHEST_FIRST = 0.6, 0.6


@compiled
def recreate(facts: Facts, state: State, work: Workspace) -> None:
    _order_stations(facts, state, work)
    count, sharing = roster.size(state.removed), work.style.sharing
    for i in range(count):
        # The last to be placed has nobody left to share with.
        work.style.sharing = sharing if i < count - 1 or count == 1 else 0.0
        _supply(facts, state, work, roster.member(state.removed, i))


@inlined
def _order_stations(facts: Facts, state: State, work: Workspace) -> None:
    """The largest loads first, while there is room; or the farthest, as the near lie on the way."""
    removed, priority = state.removed, work.priorities
    by_load, by_distance = happens(work.dice, _LARGEST_FIRST), happens(work.dice, _FARTHEST_FIRST)
    for i in range(roster.size(removed)):
        station = roster.member(removed, i)
        km = facts.sites[station].depot_km
        tie_break = km / (1 + km) if by_distance else work.dice.random()
        priority[station] = by_load * work.lost_drops[station] + tie_break
        while i > 0 and priority[roster.member(removed, i - 1)] < priority[station]:
            roster.swap(removed, i - 1, i)
            i -= 1


@inlined
def _supply(facts: Facts, state: State, work: Workspace, station: int) -> None:
    """A schedule adds one stop a day at most, so a station that takes more gets several."""
    style, max_visits = work.style, facts.sites[station].max_visits
    # Now and then it fills trips that run anyway before it asks for one of its own.
    style.opens_trips = max_visits == 1 or not happens(work.dice, style.splitting)
    for _ in range(max_visits + 1):
        stops = _add_schedule(facts, state, work, station)
        is_done = stops == 0 and style.opens_trips
        if is_done or max_visits == 1 or state.stock_scores[station].deficit == 0:
            return
        style.opens_trips = True


@compiled
def _add_schedule(facts: Facts, state: State, work: Workspace, station: int) -> int:
    survey(facts, state, work, station)
    draw_preferences(facts, work, facts.sites[station])
    for day in range(facts.days):
        work.offer_counts[day] = 0
        if work.style.first_day <= day <= work.style.last_day:
            gather_offers(facts, state, work, station, day)
    find_schedule(facts, work, station)
    stops = bucket = 0
    for day in range(facts.days - 1, -1, -1):
        label = work.labels[day + 1, bucket]
        if label.drops:
            _add_stop(facts, state, work, station, day, label)
            stops += 1
        bucket = label.parent
    survey(facts, state, work, station)
    settle_quantities(facts, state, work, station)
    score_station(facts, state, work, station)
    return stops


@compiled
def _add_stop(
    facts: Facts, state: State, work: Workspace, station: int, day: int, label: Label
) -> None:
    plan, site, offer = state.plan, facts.sites[station], work.offers[day, label.offer]
    slot = next_idle_slot(state) if offer.route == NEW else offer.route
    remember(state, slot)
    detach(state, slot)
    plan.routes[slot].kind, plan.routes[slot].day = offer.kind, day
    if offer.stop == NEW:
        insert_trip(facts, plan, slot, offer.trip)
    place = max(0, offer.stop)
    insert_stop(plan, slot, offer.trip, place, station)
    wake(work, site, day, label.parent)
    take(work, offer)
    for _ in range(label.drops):
        tank, compartment, _, most = next_drop(facts, work, site, day)
        drop = plan.drops[slot, offer.trip, compartment]
        drop.tank, drop.quantity = site.first_tank + tank, most
        plan.stops[slot, offer.trip, place].compartments |= 1 << compartment
    attach(facts, state, slot)
