"""Check planned trips against what their depots have left."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import Any

from core.formatting import format_day, format_quantity
from network.choices import LimitKind
from network.models import SupplyLimit
from planning.models import Trip
from planning.plans.in_force.findings import Finding, FindingKind
from planning.scenarios.supply import daily_limit, lifted_by_day, lifted_in
from solver.engine import TOLERANCE


def supply_findings(planned: Sequence[Trip]) -> Iterator[Finding]:
    """A load beyond what is left prevents dispatch. One that earlier trips will use up does not."""
    if not planned:
        return
    first = min(trip.route.date for trip in planned)
    limits = defaultdict(list)
    rows = SupplyLimit.objects.exclude(last_day__lt=first).select_related("depot", "product")
    for row in rows.order_by("first_day"):
        limits[row.depot.code, row.product.code].append(row)
    if not limits:
        return
    allocations = (r for own in limits.values() for r in own if r.kind == LimitKind.ALLOCATION)
    lifted = lifted_by_day(min([first, *(row.first_day for row in allocations)]))
    with_earlier = {key: defaultdict(float, lifted.get(key, {})) for key in limits}
    for trip in sorted(planned, key=Trip.loads_at):
        depot, day = trip.loading_depot, trip.route.date
        for product, quantity in _loads(trip).items():
            if (key := (depot, product)) not in limits:
                continue
            if quantity > (left := _left(limits[key], lifted.get(key, {}), day)) + TOLERANCE:
                yield Finding(trip, FindingKind.SUPPLY, _shortage(trip, product, "has", left))
                continue
            if quantity > (left := _left(limits[key], with_earlier[key], day)) + TOLERANCE:
                message = _shortage(trip, product, "will, after earlier trips, have", left)
                yield Finding(trip, FindingKind.SUPPLY, message, prevents_dispatch=False)
            with_earlier[key][day] += quantity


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


def _shortage(trip: Trip, product: str, verb: str, left: float) -> str:
    amount = f"only {format_quantity(left)} {trip.route.plan.unit} of" if left else "no"
    return f"{trip.loading_depot} {verb} {amount} {product} left on {format_day(trip.route.date)}."
