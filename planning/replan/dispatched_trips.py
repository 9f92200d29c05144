"""Make dispatched trips the fixed trips of a scenario that the solver accepts.

A dispatched trip is fixed whole. If it breaks a rule, it is "counted": the scenario has its fuel in
transit, and lacks the visits and the vehicle that it uses.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import timedelta
from typing import TypeVar

from planning.datatypes.horizon import is_continuous, minutes_since, present_day, start_on
from planning.datatypes.trips import (
    CommitReason,
    CommittedTrip,
    OutagePeriod,
    TankKey,
    quantities_by_tank,
    shifts_of,
)
from planning.replan.fitting import Fitting
from planning.replan.insertion import TripDoesNotFitError, make_trip
from planning.replan.whole_days import before_todays_drops
from planning.replan.work_in_hand import (
    with_fuel_in_transit,
    with_landed_fuel,
    with_orders_left,
    with_visits_left,
)
from planning.scenarios.updates import apply_outages
from solver.engine import TOLERANCE, Rule, Scenario, Trip, VehicleType, to_clock, to_minutes

_T = TypeVar("_T")

_WAITS_FOR_ROOM = 15, 30, 60, 120  # minutes; a driver who would wait longer takes fuel back
_MAX_PASSES = 4  # two are enough, unless the landed fuel changes what fits


class _TooEarlyError(TripDoesNotFitError):
    """A trip has unloaded sooner than the scenario's times allow."""


def fit_around_dispatched(
    scenario: Scenario,
    dispatched: Sequence[CommittedTrip],
    outages: Sequence[OutagePeriod],
    add_others: Callable[[Fitting], _T],
    *,
    is_live: bool,
) -> tuple[Fitting, _T]:
    """Fit the dispatched trips, and let `add_others` add more. Return its result too.

    Drops before the start time belong in the stocks, but only the fitting shows which those are.
    So it is repeated with them.
    """
    scenario = with_outages(scenario, outages)
    landed: Mapping[TankKey, float] = {}
    for _ in range(_MAX_PASSES):
        fitting = _fit_dispatched(with_landed_fuel(scenario, landed), dispatched, is_live)
        result = add_others(fitting)
        if fitting.landed == landed:
            break
        landed = fitting.landed
    return fitting, result


def with_outages(scenario: Scenario, outages: Sequence[OutagePeriod]) -> Scenario:
    """Apply the outages. One that begins today also ends last night's shift."""
    today = scenario.start_date + timedelta(present_day(scenario))
    return apply_outages(
        scenario,
        [o._replace(first_day=scenario.start_date) if o.first_day == today else o for o in outages],
    )


def is_past(scenario: Scenario, trip: CommittedTrip) -> bool:
    """Whether the trip's day has passed, and its shift with it."""
    day = (trip.spec.date - scenario.start_date).days
    return day < 0 or (day < present_day(scenario) and _is_shift_over(scenario, trip))


def _fit_dispatched(
    scenario: Scenario, dispatched: Sequence[CommittedTrip], is_live: bool
) -> Fitting:
    """List the trips that keep the rules. Counting one can make others break a rule in turn."""
    causes = {
        trip.key: TripDoesNotFitError("its day has passed")
        for trip in dispatched
        if is_past(scenario, trip)
    }
    while True:
        listed = [trip for trip in dispatched if trip.key not in causes]
        counted = [trip for trip in dispatched if trip.key in causes]
        left = apply_outages(scenario, list(_busy_vehicles(scenario, dispatched, causes)))
        left = with_orders_left(with_visits_left(left, listed, counted), listed, counted)
        left = left if is_continuous(left) else before_todays_drops(left, listed)
        fitting = Fitting(with_fuel_in_transit(left, counted), is_live=is_live)
        for trip in listed:
            try:
                fitting.add(trip, _as_driven(fitting, trip))
            except TripDoesNotFitError as error:
                causes[trip.key] = error
        if len(fitting.fixed) == len(listed):
            fitting.counted = {key: str(cause) for key, cause in causes.items()}
            return fitting


