"""When the scheduled replans are due: one each night, and any at extra times of the day."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import pairwise
from typing import NamedTuple

MIN_GAP = timedelta(hours=1)  # between two times of the day
_NOON = time(12)


class Slot(NamedTuple):
    """One scheduled replan. Its date and extra time identify it, whenever it is due."""

    due_at: datetime
    extra_time: str  # empty for the nightly one
    date: date


@dataclass(frozen=True)
class Timetable:
    clock: time
    zone: tzinfo
    extra_clocks: Sequence[time] = ()
    extras_since: datetime | None = None  # no extra replan was due before

    def night(self, morning: date) -> Slot:
        """Return the nightly replan of this date. A night runs from noon to noon."""
        day = morning - timedelta(1) if self.clock >= _NOON else morning
        return Slot(self._moment(day, self.clock), "", morning)

    def latest(self, now: datetime) -> Slot:
        """Return the last replan that has become due."""
        return next(slot for slot in reversed(self._around(now)) if slot.due_at <= now)

    def upcoming(self, now: datetime) -> Slot:
        return next(slot for slot in self._around(now) if slot.due_at > now)

    def longest_gap(self, now: datetime) -> timedelta:
        """Return the longest time from one replan to the next, among those of these days."""
        day = timedelta(1)
        gaps = pairwise(slot.due_at for slot in self._around(now))
        return max(end - start for start, end in gaps if end > now - day and start < now + day)

    def _around(self, now: datetime) -> list[Slot]:
        """Return the replans of the nearest days in order. Of two at one moment, one is left."""
        today = now.astimezone(self.zone).date()
        days = [today + timedelta(offset) for offset in range(-2, 4)]
        extras = [
            Slot(self._moment(day, clock), f"{clock:%H:%M}", day)
            for day in days
            for clock in self.extra_clocks
        ]
        slots = [s for s in extras if not self.extras_since or s.due_at >= self.extras_since]
        return sorted({slot.due_at: slot for slot in (*slots, *map(self.night, days))}.values())

    def _moment(self, day: date, clock: time) -> datetime:
        """Return the first of a repeated time, or a later one if the clocks skip it."""
        # In UTC, because Python compares two times of one zone without their offsets.
        return datetime.combine(day, clock, self.zone).astimezone(UTC)
