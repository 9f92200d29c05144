"""When each night is due. A night runs from noon to noon, and is known by its morning's date."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo

_DAY = timedelta(days=1)
_NOON = time(12)


@dataclass(frozen=True)
class Timetable:
    clock: time
    zone: tzinfo

    def due_at(self, night: date) -> datetime:
        """Of a time that the clocks repeat, the first. One that they skip comes as much later."""
        day = night - _DAY if self.clock >= _NOON else night
        # In UTC, because Python compares two times of one zone by their clock faces.
        return datetime.combine(day, self.clock, self.zone).astimezone(UTC)

    def latest(self, now: datetime) -> date:
        """The last night that has fallen due."""
        night = now.astimezone(self.zone).date() + _DAY
        while self.due_at(night) > now:
            night -= _DAY
        return night

    def upcoming(self, now: datetime) -> date:
        return self.latest(now) + _DAY
