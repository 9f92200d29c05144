"""The rules for what a trip names, and for the trips that a scenario fixes."""

from collections.abc import Iterable, Iterator, Sequence

from solver.engine.documents.trip import Trip
from solver.engine.errors import Rule, Violation
from solver.engine.evaluation.landings import Landing, landings_of
from solver.engine.evaluation.routes import drive_route, group_routes
from solver.engine.problem import Problem


def unknown_references(problem: Problem, trip: Trip) -> Iterator[Violation]:
    """What a trip names that the scenario lacks. No other rule can be checked on such a trip."""
    rule = Rule.UNKNOWN_REFERENCE
    if trip.day > problem.days:
        yield Violation(rule, f"day {trip.day} is beyond the horizon of {problem.days} days")
    if trip.vehicle_type not in problem.vehicle_type_index:
        yield Violation(rule, f"unknown vehicle type {trip.vehicle_type!r}")
        return
    if trip.depot is not None and trip.depot not in problem.depot_index:
        if any(depot.code == trip.depot for depot in problem.scenario.depots):
            cause = f"{trip.vehicle_type} may not load at {trip.depot}"
            yield Violation(Rule.DEPOT_NOT_ALLOWED, cause)
        else:
            yield Violation(rule, f"unknown depot {trip.depot!r}")
    if trip.shift and trip.shift > len(problem.shifts_of[problem.type_index_of(trip)]):
        yield Violation(rule, f"{trip.vehicle_type} has no shift {trip.shift}")
    yield from _unknown_at_stops(problem, trip)


def _unknown_at_stops(problem: Problem, trip: Trip) -> Iterator[Violation]:
    rule, compartments = Rule.UNKNOWN_REFERENCE, len(problem.vehicle_type_of(trip).sizes)
    for stop in trip.stops:
        if (code := stop.station) not in problem.station_index:
            yield Violation(rule, f"unknown station {code!r}", station=code)
            continue
        for drop in stop.drops:
            if (code, drop.tank) not in problem.tank_index:
                cause = f"{code} has no tank {drop.tank!r}"
                yield Violation(rule, cause, station=code, tank=drop.tank)
            if drop.compartment > compartments:
                yield Violation(rule, f"{trip.vehicle_type} has no compartment {drop.compartment}")
            if drop.order is not None and drop.order not in problem.order_index:
                yield Violation(rule, f"unknown order {drop.order!r}", station=code, tank=drop.tank)


def fixed_flags(problem: Problem, trips: Sequence[Trip]) -> list[bool]:
    """Whether each of the trips is one of the scenario's fixed trips."""
    fixed = problem.fixed_signatures
    return [problem.signature(trip) in fixed for trip in trips] if fixed else [False] * len(trips)


def fixed_trip_violations(problem: Problem, trips: Sequence[Trip]) -> Iterator[Violation]:
    """The rule that a plan has every fixed trip unchanged, and that no other trip has started."""
    matches = _match_fixed(problem, trips)
    for trip, number in zip(trips, matches, strict=True):
        if number is None and trip.started is not None:
            yield Violation(Rule.STARTED, "only a fixed trip can have started")
    yield from not_before_violations(problem, trips)
    for i in sorted(set(range(len(problem.scenario.fixed_trips))).difference(matches)):
        yield Violation(Rule.FIXED_TRIP, f"fixed_trips[{i}] is missing or changed")


def not_before_violations(problem: Problem, trips: Sequence[Trip]) -> Iterator[Violation]:
    """The rule that no fixed trip among these has a lower `not_before` than in the scenario."""
    for trip, number in zip(trips, _match_fixed(problem, trips), strict=True):
        if number is not None and _is_earlier(trip, problem.scenario.fixed_trips[number]):
            yield Violation(Rule.FIXED_TRIP, f"fixed_trips[{number}] has a lower not_before")


def _match_fixed(problem: Problem, trips: Sequence[Trip]) -> list[int | None]:
    """Each trip's index among the fixed trips, if it is one. Equal trips are matched in order."""
    if not (fixed := problem.fixed_signatures):
        return [None] * len(trips)
    keys = list(map(problem.signature, trips))
    unmatched = {key: iter(fixed.get(key, ())) for key in keys}
    return [next(unmatched[key], None) for key in keys]


def _is_earlier(trip: Trip, fixed: Trip) -> bool:
    times = [(trip.not_before, fixed.not_before)]
    times += [(a.not_before, b.not_before) for a, b in zip(trip.stops, fixed.stops, strict=True)]
    return any((given or "00:00") < (asked or "00:00") for given, asked in times)


def landed_violations(problem: Problem, landings: Iterable[Landing]) -> Iterator[Violation]:
    """The rule that the drops before `start_time` are those of the fixed trips as they stand."""
    fixed_trips = problem.scenario.fixed_trips
    if not problem.is_continuous or all(trip.started is None for trip in fixed_trips):
        return
    expected = []
    known = [trip for trip in fixed_trips if not any(unknown_references(problem, trip))]
    for members in group_routes(problem, known).values():
        trips = [known[i] for i in members]
        for trip, drive in zip(trips, drive_route(problem, trips), strict=True):
            expected += landings_of(problem, trip, drive, is_fixed=True)
    yield from moved_landings(problem, expected, landings)


def moved_landings(
    problem: Problem, before: Iterable[Landing], after: Iterable[Landing]
) -> Iterator[Violation]:
    """A violation if the two differ in what lands before `start_time`."""

    def landed(some: Iterable[Landing]) -> list[tuple[int, float]]:
        past = (each for each in some if problem.has_landed(each.moment))
        return sorted((problem.tank_station[each.tank], each.moment) for each in past)

    if landed(before) != landed(after):
        yield Violation(Rule.FIXED_TRIP, "a drop that has already landed is moved")
