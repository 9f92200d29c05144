"""A checkpoint: what a forecast has learnt from a tank's history, in a form that can be stored.

Learning takes all of the history. An outlook, for then or a little later, takes only this.
"""

from datetime import date, datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import pairwise
from math import hypot, inf, sqrt
from typing import NamedTuple

from planning.datatypes.outlook import (
    FlaggedReading,
    ForecastPolicy,
    GaugeStatus,
    Outlook,
    TimedValue,
)
from planning.forecasting.inputs import TankParameters
from planning.forecasting.projection import Period, daily_periods, project, run_out_time
from planning.forecasting.safety_stock import find_urgency, open_days
from planning.forecasting.time_axis import Days, from_even, shared_days, to_even

RUN_OUT_DAYS = 30  # at least, in which a run-out is looked for


class Checkpoint(NamedTuple):
    """Times are positions in the days from `first_day`, and lists by day begin there too."""

    first_day: date
    made_at: float
    valid_until: float  # when a row counts that was still in the future, or a held fall is believed
    daily: list[float]  # the sales of whole days, as reported or expected
    reported: list[int]  # the days whose sales were reported
    hourly_profile: list[float] | None  # see Curve
    usual_demand: list[float]
    demand_error: float
    correlation: float
    days_of_history: float
    wobble: float  # of the gauge
    known_level: float  # the last reading that is believed, or the entered stock
    known_at: float
    unseen: list[tuple[float, float]]  # the deliveries that it lacks: time and quantity
    last_reading: TimedValue | None  # believed or not
    reading_interval: float  # of late, in days
    surpluses: list[float]  # of the last intervals between readings: see StockBalance
    last_unloading: float | None
    gauge: GaugeStatus
    flagged: list[FlaggedReading]
    arrivals: list[TimedValue]
    safety_stock: list[float]  # from the day on which it was made
    reserve: list[float]  # likewise

    def days(self, zone: tzinfo | None) -> Days:
        return shared_days(zone, self.first_day, len(self.daily))

    def sales_between(self, start: float, end: float) -> float:
        """Like `Curve.between`, which takes many times as long for one pair."""
        daily, profile = self.daily, self.hourly_profile
        start, end = to_even(start, profile), to_even(end, profile)
        first, last = min(int(start), len(daily) - 1), min(int(end), len(daily) - 1)
        return sum(daily[first:last]) + (end - last) * daily[last] - (start - first) * daily[first]

    def serves(self, moment: datetime, count: int) -> bool:
        """Return whether it still holds, and has the figures for an outlook of this many days."""
        today, now = (
            (moment.date() - self.first_day).days,
            self.days(moment.tzinfo).position(moment),
        )
        has_days = int(self.made_at) <= today < len(self.daily) - max(count, RUN_OUT_DAYS)
        return has_days and now < self.valid_until

    def level_at(self, now: float, capacity: float) -> float:
        """Return the last known level, less the sales and plus the deliveries since then."""
        since, periods = self.known_at, []
        for at, quantity in [*sorted(self.unseen), (max(now, since), 0.0)]:
            periods.append(Period(since, at, self.sales_between(since, at), quantity))
            since = at
        *_, last = project(self.known_level, periods, max(self.known_level, capacity))
        return last.closing

    def level_error_at(self, now: float, capacity: float) -> float:
        start = self.known_at
        reported = sum(max(0.0, min(now, day + 1) - max(start, day)) for day in self.reported)
        days = max(0.0, now - start - reported)
        # Single days' errors partly cancel, but an error in the usual demand repeats.
        single = days + 2 * self.correlation * max(0.0, days - 1)
        error = self.demand_error * sqrt(single + days**2 / min(14, 1 + self.days_of_history))
        return min(hypot(error, self.wobble), capacity / sqrt(12))  # as if any level were as likely

    def outlook(
        self, tank: TankParameters, policy: ForecastPolicy, moment: datetime, count: int
    ) -> Outlook:
        """Return the outlook for `count` days, in the time zone of the moment."""
        days = self.days(moment.tzinfo)
        today, now = days.index(moment.date()), days.position(moment)
        ahead, since_made = max(count, RUN_OUT_DAYS), today - int(self.made_at)
        level = self.level_at(now, tank.capacity)
        demand = self.daily[today : today + ahead + 1]
        demand[0] = self.sales_between(now, today + 1)
        safety_stock = self.safety_stock[since_made : since_made + ahead]
        opens = _open_days(moment.date(), ahead, tuple(tank.closed_on))
        urgency, due = find_urgency(level, demand, safety_stock, opens)
        gauge, profile = self.gauge, self.hourly_profile
        if gauge in (GaugeStatus.OK, GaugeStatus.UNCONFIRMED):
            is_stale = timedelta(now - self.known_at) > policy.stale_after
            gauge = GaugeStatus.STALE if is_stale else gauge

        # Project with even sales, and then apply the hourly profile to the time found.
        even = run_out_time(level, daily_periods(demand, to_even(now, profile) - today))
        run_out = None if even == inf else days.moment(max(from_even(today + even, profile), now))
        return Outlook(
            level=level,
            level_error=self.level_error_at(now, tank.capacity),
            demand=demand[:count],
            demand_error=self.demand_error,
            safety_stock=safety_stock[:count],
            runs_out_at=run_out,
            urgency=urgency,
            deliver_by=None if due is None else days.dates[today + due],
            usual_demand=self.usual_demand,
            days_of_history=self.days_of_history,
            gauge=gauge,
            known_at=days.moment(self.known_at),
            flagged=self.flagged,
            arrivals=self.arrivals,
            reserve=self.reserve[since_made : since_made + count],
            hourly_sales=profile and [b - a for a, b in pairwise(profile)],
        )


@lru_cache(maxsize=256)  # most stations are closed on the same days
def _open_days(first: date, count: int, closed_on: tuple[str, ...]) -> list[int]:
    return open_days([first + timedelta(day) for day in range(count)], closed_on)
