"""How long a tank lasts on the trips that are already decided."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta

from django.utils import timezone

from planning.commitments.loads import TankKey, quantities
from planning.forecast import Outlook
from planning.forecast.inputs import Timed
from planning.lifecycle import trips_to_come
from planning.lifecycle.clock import moment
from planning.lifecycle.in_force import downtimes
from planning.lifecycle.rows import load_of


def drops_to_come(outlooks: Mapping[TankKey, Outlook], now: datetime) -> dict[TankKey, list[Timed]]:
    """The fuel that the levels do not hold yet, and that can still be counted on."""
    outages = downtimes(timezone.localdate(now))
    drops = defaultdict(list)
    for trip in trips_to_come():
        load, left_at = load_of(trip), trip.consignment.dispatched_at
        is_down = any(out.covers(load.vehicle_type, load.vehicle, load.date) for out in outages)
        for row, stop in zip(trip.stops.all(), load.stops, strict=True):
            due = moment(load.date, row.unloading).astimezone(UTC)
            if not left_at and (is_down or due <= now):
                continue
            for key, quantity in quantities([stop]).items():
                seen = outlooks[key].arrived_since(left_at) if left_at and key in outlooks else 0
                if quantity > seen:
                    drops[key].append((due, quantity - seen))
    return drops


def first_dry_moment(outlook: Outlook, drops: list[Timed], now: datetime) -> datetime | None:
    """Each day's sales are spread evenly over what is left of it."""
    stock, waiting = max(outlook.level, 0), sorted(drops, reverse=True)
    for start, end, sales in _days(outlook, now):
        rate = sales / (end - start).total_seconds()
        while start < end:
            while waiting and waiting[-1][0] <= start:
                stock += waiting.pop()[1]
            until = min(end, waiting[-1][0]) if waiting else end
            sold = rate * (until - start).total_seconds()
            if sold > stock + 1e-6:
                return start + timedelta(seconds=max(stock, 0) / rate)
            start, stock = until, stock - sold
    return None


def _days(outlook: Outlook, now: datetime) -> Iterator[tuple[datetime, datetime, float]]:
    start = now.astimezone(UTC)
    for number, sales in enumerate(outlook.demand, 1):
        end = moment(timezone.localdate(now) + timedelta(number)).astimezone(UTC)
        yield start, end, sales
        start = end
