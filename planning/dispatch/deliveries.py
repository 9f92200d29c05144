"""Keep the tanks' deliveries equal to the drops that were reported."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Q

from access.changelog import unlogged
from network.history import delete_history, save_history
from network.models import Delivery, Tank
from planning.exceptions import InputError
from planning.models import ActualDrop, Disposition, Order
from planning.plans.order_edits import withdraw_unwanted_drops

DeliveryKey = tuple[str, str, datetime]  # the codes of station and tank, and the time


def require_tank(place: str, station: str, tank: str, product: str, order: str) -> None:
    """Raise `InputError` unless a product may go into a tank. `place` starts the fields' names."""
    row = Tank.objects.filter(station__code=station, code=tank).select_related("product").first()
    if row is None:
        raise InputError(f"{place}tank", f"The network has no tank {tank} at {station}.")
    if row.product.code != product:
        cause = f"Tank {tank} of {station} takes {row.product.code}, and this is {product}."
        raise InputError(f"{place}tank", cause)
    if order and not Order.objects.filter(code=order, tank=row).exists():
        raise InputError(f"{place}order", f"Tank {tank} of {station} has no order {order}.")


def write_deliveries(keys: Collection[DeliveryKey]) -> None:
    """Make each of these deliveries the sum of its drops. A deleted tank gets none."""
    tanks = Tank.objects.filter(station__code__in={station for station, _, _ in keys})
    codes = tanks.values_list("station__code", "code", "pk")
    ids = {(station, tank): pk for station, tank, pk in codes}
    times = {at for _, _, at in keys}
    drops = ActualDrop.objects.filter(delivered_at__in=times)
    totals: Any = Counter()
    for station, tank, at, quantity in (
        *drops.values_list("station", "tank", "delivered_at", "quantity"),
        *Disposition.objects.filter(at__in=times).values_list("station", "tank", "at", "quantity"),
    ):
        totals[station, tank, at] += quantity
    rows, empty = [], Q(pk__in=[])
    for station, tank, at in keys:
        if (pk := ids.get((station, tank))) and (total := totals[station, tank, at]):
            rows.append(Delivery(tank_id=pk, delivered_at=at, quantity=total, from_trip=True))
        elif pk:
            empty |= Q(tank=pk, delivered_at=at)
    with unlogged():
        delete_history(Delivery.objects.filter(empty, from_trip=True))
        save_history(rows)


def touch_orders(codes: Collection[str]) -> None:
    """Give a new version to orders whose deliveries have changed. A blank code is no order."""
    if any(codes):
        Order.objects.filter(code__in=codes).touch()


def follow_orders(codes: Collection[str], user: User | None) -> None:
    """Call it after the transaction in which these orders' deliveries changed."""
    if any(codes):
        withdraw_unwanted_drops(user)  # a later trip may now bring too much
