"""The places where a station could get a stop on a day, and what each would cost."""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.search import masks, roster
from solver.engine.search.chance import below, between, happens
from solver.engine.search.driving import cost_per_km, earliest_loading, minutes, takes_a_stop
from solver.engine.search.facts import Facts, Kind
from solver.engine.search.pricing import extra_vehicle_price, shift_price
from solver.engine.search.records import SLACK
from solver.engine.search.state import Plan, State
from solver.engine.search.workspace import MOST_OFFERS, NEW, Offer, Workspace

# Up to this many routes with room are all looked at. Of more, only the likely ones are, so that
# the work does not grow with the network.
_ALL_ROUTES = 24
_NEIGHBOURS = 16
_SAMPLE = 6


@compiled
def gather_offers(facts: Facts, state: State, work: Workspace, station: int, day: int) -> None:
    if (
        not facts.is_open[station, day]
        or state.visit_counts[station, day] >= facts.sites[station].max_visits
    ):
        return
    _choose_routes(facts, state, work, station, day)
    for i in range(roster.size(work.candidates)):
        slot = roster.member(work.candidates, i)
        route = state.plan.routes[slot]
        if facts.access[station, route.kind].serves_any_tank:
            _offer_stops(facts, state.plan, work, station, slot)
            if work.style.opens_trips and route.trips < facts.kinds[route.kind].max_trips:
                _offer_trip(facts, state.plan, work, station, slot)
    if work.style.opens_trips and roster.size(state.idle) > day - work.style.first_day:
        for kind in range(len(facts.kinds)):
            crew = state.crews[kind, day]
            if crew.working < crew.available and facts.access[station, kind].serves_any_tank:
                _offer_route(facts, state, work, station, day, kind)


@inlined
def room_price(facts: Facts, work: Workspace, station: int) -> float:
    """What a unit of compartment room is worth to the stations that are still to be placed."""
    # Never quite nothing, so that no compartment is taken without need.
    least = 1e-6 * facts.trip_cost / facts.drop_size
    return max(least, work.style.sharing * facts.sites[station].cost_per_unit)


@inlined
def _choose_routes(facts: Facts, state: State, work: Workspace, station: int, day: int) -> None:
    roomy, chosen = state.roomy[day], work.candidates
    roster.clear(chosen)
    if roster.size(roomy) <= _ALL_ROUTES:
        for i in range(roster.size(roomy)):
            roster.add(chosen, roster.member(roomy, i))
        return
    for i in range(roster.size(state.touched)):
        if roster.contains(roomy, roster.member(state.touched, i)):
            roster.add(chosen, roster.member(state.touched, i))
    for neighbour in facts.neighbours[station, :_NEIGHBOURS]:
        for i in range(state.visit_counts[neighbour, day]):
            if roster.contains(roomy, state.visits[neighbour, day, i].route):
                roster.add(chosen, state.visits[neighbour, day, i].route)
    for _ in range(_SAMPLE):
        roster.add(chosen, roster.member(roomy, below(work.dice, roster.size(roomy))))


@inlined
def _offer_stops(facts: Facts, plan: Plan, work: Workspace, station: int, slot: int) -> None:
    route, site = plan.routes[slot], facts.sites[station]
    kind, guidance = facts.kinds[route.kind], work.style.guidance
    for position in range(route.trips):
        trip = plan.trips[slot, position]
        if not takes_a_stop(kind, trip) or (trip.used & kind.on_trailer and not site.takes_trailer):
            continue
        place, detour, delay = _cheapest_place(facts, plan, work, station, slot, position)
        if place == NEW:
            continue
        offer = work.offers[route.day, MOST_OFFERS]
        offer.kind, offer.route, offer.trip, offer.stop = route.kind, slot, position, place
        offer.spare_kg = kind.payload - trip.weight
        other_cost = (
            shift_price(kind, route.trips, route.busy_minutes + delay, guidance)
            - shift_price(kind, route.trips, route.busy_minutes, guidance)
            - trip.km * cost_per_km(kind, trip.used)
        )
        if route.is_late and not work.style.ignores_time:  # the stop would mend it
            other_cost -= work.style.shortfall_price * facts.drop_size
        may_tow = site.takes_trailer and not trip.bars_trailer
        _propose(facts, work, station, route.day, trip.used, may_tow, trip.km + detour, other_cost)


