"""Work out one tank's outlook: validate its readings, learn its demand, and project its level."""

from bisect import bisect_left
from datetime import date, datetime, timedelta
from math import hypot
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from planning.datatypes.outlook import (
    FlaggedReading,
    ForecastPolicy,
    GaugeStatus,
    Outlook,
    ReadingFlag,
    TimedValue,
)
from planning.forecasting.calibration import UNCALIBRATED, Calibration
from planning.forecasting.checkpoint import RUN_OUT_DAYS, Checkpoint
from planning.forecasting.demand import Calendar, Demand, Samples, learn_demand, planners_demand
from planning.forecasting.holiday_effects import SpecialDay
from planning.forecasting.hourly_profile import learn_hourly_profile, to_profile
from planning.forecasting.inputs import HISTORY_DAYS, MAX_CARRY_DAYS, TankHistory, TankParameters
from planning.forecasting.reading_validation import (
    CLOCK_ERROR,
    MAX_SPIKE,
    MAX_WAIT,
    ReadingValidator,
    ValidatedReadings,
    reading_interval,
)
from planning.forecasting.safety_stock import (
    errors_to_cover,
    open_days,
    reserve_for_service,
    stock_for_service,
)
from planning.forecasting.sales_samples import take_samples
from planning.forecasting.stock_balance import Levels, StockBalance, gauge_noise, measure_wobble
from planning.forecasting.time_axis import Days, given_or, shared_days
from planning.forecasting.unloadings import list_unloadings, times_of_later_reports

_RECENT_DAYS = 9  # enough to compare a day with the same day of the week before
_ENTERED = -1  # the entered stock's number among the readings


class DayForecast(NamedTuple):
    """What was forecast at a day's start, for judging it later. The level is taken as known."""

    sales: float
    next_sales: float
    safety_stock: float  # for the day's end
    two_day_error: float  # a standard deviation
    usual_sales: float  # without holidays and surprises; 0 on a day with an event
    relative_error: float  # of a usual day
    last_surprise: float  # of the day before, as a share of its usual sales
    special_day: SpecialDay | None
    days_of_history: float


def forecast_tank(
    history: TankHistory,
    tank: TankParameters,
    policy: ForecastPolicy,
    now: datetime,
    days: int,
    calibration: Calibration = UNCALIBRATED,
) -> Outlook:
    """Return the tank's outlook for this many days, in the time zone of `now`."""
    return learn_tank(history, tank, policy, now, days, calibration).outlook(
        tank, policy, now, days
    )


def learn_tank(
    history: TankHistory,
    tank: TankParameters,
    policy: ForecastPolicy,
    now: datetime,
    days: int,
    calibration: Calibration = UNCALIBRATED,
) -> Checkpoint:
    """Return a checkpoint for outlooks of up to this many days, today or tomorrow."""
    ahead = max(days, RUN_OUT_DAYS) + 1
    return _Forecast(history, tank, now, ahead, calibration).checkpoint(policy)


def forecast_day(
    history: TankHistory,
    tank: TankParameters,
    policy: ForecastPolicy,
    midnight: datetime,
    calibration: Calibration,
) -> tuple[DayForecast, dict[date, float]]:
    """Return the forecast of the day that starts, and the last days' sales, where known."""
    return _Forecast(history, tank, midnight, 2, calibration).day(policy)


