"""The fuel that is still to reach each tank, and the levels that it makes."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.db.models import Q, Sum
from django.utils import timezone

from planning.clock import moment
from planning.commitments.loads import TankKey, numbered
from planning.forecast import Outlook
from planning.forecast.inputs import Timed
from planning.lifecycle.in_force import counted_by, downtimes, gone_trips
from planning.models import Drop, Plan, TripState

_ROUTE = ("plan", "day", "date", "vehicle_type", "vehicle", "vehicle_code")


class DueDrop(NamedTuple):
    """All that one stop leaves in one tank."""

    at: datetime
    quantity: float
    vehicle: str
    left_at: datetime | None  # if it is under way
    plan: int
    day: int
    trip: int


def due_drops(
    plan: Plan | None, now: datetime, stations: Collection[str] | None = None
) -> dict[TankKey, list[DueDrop]]:
    """In order: those under way, and the plan's unless their time is past or the truck down."""
    wanted = Q(stop__trip__in=gone_trips().values("pk"))
    if plan:
        listed = Q(stop__trip__route__plan=plan) | Q(stop__trip__in=counted_by(plan).values("pk"))
        wanted |= listed & Q(stop__trip__consignment__state=TripState.PLANNED)
    drops = Drop.objects.filter(wanted, Q() if stations is None else Q(stop__station__in=stations))
    rows = drops.order_by().values_list(
        *("stop__station", "tank", "stop__unloading", "stop__trip"),
        *("stop__trip__consignment__dispatched_at", *(f"stop__trip__route__{f}" for f in _ROUTE)),
    )
    outages = downtimes(timezone.localdate(now))
    due: dict[TankKey, list[DueDrop]] = defaultdict(list)
    for station, tank, clock, trip, left_at, *route, quantity in rows.annotate(Sum("quantity")):
        plan_id, day, date, kind, number, code = route
        at, vehicle = moment(date, clock), code or numbered(kind, number)
        if left_at or (at >= now and not any(o.covers(kind, vehicle, date) for o in outages)):
            due[station, tank].append(DueDrop(at, quantity, vehicle, left_at, plan_id, day, trip))
    for listed_drops in due.values():
        listed_drops.sort(key=lambda drop: drop.at)
    return due


def not_yet_in_tank(drops: Sequence[DueDrop], outlook: Outlook, now: datetime) -> list[Timed]:
    """The level may already hold what a trip under way has left."""
    rest = (
        (max(d.at, now), d.quantity - (outlook.arrived_since(d.left_at) if d.left_at else 0))
        for d in drops
    )
    return [(at, quantity) for at, quantity in rest if quantity > 0]


def projected_levels(outlook: Outlook, drops: Sequence[Timed], now: datetime) -> Iterator[Timed]:
    """The corners of the level's line, with each day's sales spread evenly over what is left."""
    level, start = max(outlook.level, 0), now.astimezone(UTC)
    waiting = sorted(((at.astimezone(UTC), quantity) for at, quantity in drops), reverse=True)
    yield start, level
    for number, sales in enumerate(outlook.demand, 1):
        end = moment(timezone.localdate(now) + timedelta(number)).astimezone(UTC)
        rate = sales / (end - start).total_seconds()
        while start < end:
            while waiting and waiting[-1][0] <= start:
                level += waiting.pop()[1]
                yield start, level
            until = min(end, waiting[-1][0]) if waiting else end
            sold = rate * (until - start).total_seconds()
            if sold > level > 0:
                yield start + timedelta(seconds=level / rate), 0
            start, level = until, max(0, level - sold)
            yield start, level
