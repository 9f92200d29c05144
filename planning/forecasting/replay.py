"""Replay history: forecast every tank at each midnight, from what was known by then.

The calibration is learnt along the way, so no forecast knows anything of its own future.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from operator import itemgetter
from typing import Any, NamedTuple

from planning.datatypes.outlook import ForecastPolicy
from planning.forecasting.calibration import (
    Calibration,
    fit_correlation,
    fit_holiday_error,
    fit_safety_factors,
)
from planning.forecasting.holiday_effects import HolidayPool
from planning.forecasting.inputs import HISTORY_DAYS, TankHistory, TankParameters
from planning.forecasting.tank_forecast import DayForecast, forecast_day

WARM_UP_DAYS = 14  # of history; until then a forecast says more about the entered demand
_DAY = timedelta(1)
_SETTLING_DAYS = 2  # until the readings that close a day, and expose a spike, have come
_MAX_ERROR = 3  # standard deviations that count towards the correlation


class ReplayedTank(NamedTuple):
    history: TankHistory
    parameters: TankParameters
    policy: ForecastPolicy


class ReplayedDay(NamedTuple):
    """A tank's forecast for one day, and what it then sold."""

    tank: int  # its place among the replayed tanks
    date: date
    forecast: DayForecast
    sold: float
    sold_next_day: float | None
    naive_forecast: float  # the last known sales of the same weekday

    @property
    def holiday(self) -> str | None:
        special = self.forecast.special_day
        return special.name if special and special.is_holiday else None

    @property
    def is_covered(self) -> bool | None:
        """Whether the safety stock, at the end of the day's forecast sales, lasted the next day."""
        if self.sold_next_day is None:
            return None
        enough = self.forecast.sales + self.forecast.safety_stock
        return self.sold + self.sold_next_day <= enough * (1 + 1e-9)


class Replay(NamedTuple):
    days: list[ReplayedDay]  # by date; without those whose sales are not known
    calibration: Calibration  # as learnt by the end
    calibration_on: dict[date, Calibration]  # as each day's forecasts had it


def replay(
    tanks: Sequence[ReplayedTank],
    first: date,
    last: date,
    zone: tzinfo,
    on_day: Callable[[date], None] = lambda day: None,
) -> Replay:
    """Replay the tanks' days of history from `first` to `last`. `on_day` is told of each."""
    players: dict[date, list[_Player]] = defaultdict(list)
    for number, tank in enumerate(tanks):
        player = _Player(number, tank, first, last, zone)
        for midnight in player.midnights:
            players[midnight].append(player)
    pool, days, calibration_on = _ErrorPool(), [], {}
    for today in sorted(players):
        on_day(today)
        calibration = calibration_on[today] = pool.calibration()
        for player in players[today]:
            for day in player.play(today, calibration):
                pool.add(day, player.tank.parameters.product)
                days.append(day)
    days.sort(key=lambda day: (day.date, day.tank))
    return Replay(days, pool.calibration(), calibration_on)


