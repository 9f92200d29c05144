"""Broken rules in a dispatcher's words. The engine's own causes speak of a scenario's fields."""

import math
import re
from datetime import date, timedelta

from core.formatting import format_clock, format_day, format_quantity
from planning.datatypes.trips import route_key, vehicle_name
from solver.engine import (
    DAY_MINUTES,
    TOLERANCE,
    PlanBuilder,
    Rule,
    Scenario,
    Trip,
    Violation,
    falls_on,
    to_clock,
)

_RULES_OF_HOURS = Rule.WINDOW, Rule.SHIFT_END, Rule.AFTER_HORIZON
_DAY_NUMBER = re.compile(r"\bon day ([0-9]+)")
_PAST_MIDNIGHT = re.compile(r"(?<=\bat )(?!24:00)(2[4-9]|[3-9][0-9]):[0-9]{2}\b")


def describe_violation(builder: PlanBuilder, violation: Violation, trip: Trip | None = None) -> str:
    """A clause that names trucks by their names and days by their dates.

    Give the `trip` at fault if it is not among the builder's, as after `check_trip`.
    """
    scenario = builder.scenario
    if trip is None and violation.trip is not None:
        trip = builder.trips[violation.trip]
    if trip and (clause := _of_vehicle(scenario, violation.rule, trip)):
        return clause
    if trip and violation.rule in _RULES_OF_HOURS and (clause := _of_long_wait(scenario, trip)):
        return clause
    if violation.rule is Rule.SHIFT_END and (clause := _of_missed_window(builder, trip)):
        return clause
    match violation.rule:
        case Rule.MAX_VISITS:
            return f"{violation.station} takes no further visit that day"
        case Rule.TANK_CAPACITY:
            return _of_tank(builder, str(violation.station), str(violation.tank))
        case Rule.STARTED | Rule.FIXED_TRIP:
            return "it would change a trip that is already loading or on the road"
    cause = _PAST_MIDNIGHT.sub(lambda clock: format_clock(clock[0]), str(violation))
    return _DAY_NUMBER.sub(lambda day: f"on {_date(scenario, int(day[1]))}", cause)


def _of_vehicle(scenario: Scenario, rule: Rule, trip: Trip) -> str | None:
    for fleet in (each for each in scenario.vehicle_types if each.code == trip.vehicle_type):
        name = vehicle_name(fleet, trip.vehicle)
        match rule:
            case Rule.VEHICLE_UNAVAILABLE:
                return f"{name} is not available on {_date(scenario, trip.day)}"
            case Rule.MAX_TRIPS:
                return f"{name} makes at most {_count(fleet.max_trips, 'trip')} in a shift"
            case Rule.MAX_STOPS:
                return f"{name} makes at most {_count(fleet.max_stops or 0, 'stop')} on a trip"
            case Rule.VEHICLE_NOT_ALLOWED:
                barred = (
                    station.code
                    for station in scenario.stations
                    if station.vehicle_types is not None and fleet.code not in station.vehicle_types
                    if any(stop.station == station.code for stop in trip.stops)
                )
                return f"{name} may not call at {' or '.join(barred)}"
    return None


def _of_long_wait(scenario: Scenario, trip: Trip) -> str | None:
    """Why a truck would wait for another day. The evaluator only sees that it comes back late."""
    day = scenario.start_date + timedelta(trip.day - 1)
    stations = {stop.station for stop in trip.stops}
    for station in scenario.stations:
        if station.code in stations and falls_on(day, station.closed_on):
            return f"{station.code} is closed on {format_day(day)}"
    orders = {drop.order for stop in trip.stops for drop in stop.drops}
    for order in scenario.orders:
        first = order.code in orders and order.earliest and date.fromisoformat(order.earliest[:10])
        if first and first > day:
            return f"order {order.code} may not come before {format_day(first)}"
    return None


def _of_missed_window(builder: PlanBuilder, trip: Trip | None) -> str | None:
    """The stop at which one of the builder's trips would wait for the next day's window."""
    trips = builder.trips
    if trip is None or trip not in trips:
        return None
    before = (each for each in trips[: trips.index(trip)] if route_key(each) == route_key(trip))
    for stop, at in zip(trip.stops, builder.with_trips(before).time_trip(trip).stops, strict=True):
        if at.arrival < DAY_MINUTES < at.unloading < math.inf and not stop.not_before:
            return f"it reaches {stop.station} at {to_clock(at.arrival)}, too late for that day"
    return None


def _of_tank(builder: PlanBuilder, station: str, code: str) -> str:
    scenario, stock = builder.scenario, builder.project_stock()[station, code]
    [tank] = (t for s in scenario.stations if s.code == station for t in s.tanks if t.code == code)
    for limit in (tank.capacity, tank.capacity - tank.ullage_margin):
        for day, (peak, delivered) in enumerate(zip(stock.peak, stock.delivered, strict=True), 1):
            if delivered and peak > limit + TOLERANCE:
                excess = format_quantity(peak - tank.capacity + tank.ullage_margin)
                return (
                    f"tank {code} of {station} would get {excess} {scenario.unit} more than it has"
                    f" room for on {_date(scenario, day)}"
                )
    return f"tank {code} of {station} has no room"


def _date(scenario: Scenario, day: int) -> str:
    return format_day(scenario.start_date + timedelta(day - 1))


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
