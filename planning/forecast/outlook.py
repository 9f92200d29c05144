from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import NamedTuple

from planning.forecast.inputs import Timed


class Urgency(StrEnum):
    """Most urgent first."""

    MUST_GO = "must_go"
    SHOULD_GO = "should_go"
    COULD_GO = "could_go"


class Flag(StrEnum):
    """Why a reading is not believed."""

    NEGATIVE = "negative"
    TOO_HIGH = "too_high"
    FUTURE = "future"
    SPIKE = "spike"
    STUCK = "stuck"


class Gauge(StrEnum):
    """How far a tank's latest readings can be trusted."""

    OK = "ok"
    UNREAD = "unread"
    UNCONFIRMED = "unconfirmed"
    STALE = "stale"
    STUCK = "stuck"
    IMPOSSIBLE = "impossible"


class FlaggedReading(NamedTuple):
    taken_at: datetime
    level: float
    flag: Flag


@dataclass(frozen=True)
class Outlook:
    """A tank as it stands at one moment, and its days to come if nothing more is delivered.

    Day 1 is what is left of the moment's own day. Errors are standard deviations.
    """

    level: float
    level_error: float
    demand: Sequence[float]
    demand_error: float  # of one whole day
    safety_stock: Sequence[float]
    runs_out_at: datetime | None
    urgency: Urgency = Urgency.COULD_GO
    deliver_by: date | None = None  # the last open day that keeps the safety stock, or the first
    usual_demand: Sequence[float] = ()  # from Monday, without events and exceptions
    days_of_history: float = 0
    gauge: Gauge = Gauge.UNREAD
    known_at: datetime | None = None  # of the reading or entered stock that the level rests on
    flagged: Sequence[FlaggedReading] = ()
    arrivals: Sequence[Timed] = ()  # tickets and unexplained rises that are of no completed trip
