"""Find the places where a station could get a stop: on a trip, on a new trip, or on a new route."""

import math

from solver.engine.documents.fields import DAY_MINUTES
from solver.engine.jit import compiled, inlined
from solver.engine.search import sparse_set
from solver.engine.search.edits import can_open_route
from solver.engine.search.offers import make_offers, measure_room
from solver.engine.search.problem_data import (
    ProblemData,
    Station,
    Vehicle,
    driving_minutes,
    earliest_loading,
)
from solver.engine.search.random_draws import below, happens, pick
from solver.engine.search.records import NONE, SLACK
from solver.engine.search.routes import (
    Driver,
    do_work,
    driver_leaving,
    reset_route,
    set_off_to_depot,
    spare_minutes,
    travel,
)
from solver.engine.search.solution import Plan, Route, Solution, is_visit, start_of, visit_at
from solver.engine.search.undo import takes_a_stop
from solver.engine.search.workspace import Workspace


@compiled
def gather_offers(
    data: ProblemData, solution: Solution, work: Workspace, station: int, index: int
) -> None:
    """Collect the offers for a stop in one period, from each opening that lies in it."""
    site, period, slot = data.stations[station], work.periods[index], work.slot
    if solution.visit_counts[station, period.day] >= data.max_visits[station, period.day]:
        return
    for day in range(max(0, period.day - data.has_night_shifts), period.day + 1):
        has_candidates = False
        for number in range(data.openings.shape[2]):
            opening = data.openings[site.calendar, day, number]
            if opening.day != period.day:
                continue
            slot.opens, closes = opening.opens, opening.closes
            if data.is_continuous:
                slot.opens, closes = max(slot.opens, period.start), min(closes, period.end)
            # An order that is released in the opening splits it.
            while slot.opens <= closes:
                released, following = _releases(data, work, site, slot.opens)
                slot.closes = min(closes, following)
                if site.has_stock or released > -math.inf:
                    if not has_candidates:
                        _choose_routes(data, solution, work, station, period.day, day)
                    has_candidates = True
                    work.draft.day, work.draft.opening, work.draft.released = day, number, released
                    _ask_routes(data, solution, work, station, index)
                if following == math.inf:
                    break
                slot.opens = following


@inlined
def _releases(
    data: ProblemData, work: Workspace, site: Station, moment: float
) -> tuple[float, float]:
    """Of the open orders' earliest moments: the last up to this one, and the first after it."""
    last, following = -math.inf, math.inf
    for tank in range(site.tanks):
        order = data.tanks[site.first_tank + tank]
        if order.order != NONE and work.tank_totals[tank].delivered < order.capacity:
            if order.earliest <= moment:
                last = max(last, order.earliest)
            else:
                following = min(following, order.earliest)
    return last, following


@inlined
def _choose_routes(
    data: ProblemData, solution: Solution, work: Workspace, station: int, visit_day: int, day: int
) -> None:
    """All routes of the day that have room or, of many, those that pass nearby and a few others.

    Those that this iteration has changed come first, since they are the likeliest to have time.
    """
    roomy, chosen, parameters = solution.routes_with_room[day], work.candidates, data.parameters
    sparse_set.clear(chosen)
    if work.style.opens_only_routes:
        return
    for i in range(sparse_set.size(solution.changed_routes)):
        if sparse_set.contains(roomy, sparse_set.member(solution.changed_routes, i)):
            sparse_set.add(chosen, sparse_set.member(solution.changed_routes, i))
    if sparse_set.size(roomy) <= parameters.all_routes:
        first = below(work.rng, sparse_set.size(roomy))
        for i in range(sparse_set.size(roomy)):
            sparse_set.add(chosen, sparse_set.member(roomy, (first + i) % sparse_set.size(roomy)))
        return
    for neighbour in data.neighbours[station, : parameters.route_neighbours]:
        for number in range(solution.visit_counts[neighbour, visit_day]):
            stop = solution.plan.stops[visit_at(data, solution.plan, neighbour, visit_day, number)]
            if sparse_set.contains(roomy, stop.route):
                sparse_set.add(chosen, stop.route)
    for _ in range(parameters.random_routes):
        sparse_set.add(chosen, pick(work.rng, roomy))


