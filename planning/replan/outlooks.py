"""Write the tanks' outlooks into a scenario: stocks, demand, hours of trade and safety stocks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from planning.datatypes.horizon import is_continuous, minutes_since, present_day
from planning.datatypes.outlook import Outlook
from planning.forecasting.projection import share_of_rest
from planning.replan.station_access import StationAccess, access_by_station
from planning.scenarios.updates import FieldUpdates, update_tanks
from solver.engine import DAY_MINUTES, MAX_NUMBER, Scenario, Station, Tank, on_day, to_minutes

# By the codes of station and tank. Each reaches at least to the end of the horizon.
Outlooks = Mapping[tuple[str, str], Outlook]

# Round figures make round drops.
DIGITS = {"L": 0, "gal": 0, "t": 3, "m3": 3}


def align_outlooks(scenario: Scenario, outlooks: Outlooks, now: datetime) -> Outlooks:
    """The outlooks of `now` in a scenario's terms: rounded, and with its days and safety stock.

    In continuous time they are moved on to its start time, and the reserve is the safety stock.
    """
    past_days = [0.0] * (now.date() - scenario.start_date).days
    since, start = minutes_since(scenario.start_date, now), to_minutes(scenario.start_time)
    today = present_day(scenario)

    def aligned(outlook: Outlook) -> Outlook:
        level, demand, safety = outlook.level, list(outlook.demand), outlook.safety_stock
        if is_continuous(scenario):
            demand, safety = [*past_days, *demand], [*past_days, *(outlook.reserve or safety)]
            sold = [
                sales * share_of_rest(outlook.hourly_sales, since - minute, start - minute)
                for sales, minute in zip(demand, range(0, start, DAY_MINUTES), strict=False)
            ]
            demand[: today + 1] = [0] * today + [demand[today] - sum(sold[today:])]
            level -= sum(sold)
        return replace(
            outlook,
            level=rounded(level, scenario),
            demand=_all_rounded(demand, scenario),
            safety_stock=_all_rounded(safety, scenario),
        )

    return {key: aligned(outlook) for key, outlook in outlooks.items()}


def apply_outlooks(scenario: Scenario, outlooks: Outlooks) -> Scenario:
    """The scenario with the figures of outlooks that come from `align_outlooks`."""
    days = range(scenario.days)
    accesses = access_by_station(scenario, len(days))

    def figures(station: Station, tank: Tank) -> FieldUpdates:
        if (outlook := outlooks.get((station.code, tank.code))) is None:
            return {}
        return {
            "stock": outlook.level,
            "demand": outlook.demand[: scenario.days],
            "safety_stock": [_safety_stock(tank, outlook, accesses[station.code], d) for d in days],
        }

    def with_hours(station: Station) -> Station:
        own = [outlooks[key] for t in station.tanks if (key := (station.code, t.code)) in outlooks]
        return station.model_copy(
            update={"hourly_sales": _hourly_sales(own) or station.hourly_sales}
        )

    if is_continuous(scenario):
        scenario = scenario.model_copy(update={"stations": [*map(with_hours, scenario.stations)]})
    return update_tanks(scenario, figures)


def _hourly_sales(outlooks: Sequence[Outlook]) -> list[float] | None:
    """A station's hours of trade: those of its tanks that have any, weighted by their sales."""
    by_tank = [
        np.multiply(outlook.hourly_sales, sum(outlook.demand) / sum(outlook.hourly_sales))
        for outlook in outlooks
        if outlook.hourly_sales and any(outlook.demand)
    ]
    if not by_tank:
        return None
    total = sum(by_tank[1:], by_tank[0])
    weights: list[float] = (total * (len(total) / total.sum())).round(3).tolist()
    return weights


def rounded(quantity: float, scenario: Scenario) -> float:
    return round(min(max(0.0, float(quantity)), MAX_NUMBER), DIGITS[scenario.unit])


def _all_rounded(quantities: Sequence[float], scenario: Scenario) -> list[float]:
    kept = np.minimum(np.maximum(quantities, 0.0), MAX_NUMBER)
    figures: list[float] = kept.round(DIGITS[scenario.unit]).tolist()
    return figures


def attainable_stock(tank: Tank, outlook: Outlook, access: StationAccess, day: int) -> float:
    """The most that deliveries can be sure to leave in the tank on this day's night."""
    if (last_open := access.last_open_day(day)) is None:
        return 0.0
    sold = sum(outlook.demand[last_open : day + 1])
    return max(0.0, tank.capacity - tank.ullage_margin - access.smallest_drop(tank) - sold)


def _safety_stock(tank: Tank, outlook: Outlook, access: StationAccess, day: int) -> float:
    """The outlook's safety stock. Above the planner's figure, it is cut to what is attainable."""
    stock = outlook.safety_stock[day]
    entered = on_day(tank.safety_stock, day) if tank.safety_stock else on_day(tank.demand, day + 1)
    if stock <= entered or access.last_open_day(day) is None:
        return stock
    return min(stock, max(entered, attainable_stock(tank, outlook, access, day)))
