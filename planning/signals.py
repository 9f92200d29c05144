"""Receivers that store a finished run's plan, and protect the codes of trips under way."""

from typing import Any

from django.core.exceptions import ValidationError

from network.models import Station, Tank, Vehicle, VehicleType
from planning.models import ActualDrop, Disposition, Order, Replan, Trip
from planning.orders.alerts import alert_of_unmet_orders
from planning.plans.proposals import Proposal
from solver.engine import Plan
from solver.models import Run


def prepare_to_store(run: Run, result: object, **signal: object) -> Proposal | None:
    """Do the slow part of storing a plan, before the run's last transaction."""
    return Proposal(run, result) if isinstance(result, Plan) else None


def store_result(run: Run, result: object, prepared: Any = (), **signal: object) -> None:
    if isinstance(result, Plan):
        proposal = dict(prepared).get(prepare_to_store)  # or what it raised
        plan = (proposal if isinstance(proposal, Proposal) else Proposal(run, result)).save()
        if Replan.objects.of_plan(plan):
            alert_of_unmet_orders(plan)


def protect_codes_in_use(stored: object, **signal: Any) -> None:
    """Refuse to change a code that a trip under way uses.

    Its deliveries would reach no tank, or its truck would seem free for other work.
    """
    match stored:
        case Station():
            names = {"stops__station": stored.code}
        case Tank():
            names = {"stops__station": stored.station.code, "stops__drops__tank": stored.code}
        case VehicleType():
            names = {"route__vehicle_type": stored.code}
        case Vehicle():
            type_code = stored.vehicle_type.code
            names = {"route__vehicle_type": type_code, "route__vehicle_code": stored.code}
        case _:
            return
    if trip := Trip.objects.dispatched().filter(**names).first():
        message = (
            f"It cannot be renamed or moved while the {trip.spec()} is under way."
            " Complete or cancel that first."
        )
        raise ValidationError({"code": ValidationError(message, "in_use")})


def release_order_code(instance: Order, **signal: Any) -> None:
    """Keep a deleted order's deliveries from counting for a later order with the same code."""
    for model in (ActualDrop, Disposition):
        model.objects.filter(order=instance.code).update(order="")
