"""Pin and unpin trips. A pin holds while its plan is open, and later plans inherit it."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Max, QuerySet
from django.utils import timezone

from access.changelog import Action
from core.preconditions import conditional_write
from planning.choices import OPEN_STATES
from planning.exceptions import RefusedError
from planning.models import FixedTrip, Trip
from planning.plans.validators import reload_trip, require_planned


@conditional_write()
def pin_trip(trip: Trip) -> None:
    """Have every replan keep the trip as it is."""
    trip = reload_trip(trip)
    require_planned(trip)
    versions = Trip.objects.with_stops().filter(
        consignment=trip.consignment_id, route__plan__state__in=OPEN_STATES
    )
    same = [row.pk for row in versions if row.spec().mark == trip.spec().mark]
    if not same:
        raise RefusedError(f"{trip} is in no plan that is proposed or in force.")
    Trip.objects.filter(pk__in=same).update(pinned_at=pin_time(trip))
    if not trip.pinned_at:
        trip.log_action(Action.PINNED)


@conditional_write()
def unpin_trip(trip: Trip) -> None:
    """Let the next replan change or drop the trip."""
    trip = reload_trip(trip)
    if remove_pins(trip.consignment_id):
        trip.log_action(Action.UNPINNED)


@transaction.atomic
def delete_fixed_trips(fixed_trips: QuerySet[FixedTrip]) -> None:
    """Delete fixed trips, and unpin the trips that proposals have for them."""
    for consignment in fixed_trips.exclude(consignment=None).values_list("consignment", flat=True):
        remove_pins(consignment)
    fixed_trips.delete()


def remove_pins(consignment: int) -> bool:
    """Remove a consignment's pins and its fixed trip. Return whether there were any."""
    versions = Trip.objects.filter(consignment=consignment, route__plan__state__in=OPEN_STATES)
    pins = versions.exclude(pinned_at=None).update(pinned_at=None)
    fixed, _ = FixedTrip.objects.filter(consignment=consignment).delete()
    return bool(pins or fixed)


def pin_time(trip: Trip) -> datetime:
    """The time for a new pin: now, but after the trip's other pins if the clock was put back."""
    versions = Trip.objects.filter(consignment=trip.consignment_id)
    last = versions.aggregate(last=Max("pinned_at"))["last"]
    now = timezone.now()
    return max(now, last + timedelta(microseconds=1)) if last else now
