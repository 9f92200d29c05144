"""Send a trip on its way, call it off, or take its truck off the road."""

from datetime import date, datetime, timedelta

from django.contrib.auth.models import User
from django.utils import timezone

from access.changelog import Action
from network.models import Vehicle, VehicleType
from planning.commitments.loads import spell_date
from planning.lifecycle.in_force import counted_by, downtimes, plan_in_force, trips_to_dispatch
from planning.lifecycle.pinning import require_planned
from planning.lifecycle.refusing import InputError, RefusedError, one_at_a_time
from planning.lifecycle.revising import Draft
from planning.lifecycle.rows import afresh, load_of, log_trip
from planning.lifecycle.warning import warn_of_lost_fuel
from planning.models import Outage, Trip, TripState

# A driver's device may run a little ahead of the server.
_CLOCK_SLACK = timedelta(minutes=5)
_EARLIEST_YEAR = 1900  # as for readings


@one_at_a_time()
def dispatch(trip: Trip, user: User | None = None, *, at: datetime | None = None) -> None:
    """Record that loading began, by default now. Saying so again changes nothing."""
    trip, at = afresh(trip), not_in_future("at", at)
    consignment = trip.consignment
    if trip.state == TripState.DISPATCHED:
        return
    require_planned(trip)
    current = version_in_force(trip)
    if (load := load_of(current)).mark != load_of(trip).mark:
        raise RefusedError(
            f"The plan in force has changed {str(trip).lower()}. It is now {current.pk}."
        )
    for day in sorted({load.date, max(load.date, timezone.localdate(at))}):
        if any(down.covers(load.vehicle_type, load.vehicle, day) for down in downtimes(day)):
            raise RefusedError(f"{load.vehicle} is out of service on {spell_date(day)}.")
    consignment.state, consignment.sent_as = TripState.DISPATCHED, current
    consignment.dispatched_at, consignment.dispatched_by = at, user
    consignment.save()
    log_trip(Action.DISPATCHED, current, user)


@one_at_a_time()
def cancel(trip: Trip, user: User | None = None) -> None:
    """Call off a trip of the plan in force, or one under way. None of its fuel will arrive.

    The plan in force is costed again without it, and the next replan makes up for it.
    """
    trip = afresh(trip)
    consignment = trip.consignment
    if trip.state == TripState.CANCELLED:
        return
    if trip.state != TripState.DISPATCHED:
        require_planned(trip)
        version_in_force(trip)
    consignment.state = TripState.CANCELLED
    consignment.cancelled_at, consignment.cancelled_by = timezone.now(), user
    consignment.save()
    log_trip(Action.CANCELLED, trip, user)
    if plan := plan_in_force():
        draft = Draft.of(plan)
        if listed := next((r for r in draft.rows if r.consignment_id == consignment.pk), None):
            draft.without(listed).save(f"Cancelled the {load_of(listed)}.", user)
        elif counted := counted_by(plan).filter(consignment=consignment).first():
            warn_of_lost_fuel(plan, load_of(counted))


def take_out_of_service(
    vehicle: Vehicle | tuple[VehicleType, int],
    first_day: date,
    last_day: date | None = None,
    reason: str = "",
) -> Outage:
    """For a named vehicle, or one by its type and number. Raises Django's `ValidationError`."""
    outage = Outage(first_day=first_day, last_day=last_day, reason=reason)
    if isinstance(vehicle, Vehicle):
        outage.vehicle_type, outage.vehicle = vehicle.vehicle_type, vehicle
    else:
        outage.vehicle_type, outage.vehicle_number = vehicle
    outage.full_clean()
    outage.save()
    return outage


def version_in_force(trip: Trip) -> Trip:
    if current := trips_to_dispatch().filter(consignment=trip.consignment_id).first():
        return current
    plan = trip.route.plan
    raise RefusedError(f"{trip} is not in the plan in force. {plan} is {plan.state}.")


def not_in_future(field: str, when: datetime | None) -> datetime:
    now = timezone.now()
    if when and when > now + _CLOCK_SLACK:
        raise InputError(field, "This time is in the future.")
    if when and when.year < _EARLIEST_YEAR:
        raise InputError(field, f"This time is before {_EARLIEST_YEAR}.")
    return min(when or now, now)
