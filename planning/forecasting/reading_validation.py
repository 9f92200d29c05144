"""Flag the readings that are impossible, are spikes, or come from a stuck gauge."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from planning.datatypes.outlook import ReadingFlag
from planning.forecasting.demand import Calendar, Demand
from planning.forecasting.stock_balance import Levels, StockBalance
from planning.forecasting.time_axis import HOUR, Curve, quantile
from planning.forecasting.unloadings import Unloading

HEEL = 0.05  # of the capacity: pumps may stop at any level below it
EMPTY = 0.02  # of the capacity
OVERFILL = 1.15  # the capacity is the safe fill level, and the shell holds more
CLOCK_ERROR = 0.25 * HOUR
JITTER = 1e-4  # of the capacity
MIN_STUCK_TIME = 20 * HOUR  # longer than any night
_MIN_CLOSURE = 3.5  # days without sales, which are then left out of the usual demand
_SLOW_SALES = 0.04  # of the capacity, in a day
_MAX_UNNOTICED = 0.3  # of the capacity: the sales that a slow grade's gauge may miss
MAX_SPIKE = 3  # readings
MAX_WAIT = 2 * HOUR  # for a second reading to confirm a fall


class ValidatedReadings(NamedTuple):
    balance: StockBalance  # of the readings that are believed
    flags: dict[int, ReadingFlag]  # by the numbers of the others
    is_unconfirmed: bool  # the last believed one is an unexplained jump
    closures: list[tuple[float, float]]  # from when to when the tank sold nothing, against habit


class _Standstill(NamedTuple):
    """A run of equal readings, during which the level was expected to move."""

    first: int
    last: int
    is_stuck: bool
    is_closure: bool  # it says nothing about the usual demand


class ReadingValidator(NamedTuple):
    """Checks a tank's readings against its deliveries and its expected sales."""

    capacity: float
    noise: float  # of the gauge
    unloadings: list[Unloading]
    calendar: Calendar
    demand: Demand
    sales: Curve
    now: float

    def apply(self, levels: Levels) -> ValidatedReadings:
        flags: dict[int, ReadingFlag] = {}

        def without(doubted: np.ndarray | list[int], flag: ReadingFlag) -> Levels:
            if not len(doubted):
                return levels
            flags.update(dict.fromkeys(levels.number[doubted].tolist(), flag))
            return levels.only(np.delete(np.arange(len(levels.at)), doubted))

        levels = without((levels.at > self.now + CLOCK_ERROR).nonzero()[0], ReadingFlag.FUTURE)
        levels = without((levels.level < 0).nonzero()[0], ReadingFlag.NEGATIVE)
        max_level = OVERFILL * self.capacity
        levels = without((levels.level > max_level).nonzero()[0], ReadingFlag.TOO_HIGH)
        balance = self.balance(levels)
        for find, flag in (
            (self._stuck, ReadingFlag.STUCK),
            (self._spikes, ReadingFlag.SPIKE),
            (self._stuck, ReadingFlag.STUCK),  # again, for a run that a spike had broken
            (self._fall_to_confirm, ReadingFlag.SPIKE),
        ):
            if doubted := sorted(set(find(balance))):
                levels = without(doubted, flag)
                balance = self.balance(levels)
        # Where deliveries are never reported, a rise is no surprise.
        rose = bool(self.unloadings and balance.rose[-1:].any())
        is_unconfirmed = rose or self._ends_in_a_fall(balance)
        return ValidatedReadings(balance, flags, is_unconfirmed, self._closures(balance))

    def balance(self, levels: Levels) -> StockBalance:
        return StockBalance(levels, self.unloadings, self.sales, self.noise)

    def _spikes(self, balance: StockBalance) -> Iterator[int]:
        """Find the readings between a rise and a fall, in either order, that cancel each other."""
        if not balance.rose.any():
            return
        surplus = balance.surplus
        if len(surplus) > MAX_SPIKE:  # the expected sales may be wrong throughout
            drift = quantile(surplus / np.maximum(balance.duration, 1e-9), 0.4)
            surplus = surplus - drift * balance.duration
        for rise in balance.rose.nonzero()[0].tolist():
            near = range(max(0, rise - MAX_SPIKE), min(len(surplus), rise + MAX_SPIKE + 1))
            for fall in sorted(near, key=lambda interval: abs(interval - rise)):
                first, last = sorted((rise, fall))
                height = min(surplus[rise], -surplus[fall])
                left_over = abs(surplus[first : last + 1].sum())
                if height > balance.tolerance[fall] and left_over < 0.4 * height:
                    yield from range(first + 1, last + 1)
                    break

    def _stuck(self, balance: StockBalance) -> Iterator[int]:
        """Find the readings that stay the same for long, while the level must have moved."""
        for standstill in self._standstills(balance):
            if standstill.is_stuck:
                yield from self._repeats(balance.levels.level, standstill.first)

    def _closures(self, balance: StockBalance) -> list[tuple[float, float]]:
        at = balance.levels.at
        return [
            (float(at[first]), float(at[last]))
            for first, last, _, is_closure in self._standstills(balance)
            if is_closure
        ]

    def _repeats(self, levels: Floats, first: int) -> Iterator[int]:
        """Find the repeats of a stuck reading. A dipstick's reading may come between them."""
        last = first
        for later in range(first + 1, len(levels)):
            if later - last > MAX_SPIKE:
                return
            if abs(levels[later] - levels[last]) <= JITTER * self.capacity:
                yield (last := later)

    def _standstills(self, balance: StockBalance) -> Iterator[_Standstill]:
        is_flat = np.abs(balance.change) <= JITTER * self.capacity
        if not is_flat.any():
            return
        at = balance.levels.at
        runs = np.diff(is_flat, prepend=False, append=False).nonzero()[0].reshape(-1, 2)
        for first, last in runs[at[runs[:, 1]] - at[runs[:, 0]] >= MIN_STUCK_TIME].tolist():
            if standstill := self._judge(balance, first, last):
                yield standstill

    def _judge(self, balance: StockBalance, first: int, last: int) -> _Standstill | None:
        """Tell a stuck gauge from a tank that sold nothing. Return None if that was no surprise."""
        at, level, week = balance.levels.at, balance.levels.level[first], self.demand.week
        chance = 3 * self.demand.error * np.sqrt(min(at[last] - at[first], 14))
        allowed = max(2 * self.noise, chance, 0.6 * week.max())
        missing_fall = np.cumsum(balance.surplus[first:last])
        if -missing_fall.min() > allowed:  # a delivery does not show
            return _Standstill(first, last, is_stuck=True, is_closure=False)
        doubtful = self.calendar.doubtful_sales(self.demand).between(at[first : last + 1])
        missed = (missing_fall - doubtful.cumsum()).max()
        if missed <= allowed or level <= HEEL * self.capacity:
            return None
        # A gauge that was stuck jumps when it works again. After days without sales it does not.
        is_over, is_long = last < len(at) - 1, at[last] - at[first] > _MIN_CLOSURE
        afterwards = balance.surplus[last] if is_over else 0
        has_caught_up = abs(afterwards + missing_fall[-1]) < abs(afterwards)
        if is_long and is_over:  # deliveries may have been missed too
            has_caught_up = abs(afterwards) > allowed + balance.tolerance[last]
        # A slow grade may go unsold for days, and much time is left to notice a fault.
        is_slow = week.mean() < _SLOW_SALES * self.capacity
        is_harmless = is_slow and missed < min(level / 2, _MAX_UNNOTICED * self.capacity)
        is_stuck = (has_caught_up or not is_over) and not is_harmless
        is_closure = is_long and not (is_slow and is_over)
        return _Standstill(first, last, bool(is_stuck), bool(is_closure))

    def _fall_to_confirm(self, balance: StockBalance) -> Iterator[int]:
        """Doubt a sudden fall in the last reading, but only if the next reading is due soon."""
        if self._ends_in_a_fall(balance):
            waited = self.now - balance.levels.at[-1]
            if max(waited, reading_interval(balance)) <= MAX_WAIT:
                yield len(balance.duration)

    def _ends_in_a_fall(self, balance: StockBalance) -> bool:
        if not len(balance.surplus):
            return False
        busiest_day = self.demand.week.max()
        return is_sudden_fall(balance.surplus[-1], balance.expected[-1], busiest_day, self.noise)


def is_sudden_fall(surplus: float, expected: float, busiest_day: float, noise: float) -> bool:
    """Return whether a level has fallen further than a peak of sales could explain."""
    return bool(-surplus > 2 * max(expected, busiest_day / 4) + 5 * noise)


def reading_interval(balance: StockBalance) -> float:
    """Return the usual days between the last readings. With too few to tell, it is a day."""
    return quantile(balance.duration[-9:], 0.5) if len(balance.duration) > MAX_SPIKE else 1.0
