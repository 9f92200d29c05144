"""Bring a checkpoint up to date with the readings that have come since, without learning again.

Only the last possible reading is judged, by the limits of `reading_validation`.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from planning.datatypes.outlook import FlaggedReading, GaugeStatus, ReadingFlag, TimedValue
from planning.forecasting.checkpoint import Checkpoint
from planning.forecasting.reading_validation import (
    CLOCK_ERROR,
    JITTER,
    MAX_WAIT,
    OVERFILL,
    is_sudden_fall,
)
from planning.forecasting.stock_balance import gauge_noise, tolerance_of


class Update(NamedTuple):
    checkpoint: Checkpoint
    is_doubtful: bool  # the whole history might tell more about these readings


def add_readings(
    checkpoint: Checkpoint, readings: Sequence[TimedValue], capacity: float, now: datetime
) -> Update | None:
    """Add readings, in order, that follow the checkpoint's last. None if it takes the history."""
    if not readings:  # a doubted reading may be believed once time has passed
        return Update(checkpoint, checkpoint.gauge is GaugeStatus.IMPOSSIBLE)
    was_doubtful = checkpoint.gauge is not GaugeStatus.OK
    days = checkpoint.days(now.tzinfo)
    is_later = days.position(readings[0][0]) > checkpoint.known_at
    if checkpoint.last_reading is None or checkpoint.unseen or not is_later:
        return None
    possible, flagged = [], []
    for at, level in readings:
        if flag := _flag(checkpoint, (at, level), capacity, now):
            flagged.append(FlaggedReading(at, level, flag))
        else:
            possible.append((at, level))
    if possible and _awaits_confirmation(checkpoint, possible, capacity, now):
        flagged.append(FlaggedReading(*possible.pop(), ReadingFlag.SPIKE))
    is_as_expected = False
    if possible:
        checkpoint, is_as_expected = _believe(checkpoint, possible[-1], capacity, now)
    if flagged:
        flagged.sort(key=lambda reading: reading.taken_at)
        checkpoint = replace(checkpoint, flagged=[*checkpoint.flagged, *flagged])
        if (last := flagged[-1]).taken_at == readings[-1][0]:
            is_stuck = last.flag is ReadingFlag.STUCK
            gauge = GaugeStatus.STUCK if is_stuck else GaugeStatus.IMPOSSIBLE
            checkpoint = replace(checkpoint, gauge=gauge)
    return Update(checkpoint, was_doubtful or bool(flagged) or not is_as_expected)


def _flag(
    checkpoint: Checkpoint, reading: TimedValue, capacity: float, now: datetime
) -> ReadingFlag | None:
    at, level = reading
    if at.timestamp() - now.timestamp() > CLOCK_ERROR * 86400:
        return ReadingFlag.FUTURE
    if level < 0:
        return ReadingFlag.NEGATIVE
    if level > OVERFILL * capacity:
        return ReadingFlag.TOO_HIGH
    if checkpoint.gauge is GaugeStatus.STUCK and checkpoint.last_reading:
        is_repeat = abs(level - checkpoint.last_reading[1]) <= JITTER * capacity
        return ReadingFlag.STUCK if is_repeat else None
    return None


def _awaits_confirmation(
    checkpoint: Checkpoint, readings: Sequence[TimedValue], capacity: float, now: datetime
) -> bool:
    """Return whether the last reading is a sudden fall, and the next one is due soon."""
    days, (at, level) = checkpoint.days(now.tzinfo), readings[-1]
    before_at, before = checkpoint.known_at, checkpoint.known_level
    if len(readings) > 1:
        before_at, before = days.position(readings[-2][0]), readings[-2][1]
    elif (held := checkpoint.last_reading) and (*held, ReadingFlag.SPIKE) in checkpoint.flagged[
        -1:
    ]:
        before = min(before, held[1])  # it may confirm the fall that was doubted
    noise, busiest = gauge_noise(checkpoint.wobble, capacity), max(checkpoint.usual_demand)
    if not is_sudden_fall(level - before, 0, busiest, noise):  # most need no closer look
        return False
    expected = checkpoint.sales_between(before_at, days.position(at))
    waited = days.position(now) - days.position(at)
    is_due_soon = max(waited, checkpoint.reading_interval) <= MAX_WAIT
    return is_due_soon and is_sudden_fall(level - before + expected, expected, busiest, noise)


def _believe(
    checkpoint: Checkpoint, reading: TimedValue, capacity: float, now: datetime
) -> tuple[Checkpoint, bool]:
    """Take a reading as the known level, and say whether the sales explain it."""
    at, level = checkpoint.days(now.tzinfo).position(reading[0]), reading[1]
    expected = checkpoint.sales_between(checkpoint.known_at, at)
    surplus = level - checkpoint.known_level + expected
    noise = gauge_noise(checkpoint.wobble, capacity)
    tolerance = float(tolerance_of(expected, at - checkpoint.known_at, noise))
    has_arrived = surplus > tolerance + noise and level != checkpoint.known_level
    is_jump = (checkpoint.has_tickets and surplus - expected > 2 * noise) or is_sudden_fall(
        surplus, expected, max(checkpoint.usual_demand), noise
    )
    updated = replace(
        checkpoint,
        known_level=level,
        known_at=at,
        gauge=GaugeStatus.UNCONFIRMED if is_jump else GaugeStatus.OK,
        arrivals=checkpoint.arrivals + [(reading[0], surplus)] * has_arrived,
    )
    return updated, abs(surplus) <= tolerance
