"""The figures that a driver or a dispatcher reports of a trip, and the checks of single values."""

from datetime import datetime, timedelta
from typing import NamedTuple

from django.utils import timezone

from planning.exceptions import InputError
from planning.models import ActualDrop

# Meters differ, but more than this many times the planned figure is a typing error.
MAX_TIMES_PLANNED = 5
# A driver's device may run a little ahead of the server.
_CLOCK_SLACK = timedelta(minutes=5)
_EARLIEST_YEAR = 1900  # as for readings


class ReportedDrop(NamedTuple):
    """What a drop delivered, and when that ended. None leaves a figure as it is.

    The last four fields tell the drops of a metered compartment apart, as far as that is needed.
    """

    compartment: int
    quantity: float | None = None
    delivered_at: datetime | None = None
    station: str | None = None
    tank: str | None = None
    order: str | None = None
    number: int | None = None

    def matches(self, drop: ActualDrop) -> bool:
        names = "compartment", "station", "tank", "order", "number"
        return all(getattr(self, name) in (None, getattr(drop, name)) for name in names)


class Diversion(NamedTuple):
    """Fuel that went into a tank for which it was not planned."""

    compartment: int
    station: str
    tank: str
    quantity: float
    delivered_at: datetime | None = None
    order: str = ""


class ReportedLoad(NamedTuple):
    """A compartment's figures, as in `ActualLoad`. None leaves a figure as it is."""

    compartment: int
    gross: float | None = None
    net: float | None = None
    carried_over: float | None = None
    returned: float | None = None
    retained: float | None = None  # if None, it is the rest


def within(field: str, figure: float, most: float, unit: str = "") -> float:
    """The figure. Raises `InputError` unless it is from 0 to `most`."""
    if not 0 <= figure <= most:
        raise InputError(field, f"Must be from 0 to {most:,.10g}{unit}.")
    return figure


def past_time(field: str, when: datetime | None) -> datetime:
    """The given time, or else now. Raises `InputError` if it is in the future or far too old."""
    now = timezone.now()
    if when and when > now + _CLOCK_SLACK:
        raise InputError(field, "This time is in the future.")
    if when and when.year < _EARLIEST_YEAR:
        raise InputError(field, f"This time is before {_EARLIEST_YEAR}.")
    return min(when or now, now)
