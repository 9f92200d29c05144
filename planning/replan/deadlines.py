"""Deadlines for the tanks that run out before the next night's plan could serve them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from planning.datatypes.horizon import is_continuous, minutes_since
from planning.datatypes.outlook import Outlook
from planning.forecasting.projection import run_out_minute, share_of_rest
from planning.scenarios.updates import FieldUpdates, update_tanks
from solver.engine import (
    DAY_MINUTES,
    TOLERANCE,
    LateTank,
    PlanBuilder,
    Scenario,
    Station,
    Tank,
    Trip,
    on_day,
    to_clock,
    to_minutes,
)

_STANDARD_ERRORS = 3.0  # by which sales may be higher, and the level lower, than the forecast
# However poor the forecast, `serve_by` leaves at most this share of the level unsold.
_MAX_ADVANCE = 1 / 3


def tank_deadlines(scenario: Scenario, outlook: Outlook, moment: datetime) -> FieldUpdates:
    """A tank's `runs_out_at`, and an earlier `serve_by` in case sales are high.

    The outlook is aligned to the scenario, and was made at `moment`. Only deadlines within 24
    hours are set.
    """
    made = max(0.0, minutes_since(scenario.start_date, moment))
    now = to_minutes(scenario.start_time) if is_continuous(scenario) else made
    level, demand, hours = outlook.level, outlook.demand[:3], outlook.hourly_sales
    if level * (1 - _MAX_ADVANCE) >= sum(demand[: int(now // DAY_MINUTES) + 2]):  # as for most
        return {}
    expected = run_out_minute(level, demand, now, hours)
    earliest = max(
        _early_run_out(outlook, now), run_out_minute(level * (1 - _MAX_ADVANCE), demand, now, hours)
    )
    if not _is_near(min(earliest, expected), now, scenario.days):
        return {}
    if not level and outlook.runs_out_at:  # it runs dry before the plan takes over
        dry_from = minutes_since(scenario.start_date, outlook.runs_out_at.astimezone(moment.tzinfo))
        expected = min(expected, max(made, dry_from))
    is_due = earliest < expected
    if is_due and not is_continuous(scenario):
        # Here `serve_by` only brings forward a delivery that the safety stock needs that day.
        day = int(earliest // DAY_MINUTES)
        is_due = level - sum(demand[: day + 1]) < outlook.safety_stock[day]
    return {
        "serve_by": _clock(earliest) if is_due else None,
        "runs_out_at": _clock(expected) if _is_near(expected, now, scenario.days) else None,
    }


def late_tanks(scenario: Scenario, trips: Sequence[Trip]) -> list[LateTank]:
    """The tanks that run dry within 24 hours, before the next drop that these trips bring them."""
    now, unloaded = to_minutes(scenario.start_time), already_unloaded(scenario)

    def run_out(station: Station, tank: Tank) -> FieldUpdates:
        """Set `runs_out_at` where it is missing, as it is for the thesis's method."""
        level = tank.stock + unloaded[station.code, tank.code]
        minute = run_out_minute(level, [on_day(tank.demand, day) for day in range(2)], now)
        if tank.runs_out_at or not _is_near(minute, now, scenario.days):
            return {}
        return {"runs_out_at": _clock(minute), "serve_by": None}

    timed = scenario if is_continuous(scenario) else update_tanks(scenario, run_out)
    return PlanBuilder(timed, trips).late_tanks()


def late_tanks_of(builder: PlanBuilder) -> list[LateTank]:
    """The same for a builder's trips. In continuous time, their evaluation has them already."""
    scenario = builder.scenario
    return builder.late_tanks() if is_continuous(scenario) else late_tanks(scenario, builder.trips)


def _early_run_out(outlook: Outlook, now: float) -> float:
    """The run-out if the level is low and sales are brisk."""
    hours, error = outlook.hourly_sales, _STANDARD_ERRORS * outlook.demand_error
    today, minute = divmod(now, DAY_MINUTES)
    left_of_today = 1 - share_of_rest(hours, 0, minute)
    shares = [0 if day < today else left_of_today if day == today else 1 for day in range(3)]
    sales = [demand + error * share for demand, share in zip(outlook.demand, shares, strict=False)]
    return run_out_minute(outlook.level - _STANDARD_ERRORS * outlook.level_error, sales, now, hours)


def _is_near(minute: float, now: float, days: int) -> bool:
    return minute < min(now + DAY_MINUTES, min(days, 2) * DAY_MINUTES)


def _clock(minute: float) -> str:
    return to_clock(math.floor(minute + TOLERANCE))


def already_unloaded(scenario: Scenario) -> dict[tuple[str, str], float]:
    """What started trips have dropped before the start time, if a tank's `stock` excludes it."""
    unloaded: dict[tuple[str, str], float] = defaultdict(float)
    if is_continuous(scenario) or not any(trip.started for trip in scenario.fixed_trips):
        return unloaded
    times = PlanBuilder(scenario, scenario.fixed_trips).times()
    for trip, trip_times in zip(scenario.fixed_trips, times, strict=True):
        for stop, stop_times in zip(trip.stops, trip_times.stops, strict=True):
            if trip.started and stop_times.unloading <= to_minutes(scenario.start_time) - 1:
                for drop in stop.drops:
                    unloaded[stop.station, drop.tank] += drop.quantity
    return unloaded
