"""The warnings that a plan can carry."""

from enum import StrEnum
from typing import NamedTuple


class WarningKind(StrEnum):
    RUNS_DRY = "runs_dry"  # before its truck comes
    MAY_NOT_FIT = "may_not_fit"
    TRIP_TRIMMED = "trip_trimmed"
    TRIP_RELEASED = "trip_released"
    TRIP_COUNTED = "trip_counted"  # the plan does not list it, but counts its fuel
    TRIP_OVERDUE = "trip_overdue"
    STOP_REMOVED = "stop_removed"
    TANK_WAITING = "tank_waiting"  # for its history, so it gets only what is ordered


class WarningData(NamedTuple):
    """A `PlanWarning` whose plan is still to be made. `Replan.warnings` stores these fields."""

    kind: WarningKind
    message: str
    station: str = ""
    tank: str = ""
    trip_key: str = ""
