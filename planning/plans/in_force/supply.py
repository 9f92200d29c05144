"""Check planned trips against what their depots have left."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any

from core.formatting import format_day, format_quantity
from network.choices import LimitKind
from network.models import SupplyLimit
from planning.forecasting.expected_times import days_overdue
from planning.models import Trip
from planning.plans.in_force.findings import Finding, FindingKind
from planning.scenarios.supply import daily_limit, lifted_by_day, lifted_in
from solver.engine import TOLERANCE

_Loads = Mapping[tuple[str, str, date], float]  # by depot, product and date


class Limits:
    """The depots' limits from a day on, and what has been loaded against them."""

    def __init__(self, first: date) -> None:
        self._rows = defaultdict(list)
        rows = SupplyLimit.objects.exclude(last_day__lt=first).select_related("depot", "product")
        since = first
        for row in rows.order_by("first_day"):
            self._rows[row.depot.code, row.product.code].append(row)
            if row.kind == LimitKind.ALLOCATION:
                since = min(since, row.first_day)
        self._lifted = lifted_by_day(since) if self._rows else {}

    def has(self, depot: str, product: str) -> bool:
        return (depot, product) in self._rows

    def left(self, depot: str, product: str, day: date, also: _Loads | None = None) -> float:
        """What can still be loaded on a day, once the loads `also` have been taken."""
        if not self.has(depot, product):
            return math.inf
        lifted = defaultdict(float, self._lifted.get((depot, product), {}))
        for key, quantity in (also or {}).items():
            if key[:2] == (depot, product):
                lifted[key[2]] += quantity
        return _left(self._rows[depot, product], lifted, day)


def supply_findings(planned: Sequence[Trip], at: datetime) -> Iterator[Finding]:
    """A load beyond what is left prevents dispatch. One that earlier trips will use up does not.

    A trip whose day has passed by `at` is taken to load then.
    """
    if not planned:
        return
    limits = Limits(min(trip.route.date for trip in planned))
    earlier: dict[tuple[str, str, date], float] = defaultdict(float)
    late = days_overdue(planned, at)
    for trip in sorted(planned, key=Trip.loads_at):
        unit = trip.route.plan.unit
        for product, quantity in _loads(trip).items():
            key = trip.loading_depot, product, trip.route.date + late[trip]
            if quantity > (left := limits.left(*key)) + TOLERANCE:
                yield Finding(trip, FindingKind.SUPPLY, describe_shortage(*key, left, unit))
                continue
            if quantity > (left := limits.left(*key, also=earlier)) + TOLERANCE:
                message = describe_shortage(*key, left, unit, "will, after earlier trips, have")
                yield Finding(trip, FindingKind.SUPPLY, message, prevents_dispatch=False)
            earlier[key] += quantity


def _loads(trip: Trip) -> dict[str, float]:
    loads: Any = Counter()
    for stop in trip.stops.all():
        for drop in stop.drops.all():
            loads[drop.product] += drop.quantity
    return dict(loads)


def _left(limits: Sequence[SupplyLimit], lifted: dict[date, float], day: date) -> float:
    daily = daily_limit(limits, day, lifted.get(day, 0))
    allocations = (
        max(0.0, (row.quantity or 0) - lifted_in(row, lifted))
        for row in limits
        if row.kind == LimitKind.ALLOCATION and row.covers(day)
    )
    return min([math.inf if daily is None else daily, *allocations])


def describe_shortage(
    depot: str, product: str, day: date, left: float, unit: str, verb: str = "has"
) -> str:
    amount = f"only {format_quantity(left)} {unit} of" if left else "no"
    return f"{depot} {verb} {amount} {product} left on {format_day(day)}."
