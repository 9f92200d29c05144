"""What can be kept of an earlier plan, now that the scenario may have changed."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence

from solver.engine.documents.fields import to_minutes
from solver.engine.documents.trip import Drop, Stop, Trip
from solver.engine.errors import InvalidPlanError, Rule, Violation
from solver.engine.evaluation import evaluate
from solver.engine.evaluation.changes import planned_trips, redated, truck_and_depot
from solver.engine.evaluation.plan_builder import PlanBuilder
from solver.engine.evaluation.rules import unknown_references
from solver.engine.problem import TOLERANCE, Problem
from solver.engine.search.problem_data import MAX_PER_DAY

_SMALL_SHARE = 0.01  # of a compartment without a minimum fill


def reusable_trips(problem: Problem, earlier: Sequence[Trip]) -> list[Trip]:
    """The fixed trips, and as much of the earlier ones as keeps the rules beside them.

    Without earlier trips, those of the plan in force are used. These keep their times.
    """
    in_force, planned = problem.scenario.plan_in_force, planned_trips(problem)
    earlier = _within_limits(redated(problem, earlier or (in_force.trips if in_force else [])))
    if earlier and not planned and (whole := _whole_plan(problem, earlier)):
        return whole
    builder = PlanBuilder.for_problem(problem, problem.scenario.fixed_trips)
    numbered = zip(earlier, origins(problem, earlier), strict=True)
    for trip, number in sorted(numbered, key=lambda each: each[0].day):
        is_new = problem.signature(trip) not in problem.fixed_signatures
        if is_new and trip.started is None and (known := _known_part(problem, trip)):
            loading = planned[number - 1].trip.loading if number else None
            _add_what_fits(problem, builder, known.model_copy(update={"not_before": None}), loading)
    return builder.trips


def origins(problem: Problem, trips: Sequence[Trip]) -> list[int]:
    """For each trip, the number from 1 of the planned trip that it is, or is a part of; or 0."""
    free: dict[Hashable, dict[int, Trip]] = defaultdict(dict)
    for number, each in enumerate(planned_trips(problem), 1):
        free[truck_and_depot(problem, each.trip)][number] = each.trip
    numbers = [0] * len(trips)
    for is_from in (_has_same_drops, _has_no_other_station) if free else ():
        for i, trip in enumerate(trips):
            if numbers[i] or problem.signature(trip) in problem.fixed_signatures:
                continue
            others = free[truck_and_depot(problem, trip)]
            numbers[i] = next((n for n, other in others.items() if is_from(trip, other)), 0)
            others.pop(numbers[i], None)
    return numbers


def _has_same_drops(trip: Trip, other: Trip) -> bool:
    return [stop.signature for stop in trip.stops] == [stop.signature for stop in other.stops]


def _has_no_other_station(trip: Trip, other: Trip) -> bool:
    return {stop.station for stop in trip.stops} <= {stop.station for stop in other.stops}


def _within_limits(trips: list[Trip]) -> list[Trip]:
    """Without the trips that give a station more visits than the search has room for."""
    visits: Counter[tuple[str, int]] = Counter()
    kept = []
    for trip in trips:
        # A night shift's visit may count to the next day.
        own = Counter(
            (stop.station, day) for stop in trip.stops for day in (trip.day, trip.day + 1)
        )
        if all(visits[key] + count <= MAX_PER_DAY for key, count in own.items()):
            visits.update(own)
            kept.append(trip)
    return kept


def _whole_plan(problem: Problem, trips: list[Trip]) -> list[Trip] | None:
    """The trips if they keep the rules together. A late start that gains nothing is undone."""
    early = [
        trip
        if problem.signature(trip) in problem.fixed_signatures
        else trip.model_copy(update={"not_before": None})
        for trip in trips
    ]
    ranked = []
    for version in (early,) if early == trips else (early, trips):
        try:
            ranked.append((evaluate(problem, version).rank, version))
        except InvalidPlanError:
            continue
    return min(ranked, key=lambda each: each[0])[1] if ranked else None


def _known_part(problem: Problem, trip: Trip) -> Trip | None:
    """The trip without the drops that name something that the scenario no longer has."""

    def known(stop: Stop, drop: Drop) -> Drop | None:
        alone = trip.model_copy(update={"stops": [Stop(station=stop.station, drops=[drop])]})
        return None if any(unknown_references(problem, alone)) else drop

    return _with_drops(trip, known) if any(unknown_references(problem, trip)) else trip


def _add_what_fits(problem: Problem, builder: PlanBuilder, trip: Trip, loading: str | None) -> None:
    """Add the trip last on its route, or else as late as the fixed trips allow.

    It waits for its planned `loading`, if it has one.
    """
    places = [i for i, other in builder.route_with(trip) if not other.started]
    for position in (None, *reversed(places)):
        part: Trip | None = trip
        if loading and builder.time_trip(trip, position).loading < to_minutes(loading) - 0.5:
            part = trip.model_copy(update={"not_before": loading})
        while part and (violations := builder.check_trip(part, position)):
            part = _reduced(problem, part, violations[0])
        if part:
            builder.add(part, position)
            return


def _reduced(problem: Problem, trip: Trip, violation: Violation) -> Trip | None:
    """The trip with less at the station that breaks a rule, or None if that cannot help."""
    vehicle_type = problem.vehicle_type_of(trip)
    station = violation.station
    if violation.rule in (Rule.PAYLOAD, Rule.MAX_STOPS, Rule.INCOMPATIBLE_PRODUCTS):
        station = trip.stops[-1].station
    elif violation.rule == Rule.WINDOW:  # it may be in time earlier on its route
        return None

    def reduced(stop: Stop, drop: Drop) -> Drop | None:
        if stop.station != station or violation.tank not in (None, drop.tank):
            return drop
        # The search fills a compartment up again as far as it can, which is less work than
        # finding a new one.
        least = vehicle_type.sizes[drop.compartment - 1] * max(vehicle_type.min_fill, _SMALL_SHARE)
        if step := problem.scenario.quantity_step:
            least = round(math.ceil((least - TOLERANCE) / step) * step, 9)
        can_shrink = violation.rule == Rule.TANK_CAPACITY and least < drop.quantity
        return drop.model_copy(update={"quantity": least}) if can_shrink else None

    smaller = _with_drops(trip, reduced)
    return None if smaller == trip else smaller


def _with_drops(trip: Trip, change: Callable[[Stop, Drop], Drop | None]) -> Trip | None:
    """The trip with each drop changed or removed. None if no drop is left."""
    stops = [
        stop.model_copy(update={"drops": drops})
        for stop in trip.stops
        if (drops := [new for drop in stop.drops if (new := change(stop, drop))])
    ]
    return trip.model_copy(update={"stops": stops}) if stops else None
