"""Bring a checkpoint up to date with the readings that have come since, without learning again.

They are judged by the limits of `reading_validation`. What only the history can settle is not
guessed: a jump that may be half of a spike, and a rise that may belong to a known delivery.
"""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from planning.datatypes.outlook import FlaggedReading, GaugeStatus, ReadingFlag, TimedValue
from planning.forecasting.checkpoint import Checkpoint
from planning.forecasting.reading_validation import (
    CLOCK_ERROR,
    JITTER,
    MAX_SPIKE,
    MAX_WAIT,
    OVERFILL,
    is_sudden_fall,
)
from planning.forecasting.stock_balance import MAX_RISE_DISTANCE, gauge_noise, tolerance_of


class Update(NamedTuple):
    checkpoint: Checkpoint
    is_doubtful: bool  # the readings are a surprise, so the tank should be learnt again soon


def add_readings(
    checkpoint: Checkpoint, readings: Sequence[TimedValue], capacity: float, now: datetime
) -> Update | None:
    """Add readings, in order, that follow the checkpoint's last. None if it takes the history."""
    if readings and (checkpoint.last_reading is None or checkpoint.unseen):
        return None
    is_doubtful = bool(readings) and checkpoint.gauge is not GaugeStatus.OK
    possible = [reading for reading in readings if not _fault(reading, capacity, now)]
    for reading in readings:
        step = _Step(checkpoint, reading, capacity, now)
        if flag := _fault(reading, capacity, now) or step.flag(is_last=reading is possible[-1]):
            checkpoint, is_doubtful = step.doubted(flag), True
        elif step.takes_history():
            return None
        else:
            checkpoint, is_doubtful = step.believed(), is_doubtful or step.is_surprise
    return Update(checkpoint, is_doubtful)


def _fault(reading: TimedValue, capacity: float, now: datetime) -> ReadingFlag | None:
    """Return why a reading is impossible, if it is."""
    at, level = reading
    if at.timestamp() - now.timestamp() > CLOCK_ERROR * 86400:
        return ReadingFlag.FUTURE
    if level < 0:
        return ReadingFlag.NEGATIVE
    return ReadingFlag.TOO_HIGH if level > OVERFILL * capacity else None


class _Step:
    """One reading, compared with the known level before it."""

    def __init__(
        self, checkpoint: Checkpoint, reading: TimedValue, capacity: float, now: datetime
    ) -> None:
        self.before, self.reading, self.capacity = checkpoint, reading, capacity
        self.days = days = checkpoint.days(now.tzinfo)
        self.at, self.now = days.position(reading[0]), days.position(now)
        self.expected = checkpoint.sales_between(checkpoint.known_at, self.at)
        self.change = reading[1] - checkpoint.known_level
        self.surplus = self.change + self.expected
        self.noise = gauge_noise(checkpoint.wobble, capacity)
        duration = self.at - checkpoint.known_at
        self.tolerance = float(tolerance_of(self.expected, duration, self.noise))
        self.is_surprise = abs(self.surplus) > self.tolerance

    def flag(self, *, is_last: bool) -> ReadingFlag | None:
        """Return why a possible reading is not believed, if it is not."""
        level, last = self.reading[1], self.before.last_reading
        is_repeat = last is not None and abs(level - last[1]) <= JITTER * self.capacity
        if is_repeat and self.before.gauge is GaugeStatus.STUCK:
            return ReadingFlag.STUCK
        return ReadingFlag.SPIKE if is_last and self._awaits_confirmation() else None

    def takes_history(self) -> bool:
        if self.at <= self.before.known_at:  # a stock was entered after it
            return True
        unloaded_at = self.before.last_unloading
        is_near = (
            unloaded_at is not None and self.before.known_at - unloaded_at <= MAX_RISE_DISTANCE
        )
        return (is_near and self.surplus > self.tolerance) or self._may_end_a_spike()

    def doubted(self, flag: ReadingFlag) -> Checkpoint:
        return self.before._replace(
            last_reading=self.reading,
            flagged=[*self.before.flagged, FlaggedReading(*self.reading, flag)],
            gauge=GaugeStatus.STUCK if flag is ReadingFlag.STUCK else GaugeStatus.IMPOSSIBLE,
        )

    def believed(self) -> Checkpoint:
        before = self.before
        # Where deliveries are never reported, a rise is no surprise.
        has_risen = before.last_unloading is not None and self.change > 2 * self.noise
        is_jump = has_risen or self._is_sudden_fall()
        has_arrived = bool(self.change) and self.surplus > self.tolerance + self.noise
        return before._replace(
            known_level=self.reading[1],
            known_at=self.at,
            last_reading=self.reading,
            surpluses=[*before.surpluses, self.surplus][-MAX_SPIKE:],
            gauge=GaugeStatus.UNCONFIRMED if is_jump else GaugeStatus.OK,
            arrivals=before.arrivals + [(self.reading[0], self.surplus)] * has_arrived,
        )

    def _may_end_a_spike(self) -> bool:
        """Return whether it is a jump, and one of the last few readings jumped the other way."""
        least = max(self.tolerance, 2 * self.noise)
        return abs(self.surplus) > least and any(
            earlier * self.surplus < 0 and abs(earlier) > abs(self.surplus) / 2
            for earlier in self.before.surpluses
        )

    def _awaits_confirmation(self) -> bool:
        """Return whether it is the first sign of a sudden fall, and another is due soon."""
        is_due_soon = max(self.now - self.at, self.before.reading_interval) <= MAX_WAIT
        return is_due_soon and self._is_sudden_fall() and not self._may_end_a_spike()

    def _held_level(self) -> float | None:
        """Return the level of a fall since the known level that waits to be confirmed."""
        for at, level, flag in reversed(self.before.flagged):
            if flag is ReadingFlag.SPIKE and self.days.position(at) > self.before.known_at:
                return level
        return None

    def _is_sudden_fall(self) -> bool:
        held = self._held_level()
        surplus = self.surplus if held is None else self.reading[1] - held + self.expected
        return is_sudden_fall(surplus, self.expected, max(self.before.usual_demand), self.noise)
