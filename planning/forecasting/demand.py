"""Learn a tank's usual demand, a level times a weekday pattern, starting from the planner's."""

from collections.abc import Mapping, Sequence
from datetime import date
from math import sqrt
from statistics import median
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from planning.forecasting.holiday_effects import HolidayEffects, effect_of, special_days
from planning.forecasting.inputs import TankParameters
from planning.forecasting.time_axis import Curve, Days, given_or, quantile

_PLANNERS_ERROR = 0.2  # of a day's sales, until there is history
_PLANNERS_DAYS = 3  # the days of history that the planner's figure is worth
_HALF_LIFE = 10  # days
_OUTLIER = 2.5  # standard deviations
_SURPRISE = 1.5  # standard deviations; several on one side in a row are a change of level
# Too low a forecast does more harm than too high a one, and a closure is seldom for good.
_DAYS_TO_RISE, _DAYS_TO_FALL, _DAYS_TO_STOP = 3, 4, 7
_MIN_PATTERN_SAMPLES = 13
_TRUST_IN_EVENTS = 0.3  # their percentages are guesses
_MAX_CORRELATION = 0.8
_DIP_SAMPLES = 28  # whose median a level that has fallen may well go back to
_WEEKDAYS = np.eye(7)
_MAX_DAY = 1.3  # days that a sample may last, and still stand for one day
_MAX_HOLIDAY_SHARE = 0.2  # of a sample that says something about usual days


class Samples(NamedTuple):
    """Spans of time with known sales, oldest first."""

    exposure: Floats  # for each span, its days of each weekday, times events' and holidays' factors
    sold: Floats
    end: Floats
    is_lower_bound: np.ndarray  # demand may have been more
    duration: Floats  # days
    event_days: Floats  # the part of the duration that had a demand event
    holidays: Floats  # and the part that was a holiday
    day: np.ndarray  # in which its middle lies

    @property
    def trust(self) -> Floats:
        """Each span's weight, which is lower if an event changed its demand."""
        return np.where(self.event_days < 1e-6, 1, _TRUST_IN_EVENTS)

    @property
    def is_one_day(self) -> np.ndarray:
        """Whether each span gives the whole demand of about one day."""
        is_one_day: np.ndarray = (self.duration <= _MAX_DAY) & ~self.is_lower_bound
        return is_one_day

    def only(self, kept: np.ndarray) -> "Samples":
        return Samples(*(column[kept] for column in self))


class Demand(NamedTuple):
    week: Floats
    error: float  # of an average day
    days_of_history: float = 0
    hourly_profile: Floats | None = None  # see Curve; without one, sales are even over the day
    optimism: float = 1  # errors to come over past ones, to which the pattern was fitted
    correlation: float = 0  # of a day's error with the day before's
    surprise: float = 0  # the share by which the last known day's sales were above the usual
    surprise_day: int = 0
    dip: float = 0  # the share by which sales would rise if they went back to the last weeks' level

    @property
    def relative_error(self) -> float:
        return float(7 * self.error / (self.week.sum() or np.inf))

    def surprises(self, days: int) -> Floats:
        """Return the share by which each day's sales should still be above the usual."""
        shares = np.zeros(days)
        later = shares[self.surprise_day + 1 :]
        later += self.surprise * self.correlation ** np.arange(1, len(later) + 1)
        return shares


