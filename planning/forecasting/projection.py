"""Project a tank's level through its sales and drops, and find when it runs out.

`project` is the one calculation. The other functions divide time into periods for it.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, time, timedelta
from itertools import takewhile
from typing import NamedTuple

from planning.datatypes.outlook import Outlook, TimedValue
from solver.engine import DAY_MINUTES

_ROUNDING_SECONDS = 0.001
_EVEN_HOURS = [1.0] * 24


class Period(NamedTuple):
    """A span of time, in any unit, over which sales are spread evenly."""

    start: float
    end: float
    sales: float
    delivered: float = 0  # at its end


class ProjectedPeriod(NamedTuple):
    period: Period
    run_out: float | None  # when the first sale is lost, if one is
    lowest: float  # the level at the end, before the delivery
    closing: float  # and after it


def project(
    level: float, periods: Iterable[Period], capacity: float = math.inf
) -> Iterator[ProjectedPeriod]:
    """Follow a level through consecutive periods. It stays between zero and the capacity."""
    level = max(level, 0.0)
    for period in periods:
        start, end, sales, delivered = period
        run_out = start + (end - start) * level / sales if sales > level else None
        lowest = max(0.0, level - sales)
        level = min(lowest + delivered, capacity)
        yield ProjectedPeriod(period, run_out, lowest, level)


def daily_periods(demand: Sequence[float], now: float = 0, day: float = 1) -> Iterator[Period]:
    """Return a period of length `day` for each demand. Time counts from the first midnight."""
    for number, sales in enumerate(demand):
        yield Period(max(now, number * day), max(now, (number + 1) * day), sales)


def run_out_time(level: float, periods: Iterable[Period], min_duration: float = 0) -> float:
    """Return when the first sale is lost, or infinity. Ignore run-outs below `min_duration`."""
    for period, run_out, _, _ in project(level, periods):
        if run_out is not None and period.end - run_out >= min_duration:
            return run_out
    return math.inf


def hourly_periods(
    demand: Sequence[float], now: float, weights: Sequence[float] | None
) -> Iterator[Period]:
    """Spread each day's demand over its hours from `now` on, in minutes from the first midnight."""
    for day in daily_periods(demand, now, DAY_MINUTES):
        if weights is None or day.start == day.end:
            yield day
            continue
        ends = range(60 * int(day.start // 60 + 1), int(day.end) + 1, 60)
        hours = [(max(day.start, end - 60), end, weights[(end // 60 - 1) % 24]) for end in ends]
        rate = day.sales / (sum((end - start) * weight for start, end, weight in hours) or math.inf)
        yield from (Period(start, end, rate * (end - start) * w) for start, end, w in hours)


def share_of_rest(weights: Sequence[float] | None, start: float, end: float) -> float:
    """Return the share of a day's sales after minute `start` that is made by minute `end`."""

    def after(minute: float) -> float:
        hour, part = divmod(min(max(minute, 0), DAY_MINUTES) / 60, 1)
        later = (weights or _EVEN_HOURS)[int(hour) :]
        return sum(later) - part * sum(later[:1])

    return max(0.0, 1 - after(end) / rest) if (rest := after(start)) else 0.0


def sales_until(minute: float, periods: Iterable[Period]) -> float:
    """Return the sales of consecutive periods up to a time."""
    return sum(
        sales * min(1, (minute - start) / (end - start))
        for start, end, sales, _ in takewhile(lambda period: period.start < minute, periods)
        if end > start
    )


def run_out_minute(
    stock: float, demand: Sequence[float], now: float, weights: Sequence[float] | None = None
) -> float:
    """Return the run-out without drops, in minutes from the start of day 1, or infinity."""
    return run_out_time(stock, hourly_periods(demand, now, weights))


def first_run_out(outlook: Outlook, drops: Sequence[TimedValue], now: datetime) -> datetime | None:
    """Return when the first sale is lost despite these drops. `now` is in the operator's zone."""
    seconds = run_out_time(outlook.level, _periods(outlook, drops, now), _ROUNDING_SECONDS)
    return None if seconds == math.inf else _after(now, seconds)


def projected_levels(
    outlook: Outlook, drops: Sequence[TimedValue], now: datetime
) -> Iterator[TimedValue]:
    """Return the corner points of the level's line. `now` is in the operator's zone."""
    yield _after(now, 0), max(outlook.level, 0)
    for period, run_out, lowest, closing in project(outlook.level, _periods(outlook, drops, now)):
        if run_out is not None and run_out > period.start:
            yield _after(now, run_out), 0
        if period.end > period.start:
            yield _after(now, period.end), lowest
        if period.delivered:
            yield _after(now, period.end), closing


def _periods(outlook: Outlook, drops: Sequence[TimedValue], now: datetime) -> Iterator[Period]:
    """Split the outlook's days at each drop. Times are seconds from now."""

    def seconds(moment: datetime) -> float:
        return max(0.0, (moment - now.astimezone(UTC)).total_seconds())

    in_order = sorted(drops, key=lambda drop: (drop[0].timestamp(), drop[1]))
    start, waiting = 0.0, [(seconds(at), quantity) for at, quantity in in_order]
    for number, sales in enumerate(outlook.demand, 1):
        end = seconds(datetime.combine(now.date() + timedelta(number), time(), now.tzinfo))
        rate = sales / (end - start)
        for at, quantity in [*(drop for drop in waiting if start <= drop[0] < end), (end, 0)]:
            yield Period(start, at, rate * (at - start), quantity)
            start = at


def _after(now: datetime, seconds: float) -> datetime:
    return now.astimezone(UTC) + timedelta(seconds=seconds)
