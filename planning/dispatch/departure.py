"""Dispatch a trip, take that back, or cancel it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import partial

from django.contrib.auth.models import User
from django.utils import timezone

from access.changelog import Action, difference
from core.preconditions import conditional_write
from planning.choices import TripState
from planning.dispatch.reported import past_time
from planning.exceptions import RefusedError
from planning.models import Consignment, Plan, Trip
from planning.models.orders import touching_orders
from planning.plans.draft import PlanDraft
from planning.plans.in_force.check import check_trips
from planning.plans.in_force.findings import FindingKind
from planning.plans.in_force.supply import supply_findings
from planning.plans.optimistic import Pending, Step, optimistic
from planning.plans.order_checks import unwanted_drops
from planning.plans.validators import reload_trip, reload_trips, require_in_service, require_planned
from planning.plans.warnings import warn_of_lost_fuel

Reasons = dict[Trip, list[str]]  # against a change of each trip
_Obstacles = Mapping[int, list[str]]  # the same, by consignment

# A dispatch that is recorded later than this may have delivered, and filled its own tanks.
_MAX_REPORTING_DELAY = timedelta(minutes=15)


def dispatch_trip(trip: Trip, user: User | None = None, *, at: datetime | None = None) -> None:
    """Record that loading began, by default now. Doing it again changes nothing.

    Raises `RefusedError` if the trip breaks a rule of the network as it is now.
    """
    for reasons in dispatch_all([trip], user, at).values():
        raise RefusedError(*reasons)


def dispatch_all(trips: Sequence[Trip], user: User | None, at: datetime | None) -> Reasons:
    """Dispatch all of these trips, or else none, and return the reasons against that."""
    return _dispatch(trips, user, at, _obstacles(trips, at))


def _obstacles(trips: Iterable[Trip], at: datetime | None) -> _Obstacles:
    """The checks that may store new outlooks, and so cannot be among those of `_dispatch`."""
    skipped = {FindingKind.OUT_OF_SERVICE, FindingKind.SUPPLY, FindingKind.ORDER}
    if (at := past_time("at", at)) < timezone.now() - _MAX_REPORTING_DELAY:
        skipped.add(FindingKind.NO_ROOM)
    check = check_trips([trip.consignment_id for trip in trips], at)
    return {
        consignment: [f.message for f in found if f.prevents_dispatch and f.kind not in skipped]
        for consignment, found in check.by_consignment.items()
    }


@optimistic
def _dispatch(
    trips: Sequence[Trip], user: User | None, at: datetime | None, obstacles: _Obstacles
) -> Pending[Reasons]:
    at, rows = past_time("at", at), reload_trips(trips)
    versions = Trip.objects.to_dispatch().filter(consignment__in=[r.consignment_id for r in rows])
    in_force = {row.consignment_id: row for row in versions}
    refused, leaving = Reasons(), dict[Trip, Trip]()
    for row in rows:
        if row.state != TripState.DISPATCHED:
            try:
                leaving[_version_to_load(row, in_force.get(row.consignment_id), at)] = row
            except RefusedError as refusal:
                refused[row] = refusal.reasons
    refused |= {leaving[t]: why for t, why in _faults(list(leaving), at, obstacles).items()}
    if refused or not leaving:
        return Pending(refused)
    for trip in leaving:
        trip.consignment.sent_as = trip

    @touching_orders()
    def write() -> None:
        consignments = [trip.consignment for trip in leaving]
        Consignment.objects.bulk_update(consignments, ["sent_as"])
        Consignment.objects.filter(pk__in=[each.pk for each in consignments]).update(
            state=TripState.DISPATCHED, dispatched_at=at
        )
        for trip in leaving:
            trip.log_action(Action.DISPATCHED, user)

    return Pending(refused, (write,))


def _version_to_load(trip: Trip, in_force: Trip | None, at: datetime) -> Trip:
    require_planned(trip)
    current = in_force or version_in_force(trip)
    if (spec := current.spec()).mark != trip.spec().mark:
        raise RefusedError(f"The plan in force has changed trip {trip.pk}. It is now {current.pk}.")
    for day in sorted({spec.date, max(spec.date, timezone.localdate(at))}):
        require_in_service(spec, day)
    return current


def _faults(trips: list[Trip], at: datetime, obstacles: _Obstacles) -> Reasons:
    """What stands against these trips if all of them leave. Unwanted fuel hides other faults."""
    faults = {trip: list(obstacles.get(trip.consignment_id, [])) for trip in trips}
    for finding in supply_findings(trips, at):
        faults[finding.trip].append(finding.message)
    unwanted = defaultdict(list)
    for drop in unwanted_drops(trips):
        unwanted[drop.trip].append(str(drop))
    advice = "Plan again, or take the stop out of the trip."
    faults |= {trip: [*reasons, advice] for trip, reasons in unwanted.items()}
    return {trip: reasons for trip, reasons in faults.items() if reasons}


@conditional_write()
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


@conditional_write()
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


@optimistic
def cancel_trip(trip: Trip, user: User | None = None) -> Pending[None]:
    """Cancel a trip of the plan in force, or a dispatched one that has loaded nothing.

    The plan in force is costed again without it, and the next replan makes up for it.
    """
    trip = reload_trip(trip)
    if trip.state == TripState.CANCELLED:
        return Pending(None)
    if trip.state != TripState.DISPATCHED:
        require_planned(trip)
        version_in_force(trip)
    _require_no_stop_made(trip)
    plan = Plan.objects.in_force()
    steps = _take_out(plan, trip.consignment_id, user) if plan else []

    @touching_orders()
    def write() -> None:
        trip.mark_cancelled(user)
        for step in steps:
            step()

    return Pending(None, (write,))


def _take_out(plan: Plan, consignment: int, user: User | None) -> list[Step]:
    """The steps that take a cancelled consignment out of a plan."""
    if listed := Trip.objects.listed_in(plan).filter(consignment=consignment).first():
        draft = PlanDraft.of(plan)
        edit = draft.without(listed).to_pending(f"Cancelled the {listed.spec()}.", user)
        if not draft.has_landed(listed):
            return [edit.write]
        return [edit.write, partial(warn_of_lost_fuel, plan, listed)]
    counted = Trip.objects.counted_by(plan).filter(consignment=consignment).first()
    return [partial(warn_of_lost_fuel, plan, counted)] if counted else []


def version_in_force(trip: Trip) -> Trip:
    """The plan in force's version of a planned trip. Raises `RefusedError` if it has none."""
    if current := Trip.objects.to_dispatch().filter(consignment=trip.consignment_id).first():
        return current
    plan = trip.route.plan
    raise RefusedError(f"{trip} is not in the plan in force. {plan} is {plan.state}.")


def _require_no_stop_made(trip: Trip) -> None:
    if made := sorted(trip.consignment.stops_made()):
        raise RefusedError(f"The truck has been to {', '.join(made)}. Complete the trip instead.")