class Calendar:
    """What changes the demand on single dates: events, holidays, exceptions and reported sales."""

    def __init__(
        self,
        days: Days,
        tank: TankParameters,
        sales: Mapping[date, float],
        today: int,
        effects: HolidayEffects,
    ) -> None:
        factor = np.ones(len(days.dates))
        for first, last, percent in tank.events:
            factor[max(0, days.index(first)) : max(0, days.index(last) + 1)] *= 1 + percent / 100
        self.has_event = factor != 1
        self.event_factor = factor.copy()
        self.is_holiday = np.zeros(len(factor), bool)
        self.special_days = special_days(tank.holiday_region, days.dates[0], days.dates[-1])
        for day, special in self.special_days.items():
            self.is_holiday[index := days.index(day)] = special.is_holiday
            if not self.has_event[index]:  # an event on a holiday is the planner's word on it
                factor[index] = effect_of(effects, tank.product, special)
        self.exposure = _WEEKDAYS[days.weekdays] * factor[:, None]
        self._exposure_before = self.exposure.cumsum(axis=0) - self.exposure
        self.dated_demand = days.spread(tank.dated_demand)
        self.sales = days.spread(sales)
        self.sales[today:] = np.nan  # those days are not over

    def daily(self, demand: Demand) -> Floats:
        expected = self.exposure @ demand.week
        if demand.correlation:
            expected *= 1 + demand.surprises(len(expected))
        return given_or(self.sales, given_or(self.dated_demand, expected))

    def curve(self, demand: Demand) -> Curve:
        return Curve(self.daily(demand), demand.hourly_profile)

    def doubtful_sales(self, demand: Demand) -> Curve:
        """Return the sales that may well not be made: on holidays, and since reports fell to 0."""
        is_doubtful = self.is_holiday.copy()
        reported = (~np.isnan(self.sales)).nonzero()[0]
        if len(reported) and not self.sales[reported[-2:]].any():
            is_doubtful[reported[-1] :] = True
        is_doubtful &= np.isnan(self.sales) & np.isnan(self.dated_demand)
        return Curve(self.daily(demand) * is_doubtful, demand.hourly_profile)

    def exposure_between(self, positions: Floats) -> Floats:
        day = positions.astype(int)
        totals = self._exposure_before[day] + (positions - day)[:, None] * self.exposure[day]
        between: Floats = totals[1:] - totals[:-1]
        return between


def planners_demand(week: Sequence[float]) -> Demand:
    return Demand(np.array(week, float), _PLANNERS_ERROR * sum(week) / 7)


def learn_demand(samples: Samples, planners: Demand, correlation: float = 0) -> Demand:
    """Learn from the samples that are not of holidays. `correlation` is that of the network."""
    if samples.holidays.any():
        samples = samples.only(samples.holidays <= _MAX_HOLIDAY_SHARE * samples.duration)
    level = float(planners.week.sum() / 7)
    pattern, optimism = _learn_pattern(samples, planners.week / level if level else np.ones(7))
    average_days = samples.exposure @ pattern
    kept = average_days > 0.2  # a day without trade says nothing about the level
    if not kept.any():
        return planners._replace(correlation=min(correlation, _MAX_CORRELATION))
    samples, average_days = samples.only(kept), average_days[kept]
    weights = np.minimum(average_days, 3) * samples.trust
    rates = samples.sold / average_days
    levels, error = _follow_level(samples, rates, weights, level)
    level = float(levels[-1])
    days_of_history = round(float(samples.exposure[~samples.is_lower_bound].sum()), 1)
    # A day's sales less the level, before and after the level has followed them.
    reach, is_one_day = _OUTLIER * error, samples.is_one_day
    before = np.minimum(np.maximum(rates - levels[:-1], -reach), reach) * is_one_day
    after = np.minimum(np.maximum(rates - levels[1:], -reach), reach) * is_one_day
    is_pair = (samples.day[1:] - samples.day[:-1] == 1) & is_one_day[1:] & is_one_day[:-1]
    dip = max(0.0, quantile(rates[-_DIP_SAMPLES:], 0.5) - level - error / 2)
    return Demand(
        week=level * pattern,
        error=error,
        optimism=optimism,
        days_of_history=days_of_history,
        correlation=_learn_correlation(after[:-1][is_pair], before[1:][is_pair], correlation),
        surprise=float(after[-1] / level) if level else 0,
        surprise_day=int(samples.day[-1]),
        dip=dip / level if level else 0,
    )


def _learn_correlation(first: Floats, second: Floats, pooled: float) -> float:
    """Return the network's correlation, moved to the tank's own as far as chance cannot explain."""
    if len(first) < _MIN_PATTERN_SAMPLES or not (
        scale := sqrt((first @ first) * (second @ second))
    ):
        return min(pooled, _MAX_CORRELATION)
    own, chance = float(first @ second) / scale, _SURPRISE / sqrt(len(first))
    return max(0.0, min(max(own - chance, min(pooled, own + chance)), _MAX_CORRELATION))


