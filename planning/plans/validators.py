"""The checks that several changes to a trip share."""

from collections.abc import Sequence
from datetime import date

from core.formatting import format_day
from planning.choices import TripState
from planning.datatypes.trips import TripSpec
from planning.exceptions import RefusedError
from planning.models import Outage, Plan, Trip


def reload_trip(trip: Trip) -> Trip:
    """Read a trip again, with its stops, as a part of the change that needs it."""
    [row] = reload_trips([trip])
    return row


def reload_trips(trips: Sequence[Trip]) -> list[Trip]:
    """Like `reload_trip`, for many. They come in order of loading."""
    rows = Trip.objects.with_stops().in_bulk([trip.pk for trip in trips])
    if lost := [f"{trip} has been edited away." for trip in trips if trip.pk not in rows]:
        raise RefusedError(*lost)
    return sorted(rows.values(), key=Trip.loads_at)


def require_planned(trip: Trip) -> None:
    if trip.state != TripState.PLANNED:
        raise RefusedError(f"The {trip.spec()} is already {trip.state}.")


def editable_plan(plan: Plan) -> Plan:
    """Read a plan again, as a part of its edit."""
    plan = Plan.objects.select_related("run").get(pk=plan.pk)
    if not plan.is_open:
        raise RefusedError(f"{plan} is {plan.state}, and stays as it is.")
    return plan


def editable_trip(trip: Trip) -> Trip:
    """Read a trip and its plan again, as a part of their edit."""
    trip = reload_trip(trip)
    trip.route.plan = editable_plan(trip.route.plan)
    require_planned(trip)
    return trip


def require_in_service(spec: TripSpec, day: date) -> None:
    if any(o.covers(spec.vehicle_type, spec.vehicle, day) for o in Outage.objects.periods(day)):
        raise RefusedError(f"{spec.vehicle} is out of service on {format_day(day)}.")
