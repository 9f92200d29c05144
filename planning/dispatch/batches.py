"""Dispatch or complete many trips at once: all of them, or none."""

from collections.abc import Callable, Sequence
from datetime import datetime

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from planning.choices import TripState
from planning.clock import to_datetime
from planning.dispatch.completion import complete_trip
from planning.dispatch.departure import check_before_dispatch, record_dispatch
from planning.exceptions import RefusedError
from planning.forecasting.expected_times import expected_times
from planning.models import Trip
from planning.models.orders import touching_orders


def dispatch_trips(
    trips: Sequence[Trip], user: User | None = None, *, at: datetime | None = None
) -> None:
    """Dispatch the trips, in order of loading. Raises `RefusedError` with each trip's reasons."""
    obstacles = check_before_dispatch(trips, at)
    with transaction.atomic(), touching_orders():
        _for_each(trips, lambda trip: record_dispatch(trip, user, at, obstacles))


@transaction.atomic
def complete_trips(trips: Sequence[Trip], user: User | None = None) -> None:
    """Complete the trips as planned, or as their stops were reported.

    Each was back when it was expected, so that an evening's paperwork does not date every drop
    in the evening.
    """
    back = expected_returns(trips)

    def complete(trip: Trip) -> None:
        earliest = trip.consignment.dispatched_at or back[trip]
        reported = [drop.delivered_at for drop in trip.consignment.actual_drops.all()]
        complete_trip(trip, user, at=min(max(earliest, back[trip], *reported), timezone.now()))

    _for_each([trip for trip in trips if trip.state != TripState.COMPLETED], complete)


def expected_returns(trips: Sequence[Trip]) -> dict[Trip, datetime]:
    late = expected_times({trip.route_id for trip in trips})
    return {trip: to_datetime(trip.route.date, late.get(trip.pk, trip).arrival) for trip in trips}


def _for_each(trips: Sequence[Trip], change: Callable[[Trip], None]) -> None:
    reasons = []
    for trip in sorted(trips, key=Trip.loads_at):
        try:
            change(trip)
        except RefusedError as refusal:
            reasons.append(f"The {trip.spec()}: {' '.join(refusal.reasons)}")
    if reasons:
        raise RefusedError(*reasons)
