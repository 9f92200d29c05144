"""Compare planned trips with the orders as they are now, which may have changed since the run."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef

from core.formatting import format_quantity
from network.models import Tank
from planning.clock import format_moment, to_datetime
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Drop, Order, Plan, Trip
from planning.models.orders import METER_TOLERANCE
from solver.engine import TOLERANCE, LateOrder, UnfilledOrder

# An order that is due later can wait for the next plan.
URGENT_WITHIN = timedelta(days=2)
_ROUNDING = timedelta(minutes=1)  # a plan's times are whole minutes


class OrderDrop(NamedTuple):
    """A drop for an order, and when its unloading is planned to begin."""

    trip: Trip
    drop: Drop
    at: datetime


def order_drops(trips: Iterable[Trip]) -> dict[str, list[OrderDrop]]:
    """The drops of trips that were fetched with their stops, by order and in order of time."""
    found = [
        OrderDrop(trip, drop, to_datetime(trip.route.date, stop.unloading))
        for trip in trips
        for stop in trip.stops.all()
        for drop in stop.drops.all()
        if drop.order
    ]
    by_order = defaultdict(list)
    for each in sorted(found, key=lambda each: each.at):
        by_order[each.drop.order].append(each)
    return dict(by_order)


class UnwantedDrop(NamedTuple):
    """A planned drop that its order no longer asks for, or asks for only in part."""

    trip: Trip
    drop: Drop
    wanted: float
    cause: str  # a clause that follows "order X, which"

    def __str__(self) -> str:
        amount = f"{format_quantity(self.drop.quantity)} {self.trip.route.plan.unit}"
        vehicle = self.trip.route.vehicle_name
        return f"{vehicle} would take {amount} for order {self.drop.order}, which {self.cause}."


def unwanted_drops(trips: Iterable[Trip]) -> Iterator[UnwantedDrop]:
    """Check trips that are not dispatched. An order's earlier drops have the first claim."""
    if not (by_order := order_drops(trips)):
        return
    orders = Order.objects.with_progress().in_bulk(list(by_order), field_name="code")
    for code, drops in by_order.items():
        if (order := orders.get(code)) is None:
            yield from (UnwantedDrop(each.trip, each.drop, 0, "was deleted") for each in drops)
            continue
        left = order.quantity - order.delivered - order.on_the_road
        slack = order.delivered * METER_TOLERANCE + TOLERANCE
        for trip, drop, at in drops:
            if cause := _obstacle(order, drop, at):
                yield UnwantedDrop(trip, drop, 0, cause)
                continue
            if drop.quantity > left + slack:
                wanted = round(left, 6) if left > slack else 0
                amount = f"only {format_quantity(wanted)}" if wanted else "no"
                yield UnwantedDrop(trip, drop, wanted, f"needs {amount} more")
            left -= drop.quantity


def _obstacle(order: Order, drop: Drop, at: datetime) -> str | None:
    if order.cancelled:
        return "has been cancelled"
    if (order.tank.station.code, order.tank.code) != (drop.stop.station, drop.tank):
        return f"is now for {order.tank}"
    if order.earliest and at < order.earliest - _ROUNDING:
        return f"may not come before {format_moment(order.earliest)}"
    return None


class UnmetOrders(NamedTuple):
    """The orders that a plan itself reports, by code."""

    unfilled: dict[str, UnfilledOrder]
    late: dict[str, LateOrder]


def unmet_orders(plan: Plan) -> UnmetOrders:
    """Read them from the plan's document, without fetching the rest of that."""
    names = "unfilled_orders", "late_orders"
    edited = plan.edits.values_list(*(f"document__{name}" for name in names))
    solved: Any = Plan.objects.values_list(*(f"run__result__{name}" for name in names))
    unfilled, late = edited.last() or solved.get(pk=plan.pk)
    return UnmetOrders(
        {row["order"]: UnfilledOrder(**row) for row in unfilled or []},
        {row["order"]: LateOrder(**row) for row in late or []},
    )


class OrderNews(NamedTuple):
    """Something about an order that a proposal does not allow for."""

    message: str
    prevents_approval: bool


def order_news(plan: Plan) -> list[OrderNews]:
    """What has become of the orders since a proposal was made.

    Fuel that is no longer wanted prevents its approval, and so does a gap that cannot wait.
    """
    with_orders = Exists(Drop.objects.filter(stop__trip=OuterRef("pk")).exclude(order=""))
    relied_on = Trip.objects.listed_in(plan).planned(), Trip.objects.left_to_load(plan)
    planned = [trip for trips in relied_on for trip in trips.filter(with_orders)]
    news = [OrderNews(str(drop), True) for drop in unwanted_drops(planned)]
    if not (orders := list(Order.objects.outstanding().filter(tank__in=Tank.objects.in_use()))):
        return news
    drops, reported = order_drops(planned), unmet_orders(plan)
    end = to_datetime(plan.last_day, "24:00")
    urgent_until = min(end, present_moment() + URGENT_WITHIN)
    for order in orders:
        is_due = order.latest <= end if order.latest else not order.earliest or order.earliest < end
        if is_due and (gap := _gap(order, drops.get(order.code, []), reported, plan.unit)):
            news.append(OrderNews(gap, bool(order.latest and order.latest <= urgent_until)))
    return news


def conflicts_with_orders(plan: Plan) -> list[str]:
    """Reasons to refuse a plan, from orders that came or changed."""
    return [news.message for news in order_news(plan) if news.prevents_approval]


def _gap(order: Order, drops: list[OrderDrop], reported: UnmetOrders, unit: str) -> str | None:
    """How the drops fall short of an order, beyond what their plan reports."""
    due = f", which is due by {format_moment(order.latest)}" if order.latest else ""
    coming = order.on_the_road + sum(each.drop.quantity for each in drops)
    if order.code not in reported.unfilled and (lacking := order.lacking(coming)):
        return f"It lacks {format_quantity(lacking)} {unit} of order {order.code}{due}."
    if drops and is_late(order, drops[-1].at) and order.code not in reported.late:
        return f"It comes at {format_moment(drops[-1].at)} with order {order.code}{due}."
    return None


def is_late(order: Order, at: datetime) -> bool:
    return order.latest is not None and at > order.latest + _ROUNDING
