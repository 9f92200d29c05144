"""What a driver may see and do: the trips of their own truck, from today to tomorrow."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone

from core.formatting import format_day
from network.models import Station
from planning.choices import TripState
from planning.clock import to_datetime
from planning.dispatch.completion import complete_trip, report_stop
from planning.dispatch.departure import dispatch_trip, start_loading
from planning.exceptions import RefusedError
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Driver, Trip
from planning.models.trips import TripQuerySet

# How long before its loading time a driver may begin a trip of the next date.
_MAX_EARLY = timedelta(hours=3)
_NIGHT_ENDS = timedelta(hours=12)  # after midnight; until then, last night's trips are shown


def driver_of(user: Any) -> Driver | None:
    return Driver.objects.select_related("vehicle_type", "vehicle").filter(user=user).first()


def trips_of(driver: Driver | None) -> TripQuerySet:
    """The truck's trips that are under way, planned until tomorrow, or were completed today."""
    if driver is None:
        return Trip.objects.none()
    now = present_moment()
    today = timezone.localdate(now)
    truck = Q(route__vehicle_code=driver.vehicle_name)
    if not driver.vehicle:  # a plan names such a vehicle only while its type has an outage
        truck |= Q(route__vehicle_code="", route__vehicle=driver.vehicle_number)
    truck &= Q(route__vehicle_type=driver.vehicle_type.code)
    days = Q(route__date__range=(today, today + timedelta(1)))
    if now - to_datetime(today) < _NIGHT_ENDS:
        days |= Q(route__date=today - timedelta(1), arrival__gt="24:00")
    departed = Trip.objects.dispatched(completed_since=to_datetime(today))
    shown = Q(pk__in=departed.values("pk")) | Q(
        pk__in=Trip.objects.to_dispatch().filter(days).values("pk")
    )
    trips = Trip.objects.with_stops().prefetch_related("consignment__actual_drops")
    return trips.filter(truck, shown).order_by("route__date", "loading", "pk")


def stations_of(trips: Sequence[Trip]) -> dict[str, Station]:
    """By code, the trips' stations as they are now, with their addresses and notes."""
    codes = {stop.station for trip in trips for stop in trip.stops.all()}
    return Station.objects.in_bulk(codes, field_name="code")


def may_start(trip: Trip) -> bool:
    now = present_moment()
    is_due = trip.route.date <= timezone.localdate(now) or trip.loads_at() - now <= _MAX_EARLY
    return is_due or bool(trip.consignment.stops_made())


def start_trip(trip: Trip, user: Any) -> None:
    """Record that a driver begins to load. They may not begin a later day's trip."""
    _require_due(trip)
    if trip.state == TripState.DISPATCHED:
        start_loading(trip, user)
    else:
        dispatch_trip(trip, user)


def record_stop(trip: Trip, station: str, user: Any, **report: Any) -> None:
    """Record a stop for its driver. A trip that was dispatched in advance must be due."""
    _require_due(trip)
    report_stop(trip, station, user, **report)


def finish_trip(trip: Trip, user: Any, **report: Any) -> None:
    """Complete a trip for its driver, once each stop is reported. A repeat changes nothing."""
    if trip.consignment.completed_at:
        return
    made = trip.consignment.stops_made()
    if left := [stop.station for stop in trip.stops.all() if stop.station not in made]:
        raise RefusedError(f"First record what you delivered at {', '.join(left)}.")
    complete_trip(trip, user, **report)


def _require_due(trip: Trip) -> None:
    if not may_start(trip):
        raise RefusedError(f"This trip is for {format_day(trip.route.date)}.")
