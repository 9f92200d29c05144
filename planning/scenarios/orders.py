"""Convert between the stored orders and a scenario's, whose moments are on the local clock."""

from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from django.utils import timezone

from network.models import Tank
from planning.datatypes.trips import TankKey
from planning.forecasting.network_forecast import is_live
from planning.models import Order, PlanningSettings
from solver import engine

# Well within the times that can be stored, in any time zone. No plan reaches either.
_FIRST_MOMENT, _LAST_MOMENT = "1900-01-02T00:00", "8999-12-30T00:00"


def orders_to_plan(last_day: date) -> list[dict[str, Any]]:
    """What completed trips have left of each open or planned order, as a scenario's `orders`."""
    orders = Order.objects.outstanding().filter(tank__in=Tank.objects.in_use())
    if not (rows := [order for order in orders if order.remaining]):
        return []
    days = _horizon_days()
    return [_to_data(order, days, last_day) for order in rows]


def order_data(order: Order, last_day: date) -> dict[str, Any]:
    """One order, which has its progress, for a scenario that ends on `last_day`."""
    return _to_data(order, _horizon_days(), last_day)


def _horizon_days() -> int | None:
    return PlanningSettings.load().days if is_live() else None


def _to_data(order: Order, days: int | None, last_day: date) -> dict[str, Any]:
    earliest = order.earliest and _to_minute(order.earliest + timedelta(seconds=59))
    latest = _to_minute(order.latest) if order.latest else _implied_due(order, days, last_day)
    if earliest and latest:  # rounding, or the clocks going back, may have swapped them
        latest = max(earliest, latest)
    return {
        "code": order.code,
        "station": order.tank.station.code,
        "tank": order.tank.code,
        "quantity": order.remaining,
        "min_quantity": None if order.min_quantity is None else order.lacking(0),
        "earliest": earliest and earliest.isoformat(timespec="minutes"),
        "latest": latest and latest.isoformat(timespec="minutes"),
    }


def _to_minute(moment: datetime) -> datetime:
    return timezone.make_naive(moment).replace(second=0, microsecond=0)


def _implied_due(order: Order, days: int | None, last_day: date) -> datetime | None:
    """The end of a horizon of `days` that begins when the order can first be delivered.

    In a live network, the horizon's own end would move on each night, and the order with it.
    None stands for that end.
    """
    if days is None:
        return None
    first_day = timezone.localdate(max(order.created_at, order.earliest or order.created_at))
    due = first_day + timedelta(days - 1)
    return None if due == last_day else datetime.combine(due + timedelta(1), time())


def load_orders(orders: list[engine.Order], tanks: Mapping[TankKey, Tank]) -> None:
    Order.objects.bulk_create(
        Order(
            code=order.code,
            tank=tanks[order.station, order.tank],
            quantity=order.quantity,
            min_quantity=order.min_quantity,
            earliest=(earliest := _to_aware(order.earliest)),
            latest=_not_before(_to_aware(order.latest), earliest),
        )
        for order in orders
    )


def _to_aware(moment: str | None) -> datetime | None:
    if moment is None:
        return None
    local = datetime.fromisoformat(min(max(moment, _FIRST_MOMENT), _LAST_MOMENT))
    return timezone.make_aware(local)


def _not_before(latest: datetime | None, earliest: datetime | None) -> datetime | None:
    """A time that the clocks skip is read as an hour later, which may swap the two."""
    return max(latest, earliest, key=datetime.timestamp) if latest and earliest else latest
