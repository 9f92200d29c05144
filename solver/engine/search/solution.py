"""The solution: the plan that the search changes, its score, and the indexes into it."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Flags, Floats, Ints
from solver.engine.documents.trip import Trip as TripDocument
from solver.engine.jit import inlined
from solver.engine.problem import Problem
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.records import SLACK, Table, columns, new_record, new_table
from solver.engine.search.sparse_set import SparseSet, new_set, new_sets


class Route:
    """One vehicle's shift. A route without trips is a free slot, for any vehicle and day."""

    vehicle: int
    day: int
    trips: int
    rests_early: bool  # the driver makes every wait long enough to count as a break
    # Worked out by `drive`.
    routing_cost: float
    driving_minutes: float
    busy_minutes: float
    load: float  # see `trip_load`
    longest_gap: float  # the most time that one more trip could have
    is_late: bool
    idle_price: float  # see `idle_price`
    credit: float  # the prices of changing the plan in force that it avoids
    overload: float  # what its metered compartments hold beyond their sizes


class Trip:
    """One truckload. Its loading is the stop `first_route_stop` slots after its own index."""

    depot: int
    fixed: int  # its number in the scenario's fixed trips, from 1; or 0
    planned: int  # the number of the planned trip that it began as, from 1; or 0
    has_started: bool
    has_planned_stops: bool  # worked out by `drive`
    stops: int
    stops_without_trailer: int
    used: int  # a mask of compartments
    volume: float  # the room that is taken: whole compartments, unless there is a meter
    weight: float
    km: float


class Compartment:
    product: int
    drops: int
    quantity: float
    surplus: float  # of its drops


class Stop:
    """A link in a route's chain: its start, a loading, a visit to a station, or its end."""

    place: int
    next: int
    previous: int
    route: int
    trip: int
    is_used: bool
    has_planned_drops: bool  # those of the plan in force
    drops: int
    day: int  # to which the visit counts
    minutes: float  # of loading or unloading
    # Work must begin in this window: opening hours, orders and the start of the plan set it.
    opens: float
    closes: float
    # What the tanks ask: no earlier than there is room, and if possible before they fall short.
    ready: float
    due: float
    # The station's score stays as it is while work begins in this window.
    steady_from: float
    steady_until: float
    # Worked out by `drive`.
    free_from: float  # the arrival, or the end of a break that is then due
    begins: float
    departure: float
    latest: float  # the last start that keeps the rest of the route on time, breaks apart
    may_drive: float  # before the next break, on departure
    may_work: float
    km: float  # to the next stop
    driving_minutes: float


class Drop:
    tank: int
    compartment: int
    quantity: float
    least: float  # what it must keep when quantities are chosen again
    surplus: float  # what its tank could do without, and takes because holding it pays
    is_limited: bool  # holding more would pay, but the truck had no room


class Plan(NamedTuple):
    routes: Table[Route]
    trips: Table[Trip]
    compartments: Table[Compartment]  # by trip
    stops: Table[Stop]
    drops: Table[Drop]  # by stop
    stops_per_route: int  # the slots for its start, its loadings and its end


class Usage:
    """The vehicles of one type on one shift of one day."""

    working: int
    available: int


class Score:
    """What plans are ranked by, in that order. Stations' priorities weight the quantities."""

    unmet: float
    lateness: float
    shortfall: float
    deficit: float  # the shortfall, and what the closing stocks lack
    cost: float
    unweighted_shortfall: float  # only for reports
    is_overfilled: bool
    overloaded_routes: int  # a plan with any is only a step on the way, and never the best


class Solution(NamedTuple):
    plan: Plan
    score: Score
    station_scores: Table[Score]  # the cost is that of holding and supply
    visit_counts: Ints  # by station and day
    usage: Table[Usage]  # by vehicle and day
    supply_left: Floats  # by depot, product and day; the entry after the last day is the horizon's
    free_routes: SparseSet
    routes_with_room: Ints  # a set for each day
    # What this chain may change, while others work on the rest.
    owns_route: Flags
    owns_station: Flags
    own_stations: SparseSet
    # What this iteration has changed, and how it was before.
    changed_routes: SparseSet
    undriven_routes: SparseSet
    saved: Plan
    changed_stations: SparseSet
    saved_scores: Table[Score]


class Best(NamedTuple):
    plan: Plan
    score: Score
    outdated: SparseSet  # the routes in which the current plan may differ


class Shape(NamedTuple):
    """The most of each that a plan can hold."""

    routes: int
    trips: int  # of a route
    drops: int  # of a stop


@inlined
def start_of(data: ProblemData, plan: Plan, route: int) -> int:
    """The first stop of a route's chain. The slot after it is the last, then come the loadings."""
    return data.first_route_stop + route * plan.stops_per_route


@inlined
def loading_of(data: ProblemData, trip: int) -> int:
    return data.first_route_stop + trip


@inlined
def is_visit(data: ProblemData, stop: int) -> bool:
    return stop < data.first_route_stop


