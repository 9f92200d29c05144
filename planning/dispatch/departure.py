"""Dispatch a trip, take that back, or cancel it."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from access.changelog import Action, difference
from planning.choices import TripState
from planning.dispatch.reported import past_time
from planning.exceptions import RefusedError
from planning.models import Plan, Trip
from planning.models.orders import touching_orders
from planning.plans.draft import PlanDraft
from planning.plans.in_force.check import check_trips
from planning.plans.in_force.findings import FindingKind
from planning.plans.in_force.supply import supply_findings
from planning.plans.order_checks import require_ordered
from planning.plans.storage import warn_of_lost_fuel
from planning.plans.validators import reload_trip, require_in_service, require_planned

Obstacles = Mapping[int, list[str]]  # by consignment, the reasons against dispatching it

# A dispatch that is recorded later than this may have delivered, and filled its own tanks.
_MAX_REPORTING_DELAY = timedelta(minutes=15)


def dispatch_trip(trip: Trip, user: User | None = None, *, at: datetime | None = None) -> None:
    """Record that loading began, by default now. Doing it again changes nothing.

    Raises `RefusedError` if the trip breaks a rule of the network as it is now.
    """
    obstacles = check_before_dispatch([trip], at)
    with transaction.atomic(), touching_orders():
        record_dispatch(trip, user, at, obstacles)


def check_before_dispatch(trips: Iterable[Trip], at: datetime | None) -> Obstacles:
    """The slow checks, which need not hold the write lock. `record_dispatch` makes the others."""
    skipped = {FindingKind.OUT_OF_SERVICE, FindingKind.SUPPLY, FindingKind.ORDER}
    if (at := past_time("at", at)) < timezone.now() - _MAX_REPORTING_DELAY:
        skipped.add(FindingKind.NO_ROOM)
    check = check_trips([trip.consignment_id for trip in trips], at)
    return {
        consignment: [f.message for f in found if f.prevents_dispatch and f.kind not in skipped]
        for consignment, found in check.by_consignment.items()
    }


def record_dispatch(
    trip: Trip, user: User | None, at: datetime | None, obstacles: Obstacles
) -> None:
    """Dispatch a trip, inside a transaction and `touching_orders`."""
    trip, at = reload_trip(trip), past_time("at", at)
    consignment = trip.consignment
    if trip.state == TripState.DISPATCHED:
        return
    require_planned(trip)
    current = version_in_force(trip)
    if (spec := current.spec()).mark != trip.spec().mark:
        raise RefusedError(f"The plan in force has changed trip {trip.pk}. It is now {current.pk}.")
    for day in sorted({spec.date, max(spec.date, timezone.localdate(at))}):
        require_in_service(spec, day)
    require_ordered(current)
    shortages = [finding.message for finding in supply_findings([current], at)]
    if reasons := [*obstacles.get(consignment.pk, []), *shortages]:
        raise RefusedError(*reasons)
    consignment.state, consignment.sent_as = TripState.DISPATCHED, current
    consignment.dispatched_at = at
    consignment.save()
    current.log_action(Action.DISPATCHED, user)


@transaction.atomic
def start_loading(trip: Trip, user: User | None = None, *, at: datetime | None = None) -> None:
    """Record when a trip that was dispatched in advance really began to load, by default now."""
    trip, at = reload_trip(trip), past_time("at", at)
    consignment = trip.consignment
    if trip.state != TripState.DISPATCHED:
        raise RefusedError(f"{trip} is {trip.state}, and not under way.")
    if made := sorted(consignment.stops_made()):
        raise RefusedError(f"The truck has already been to {', '.join(made)}.")
    if at != consignment.dispatched_at:
        differences = [difference("dispatched_at", consignment.dispatched_at, at)]
        consignment.dispatched_at = at
        consignment.save()
        trip.log_action(Action.CHANGED, user, differences=differences)


@transaction.atomic
@touching_orders()
def recall_trip(trip: Trip, user: User | None = None) -> None:
    """Take a dispatch back, as if it had not been made. Doing it again changes nothing."""
    trip = reload_trip(trip)
    consignment = trip.consignment
    if trip.state == TripState.PLANNED:
        return
    if trip.state != TripState.DISPATCHED:
        raise RefusedError(f"{trip} is already {trip.state}.")
    _require_no_stop_made(trip)
    differences = [
        difference("state", TripState.DISPATCHED, TripState.PLANNED),
        difference("dispatched_at", consignment.dispatched_at, None),
    ]
    consignment.state, consignment.sent_as = TripState.PLANNED, None
    consignment.dispatched_at = None
    consignment.save()
    trip.log_action(Action.CHANGED, user, differences=differences)


@transaction.atomic
@touching_orders()
def cancel_trip(trip: Trip, user: User | None = None) -> None:
    """Cancel a trip of the plan in force, or a dispatched one that has loaded nothing.

    The plan in force is costed again without it, and the next replan makes up for it.
    """
    trip = reload_trip(trip)
    consignment = trip.consignment
    if trip.state == TripState.CANCELLED:
        return
    if trip.state != TripState.DISPATCHED:
        require_planned(trip)
        version_in_force(trip)
    _require_no_stop_made(trip)
    consignment.state, consignment.cancelled_at = TripState.CANCELLED, timezone.now()
    consignment.save()
    trip.log_action(Action.CANCELLED, user)
    if plan := Plan.objects.in_force():
        draft = PlanDraft.of(plan)
        if listed := next((r for r in draft.rows if r.consignment_id == consignment.pk), None):
            draft.without(listed).save(f"Cancelled the {listed.spec()}.", user)
            if draft.has_landed(listed):
                warn_of_lost_fuel(plan, listed)
        elif counted := Trip.objects.counted_by(plan).filter(consignment=consignment).first():
            warn_of_lost_fuel(plan, counted)


def version_in_force(trip: Trip) -> Trip:
    """The plan in force's version of a planned trip. Raises `RefusedError` if it has none."""
    if current := Trip.objects.to_dispatch().filter(consignment=trip.consignment_id).first():
        return current
    plan = trip.route.plan
    raise RefusedError(f"{trip} is not in the plan in force. {plan} is {plan.state}.")


def _require_no_stop_made(trip: Trip) -> None:
    if made := sorted(trip.consignment.stops_made()):
        raise RefusedError(f"The truck has been to {', '.join(made)}. Complete the trip instead.")