def _learn_pattern(samples: Samples, prior: Floats) -> tuple[Floats, float]:
    """Fit the weekday pattern by robust regression, shrunk towards the planner's pattern.

    Also return how much larger new errors will be than those of the samples.
    """
    exact = samples.only(~samples.is_lower_bound)
    exposure, sold, trust = exact.exposure, exact.sold, exact.trust
    count = len(sold)
    if count < _MIN_PATTERN_SAMPLES or not sold.any():
        return prior, 1
    cover = exposure.sum(axis=1)
    sold = sold / _local_level(sold / cover)
    pattern, spread, noise, reach = prior, 0.5, _PLANNERS_ERROR, 0.5
    residuals = (sold - exposure @ prior) / np.sqrt(cover)
    for _ in range(4):
        weighted = exposure.T * (trust / cover / noise**2 / (1 + (residuals / reach) ** 2))
        target = prior * pattern.sum() / 7
        covariance = np.linalg.inv(weighted @ exposure + _WEEKDAYS / spread**2)
        pattern = covariance @ (weighted @ sold + target / spread**2)
        spread = sqrt((((pattern - target) ** 2).sum() + covariance.trace()) / 7)
        residuals = (sold - exposure @ pattern) / np.sqrt(cover)
        noise = max(0.02, _deviation(residuals) * sqrt(count / (count - 7)))
        reach = _OUTLIER * noise
    pattern = np.where(pattern > 0.02, pattern, 0)
    # The degrees of freedom, beyond the two or so that chance takes when the planner is right.
    fitted = max(0.0, 5 - covariance.trace() / spread**2)
    optimism = sqrt((count + fitted) / (count - fitted))
    return pattern * 7 / pattern.sum() if pattern.any() else prior, optimism


def _local_level(rates: Floats) -> Floats:
    """Return a moving median of seven, so that a change of level is not taken for a pattern."""
    starts = (np.arange(len(rates)) - 3).clip(0, len(rates) - 7)
    medians = np.sort(rates[starts[:, None] + np.arange(7)])[:, 3]
    level: Floats = np.maximum(medians, (quantile(rates, 0.8) or rates.mean()) / 4)
    return level


def _deviation(residuals: Floats) -> float:
    """Estimate a standard deviation. Up to a fifth of the values may be outliers."""
    return quantile(np.abs(residuals), 0.79) / 1.25


def _follow_level(
    samples: Samples, rates: Floats, weights: Floats, level: float
) -> tuple[Floats, float]:
    """Follow the exponentially weighted mean of the rates, with outliers clipped.

    Return the mean before each rate and after the last, and its error.
    """
    exact = rates[~samples.is_lower_bound]
    guess = _PLANNERS_ERROR * (quantile(exact, 0.5) if len(exact) > 2 else level or rates.max())
    steps = max(0, len(exact) - 1) if len(exact) > 5 else 0
    seen = _deviation(exact[1:] - exact[:-1]) / sqrt(2) if steps else 0
    noise = sqrt((guess**2 + steps * seen**2) / (1 + steps))

    evidence = _PLANNERS_DAYS if level else 0.0  # zero may mean that none was entered
    squares, count = _PLANNERS_DAYS * guess**2, float(_PLANNERS_DAYS)
    past_levels, levels = 0.0, []
    surprises: list[float] = []
    decays = 0.5 ** (np.diff(samples.end, prepend=samples.end[0]) / _HALF_LIFE)
    scales, max_square = noise / np.sqrt(np.minimum(weights, 1)), (1.5 * _OUTLIER * noise) ** 2
    # Large errors are rare, so errors are remembered for longer and clipped less.
    columns = (rates, weights, scales, decays, np.sqrt(decays), samples.is_lower_bound)
    rows = zip(*(column.tolist() for column in columns), strict=True)
    for rate, weight, scale, decay, slow_decay, is_lower_bound in rows:
        levels.append(level)
        evidence *= decay
        if is_lower_bound and rate <= level:
            continue
        if not evidence:
            level = rate
        residual = step = rate - level
        if abs(residual) <= _SURPRISE * scale:
            surprises = []
        else:
            step = max(-_OUTLIER * scale, min(residual, _OUTLIER * scale))
            surprises = [*(s for s in surprises if (s > level) == (residual > 0)), rate]
        evidence += weight
        level += weight / evidence * step
        squares = squares * slow_decay + min(weight * residual * residual, max_square)
        count = count * slow_decay + 1
        past_levels = (past_levels or _PLANNERS_DAYS * level) * slow_decay + level
        if len(surprises) >= _DAYS_TO_RISE and _is_a_change(surprises, level):
            level, evidence, surprises = median(surprises), len(surprises), []
    growth = level * count / past_levels if past_levels else 1  # errors grow with sales
    return np.array([*levels, level]), sqrt(squares / count) * min(max(growth, 1), 2)


def _is_a_change(surprises: list[float], level: float) -> bool:
    new = median(surprises)
    return new > level or len(surprises) >= (_DAYS_TO_FALL if new > level / 4 else _DAYS_TO_STOP)
