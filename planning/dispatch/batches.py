"""Dispatch or complete many trips at once: all of them, or none."""

from collections.abc import Sequence
from datetime import datetime

from django.contrib.auth.models import User
from django.db.models import prefetch_related_objects
from django.utils import timezone

from planning.choices import TripState
from planning.clock import to_datetime
from planning.dispatch.completion import Completion, save_completions
from planning.dispatch.deliveries import follow_orders
from planning.dispatch.departure import Reasons, dispatch_all
from planning.exceptions import RefusedError
from planning.forecasting.expected_times import expected_times
from planning.models import Trip
from planning.plans.optimistic import Pending, optimistic
from planning.plans.validators import reload_trips


def dispatch_trips(
    trips: Sequence[Trip], user: User | None = None, *, at: datetime | None = None
) -> None:
    """Dispatch the trips. Raises `RefusedError` with each trip's reasons."""
    _refuse_if_any(dispatch_all(trips, user, at))


def complete_trips(trips: Sequence[Trip], user: User | None = None) -> None:
    """Complete the trips as planned, or as their stops were reported.

    Each was back when it was expected, so that an evening's paperwork does not date every drop
    in the evening.
    """
    follow_orders(_complete(trips, user), user)


@optimistic
def _complete(trips: Sequence[Trip], user: User | None) -> Pending[set[str]]:
    """The result has the codes of the orders that they served."""
    rows = [row for row in reload_trips(trips) if row.state != TripState.COMPLETED]
    prefetch_related_objects(rows, "consignment__actual_drops", "consignment__actual_loads")
    back, refused, completions = expected_returns(rows), Reasons(), dict[int, Completion]()
    for row in rows:
        earliest = row.consignment.dispatched_at or back[row]
        reported = [drop.delivered_at for drop in row.consignment.actual_drops.all()]
        at = min(max(earliest, back[row], *reported), timezone.now())
        try:
            if row.consignment_id not in completions:  # as another plan's version of the trip
                completions[row.consignment_id] = Completion(row, at=at)
        except RefusedError as refusal:
            refused[row] = refusal.reasons
    _refuse_if_any(refused)
    done = list(completions.values())
    orders = {code for each in done for code in each.orders}
    return Pending(orders, (lambda: save_completions(done, user),))


def expected_returns(trips: Sequence[Trip]) -> dict[Trip, datetime]:
    late = expected_times({trip.route_id for trip in trips})
    return {trip: to_datetime(trip.route.date, late.get(trip.pk, trip).arrival) for trip in trips}


def _refuse_if_any(refused: Reasons) -> None:
    if refused:
        trips = sorted(refused, key=Trip.loads_at)
        raise RefusedError(*(f"The {trip.spec()}: {' '.join(refused[trip])}" for trip in trips))
