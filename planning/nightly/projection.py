"""How long a tank lasts on the trips that are already decided."""

from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta

from django.utils import timezone

from planning.commitments.loads import TankKey
from planning.due_drops import due_drops, not_yet_in_tank
from planning.forecast import Outlook
from planning.forecast.inputs import Timed
from planning.lifecycle import plan_in_force
from planning.lifecycle.clock import moment


def drops_to_come(outlooks: Mapping[TankKey, Outlook], now: datetime) -> dict[TankKey, list[Timed]]:
    """The fuel that the levels do not hold yet, and that can still be counted on."""
    due = due_drops(plan_in_force(), now)
    return {
        key: [(at.astimezone(UTC), load) for at, load in not_yet_in_tank(due[key], outlook, now)]
        for key, outlook in outlooks.items()
    }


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
