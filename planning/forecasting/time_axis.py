"""Time as a position: a number of local days from a first midnight. 2.5 is noon of day 2."""

from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Any

import numpy as np

from core.arrays import Floats

HOUR = 1 / 24
_HOURS = np.linspace(0, 1, 25)


class Days:
    """Consecutive dates in one time zone. Some have 23 hours, or 25."""

    def __init__(self, zone: tzinfo | None, first: date, count: int) -> None:
        self.zone = zone
        self.dates = [first + timedelta(day) for day in range(count)]
        self.weekdays = (first.weekday() + np.arange(count)) % 7
        self._edges = np.arange(count + 1.0)
        starts = (datetime.combine(first + timedelta(d), time(), zone) for d in range(count + 1))
        self._midnights = [start.timestamp() for start in starts]

    def index(self, day: date) -> int:
        return (day - self.dates[0]).days

    def position(self, moment: datetime) -> float:
        """Convert a datetime to a position. Outside these days, it is their start or end."""
        midnights = self._midnights
        seconds = min(max(moment.timestamp(), midnights[0]), midnights[-1])
        day = min(bisect_right(midnights, seconds), len(self.dates)) - 1
        return day + (seconds - midnights[day]) / (midnights[day + 1] - midnights[day])

    def positions(self, moments: Iterable[datetime]) -> Floats:
        return self.positions_of_timestamps([moment.timestamp() for moment in moments])

    def positions_of_timestamps(self, seconds: Sequence[float]) -> Floats:
        positions: Floats = np.interp(seconds, self._midnights, self._edges)
        return positions

    def moment(self, position: float) -> datetime:
        position = min(max(float(position), 0), len(self.dates))
        day = min(int(position), len(self.dates) - 1)
        start, end = self._midnights[day : day + 2]
        return datetime.fromtimestamp(round(start + (position - day) * (end - start)), self.zone)

    def spread(self, dated: Mapping[date, float]) -> Floats:
        """Return a value for each day, with NaN where none is given."""
        values = np.full(len(self.dates), np.nan)
        for day, value in dated.items():
            if 0 <= (index := self.index(day)) < len(values):
                values[index] = value
        return values


shared_days = lru_cache(maxsize=64)(Days)  # a network's tanks mostly need the same ones


class Curve:
    """The running total of a daily value, such as sales.

    The hourly profile is the share of a day's value that is reached at each hour from 0 to 24.
    """

    def __init__(self, daily: np.ndarray, hourly_profile: Floats | None = None) -> None:
        self._profile = hourly_profile
        self._edges = np.arange(len(daily) + 1.0)
        self._totals = np.concatenate([[0.0], np.cumsum(daily)])

    def until(self, positions: Any) -> Any:
        return np.interp(self.to_even(positions), self._edges, self._totals)

    def between(self, positions: Any) -> Floats:
        """Return the increase from each position to the next."""
        totals: Floats = self.until(positions)
        return totals[1:] - totals[:-1]

    def to_even(self, positions: Any) -> Any:
        """Return the positions at which even sales would have reached the same totals."""
        if self._profile is None:
            return positions
        share, day = np.modf(positions)
        return day + np.interp(share, _HOURS, self._profile)


def to_even(position: float, profile: Sequence[float] | None) -> float:
    """Like `Curve.to_even`, for one position."""
    if profile is None:
        return position
    day, share = divmod(position, 1)
    hour = min(int(24 * share), 23)
    return day + profile[hour] + (24 * share - hour) * (profile[hour + 1] - profile[hour])


def from_even(position: float, profile: Sequence[float] | None) -> float:
    """The inverse of `to_even`."""
    if profile is None:
        return position
    day, share = divmod(position, 1)
    hour = min(bisect_right(profile, share), 24) - 1
    return day + (hour + (share - profile[hour]) / (profile[hour + 1] - profile[hour] or 1)) / 24


def given_or(given: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(given), otherwise, given)


def quantile(values: Floats, share: float) -> float:
    """Return a quantile without interpolation. NumPy's takes twenty times as long on few values."""
    return float(np.sort(values)[int(share * len(values))])