class _Forecast:
    def __init__(
        self,
        history: TankHistory,
        tank: TankParameters,
        now: datetime,
        ahead: int,
        calibration: Calibration,
    ) -> None:
        self.history, self.tank, self.calibration = history, tank, calibration
        timestamps, self.readings = _recent_readings(history, now)
        self.days = _days_around(now, self.readings, tank, ahead)
        self.today = self.days.index(now.date())
        self.now = self.days.position(now)
        effects = calibration.holiday_effects
        self.calendar = Calendar(self.days, tank, history.sales, self.today, effects)
        levels = np.array([level for _, level in self.readings], float)
        at = self.days.positions_of_timestamps(timestamps)
        self.levels = Levels(at, levels, np.arange(len(at)))
        self.wobble = measure_wobble(levels, tank.capacity)
        self.unloadings = list_unloadings(history, self.days, self.now)

    def checkpoint(self, policy: ForecastPolicy) -> Checkpoint:
        validator, validated, _ = self._learn()
        demand, today, capacity = validator.demand, self.today, self.tank.capacity
        balance = validator.balance(self._with_entered_stock(validated.balance.levels))
        known_at, daily = float(balance.levels.at[-1]), self.calendar.daily(demand)
        first, profile = min(int(known_at), today), demand.hourly_profile
        checkpoint = Checkpoint(
            first_day=self.days.dates[first],
            made_at=self.now - first,
            valid_until=self._valid_until(validated) - first,
            daily=daily[first:].tolist(),
            reported=(~np.isnan(self.calendar.sales[first:])).nonzero()[0].tolist(),
            hourly_profile=None if profile is None else profile.tolist(),
            usual_demand=demand.week.tolist(),
            demand_error=demand.error,
            correlation=demand.correlation,
            days_of_history=demand.days_of_history,
            wobble=self.wobble,
            known_level=float(balance.levels.level[-1]),
            known_at=known_at - first,
            unseen=[(at - first, quantity) for at, quantity in balance.unseen],
            last_reading=self.readings[-1] if self.readings else None,
            reading_interval=reading_interval(validated.balance),
            surpluses=validated.balance.surplus[-MAX_SPIKE:].tolist(),
            last_unloading=max((u.at - first for u in self.unloadings), default=None),
            gauge=self._gauge(policy, validated, balance.levels),
            flagged=[
                FlaggedReading(*self.readings[n], f) for n, f in sorted(validated.flags.items())
            ],
            arrivals=self._arrivals(balance),
            safety_stock=[],
            reserve=[],
        )
        coming = daily[today:]
        coming[0] = validator.sales.between([self.now, today + 1])[0]
        opens = open_days(self.days.dates[today:-1], self.tank.closed_on)
        level_error = checkpoint.level_error_at(checkpoint.made_at, capacity)
        errors = self._errors_to_cover(coming, demand, level_error, opens)
        safety_stock, reserve = self._safety_stocks(policy, coming, errors)
        return checkpoint._replace(safety_stock=safety_stock.tolist(), reserve=reserve.tolist())

    def day(self, policy: ForecastPolicy) -> tuple[DayForecast, dict[date, float]]:
        validator, _, samples = self._learn()
        demand, today = validator.demand, self.today
        daily = self.calendar.daily(demand)[today:]
        errors = self._errors_to_cover(daily, demand, 0, [])
        usual = demand.week[self.days.weekdays[today]] * (not self.calendar.has_event[today])
        forecast = DayForecast(
            sales=float(daily[0]),
            next_sales=float(daily[1]),
            safety_stock=float(self._safety_stocks(policy, daily, errors)[0][0]),
            two_day_error=float(errors[0]),
            usual_sales=float(usual),
            relative_error=demand.relative_error,
            last_surprise=demand.surprise if demand.surprise_day == today - 1 else 0,
            special_day=self.calendar.special_days.get(self.days.dates[today]),
            days_of_history=demand.days_of_history,
        )
        return forecast, self._sales_by_date(samples, demand)

    def _sales_by_date(self, samples: Samples, demand: Demand) -> dict[date, float]:
        """Return the last days' sales. Those between two readings are scaled to a whole date."""
        recent = samples.only(samples.is_one_day & (samples.day >= self.today - _RECENT_DAYS))
        in_span = (recent.exposure @ demand.week).tolist()
        on_date = (self.calendar.exposure[recent.day] @ demand.week).tolist()
        rows = zip(recent.day.tolist(), recent.sold.tolist(), on_date, in_span, strict=True)
        return {
            self.days.dates[day]: sold * (whole / part if part else 1)
            for day, sold, whole, part in rows
        }

    def _learn(self) -> tuple[ReadingValidator, ValidatedReadings, Samples]:
        """Validate the readings and learn the demand. Each needs the other, so both run twice."""
        levels, planners = self.levels, planners_demand(self.tank.demand)

        def learnt_from(validated: ValidatedReadings) -> tuple[ReadingValidator, Samples]:
            samples = take_samples(validated, self.calendar, self.tank.capacity, self.now)
            demand = learn_demand(samples, planners, self.calibration.correlation)
            profile = learn_hourly_profile(validated.balance, self.calendar.curve(demand))
            return self._validator(demand._replace(hourly_profile=profile)), samples

        first = self._validator(planners).apply(levels)
        validator, samples = learnt_from(first)
        second = validator.apply(levels)
        before, after = first.balance.sold, second.balance.sold
        is_same = (first.flags, first.closures) == (second.flags, second.closures)
        if not is_same or (abs(before - after) > 1e-6).any():
            validator, samples = learnt_from(second)
        return validator, second, samples

    def _validator(self, demand: Demand) -> ReadingValidator:
        if demand.hourly_profile is None and self.tank.hourly_sales:
            demand = demand._replace(hourly_profile=to_profile(self.tank.hourly_sales))
        capacity, sales = self.tank.capacity, self.calendar.curve(demand)
        noise = gauge_noise(self.wobble, capacity)
        return ReadingValidator(
            capacity, noise, self.unloadings, self.calendar, demand, sales, self.now
        )

    def _with_entered_stock(self, levels: Levels) -> Levels:
        stock = self.tank.stock
        at = min(self.days.position(stock.at), self.now)
        place = int(levels.at.searchsorted(at, "right" if stock.overrides_readings else "left"))
        if place and not stock.overrides_readings:
            return levels
        columns = zip(levels, (at, stock.level, _ENTERED), strict=True)
        return Levels(*(np.concatenate([c[:place], [new], c[place:]]) for c, new in columns))

    def _valid_until(self, validated: ValidatedReadings) -> float:
        """Return when the same history would next be read differently."""
        waits = {ReadingFlag.FUTURE: -CLOCK_ERROR, ReadingFlag.SPIKE: MAX_WAIT}
        times = [self.levels.at[n] + waits[f] for n, f in validated.flags.items() if f in waits]
        times += (self.days.index(day) + 1 for day in self.history.sales)
        times += times_of_later_reports(self.history, self.days, self.now)
        return float(min((at for at in times if at > self.now), default=len(self.days.dates)))

    def _errors_to_cover(
        self, daily: Floats, demand: Demand, level_error: float, opens: list[int]
    ) -> Floats:
        # A fall in sales often ends as suddenly as it began: that counts as two deviations.
        errors = daily * hypot(demand.relative_error * demand.optimism, demand.dip / 2)
        coming = slice(self.today, None)
        is_unsure = self.calendar.is_holiday[coming] & np.isnan(self.calendar.dated_demand[coming])
        if is_unsure.any():
            usual = (demand.week[self.days.weekdays] * self.calendar.event_factor)[coming]
            usual[0] *= self.today + 1 - self.now
            errors = np.hypot(errors, is_unsure * usual * self.calibration.holiday_error)
        return errors_to_cover(errors, demand.correlation, level_error, set(opens))

    def _safety_stocks(
        self, policy: ForecastPolicy, daily: Floats, errors: Floats
    ) -> tuple[Floats, Floats]:
        """Return the stock to keep at the end of each day, and the reserve for any of its hours."""
        tank, coming = self.tank, slice(self.today, -1)
        entered = tank.safety_stock
        stock = daily[1:] if entered is None else np.array(entered)[self.days.weekdays[coming]]
        reserve = stock
        if (service_level := policy.service_level) is not None:
            margins = self.calibration.safety_factor(service_level) * errors
            least = 0 if entered is None else stock
            reserve = np.maximum(least, reserve_for_service(margins, tank.capacity))
            stock = np.maximum(stock, stock_for_service(margins, daily, tank.capacity))
        dated = self.days.spread(tank.dated_safety_stock)[coming]
        return given_or(dated, stock), given_or(dated, reserve)

    def _gauge(
        self, policy: ForecastPolicy, validated: ValidatedReadings, known: Levels
    ) -> GaugeStatus:
        if not self.readings:
            return GaugeStatus.UNREAD
        past = len(self.readings) - list(validated.flags.values()).count(ReadingFlag.FUTURE)
        if latest := validated.flags.get(past - 1) if past else ReadingFlag.FUTURE:
            return GaugeStatus.STUCK if latest is ReadingFlag.STUCK else GaugeStatus.IMPOSSIBLE
        if timedelta(self.now - known.at[-1]) > policy.stale_after:
            return GaugeStatus.STALE
        if past < len(self.readings):
            return GaugeStatus.IMPOSSIBLE
        if validated.is_unconfirmed and known.number[-1] != _ENTERED:
            return GaugeStatus.UNCONFIRMED
        return GaugeStatus.OK

    def _arrivals(self, balance: StockBalance) -> list[TimedValue]:
        rises = balance.unreported_deliveries()
        tripless = (u for u in self.unloadings if not (u.is_repeat or u.has_trip))
        tickets = [(balance.shown_at.get(u, u.at), u.quantity) for u in tripless]
        return [(self.days.moment(at), size) for at, size in sorted([*rises, *tickets])]


def _recent_readings(history: TankHistory, now: datetime) -> tuple[list[float], list[TimedValue]]:
    """Return the recent timestamps in order, and a reading for each. With none, return the last."""
    by_time = {reading[0].timestamp(): reading for reading in history.readings}
    times = sorted(by_time)
    recent = times[bisect_left(times, (now - timedelta(HISTORY_DAYS)).timestamp()) :] or times[-1:]
    return recent, [by_time[time] for time in recent]


def _days_around(
    now: datetime, readings: list[TimedValue], tank: TankParameters, ahead: int
) -> Days:
    oldest = readings[0][0] if readings else tank.stock.at
    age = (now.timestamp() - oldest.timestamp()) / 86400
    back = min(max(HISTORY_DAYS, int(age)) + 2, MAX_CARRY_DAYS)
    return shared_days(now.tzinfo, now.date() - timedelta(back), back + ahead + 1)