@inlined
def visit_at(data: ProblemData, plan: Plan, station: int, day: int, number: int) -> int:
    """One of a station's stops on a day. `number` must be below the day's visit count."""
    stop = data.stations[station].first_stop + day * data.stations[station].stops_per_day
    while number or not plan.stops[stop].is_used:
        number -= plan.stops[stop].is_used
        stop += 1
    return stop


@inlined
def is_locked(solution: Solution, stop: Stop) -> bool:
    """Whether a visit's drops keep their quantities."""
    return is_immovable(solution, stop) or is_as_planned(solution.plan, stop)


@inlined
def is_as_planned(plan: Plan, stop: Stop) -> bool:
    """Whether a visit has its drops of the plan in force, on a trip that has its stops."""
    return stop.has_planned_drops and plan.trips[stop.trip].has_planned_stops


@inlined
def is_immovable(solution: Solution, stop: Stop) -> bool:
    """Whether a visit belongs to a fixed trip, or to another chain."""
    is_own = solution.owns_route[stop.route] and solution.owns_station[stop.place]
    return solution.plan.trips[stop.trip].fixed > 0 or not is_own


@inlined
def is_overloaded(route: Route) -> bool:
    return route.overload > 5 * SLACK


@inlined
def is_well_served(score: Score) -> bool:
    return score.deficit == 0 and score.lateness == 0


def shape_of(problem: Problem, data: ProblemData, start: Sequence[TripDocument]) -> Shape:
    """Room enough for any good plan, and for the trips that the search starts from."""
    vehicles, tank_days = columns(data.vehicles), columns(data.tank_days)
    # No plan needs more routes than drops, even if each is the smallest that a truck may carry.
    wanted = (tank_days["demand"].sum(axis=1) + tank_days["target"].max(axis=1)).sum()
    liftable = vehicles["payload"].min() / max(problem.kg_per_unit.max(), SLACK)
    drops = wanted / min(data.sizes[:, 0].min(), liftable) + tank_days.size
    routes = min(drops, data.max_visits.sum(), available_vehicles(problem, data).sum())
    trips = Counter((t.day, t.vehicle_type, t.vehicle, t.shift or 1) for t in start)
    shared_drops = columns(data.stations)["tanks"].max() + data.parameters.overload_drops
    shared_drops *= vehicles["is_metered"].any()
    start_drops = (len(stop.drops) for trip in start for stop in trip.stops)
    return Shape(
        routes=int(routes) + len(start) + 1,
        trips=max([int(vehicles["max_trips"].max()), *trips.values()]),
        drops=max([data.sizes.shape[1] + int(shared_drops), *start_drops]),
    )


def new_plan(data: ProblemData, shape: Shape) -> Plan:
    """An empty plan. It has one route more than the shape, in which new routes are tried."""
    route_stops = (shape.routes + 1) * (shape.trips + 2)
    return Plan(
        routes=new_table(Route, shape.routes + 1),
        trips=new_table(Trip, route_stops),
        compartments=new_table(Compartment, route_stops, data.sizes.shape[1]),
        stops=new_table(Stop, data.first_route_stop + route_stops),
        drops=new_table(Drop, data.first_route_stop, shape.drops),
        stops_per_route=shape.trips + 2,
    )


def new_solution(problem: Problem, data: ProblemData, shape: Shape) -> Solution:
    stations = len(data.stations)
    usage = new_table(Usage, len(data.vehicles), data.days)
    columns(usage)["available"] = available_vehicles(problem, data)
    return Solution(
        plan=new_plan(data, shape),
        score=new_record(Score),
        station_scores=new_table(Score, stations),
        visit_counts=np.zeros((stations, data.days), np.int64),
        usage=usage,
        supply_left=supply_limits(problem),
        free_routes=new_set(shape.routes),
        routes_with_room=new_sets(data.days, shape.routes),
        owns_route=np.ones(shape.routes, bool),
        owns_station=np.ones(stations, bool),
        own_stations=new_set(stations),
        changed_routes=new_set(shape.routes),
        undriven_routes=new_set(shape.routes),
        saved=new_plan(data, shape),
        changed_stations=new_set(stations),
        saved_scores=new_table(Score, stations),
    )


def new_best(data: ProblemData, shape: Shape) -> Best:
    score = new_record(Score)
    score.unmet = math.inf
    return Best(new_plan(data, shape), score, new_set(shape.routes))


def available_vehicles(problem: Problem, data: ProblemData) -> Ints:
    """By vehicle and day."""

    def count(vehicle_type: int, day: int) -> int:
        vehicles = problem.available_vehicles(vehicle_type, day)
        return 2**31 if vehicles is None else len(vehicles)

    types = columns(data.vehicles)["vehicle_type"].tolist()
    return np.array([[count(each, day) for day in range(data.days)] for each in types])


def supply_limits(problem: Problem) -> Floats:
    """What `Solution.supply_left` is before any trip."""
    return np.concatenate([problem.daily_limit, problem.supply_limit[:, :, None]], axis=2)
