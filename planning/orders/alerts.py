"""Raise an alert for the orders that a new plan cannot meet, once for each order and trouble."""

import hashlib
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import F
from django.urls import reverse
from django.utils import timezone

from core.formatting import format_quantity
from network.models import Tank
from planning.alerts.outbox import queue_alerts
from planning.choices import AlertEvent
from planning.clock import format_moment
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Order, Plan, Trip
from planning.plans.in_force.order_risks import OUT_OF_USE, by_urgency
from planning.plans.order_checks import order_drops, unmet_orders

_MAX_ORDERS_LISTED = 50  # the plan's page has them all


class _Trouble(NamedTuple):
    problem: str  # "unfilled" or "late"
    reason: str
    lacking: float = 0
    minutes_late: float = 0


def alert_of_unmet_orders(plan: Plan) -> None:
    """Queue one alert for a replan's unmet orders. Call it in the transaction that stores the plan.

    An order is reported again only after its terms or its problem have changed, or a plan met it.
    """
    orders = list(Order.objects.outstanding())
    troubles = _troubles(plan, orders) if orders else {}
    marks = {order: _mark(order, troubles.get(order)) for order in orders}
    news = [order for order in troubles if marks[order] != order.alerted_for]
    if news and not queue_alerts(AlertEvent.ORDER_UNMET, _data(plan, news, troubles)):
        marks |= dict.fromkeys(news, "")  # nobody has been told
    for order, mark in marks.items():
        if mark != order.alerted_for:  # which no client sees, so the row's version stays
            Order.objects.filter(pk=order.pk).update(alerted_for=mark, updated_at=F("updated_at"))


def _troubles(plan: Plan, orders: list[Order]) -> dict[Order, _Trouble]:
    unfilled, late = unmet_orders(plan)
    drops = order_drops(
        Trip.objects.listed_in(plan).filter(stops__drops__order__in=late).distinct()
    )
    in_use = set(Tank.objects.in_use().values_list("pk", flat=True))
    troubles = {}
    for order in orders:
        if order.tank_id not in in_use:
            troubles[order] = _Trouble("unfilled", OUT_OF_USE, order.remaining)
        elif short := unfilled.get(order.code):
            reason = f"It lacks {format_quantity(short.quantity)} {plan.unit}. {short.reason}"
            troubles[order] = _Trouble("unfilled", reason, short.quantity)
        elif order.latest and order.code in late:
            cause = "No truck was found that could be there in time."
            if order.latest < present_moment():
                cause = "It was already overdue."
            reason = f"It comes at {format_moment(drops[order.code][-1].at)}. {cause}"
            troubles[order] = _Trouble("late", reason, minutes_late=late[order.code].minutes)
    return troubles


def _mark(order: Order, trouble: _Trouble | None) -> str:
    if trouble is None:
        return ""
    terms = f"{order.tank_id} {order.quantity} {order.least} {order.earliest} {order.latest}"
    return hashlib.sha256(f"{trouble.problem} {terms}".encode()).hexdigest()


def _data(plan: Plan, orders: list[Order], troubles: dict[Order, _Trouble]) -> dict[str, Any]:
    urgent_first = sorted(orders, key=by_urgency)
    page = reverse("admin:planning_plan_change", args=[plan.pk])
    return {
        "plan": plan.pk,
        "unit": plan.unit,
        "count": len(orders),
        "orders": [
            {
                "order": order.code,
                "station": order.tank.station.code,
                "station_name": order.tank.station.name,
                "tank": order.tank.code,
                "product": order.tank.product.code,
                "quantity": order.quantity,
                "latest": order.latest and timezone.localtime(order.latest).isoformat(),
                **troubles[order]._asdict(),
            }
            for order in urgent_first[:_MAX_ORDERS_LISTED]
        ],
        "url": settings.SITE_URL + page if settings.SITE_URL else None,
    }
