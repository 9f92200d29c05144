"""The inputs of a tank's forecast. Every datetime has a time zone."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import NamedTuple

from planning.datatypes.outlook import TimedValue

HISTORY_DAYS = 56  # demand is learnt from these
MAX_CARRY_DAYS = 400  # a level is carried forward from no further back


@dataclass(frozen=True)
class TankHistory:
    """What was reported about a tank, in any order."""

    readings: Sequence[TimedValue] = ()
    deliveries: Sequence[TimedValue] = ()  # at the end of unloading
    trip_deliveries: Sequence[TimedValue] = ()  # of completed trips; a ticket may report them again
    sales: Mapping[date, float] = field(default_factory=dict)
    dated_deliveries: Sequence[tuple[date, float]] = ()  # tickets without a time
    numbered_deliveries: Sequence[tuple[datetime, float, str]] = ()  # with their tickets' numbers


class DemandChange(NamedTuple):
    first_day: date
    last_day: date
    percent: float


class EnteredStock(NamedTuple):
    at: datetime
    level: float
    overrides_readings: bool = False  # if not, it is used only until the first reading


@dataclass(frozen=True)
class TankParameters:
    """What the planner has entered for a tank. A week is seven values, from Monday."""

    capacity: float
    stock: EnteredStock
    demand: Sequence[float]
    safety_stock: Sequence[float] | None = None
    dated_demand: Mapping[date, float] = field(default_factory=dict)
    dated_safety_stock: Mapping[date, float] = field(default_factory=dict)
    events: Sequence[DemandChange] = ()
    closed_on: Collection[str] = ()  # as in a scenario: "sun", "2027-01-06"
    hourly_sales: Sequence[float] | None = None  # 24 weights, used until the hours are learnt
    holiday_region: str = ""  # such as "DE" or "DE-BY"; empty for no holidays
    product: str = ""  # its code; holidays change the sales of each product differently
