"""A tank's level over the days to come, with the drops that are due."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from itertools import pairwise

from django.utils import timezone

from planning.clock import moment
from planning.forecast import Outlook
from planning.forecast.inputs import Timed

# Both allow for rounding.
_EMPTY = 1e-6
_AN_INSTANT = timedelta(milliseconds=1)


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


def first_dry_moment(outlook: Outlook, drops: list[Timed], now: datetime) -> datetime | None:
    """When it first loses a sale, which an empty tank does not on a day without any."""
    for (start, level), (end, _) in pairwise(projected_levels(outlook, drops, now)):
        day = (timezone.localdate(start) - timezone.localdate(now)).days
        if level <= _EMPTY and end - start > _AN_INSTANT and outlook.demand[day] > 0:
            return start
    return None
