"""The fuel that is still to reach each tank, and how much of it the levels already show."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from django.db.models import Q, Sum
from django.utils import timezone

from planning.choices import TripState
from planning.clock import to_datetime
from planning.datatypes.outlook import Outlook, TimedValue
from planning.datatypes.trips import TankKey, numbered_vehicle_name
from planning.forecasting.expected_times import expected_times
from planning.models import Drop, Outage, Plan, Trip

_ROUTE = ("id", "plan", "day", "date", "vehicle_type", "vehicle", "vehicle_code")
# A drop that is this much overdue was made, or never will be.
_MAX_DELAY = timedelta(hours=12)
_NEARLY_ALL = 0.9  # gauges and meters differ
_UNLOADING = timedelta(hours=1)


class DueDrop(NamedTuple):
    """The total that one stop delivers to one tank."""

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
    """Return each tank's drops in order: those under way, and those that the plan has to come.

    A planned drop is left out if its time has passed or its vehicle has an outage.
    """
    wanted = Q(stop__trip__in=Trip.objects.dispatched().values("pk"))
    if plan:
        counted = Q(stop__trip__in=Trip.objects.counted_by(plan).values("pk"))
        in_plan = Q(stop__trip__route__plan=plan) | counted
        wanted |= in_plan & Q(stop__trip__consignment__state=TripState.PLANNED)
    wanted &= Q() if stations is None else Q(stop__station__in=stations)
    drops = Drop.objects.still_to_make().filter(wanted)
    rows = drops.order_by().values_list(
        *("stop__station", "tank", "stop__trip", "stop__unloading"),
        *("stop__trip__consignment__dispatched_at", *(f"stop__trip__route__{f}" for f in _ROUTE)),
    )
    totals = list(rows.annotate(Sum("quantity")))
    late = expected_times({route for _, _, _, _, _, route, *_ in totals})
    outages = Outage.objects.periods(timezone.localdate(now))
    due: dict[TankKey, list[DueDrop]] = defaultdict(list)
    for station, tank, trip, clock, left_at, *route, quantity in totals:
        _, plan_id, day, date, type_code, number, code = route
        clock = late[trip].stops[station].unloading if trip in late else clock
        at, vehicle = to_datetime(date, clock), code or numbered_vehicle_name(type_code, number)
        if left_at or (at >= now and not any(o.covers(type_code, vehicle, date) for o in outages)):
            due[station, tank].append(DueDrop(at, quantity, vehicle, left_at, plan_id, day, trip))
    for listed_drops in due.values():
        listed_drops.sort(key=lambda drop: drop.at)
    return due


def next_drop(drops: Sequence[DueDrop], known_at: datetime | None, now: datetime) -> DueDrop | None:
    """Return the first drop that has not lapsed. `known_at` is when the level was last known."""
    return next((drop for drop in drops if not _has_lapsed(drop.at, known_at, now)), None)


def not_yet_in_tank(drops: Sequence[DueDrop], outlook: Outlook, now: datetime) -> list[TimedValue]:
    """Return the times and quantities of the drops, less what the level already includes."""
    under_way = [ExpectedDrop(d.left_at, d.at, d.quantity) for d in drops if d.left_at]
    unseen = iter(undelivered_quantities(under_way, outlook, now))
    rest = ((max(drop.at, now), next(unseen) if drop.left_at else drop.quantity) for drop in drops)
    return [(at.astimezone(UTC), quantity) for at, quantity in rest if quantity > 0]


class ExpectedDrop(NamedTuple):
    since: datetime
    due: datetime
    quantity: float


def undelivered_quantities(
    drops: Sequence[ExpectedDrop], outlook: Outlook, now: datetime
) -> list[float]:
    """Return what the level lacks of each drop (earliest first). Each rise counts only once."""
    arrivals = [[at.timestamp(), size] for at, size in outlook.arrivals]
    parts = []
    for drop in drops:
        left, last = drop.quantity, now
        for arrival in arrivals:
            if arrival[0] > drop.since.timestamp() and (taken := min(left, arrival[1])) > 0:
                arrival[1], left = arrival[1] - taken, left - taken
                last = datetime.fromtimestamp(arrival[0], now.tzinfo)
        parts.append(_still_to_count(drop, left, last, outlook, now))
    return parts


def _has_lapsed(due: datetime, known_at: datetime | None, now: datetime) -> bool:
    """Return whether a drop is long overdue, and the tank has been read since it was due."""
    return now - due > _MAX_DELAY and known_at is not None and known_at > due


def _still_to_count(
    drop: ExpectedDrop, left: float, last_arrival: datetime, outlook: Outlook, now: datetime
) -> float:
    if left <= drop.quantity * (1 - _NEARLY_ALL):
        return 0
    if left < drop.quantity / 2 and now - last_arrival > _UNLOADING:  # it was a short load
        return 0
    if _has_lapsed(drop.due, outlook.known_at, now):
        return 0
    if now - drop.due <= _MAX_DELAY or outlook.level > 0:
        return left
    # The level was projected without this drop, so it stopped at zero while sales went on.
    daily = max([*outlook.usual_demand, *outlook.demand])
    return max(0.0, left - daily * (now - drop.due) / timedelta(1))
