"""Rough sales and inflow from a tank's readings alone. The forecast does this with more care."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from network.models import Reading, Tank

DAY = timedelta(1)
_GAUGE_NOISE = 0.01  # of the capacity
_OVERFILL = 1.15  # the capacity is the safe fill level, and the shell holds more

Level = tuple[datetime, float]


class LevelChange(NamedTuple):
    start: datetime
    end: datetime
    rise: float

    @property
    def days(self) -> float:
        return (self.end - self.start) / DAY


def possible_levels(tank: Tank, start: datetime, end: datetime) -> list[Level]:
    """Return the tank's readings of this period in order, without those that it cannot hold."""
    readings = Reading.objects.filter(
        tank=tank, taken_at__range=(start, end), level__range=(0, _OVERFILL * tank.capacity)
    )
    return list(readings.order_by("taken_at").values_list("taken_at", "level"))


def level_changes(levels: Sequence[Level]) -> Iterator[LevelChange]:
    for (start, before), (end, after) in pairwise(levels):
        yield LevelChange(start, end, after - before)


def sales_per_day(changes: Sequence[LevelChange], capacity: float) -> float | None:
    """Return the mean fall outside deliveries, or None if that was seen for less than a day."""
    falls = [change for change in changes if change.rise <= _GAUGE_NOISE * capacity]
    days = sum(change.days for change in falls)
    return max(0.0, -sum(change.rise for change in falls) / days) if round(days, 6) >= 1 else None


def inflow(changes: Sequence[LevelChange], daily_sales: float, capacity: float) -> float:
    """Return what went into the tank. Sales that are slower than usual do not count as such."""
    noise = _GAUGE_NOISE * capacity
    return sum(
        change.rise + sales
        for change in changes
        if change.rise > noise - (sales := daily_sales * change.days) / 2
    )