@inlined
def _cheapest_place(
    facts: Facts, plan: Plan, work: Workspace, station: int, slot: int, position: int
) -> tuple[int, float, float]:
    """Where on a trip the station adds the fewest km; those km; and the minutes that it adds."""
    trip, site = plan.trips[slot, position], facts.sites[station]
    kind = facts.kinds[plan.routes[slot].kind]
    best_place, best_detour, best_delay = NEW, math.inf, 0.0
    before, departure = kind.home, trip.departure
    for place in range(trip.stops + 1):
        after, latest, leaves = kind.home, trip.latest_back, 0.0
        if place < trip.stops:
            stop = plan.stops[slot, position, place]
            after, latest, leaves = stop.station, stop.latest_arrival, stop.departure
        detour = facts.km[before, station] + facts.km[station, after] - facts.km[before, after]
        if detour < best_detour and before != station and after != station:
            there = minutes(facts, kind, before, station)
            onward = site.service_minutes + minutes(facts, kind, station, after)
            unloading = max(departure + there, site.opens)
            if work.style.ignores_time or unloading <= min(site.closes, latest - onward) + SLACK:
                best_place, best_detour = place, detour
                best_delay = there + onward - minutes(facts, kind, before, after)
        before, departure = after, leaves
    return best_place, best_detour, best_delay


@inlined
def _offer_trip(facts: Facts, plan: Plan, work: Workspace, station: int, slot: int) -> None:
    route = plan.routes[slot]
    kind, guidance = facts.kinds[route.kind], work.style.guidance
    first = below(work.dice, route.trips + 1)
    for turn in range(route.trips + 1):
        position = (first + turn) % (route.trips + 1)
        loading, latest_back = earliest_loading(facts, kind, route.day), kind.shift_end
        if position > 0:
            loading = max(loading, plan.trips[slot, position - 1].back)
        if position < route.trips:
            if plan.trips[slot, position].has_started:
                continue
            latest_back = plan.trips[slot, position].latest_loading
        if (
            work.style.ignores_time
            or _back_at(facts, kind, station, loading) <= latest_back + SLACK
        ):
            offer = work.offers[route.day, MOST_OFFERS]
            offer.kind, offer.route, offer.trip = route.kind, slot, position
            busy = route.busy_minutes + _round_trip_minutes(facts, kind, station)
            longer_shift = shift_price(kind, route.trips + 1, busy, guidance)
            shift = shift_price(kind, route.trips, route.busy_minutes, guidance)
            _propose_round_trip(facts, work, station, route.day, longer_shift - shift)
            return


@inlined
def _offer_route(
    facts: Facts, state: State, work: Workspace, station: int, day: int, kind_index: int
) -> None:
    kind, style = facts.kinds[kind_index], work.style
    back = _back_at(facts, kind, station, earliest_loading(facts, kind, day))
    if style.ignores_time or back <= kind.shift_end + SLACK:
        offer = work.offers[day, MOST_OFFERS]
        offer.kind, offer.route, offer.trip = kind_index, NEW, 0
        shift = shift_price(kind, 1, _round_trip_minutes(facts, kind, station), style.guidance)
        vehicle = extra_vehicle_price(facts, state.crews, kind_index, day, style.guidance)
        _propose_round_trip(facts, work, station, day, style.vehicle_share * (shift + vehicle))


