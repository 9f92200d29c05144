"""The checks that several changes to a trip share."""

from datetime import date

from core.formatting import format_day
from planning.choices import TripState
from planning.datatypes.trips import TripSpec
from planning.exceptions import RefusedError
from planning.models import Outage, Plan, Trip


def reload_trip(trip: Trip) -> Trip:
    """Read a trip again, with its stops, inside the transaction that will change it."""
    if (row := Trip.objects.with_stops().filter(pk=trip.pk).first()) is None:
        raise RefusedError(f"{trip} has been edited away.")
    return row


def require_planned(trip: Trip) -> None:
    if trip.state != TripState.PLANNED:
        raise RefusedError(f"The {trip.spec()} is already {trip.state}.")


def editable_plan(plan: Plan) -> Plan:
    """Read a plan again, inside the transaction that will edit it."""
    plan = Plan.objects.select_related("run").get(pk=plan.pk)
    if not plan.is_open:
        raise RefusedError(f"{plan} is {plan.state}, and stays as it is.")
    return plan


def editable_trip(trip: Trip) -> Trip:
    """Read a trip and its plan again, inside the transaction that will edit them."""
    trip = reload_trip(trip)
    trip.route.plan = editable_plan(trip.route.plan)
    require_planned(trip)
    return trip


def require_in_service(spec: TripSpec, day: date) -> None:
    if any(o.covers(spec.vehicle_type, spec.vehicle, day) for o in Outage.objects.periods(day)):
        raise RefusedError(f"{spec.vehicle} is out of service on {format_day(day)}.")
