"""The orders that will be short or late unless the dispatcher acts."""

import math
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import NamedTuple

from django.db.models import Q

from core.formatting import format_quantity
from network.models import Network, Tank
from planning.choices import OrderState
from planning.clock import format_moment
from planning.forecasting.expected_times import show_expected_times
from planning.forecasting.stored_outlooks import present_moment
from planning.models import ActualDrop, Drop, Order, Plan, Trip
from planning.plans.order_checks import (
    URGENT_WITHIN,
    OrderDrop,
    is_late,
    order_drops,
    unmet_orders,
)

OUT_OF_USE = "Its tank is out of use, so no plan delivers it."


class Risk(NamedTuple):
    order: Order
    reason: str


def by_urgency(order: Order) -> float:
    """A key that sorts by due time. Orders that have none come last."""
    return order.latest.timestamp() if order.latest else math.inf


def _coming_drops(codes: Collection[str]) -> dict[str, list[OrderDrop]]:
    """By order, the drops on the road and in the plan in force, with their expected times."""
    serving = Q(pk__in=Drop.objects.filter(order__in=codes).values("stop__trip"))
    trips = [
        *Trip.objects.dispatched().filter(serving),
        *Trip.objects.to_dispatch().filter(serving),
    ]
    show_expected_times(trips)
    reported = ActualDrop.objects.filter(consignment__in=[trip.consignment_id for trip in trips])
    made = set(reported.values_list("consignment", "station"))
    return {
        code: left
        for code, own in order_drops(trips).items()
        if (left := [d for d in own if (d.trip.consignment_id, d.drop.stop.station) not in made])
    }


class RiskCheck:
    """Judges some orders, which have their progress, against the plan in force and the trips."""

    def __init__(self, orders: Sequence[Order]) -> None:
        self._orders, plan = orders, Plan.objects.in_force()
        self.drops = _coming_drops([order.code for order in orders])
        self._now, self._unit = present_moment(), Network.load().unit
        self._unfilled = unmet_orders(plan).unfilled if plan else {}
        self._unused = set(Tank.objects.exclude(pk__in=Tank.objects.in_use()).values_list("pk"))

    def risks(self) -> list[Risk]:
        """Those of the orders that are at risk, the most urgent first."""
        urgent_first = sorted(self._orders, key=by_urgency)
        return [Risk(order, reason) for order in urgent_first if (reason := self.reason(order))]

    def reason(self, order: Order) -> str | None:
        """Why one of the orders is at risk. None if it is not."""
        if not order.remaining:
            return None
        if (order.tank_id,) in self._unused:
            return OUT_OF_USE
        if order.state == OrderState.OPEN:
            return self._of_open(order)
        expected = self.expected_at(order)
        if expected and is_late(order, expected):
            return f"It comes late, at {format_moment(expected)}."
        return "It is overdue, and not yet reported as delivered." if self._is_past(order) else None

    def expected_at(self, order: Order) -> datetime | None:
        drops = self.drops.get(order.code)
        return drops[-1].at if drops else None

    def _of_open(self, order: Order) -> str | None:
        lacking = order.lacking(order.on_the_road + order.planned) or order.remaining
        gap = f"{format_quantity(lacking)} {self._unit} are not planned."
        if unfilled := self._unfilled.get(order.code):
            return f"{gap} {unfilled.reason}"
        if self._is_past(order):
            return f"It is overdue. {gap}"
        return gap if order.latest and order.latest <= self._now + URGENT_WITHIN else None

    def _is_past(self, order: Order) -> bool:
        return is_late(order, self._now)


def orders_at_risk() -> list[Risk]:
    orders = list(Order.objects.outstanding())
    return RiskCheck(orders).risks() if orders else []