@inlined
def _back_at(facts: Facts, kind: Kind, station: int, loading: float) -> float:
    """When a trip to this station alone returns; never, if it misses the window."""
    site = facts.sites[station]
    arrival = loading + kind.load_minutes + minutes(facts, kind, kind.home, station)
    if arrival > site.closes + SLACK:
        return math.inf
    return (
        max(arrival, site.opens) + site.service_minutes + minutes(facts, kind, station, kind.home)
    )


@inlined
def _round_trip_minutes(facts: Facts, kind: Kind, station: int) -> float:
    driving = minutes(facts, kind, kind.home, station) + minutes(facts, kind, station, kind.home)
    return kind.load_minutes + driving + facts.sites[station].service_minutes


@inlined
def _propose_round_trip(
    facts: Facts, work: Workspace, station: int, day: int, other_cost: float
) -> None:
    offer = work.offers[day, MOST_OFFERS]
    kind = facts.kinds[offer.kind]
    offer.stop, offer.spare_kg = NEW, kind.payload
    km = facts.km[kind.home, station] + facts.km[station, kind.home]
    _propose(facts, work, station, day, 0, facts.sites[station].takes_trailer, km, other_cost)


@compiled
def _propose(
    facts: Facts,
    work: Workspace,
    station: int,
    day: int,
    used: int,
    may_tow: bool,
    km: float,
    other_cost: float,
) -> None:
    """Weigh the offer in the spare row, for a trip of so many km: without a trailer, and with."""
    offer, style = work.offers[day, MOST_OFFERS], work.style
    kind = facts.kinds[offer.kind]
    if happens(work.dice, style.blink):
        return
    noise = between(work.dice, 1 - style.noise, 1 + style.noise)
    towing_is_free = used & kind.on_trailer or kind.trailer_cost_per_km == 0
    for tows in (False, True):
        if (tows and not may_tow) or (not tows and may_tow and towing_is_free):
            continue
        offer.free = kind.compartments & ~used & (kind.compartments if tows else ~kind.on_trailer)
        offer.volume = masks.volume(facts.sizes, offer.kind, offer.free)
        offer.cost = (km * cost_per_km(kind, used | offer.free) + other_cost) * noise
        if offer.stop == NEW:  # what it leaves free is of use to others
            credit = room_price(facts, work, station) * offer.volume
            offer.cost -= min(credit, style.sharing * offer.cost)
        if offer.free:
            _keep_unless_beaten(facts, work, station, day)


@inlined
def _keep_unless_beaten(facts: Facts, work: Workspace, station: int, day: int) -> None:
    new = work.offers[day, MOST_OFFERS]
    for i in range(work.offer_counts[day]):
        if _beats(facts, station, work.offers[day, i], new):
            return
    kept = 0
    for i in range(work.offer_counts[day]):
        if not _beats(facts, station, new, work.offers[day, i]):
            work.offers[day, kept] = work.offers[day, i]
            kept += 1
    if kept == MOST_OFFERS:  # the one that asks most for its room makes way
        place = 0
        for i in range(1, kept):
            offer, worst = work.offers[day, i], work.offers[day, place]
            if offer.cost * worst.volume > worst.cost * offer.volume:
                place = i
        work.offers[day, place] = new
    else:
        work.offers[day, kept] = new
        kept += 1
    work.offer_counts[day] = kept


@inlined
def _beats(facts: Facts, station: int, offer: Offer, other: Offer) -> bool:
    """Whether an offer is no dearer than another and, as far as is quick to see, no less use."""
    return (
        offer.cost <= other.cost
        and offer.volume >= other.volume
        and _smallest_drop(facts, offer) <= _smallest_drop(facts, other)
        and offer.spare_kg >= min(other.spare_kg, other.volume * facts.sites[station].kg_per_unit)
        and (offer.kind == other.kind or facts.access[station, offer.kind].serves_all_tanks)
    )


@inlined
def _smallest_drop(facts: Facts, offer: Offer) -> float:
    size = facts.sizes[offer.kind, masks.smallest(offer.free)]
    return float(size * facts.kinds[offer.kind].min_fill)