@compiled
def _ask_routes(
    data: ProblemData, solution: Solution, work: Workspace, station: int, period: int
) -> None:
    plan, offer, parameters = solution.plan, work.draft, data.parameters
    trips_left = parameters.routes_for_trips if work.style.asks_few else len(plan.routes)
    for i in range(sparse_set.size(work.candidates)):
        offer.route = sparse_set.member(work.candidates, i)
        route = plan.routes[offer.route]
        offer.vehicle, vehicle = route.vehicle, data.vehicles[route.vehicle]
        if _may_serve(data, work, station):
            _offer_stops(data, solution, work, station, period)
            if work.style.opens_trips and route.trips < vehicle.max_trips and trips_left:
                trips_left -= 1
                _offer_trips(data, solution, work, station, period, offer.route)
    trial = len(plan.routes) - 1
    is_needed = work.style.offers_routes or work.offer_counts[period] == 0
    routes_left = parameters.vehicles_for_routes if work.style.asks_few else len(data.vehicles)
    for index in data.nearest_vehicles[station]:
        if routes_left == 0 or not work.style.opens_trips:
            return
        offer.route, offer.vehicle = NONE, index
        # One more shift seldom pays for a truck that reloads, so it is not offered every time.
        is_likely = is_needed or data.vehicles[index].max_trips == 1
        if (
            is_likely
            and can_open_route(solution, index, offer.day)
            and _may_serve(data, work, station)
        ):
            routes_left -= 1
            reset_route(data, plan, trial, index, offer.day)
            plan.routes[trial].rests_early = work.style.rests_early
            _offer_trips(data, solution, work, station, period, trial)


@inlined
def _may_serve(data: ProblemData, work: Workspace, station: int) -> bool:
    """Whether the draft's vehicle may come, and is at work during the slot."""
    vehicle, midnight = data.vehicles[work.draft.vehicle], work.draft.day * DAY_MINUTES
    return bool(
        data.may_visit[station, work.draft.vehicle]
        and midnight + vehicle.shift_start <= work.slot.closes
        and midnight + vehicle.shift_end >= work.slot.opens
    )


@inlined
def _offer_stops(
    data: ProblemData, solution: Solution, work: Workspace, station: int, period: int
) -> None:
    plan, offer, site = solution.plan, work.draft, data.stations[station]
    vehicle, start = data.vehicles[offer.vehicle], start_of(data, plan, offer.route)
    for loading in range(start + 2, start + plan.stops_per_route):
        if not plan.stops[loading].is_used:
            continue
        offer.trip = plan.stops[loading].trip
        trip = plan.trips[offer.trip]
        if not takes_a_stop(vehicle, trip) or (
            trip.used & vehicle.on_trailer and not site.takes_trailer
        ):
            continue
        if trip.has_planned_stops and not work.style.changes_plan:
            continue
        offer.depot = trip.depot
        if measure_room(data, solution, work, station) and _place_on_trip(
            data, plan, work, station, period, loading
        ):
            make_offers(data, solution, work, station, period, offer.route)


@inlined
def _place_on_trip(
    data: ProblemData, plan: Plan, work: Workspace, station: int, period: int, loading: int
) -> bool:
    """Put the draft's stop where it is least overdue, and then adds the fewest km, if anywhere."""
    offer, route = work.draft, plan.routes[work.draft.route]
    offer.km = offer.overdue = math.inf
    index = loading
    while True:
        stop = plan.stops[index]
        following = plan.stops[stop.next].place
        detour = data.km_to[station, stop.place] + data.km[station, following] - stop.km
        # Two stops in a row at one station only make sense if the second has to wait.
        is_apart = data.has_timed_stock or (stop.place != station and following != station)
        if (detour < offer.km or offer.overdue > 0) and is_apart:
            driver = driver_leaving(stop)
            _try_place(
                data,
                plan,
                work,
                station,
                period,
                route,
                index,
                driver,
                stop.place,
                detour,
                0.0,
                0.0,
            )
        index = stop.next
        if not is_visit(data, index):
            return offer.km < math.inf


@compiled
def _offer_trips(
    data: ProblemData, solution: Solution, work: Workspace, station: int, period: int, route: int
) -> None:
    """Offer a new trip on this route from each of the vehicle's depots."""
    offer, only = work.draft, work.style.only_depot
    depots = data.loads_at[offer.vehicle, : data.vehicles[offer.vehicle].depots]
    is_limited = False
    for depot in depots:
        is_limited |= depot == only
    offer.trip = NONE
    for depot in depots:
        offer.depot = depot
        if (
            (depot == only or not is_limited)
            and _may_have_time(data, work, solution.plan.routes[route], station)
            and measure_room(data, solution, work, station)
            and _place_on_route(data, solution.plan, work, station, period, route)
        ):
            make_offers(data, solution, work, station, period, route)


@inlined
def _may_have_time(data: ProblemData, work: Workspace, route: Route, station: int) -> bool:
    """A quick first test of whether a route has time for a new trip from the draft's depot."""
    vehicle, depot = data.vehicles[route.vehicle], data.depots[work.draft.depot]
    minutes = depot.load_minutes + data.stations[station].service_minutes
    minutes += driving_minutes(data, vehicle, depot.place, station)
    minutes += data.stations[station].depot_duration * vehicle.pace
    return minutes <= route.longest_gap + SLACK or work.style.ignores_time


