"""Apply every rule of the model to a list of trips."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.engine.documents.plan import Costs
from solver.engine.documents.trip import Trip
from solver.engine.errors import Fault, InvalidPlanError
from solver.engine.evaluation.driving import Drive, drive_route, driving_faults
from solver.engine.evaluation.lateness import Lateness, measure_lateness
from solver.engine.evaluation.loading import loading_faults, tows_trailer, unknown_references
from solver.engine.evaluation.stock import Levels, deliveries_of, project_levels
from solver.engine.problem import Problem

_DIGITS = 6


class Route(NamedTuple):
    """One vehicle on one day."""

    kind: int
    day: int
    vehicle: int


@dataclass(frozen=True)
class Evaluation:
    """The figures of some trips that keep the rules. Lists follow the order of `trips`."""

    trips: Sequence[Trip]
    drives: list[Drive]
    routing_costs: list[float]
    routes: list[Route]
    fleet_sizes: list[int]
    levels: Levels
    lateness: Lateness
    costs: Costs

    @property
    def unmet(self) -> float:
        return round(float(self.levels.unmet.sum()), _DIGITS)

    @property
    def shortfall(self) -> float:
        return round(float(self.levels.shortfall.sum()), _DIGITS)

    @property
    def deficit(self) -> float:
        """The shortfall, and what the closing stocks lack beyond it."""
        return round(float(self.levels.deficit.sum()), _DIGITS)

    @property
    def serves_all(self) -> bool:
        """Whether only the cost could be better."""
        return not any(self.rank[:-1])

    @property
    def rank(self) -> tuple[float, ...]:
        """Of two plans, the one for which this is less is the better."""
        dry_tanks, minutes = self.lateness
        return self.unmet, len(dry_tanks), minutes, self.shortfall, self.deficit, self.costs.total


def evaluate(problem: Problem, trips: Sequence[Trip], *, list_name: str = "trips") -> Evaluation:
    """Cost the trips, or raise `InvalidPlanError` with every rule that they break."""
    places = [f"{list_name}[{i}]" for i in range(len(trips))]
    if unknown := [
        Fault(place, cause)
        for place, trip in zip(places, trips, strict=True)
        for cause in unknown_references(problem, trip)
    ]:
        raise InvalidPlanError(unknown)

    routes: dict[Route, list[int]] = defaultdict(list)
    for i, trip in enumerate(trips):
        routes[Route(problem.kind_index[trip.vehicle_type], trip.day - 1, trip.vehicle)].append(i)
    faults: list[Fault] = []
    drives: dict[int, Drive] = {}
    for route, members in routes.items():
        driven = [trips[i] for i in members]
        faults += (Fault(places[members[0]], c) for c in _route_faults(problem, route, driven))
        for i, drive in zip(members, drive_route(problem, driven), strict=True):
            drives[i] = drive
            faults += (Fault(places[i], c) for c in loading_faults(problem, trips[i]))
            faults += (Fault(places[i], c) for c in driving_faults(problem, route.kind, drive))
    levels = project_levels(problem, deliveries_of(problem, trips))
    faults += (Fault(list_name, cause) for cause in _station_faults(problem, trips, levels))
    faults += (Fault(list_name, cause) for cause in _fixed_trip_faults(problem, trips))
    if faults:
        raise InvalidPlanError(faults)
    return _cost(problem, trips, [drives[i] for i in range(len(trips))], list(routes), levels)


def _cost(
    problem: Problem,
    trips: Sequence[Trip],
    drives: list[Drive],
    routes: list[Route],
    levels: Levels,
) -> Evaluation:
    routing_costs = [
        drive.km * _cost_per_km(problem, trip) for trip, drive in zip(trips, drives, strict=True)
    ]
    working = np.zeros((len(problem.vehicle_types), problem.days), int)
    for route in routes:
        working[route.kind, route.day] += 1
    fleet = sum(
        kind.fleet_cost_per_day * problem.days * int(by_day.max())
        + kind.cost_per_shift * int(by_day.sum())
        for kind, by_day in zip(problem.vehicle_types, working, strict=True)
    )
    routing = sum(routing_costs)
    costs = Costs(
        routing=round(routing, _DIGITS),
        holding=round(levels.holding_cost, _DIGITS),
        fleet=round(fleet, _DIGITS),
        total=round(routing + levels.holding_cost + fleet, _DIGITS),
    )
    fleet_sizes = working.max(axis=1).tolist()
    lateness = measure_lateness(problem, trips, drives)
    return Evaluation(trips, drives, routing_costs, routes, fleet_sizes, levels, lateness, costs)


def _cost_per_km(problem: Problem, trip: Trip) -> float:
    kind = problem.vehicle_types[problem.kind_index[trip.vehicle_type]]
    return kind.cost_per_km + (kind.trailer_cost_per_km if tows_trailer(problem, trip) else 0)


def _route_faults(problem: Problem, route: Route, trips: list[Trip]) -> Iterator[str]:
    kind = problem.vehicle_types[route.kind]
    vehicle = f"{kind.code} {route.vehicle}"
    available = problem.available_vehicles(route.kind, route.day)
    if available is not None and route.vehicle not in available:
        yield f"{vehicle} is not available on day {route.day + 1}"
    if len(trips) > kind.max_trips:
        yield f"{vehicle} makes {len(trips)} trips that day; max_trips is {kind.max_trips}"
    started = [trip.started is not None for trip in trips]
    if any(started) and route.day > 0:
        yield "only a trip of day 1 can have started"
    if started != sorted(started, reverse=True):
        yield f"a trip of {vehicle} is listed before one that has started"


def _station_faults(problem: Problem, trips: Sequence[Trip], levels: Levels) -> Iterator[str]:
    visits = Counter((stop.station, trip.day) for trip in trips for stop in trip.stops)
    for (code, day), count in visits.items():
        most = problem.stations[problem.station_index[code]].max_visits_per_day
        if count > most:
            yield f"{code} has {count} visits on day {day}; max_visits_per_day is {most}"
    for tank, day in np.argwhere(levels.overfilled):
        station = problem.stations[problem.tank_station[tank]]
        yield (
            f"tank {problem.tanks[tank].code} of {station.code} is filled to "
            f"{levels.morning[tank, day]:,.10g} on day {day + 1}; "
            f"its capacity is {problem.capacity[tank]:,.10g}"
        )


def _fixed_trip_faults(problem: Problem, trips: Sequence[Trip]) -> Iterator[str]:
    missing = Counter(map(essence, problem.scenario.fixed_trips))
    for trip in trips:
        if missing and missing[key := essence(trip)] > 0:
            missing[key] -= 1
        elif trip.started is not None:
            yield "only a fixed trip can have started"
    for i, trip in enumerate(problem.scenario.fixed_trips):
        if missing[essence(trip)] > 0:
            yield f"fixed_trips[{i}] is missing or changed"


def essence(trip: Trip) -> tuple[object, ...]:
    """What was decided about a trip, without what the evaluator works out from it."""
    stops = tuple(
        (stop.station, frozenset((d.compartment, d.tank, d.quantity) for d in stop.drops))
        for stop in trip.stops
    )
    return trip.day, trip.vehicle_type, trip.vehicle, trip.started, stops
