"""When late trucks are expected: a delay moves a trip's later stops, and its route's next trips."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import NamedTuple

from django.db.models import prefetch_related_objects
from django.utils import timezone

from planning.choices import TripState
from planning.clock import minute_on
from planning.forecasting.network_forecast import is_live
from planning.models import Trip
from solver.engine import LAST_MINUTE, to_clock, to_minutes

_MIN_DELAY = 5  # minutes; less is not worth a dispatcher's attention


class StopTimes(NamedTuple):
    arrival: str
    unloading: str
    departure: str


class ExpectedTimes(NamedTuple):
    """A late trip's times, in the form of its planned ones."""

    delay: int  # in minutes, at the next thing that the truck has to do
    loading: str
    departure: str
    stops: dict[str, StopTimes]  # by station
    arrival: str


def expected_times(routes: Collection[int]) -> dict[int, ExpectedTimes]:
    """By id, the late trips of these routes.

    In a network that is planned as entered, no time passes and no trip is late.
    """
    begun = Trip.objects.filter(route__in=routes).exclude(consignment__dispatched_at=None)
    trips = Trip.objects.filter(route__in=begun.values("route")).exclude(sequence=None)
    trips = trips.select_related("route", "consignment").prefetch_related("stops")
    if not (rows := list(trips.prefetch_related("consignment__actual_drops"))) or not is_live():
        return {}
    by_route = groupby(rows, lambda trip: trip.route_id)
    return {pk: times for _, route in by_route for pk, times in _along_route(route)}


def show_expected_times(trips: Collection[Trip]) -> dict[int, int]:
    """Put the expected times into these rows, which must not be saved. Return the delays, by id."""
    late = expected_times({trip.route_id for trip in trips})
    for trip in trips:
        if (times := late.get(trip.pk)) is None:
            continue
        start = to_minutes(times.loading) - to_minutes(trip.loading)
        trip.breaks = [_moved_break(pause, trip, times) for pause in trip.breaks]
        trip.waits = [] if start else trip.waits
        trip.loading, trip.departure, trip.arrival = times.loading, times.departure, times.arrival
        for stop in trip.stops.all():
            stop.arrival, stop.unloading, stop.departure = times.stops[stop.station]
    return {pk: times.delay for pk, times in late.items()}


def days_overdue(trips: Collection[Trip], at: datetime) -> dict[Trip, timedelta]:
    """By how many whole days each planned trip is put off, if it loads no earlier than `at`."""
    late, today = dict.fromkeys(trips, timedelta()), timezone.localdate(at)
    passed = [t for t in trips if t.state == TripState.PLANNED and t.loads_at().date() < today]
    if passed and is_live():
        late |= {trip: today - trip.loads_at().date() for trip in passed}
    return late


def late_return(departed: Sequence[Trip]) -> int:
    """The minute at which a truck is back from these trips of its route. 0 unless it is late."""
    prefetch_related_objects(departed, "consignment__actual_drops")
    late = dict(_along_route(departed))
    under_way = (t.pk for t in departed if t.state == TripState.DISPATCHED and t.pk in late)
    return max((to_minutes(late[pk].arrival) for pk in under_way), default=0)


def _along_route(trips: Iterable[Trip]) -> Iterator[tuple[int, ExpectedTimes]]:
    free_at = 0.0  # the minute at which the truck can begin its next trip
    for trip in trips:
        consignment, day = trip.consignment, trip.route.date
        if trip.state == TripState.CANCELLED:
            continue
        began = minute_on(day, consignment.dispatched_at) if consignment.dispatched_at else 0
        has_shown_its_pace = consignment.completed_at or consignment.stops_made()
        times = _drive(trip, began if has_shown_its_pace else max(began, free_at))
        if times:
            yield trip.pk, times
        if consignment.completed_at:
            free_at = 0 if consignment.broke_down else minute_on(day, consignment.completed_at)
        else:
            free_at = to_minutes(times.arrival) if times else 0


def _drive(trip: Trip, start: float) -> ExpectedTimes | None:
    """The trip's times if it can load from a minute on. None if it keeps to its plan."""
    ended = {
        drop.station: minute_on(trip.route.date, drop.delivered_at)
        for drop in trip.consignment.actual_drops.all()
        if trip.state == TripState.DISPATCHED
    }
    shown = first = delay = max(0, round(start) - to_minutes(trip.loading))
    stops = {}
    for stop in trip.stops.all():
        if stop.station in ended:
            shown = delay = max(0, round(ended[stop.station]) - to_minutes(stop.departure))
            arrival = _later(stop.arrival, delay)
        else:
            arrival = _later(stop.arrival, delay)
            delay = max(0, delay - _slack(trip, stop.arrival, stop.unloading))
        times = (_later(clock, delay) for clock in (stop.unloading, stop.departure))
        stops[stop.station] = StopTimes(arrival, *times)
    if max(first, shown) < _MIN_DELAY:
        return None
    loading, departure = _later(trip.loading, first), _later(trip.departure, first)
    shown = shown if shown >= _MIN_DELAY else 0
    return ExpectedTimes(shown, loading, departure, stops, _later(trip.arrival, delay))


def _slack(trip: Trip, arrival: str, unloading: str) -> int:
    """The minutes of a wait that a late truck can save: all but the driver's break."""
    breaks = (pause for pause in trip.breaks if arrival <= pause["start"] < unloading)
    rest = sum(to_minutes(pause["end"]) - to_minutes(pause["start"]) for pause in breaks)
    return max(0, to_minutes(unloading) - to_minutes(arrival) - rest)


def _moved_break(pause: dict[str, str], trip: Trip, times: ExpectedTimes) -> dict[str, str]:
    """A break, moved as far as the loading, unloading or return that follows it."""
    events = [
        (trip.loading, times.loading),
        *((stop.unloading, times.stops[stop.station].unloading) for stop in trip.stops.all()),
        (trip.arrival, times.arrival),
    ]
    planned, expected = next((each for each in events if pause["end"] <= each[0]), events[-1])
    delay = to_minutes(expected) - to_minutes(planned)
    return pause | {name: _later(pause[name], delay) for name in ("start", "end")}


def _later(clock: str, minutes: int) -> str:
    return to_clock(min(to_minutes(clock) + minutes, LAST_MINUTE))
