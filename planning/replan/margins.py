"""Margins for a forecast's errors and the horizon's end: spare ullage, closing stock, deadlines."""

import math
from dataclasses import replace
from datetime import datetime, timedelta

from planning.datatypes.horizon import is_continuous, present_day
from planning.datatypes.outlook import Outlook
from planning.replan.deadlines import already_unloaded, tank_deadlines
from planning.replan.outlooks import Outlooks, attainable_stock, rounded
from planning.replan.station_access import StationAccess, access_by_station
from planning.replan.whole_days import WHOLE_DAY_METHODS
from planning.scenarios.updates import FieldUpdates, update_tanks
from solver.engine import (
    LAST_MINUTE,
    Method,
    PlanBuilder,
    Scenario,
    Station,
    Tank,
    on_day,
    to_clock,
    to_minutes,
)

_STANDARD_ERRORS = 2.0  # of the level and the sales, for which ullage is left
# A plan is driven for one day, or for two if a night fails. Its later drops are planned again.
_DAYS_OF_SALES = 2
_DAYS_OF_COVER = 2  # that the closing stock should last beyond the horizon
# How far outlooks should reach beyond the horizon: over the cover, and a long weekend after it.
LOOK_AHEAD_DAYS = _DAYS_OF_COVER + 3


def add_margins(
    scenario: Scenario,
    outlooks: Outlooks,
    now: datetime,
    *,
    method: Method = "auto",
    next_plan_in: timedelta = timedelta(days=1),
) -> Scenario:
    """Add the margins to a scenario that has these outlooks applied, and its fixed trips.

    `now` is the moment of the forecast, in the operator's time zone.
    """
    reach = min((len(outlook.demand) for outlook in outlooks.values()), default=scenario.days)
    accesses = access_by_station(scenario, reach)
    trips, today, unloaded = scenario.fixed_trips, present_day(scenario), already_unloaded(scenario)
    stocks = PlanBuilder(scenario, trips).project_stock() if trips or scenario.in_transit else {}

    def margins(station: Station, tank: Tank) -> FieldUpdates:
        if (key := (station.code, tank.code)) not in outlooks:
            return {}
        outlook, access = outlooks[key], accesses[station.code]
        safety = list(tank.safety_stock or [])
        if safety != outlook.safety_stock[: len(safety)]:
            outlook = replace(outlook, safety_stock=[*safety, *outlook.safety_stock[len(safety) :]])
        fields: FieldUpdates = {"ullage_margin": _ullage_margin(scenario, tank, outlook, access)}
        with_margin = tank.model_copy(update=fields)
        fields["closing_stock"] = _closing_stock(with_margin, outlook, access, scenario.days)
        tonight = tank.stock - on_day(tank.demand, today)
        if not access.is_open(today):
            # No truck can come today, so safety stock that is used today is no shortfall.
            left = stocks[key].closing[today] if stocks else max(0.0, tonight)
            safety[today] = min(safety[today], left)
            fields["safety_stock"] = safety
        if method != "thesis":  # which takes no deadline
            level = tank.stock
            if not is_continuous(scenario):  # where the stock is that before the day's drops
                level = tonight + outlook.demand[0] + unloaded[key]
            if level != outlook.level:
                outlook = replace(outlook, level=level)
            fields |= tank_deadlines(scenario, outlook, now)
        return fields

    updated = update_tanks(scenario, margins)
    if method in WHOLE_DAY_METHODS:  # their plans are not topped up
        return updated
    return updated.model_copy(update={"top_up_until": _next_start(scenario, next_plan_in)})


def _ullage_margin(
    scenario: Scenario, tank: Tank, outlook: Outlook, access: StationAccess
) -> float:
    """Room for slow sales, as far as the tank can spare it, and at least the entered margin."""
    sales_error = outlook.demand_error * math.sqrt(_DAYS_OF_SALES)
    wanted = _STANDARD_ERRORS * math.hypot(outlook.level_error, sales_error)
    # Just short of what it needs, a tank must still take the smallest drop.
    days = range(present_day(scenario), scenario.days)
    needed = max(required_stock(outlook, access, day) for day in days)
    spare = min(tank.capacity - needed - access.smallest_drop(tank), tank.capacity / 2)
    return max(tank.ullage_margin, min(rounded(wanted, scenario), spare))


def required_stock(outlook: Outlook, access: StationAccess, day: int) -> float:
    """The morning stock that lasts until a truck can come again."""
    return _required_stock_until(outlook, day, access.last_day_supplied(day))


def _required_stock_until(outlook: Outlook, first_day: int, last_day: int) -> float:
    """The stock on the first morning that keeps the safety stock up to the last night."""
    sold = required = 0.0
    for day in range(first_day, last_day + 1):
        sold += outlook.demand[day]
        required = max(required, sold + outlook.safety_stock[day])
    return required


def _closing_stock(tank: Tank, outlook: Outlook, access: StationAccess, days: int) -> float | None:
    """Stock for some days past the horizon, if attainable and above the safety stock."""
    last_covered = min(days + _DAYS_OF_COVER, len(outlook.demand)) - 1
    wanted = _required_stock_until(outlook, days, access.last_day_supplied(last_covered))
    stock = min(wanted, attainable_stock(tank, outlook, access, days - 1))
    return stock if stock > outlook.safety_stock[days - 1] else None


def _next_start(scenario: Scenario, next_plan_in: timedelta) -> str:
    """When the next plan will start. Trips that load before then are final, so worth filling."""
    minutes = math.ceil(next_plan_in / timedelta(minutes=1))
    return to_clock(min(to_minutes(scenario.start_time) + minutes, LAST_MINUTE))
