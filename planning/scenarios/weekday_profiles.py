"""Convert between a scenario's values by day and the database's weeks with dated exceptions."""

from collections import Counter
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from typing import NamedTuple, TypeVar

from network.days import WEEKDAYS, value_on
from network.fields import WeekdayValues
from solver.engine import MAX_DAYS, on_day

_T = TypeVar("_T")


class WeekdayProfile(NamedTuple):
    week: WeekdayValues
    exceptions: Mapping[date, float]

    def on(self, day: date) -> float:
        usual = self.week[day.weekday()] if isinstance(self.week, list) else self.week
        return self.exceptions.get(day, usual)


def to_profile(values: list[float], start: date, days: int) -> WeekdayProfile:
    """Return the first week as a profile, with the later days that differ as exceptions."""
    week = [on_day(values, (weekday - start.weekday()) % 7) for weekday in range(7)]
    usual = WeekdayProfile(week[0] if len(set(week)) == 1 else week, {})
    dates = _dates(start, max(days + 1, len(values)))
    by_date = {day: on_day(values, i) for i, day in enumerate(dates)}
    return usual._replace(exceptions={d: v for d, v in by_date.items() if v != usual.on(d)})


def to_values(profile: WeekdayProfile, start: date, days: int) -> WeekdayValues:
    """Return a value for each day, or just one number or one week if those repeat.

    Exceptions beyond the horizon are listed too, as far as the longest horizon reaches.
    """
    if not profile.exceptions:
        week, first = profile.week, start.weekday()
        if not isinstance(week, list):
            return week
        return week[0] if len(set(week)) == 1 else [*week[first:], *week[:first]]
    offsets = ((day - start).days for day in profile.exceptions)
    last = max([6, days, *(offset for offset in offsets if offset <= MAX_DAYS)])
    values = [profile.on(day) for day in _dates(start, last + 1)]
    if len(set(values)) == 1:
        return values[0]
    return values[:7] if values[7:] == values[:-7] else values


def to_named_days(values: list[_T], start: date, days: int) -> tuple[_T, dict[str, _T]]:
    """Return the usual value, and the weekdays and dates that have another.

    The day before the start has the list's last value, as it has for a scenario's windows.
    """
    week = {WEEKDAYS[day.weekday()]: on_day(values, i) for i, day in enumerate(_dates(start, 7))}
    [(usual, _)] = Counter(week.values()).most_common(1)
    named = {weekday: value for weekday, value in week.items() if value != usual}
    for offset in range(-1, days + 1):
        day, value = start + timedelta(offset), on_day(values, offset)
        if value != value_on(day, named, usual):
            named[day.isoformat()] = value
    return usual, named


def to_cycle(value_of: Callable[[date], _T], start: date, days: int) -> _T | list[_T]:
    """Return one value, one week, or else a list that reaches a week beyond the horizon.

    A list's last value is that of the day before the start.
    """
    before, *values = map(value_of, _dates(start - timedelta(1), days + 8))
    if all(value == before for value in values):
        return before
    return values[:7] if values[6:] == [before, *values[:-7]] else [*values, before]


def _dates(start: date, count: int) -> list[date]:
    """Callers add a day to the horizon, since its demand is the last default safety stock."""
    return [start + timedelta(day) for day in range(count)]
