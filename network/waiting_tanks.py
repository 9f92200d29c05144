"""Give tanks that wait for history their first stock and demand. The forecast starts from those."""

from collections.abc import Collection
from datetime import timedelta
from statistics import fmean

from django.db.models import Q
from django.utils import timezone

from network.level_changes import Level, level_changes, possible_levels, sales_per_day
from network.models import Tank

_RECENT_DAYS = 28  # of history, up to its last row
_CLOCK_ERROR = timedelta(minutes=15)


def end_waits(changed: Collection[int]) -> None:
    """Fill in what these tanks lack, as far as their history now tells it."""
    waiting = Tank.objects.filter(Q(stock_unknown=True) | Q(demand_unknown=True))
    due = [pk for pk in waiting.values_list("pk", flat=True) if pk in changed]
    for tank in Tank.objects.in_bulk(due).values():
        levels = _recent_levels(tank)
        figures: dict[str, object] = {}
        if tank.stock_unknown and levels:
            at, level = levels[-1]
            figures |= {"stock": level, "stock_entered_at": at, "stock_unknown": False}
        if tank.demand_unknown and (demand := _mean_sales(tank, levels)):
            figures |= {"demand": float(f"{demand:.4g}"), "demand_unknown": False}
        if figures:  # `save` would take the stock for one that overrides the readings
            Tank.objects.filter(pk=tank.pk).update(**figures)


def _recent_levels(tank: Tank) -> list[Level]:
    past = tank.readings.filter(taken_at__lte=timezone.now() + _CLOCK_ERROR)
    last = past.order_by("taken_at").values_list("taken_at", flat=True).last()
    return possible_levels(tank, last - timedelta(_RECENT_DAYS), last) if last else []


def _mean_sales(tank: Tank, levels: list[Level]) -> float | None:
    past = tank.sales.filter(date__lte=timezone.localdate()).order_by("-date")
    if sales := list(past.values_list("quantity", flat=True)[:_RECENT_DAYS]):
        return fmean(sales)
    return sales_per_day(list(level_changes(levels)), tank.capacity)
