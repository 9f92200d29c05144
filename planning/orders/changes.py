"""What follows from a change to orders, wherever it was made."""

from collections.abc import Iterable

from django.contrib.auth.models import User

from access.changelog import logging_changes
from core.formatting import format_quantity
from planning.choices import OUTSTANDING_STATES
from planning.models import Order, Trip
from planning.models.orders import METER_TOLERANCE
from planning.plans.order_checks import order_drops
from planning.plans.order_edits import withdraw_unwanted_drops


@logging_changes()
def cancel_orders(orders: Iterable[Order]) -> list[Order]:
    """Cancel and return the orders that are outstanding. They must have their progress."""
    outstanding = [order for order in orders if order.state in OUTSTANDING_STATES]
    for order in outstanding:
        order.cancelled = True
        order.save(update_fields=["cancelled"])
    return outstanding


def follow_changes(codes: Iterable[str], user: User | None = None) -> list[str]:
    """Adjust the plan in force to changed orders. Return what the dispatcher should know.

    Call it after the transaction that changed them.
    """
    remarks = withdraw_unwanted_drops(user)
    on_the_road = order_drops(Trip.objects.dispatched())
    for order in Order.objects.with_progress().filter(code__in=on_the_road.keys() & set(codes)):
        if remark := surplus_on_the_road(order):
            trucks = {each.trip.route.vehicle_name for each in on_the_road[order.code]}
            remarks.append(f"Order {order}, on {' and '.join(sorted(trucks))}: {remark}")
    return remarks


def surplus_on_the_road(order: Order) -> str | None:
    """A warning, if trucks have left with more than the order now asks for."""
    if order.on_the_road > order.remaining + order.quantity * METER_TOLERANCE:
        return (
            f"{format_quantity(order.on_the_road)} are on the road, and"
            f" {format_quantity(order.remaining) if order.remaining else 'none'} are wanted."
            " Tell the driver, and complete the trip with what was really delivered."
        )
    return None


def is_deletable(order: Order) -> bool:
    """Whether no trip has carried any of the order, or is to. Another can only be cancelled."""
    return not (order.delivered or order.on_the_road or order.planned)