class _Player:
    """Forecasts one tank day by day, and pairs each forecast with the sales once they are known."""

    def __init__(
        self, number: int, tank: ReplayedTank, first: date, last: date, zone: tzinfo
    ) -> None:
        self.number, self.tank, self._zone = number, tank, zone
        history = tank.history
        tickets = (history.deliveries, history.numbered_deliveries)
        timed = (history.readings, *tickets, history.trip_deliveries)
        self._timed = [_Rows([(row[0].timestamp(), row) for row in rows]) for rows in timed]
        dated = (history.sales.items(), history.dated_deliveries)
        self._dated = [_Rows([(row[0].toordinal(), row) for row in rows]) for rows in dated]
        read = sorted(at for at, _ in history.readings)
        known = [*history.sales, *(at.astimezone(zone).date() for at in read[:1] + read[-1:])]
        start, end = max(first, min(known, default=last)), min(last, max(known, default=first))
        count = (end - start).days + 2 if known else 0  # the last only learns what was sold
        self.midnights = [start + timedelta(day) for day in range(count)]
        self._waiting: dict[date, DayForecast] = {}
        self._sold: dict[date, float] = {}

    def play(self, today: date, calibration: Calibration) -> Iterator[ReplayedDay]:
        """Forecast today, and yield the earlier days that can now be judged."""
        now = datetime.combine(today, time(), self._zone)
        history, is_last = self._known_at(now), today == self.midnights[-1]
        settled = today - timedelta(1 if is_last else _SETTLING_DAYS)
        if history.readings or history.sales:
            _, parameters, policy = self.tank
            forecast, sold = forecast_day(history, parameters, policy, now, calibration)
            self._sold |= {d: q for d, q in sold.items() if d <= settled and d not in self._sold}
            if forecast.days_of_history >= WARM_UP_DAYS:
                self._waiting[today] = forecast
        for day in [day for day in self._waiting if day < settled or is_last]:
            forecast = self._waiting.pop(day)
            alike = (self._sold.get(day - timedelta(age)) for age in range(7, HISTORY_DAYS, 7))
            naive = next((sold for sold in alike if sold is not None), None)
            if day in self._sold and naive is not None:
                sales = (self._sold[day], self._sold.get(day + _DAY))
                yield ReplayedDay(self.number, day, forecast, *sales, naive)

    def _known_at(self, now: datetime) -> TankHistory:
        start, today = now - timedelta(HISTORY_DAYS), now.date().toordinal()
        readings, tickets, numbered, trips = (
            rows.between(start.timestamp(), now.timestamp()) for rows in self._timed
        )
        sales, dated = (rows.between(today - HISTORY_DAYS, today - 1) for rows in self._dated)
        return TankHistory(readings, tickets, trips, dict(sales), dated, numbered)


class _Rows:
    """Rows of history, each with its time as a number."""

    def __init__(self, keyed: list[tuple[float, Any]]) -> None:
        keyed.sort(key=itemgetter(0))
        self._keys, self._rows = [key for key, _ in keyed], [row for _, row in keyed]

    def between(self, first: float, last: float) -> list[Any]:
        return self._rows[bisect_left(self._keys, first) : bisect_right(self._keys, last)]


class _ErrorPool:
    """The errors of all tanks so far."""

    def __init__(self) -> None:
        self._two_day_errors: list[float] = []
        self._products = self._squares = 0.0
        self._holidays = HolidayPool()
        self._holiday_variances: list[float] = []

    def add(self, day: ReplayedDay, product: str) -> None:
        forecast = day.forecast
        if not forecast.two_day_error:  # nothing was to be sold
            return
        if day.sold_next_day is not None:
            error = day.sold + day.sold_next_day - forecast.sales - forecast.next_sales
            self._two_day_errors.append(error / forecast.two_day_error)
        if not forecast.usual_sales or not forecast.relative_error:
            return
        ratio, noise = day.sold / forecast.usual_sales, forecast.relative_error
        if not forecast.special_day:
            before, after = forecast.last_surprise / noise, (ratio - 1) / noise
            self._products += before * max(-_MAX_ERROR, min(after, _MAX_ERROR))
            self._squares += before**2
            return
        self._holidays.add(forecast.special_day, day.date, product, ratio, noise)
        if forecast.special_day.is_holiday:
            # Only sales above the forecast empty a tank, so they stand for both sides.
            above = min(max(0.0, ratio - forecast.sales / forecast.usual_sales), 1)
            self._holiday_variances.append(2 * above**2 - noise**2)

    def calibration(self) -> Calibration:
        return Calibration(
            correlation=fit_correlation(self._products, self._squares),
            safety_factors=fit_safety_factors(self._two_day_errors),
            holiday_effects=self._holidays.effects(),
            holiday_error=fit_holiday_error(self._holiday_variances),
        )