@inlined
def _place_on_route(
    data: ProblemData, plan: Plan, work: Workspace, station: int, period: int, index: int
) -> bool:
    """Like `_place_on_trip`, for a new trip. Among equal places, one is taken at random."""
    offer, route, start = work.draft, plan.routes[index], start_of(data, plan, index)
    vehicle, depot = data.vehicles[route.vehicle], data.depots[offer.depot]
    offer.km = offer.overdue = math.inf
    slots = plan.stops_per_route - 1 if route.trips else 1
    first = below(work.rng, slots) if route.trips else 0
    for turn in range(slots):
        following = plan.stops[start + 1 + (first + turn) % slots]  # the end, or a loading
        if following.next != NONE and (
            not following.is_used or plan.trips[following.trip].has_started
        ):
            continue
        stop = plan.stops[following.previous]
        detour = data.km[stop.place, depot.place] + data.km_to[station, depot.place]
        detour += data.km[station, following.place] - stop.km
        if detour >= offer.km - SLACK and offer.overdue == 0:
            continue
        there = driving_minutes(data, vehicle, stop.place, depot.place)
        driver = travel(
            vehicle, set_off_to_depot(data, route, driver_leaving(stop), depot.place), there
        )
        opening, driver = _load_at_depot(data, work, route, driver)
        if opening != NONE and _try_place(
            data,
            plan,
            work,
            station,
            period,
            route,
            following.previous,
            driver,
            depot.place,
            detour,
            there,
            depot.load_minutes,
        ):
            offer.depot_opening = opening
    return offer.km < math.inf


@inlined
def _load_at_depot(
    data: ProblemData, work: Workspace, route: Route, driver: Driver
) -> tuple[int, Driver]:
    """The first opening of the draft's depot that the driver can use, and the driver after it."""
    vehicle, depot = data.vehicles[route.vehicle], data.depots[work.draft.depot]
    for number in range(data.openings.shape[2]):
        opening = data.openings[depot.calendar, route.day, number]
        if opening.opens == math.inf:
            break
        opens = max(opening.opens, earliest_loading(data, route.day))
        loaded = do_work(vehicle, route, driver, opens, depot.load_minutes)
        if loaded.now - depot.load_minutes <= opening.closes + SLACK:
            return number, loaded
    return NONE, driver


@inlined
def _try_place(
    data: ProblemData,
    plan: Plan,
    work: Workspace,
    station: int,
    period: int,
    route: Route,
    after: int,
    driver: Driver,
    origin: int,
    detour: float,
    driving: float,
    loading: float,
) -> bool:
    """Make this the draft's place if there is time for the stop, and it beats the place so far.

    The driver comes from `origin`. A new trip has added `driving` and `loading` minutes by then.
    """
    offer, site, slot, stop = work.draft, data.stations[station], work.slot, plan.stops[after]
    vehicle, following = data.vehicles[route.vehicle], plan.stops[stop.next]
    there = driving_minutes(data, vehicle, origin, station)
    onward = driving_minutes(data, vehicle, station, following.place)
    driving += there + onward - stop.driving_minutes
    quantity = _expected_quantity(work, vehicle)
    minutes = site.service_minutes + quantity * vehicle.minutes_per_unit
    driver = do_work(vehicle, route, travel(vehicle, driver, there), slot.opens, minutes)
    begins, spare = driver.now - minutes, following.latest - onward - driver.now
    overdue = max(0.0, begins - work.periods[period].due - SLACK)
    if overdue > offer.overdue or (overdue == offer.overdue and detour >= offer.km):
        return False
    if work.style.ignores_time:
        spare = math.inf
    elif (
        begins > slot.closes + SLACK
        or spare < -SLACK
        or route.driving_minutes + driving > vehicle.max_driving + SLACK
    ):
        return False
    elif vehicle.break_minutes < math.inf:
        spare = min(
            spare, spare_minutes(data, plan, route, travel(vehicle, driver, onward), stop.next)
        )
        if spare < -SLACK:
            return False
    if work.style.blink and happens(work.rng, work.style.blink):
        return False
    offer.after, offer.km, offer.overdue = after, detour, overdue
    offer.minutes = driving + loading + site.service_minutes
    offer.earliest = begins
    offer.latest = min(slot.closes, begins + spare)
    offer.spare_quantity = math.inf
    if vehicle.minutes_per_unit:
        unloading = min(spare, driver.may_work) if work.style.keeps_break else spare
        offer.spare_quantity = quantity + max(0.0, unloading) / vehicle.minutes_per_unit
        longer = (
            max(0.0, min(offer.volume, work.survey.wanted) - quantity) * vehicle.minutes_per_unit
        )
        offer.latest = min(offer.latest, begins + spare - longer * (1 - work.style.patience))
    return True


@inlined
def _expected_quantity(work: Workspace, vehicle: Vehicle) -> float:
    """What the draft's stop must have time to unload."""
    if not vehicle.minutes_per_unit:
        return 0.0
    offer, survey = work.draft, work.survey
    share = work.style.unloading_share * min(offer.volume, survey.wanted)
    return max(offer.smallest, min(offer.volume, survey.least_wanted), share)
