"""Samples of a tank's sales, each of about a day: from reported sales, or else from readings."""

import numpy as np

from core.arrays import Floats
from planning.datatypes.outlook import ReadingFlag
from planning.forecasting.demand import Calendar, Samples
from planning.forecasting.inputs import HISTORY_DAYS
from planning.forecasting.reading_validation import EMPTY, HEEL, ValidatedReadings
from planning.forecasting.time_axis import Curve

_MIN_DURATION = 0.7  # of a day: a night alone says little about it
_LONG_GAP = 2.5  # days, in which a delivery could pass unseen


def take_samples(
    readings: ValidatedReadings, calendar: Calendar, capacity: float, now: float
) -> Samples:
    may_be_dry = _may_be_dry(readings, capacity)
    spans = _from_readings(readings, may_be_dry, calendar)
    if not np.isnan(calendar.sales).all():
        both = zip(spans, _from_sales(readings, may_be_dry, calendar), strict=True)
        spans = Samples(*map(np.concatenate, both))
    cover = spans.exposure.sum(axis=1)
    is_useful = (spans.duration >= _MIN_DURATION) & (cover > 0.1) & (spans.end > now - HISTORY_DAYS)
    kept = is_useful.nonzero()[0]
    return spans.only(kept[spans.end[kept].argsort()])


def _may_be_dry(readings: ValidatedReadings, capacity: float) -> np.ndarray:
    """Return for each interval whether the tank may have been empty for a part of it."""
    balance = readings.balance
    before, after = balance.levels.level[:-1], balance.levels.level[1:]
    # A delivery came at some time in the interval; take the middle.
    lowest = np.where(balance.delivered > 0, before - balance.expected / 2, after)
    is_at_heel = np.minimum(before, after) <= HEEL * capacity
    return (lowest <= EMPTY * capacity) | (is_at_heel & (balance.surplus > balance.expected / 2))


def _from_readings(
    readings: ValidatedReadings, may_be_dry: np.ndarray, calendar: Calendar
) -> Samples:
    balance = readings.balance
    at, numbers = balance.levels.at, balance.levels.number
    has_dated_value = ~(np.isnan(calendar.sales) & np.isnan(calendar.dated_demand))
    is_usable = ~balance.rose & ~(may_be_dry & (balance.duration < 1 - _MIN_DURATION))
    if has_dated_value.any():
        is_usable &= Curve(has_dated_value).between(at) < 1e-6
    if stuck := sorted(n for n, flag in readings.flags.items() if flag is ReadingFlag.STUCK):
        is_usable &= np.diff(np.searchsorted(stuck, numbers)) == 0
    for first, last in readings.closures:
        is_usable &= (at[1:] <= first) | (at[:-1] >= last)
    is_lower_bound = may_be_dry | (balance.rose.any() & (balance.duration > _LONG_GAP))

    # Intervals whose middles lie in one day are joined, which cancels the hourly profile.
    kept = is_usable.nonzero()[0]
    day = (at[kept] + balance.duration[kept] / 2 + 1e-9).astype(int)
    firsts = (np.diff(day, prepend=-1) > 0).nonzero()[0]

    def days_with(is_marked: np.ndarray) -> Floats:
        if not is_marked.any():
            return np.zeros(len(firsts))
        return np.add.reduceat(Curve(is_marked).between(at)[kept], firsts)

    return Samples(
        exposure=np.add.reduceat(calendar.exposure_between(at)[kept], firsts),
        sold=np.add.reduceat(balance.sold[kept], firsts).clip(0),
        end=np.maximum.reduceat(at[kept + 1], firsts),
        is_lower_bound=np.logical_or.reduceat(is_lower_bound[kept], firsts),
        duration=np.add.reduceat(balance.duration[kept], firsts),
        event_days=days_with(calendar.has_event),
        holidays=days_with(calendar.is_holiday),
        day=day[firsts],
    )


def _from_sales(readings: ValidatedReadings, may_be_dry: np.ndarray, calendar: Calendar) -> Samples:
    at = readings.balance.levels.at
    was_dry = np.zeros(len(calendar.sales), bool)
    for interval in may_be_dry.nonzero()[0]:
        was_dry[int(at[interval]) : int(np.ceil(at[interval + 1]))] = True
    days = (~np.isnan(calendar.sales) & np.isnan(calendar.dated_demand)).nonzero()[0]
    return Samples(
        exposure=calendar.exposure[days],
        sold=calendar.sales[days],
        end=(days + 1).astype(float),
        is_lower_bound=was_dry[days],
        duration=np.ones(len(days)),
        event_days=calendar.has_event[days].astype(float),
        holidays=calendar.is_holiday[days].astype(float),
        day=days,
    )