def _as_driven(fitting: Fitting, dispatched: CommittedTrip) -> Trip:
    """The trip, timed so that what it has delivered lies in the past. Or `TripDoesNotFitError`."""
    builder, is_completed = fitting.builder, dispatched.reason is CommitReason.COMPLETED
    trip = make_trip(builder, dispatched.spec, dispatched.started)
    seen = _stops_seen(dispatched)
    if cause := fitting.violation(dispatched, trip, ignore=[Rule.TANK_CAPACITY, Rule.MAX_VISITS]):
        if not is_completed:
            raise TripDoesNotFitError(cause)
        trip = _moved(trip, 0, len(trip.stops))  # only that it used up a trip still matters
    elif is_completed or (seen and is_continuous(builder.scenario)):
        times = builder.time_trip(trip)
        done = times.arrival if is_completed else times.stops[seen - 1].unloading + 1
        if (overrun := done - start_on(builder.scenario, dispatched.spec.date)) > 0:
            trip = _moved(trip, times.loading - overrun, seen)
    if not is_completed:
        trip = fitting.held_back(dispatched, trip, waits=_WAITS_FOR_ROOM)
    if cause := fitting.violation(dispatched, trip, ignore=[Rule.TANK_CAPACITY]):
        raise TripDoesNotFitError(cause)
    if seen and is_continuous(builder.scenario):
        last = builder.time_trip(trip).stops[seen - 1].unloading
        if not fitting.has_landed(dispatched, last):
            raise _TooEarlyError("it has unloaded sooner than its shift and times allow")
    if cause := fitting.violation(dispatched, trip):
        raise TripDoesNotFitError(cause)
    return trip


def _stops_seen(trip: CommittedTrip) -> int:
    """How many stops are known to be made: up to the last whose fuel the levels show."""
    if trip.reason is CommitReason.COMPLETED:
        return len(trip.spec.stops)
    to_come, seen = dict(trip.coming), 0
    for number, stop in reversed(list(enumerate(trip.spec.stops, 1))):
        for key, quantity in quantities_by_tank([stop]).items():
            to_come[key] = to_come.get(key, 0) - quantity
            if to_come[key] < -TOLERANCE:
                seen = max(seen, number)
    return seen


def _moved(trip: Trip, loading: float, stops_made: int) -> Trip:
    """A started trip that loaded at an earlier minute, and did not wait at the stops it made."""
    stops = [
        stop.model_copy(update={"not_before": None}) if i < stops_made else stop
        for i, stop in enumerate(trip.stops)
    ]
    started = trip.started and to_clock(max(0, math.floor(loading)))
    return trip.model_copy(update={"started": started, "not_before": None, "stops": stops})


def _busy_vehicles(
    scenario: Scenario,
    dispatched: Sequence[CommittedTrip],
    causes: Mapping[str, TripDoesNotFitError],
) -> Iterator[OutagePeriod]:
    """The vehicles that get no other work on a counted trip's day, as their hours are unknown."""
    for trip in dispatched:
        spec = trip.spec
        if trip.key not in causes or not (vehicle_type := _vehicle_type(scenario, trip)):
            continue
        start = start_on(scenario, spec.date)
        is_back = trip.reason is CommitReason.COMPLETED or (
            trip.returns_at is not None and minutes_since(spec.date, trip.returns_at) <= start
        )
        if is_back and _is_shift_over(scenario, trip):
            continue
        is_completed = trip.reason is CommitReason.COMPLETED
        if is_completed or (is_back and isinstance(causes[trip.key], _TooEarlyError)):
            route = spec.itinerary[:-1]
            made = sum(other.spec.itinerary[:-1] == route for other in dispatched)
            has_hours = vehicle_type.breaks or vehicle_type.max_driving_minutes
            has_begun = to_minutes(shifts_of(vehicle_type)[spec.shift - 1][0]) < start
            if made < vehicle_type.max_trips and not (has_hours and has_begun):
                continue
        yield OutagePeriod(spec.vehicle_type, spec.vehicle, spec.date, spec.date)


def _vehicle_type(scenario: Scenario, trip: CommittedTrip) -> VehicleType | None:
    return next((t for t in scenario.vehicle_types if t.code == trip.spec.vehicle_type), None)


def _is_shift_over(scenario: Scenario, trip: CommittedTrip) -> bool:
    vehicle_type, spec = _vehicle_type(scenario, trip), trip.spec
    if not vehicle_type or spec.shift > len(shifts := shifts_of(vehicle_type)):
        return True
    return to_minutes(shifts[spec.shift - 1][1]) <= start_on(scenario, spec.date)
