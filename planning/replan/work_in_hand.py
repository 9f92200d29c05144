"""What dispatched trips do to a scenario's stocks, visits and orders.

A `listed` trip becomes a fixed trip, which the solver counts by itself. A `counted` one does not.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from planning.datatypes.horizon import is_continuous, minutes_since, moment_at
from planning.datatypes.stations import max_visits_on
from planning.datatypes.trips import CommitReason, CommittedTrip, TankKey
from planning.forecasting.projection import Period, hourly_periods, project, sales_until
from planning.replan.outlooks import DIGITS
from planning.scenarios.updates import FieldUpdates, update_tanks
from solver.engine import (
    DAY_MINUTES,
    TOLERANCE,
    InTransit,
    Order,
    Scenario,
    Station,
    Tank,
    on_day,
    to_minutes,
)

_OrderKey = tuple[str, str, str]  # the codes of an order, its station and its tank


def with_landed_fuel(scenario: Scenario, landed: Mapping[TankKey, float]) -> Scenario:
    """Add fuel that lands after the forecast was made, but before the start time."""

    def stock(station: Station, tank: Tank) -> FieldUpdates:
        if tank.call_in or not (quantity := landed.get((station.code, tank.code))):
            return {}
        return {"stock": max(tank.stock, min(tank.stock + quantity, tank.capacity))}

    return update_tanks(scenario, stock) if landed else scenario


def unloading_minute(scenario: Scenario, trip: CommittedTrip, station: str) -> float:
    """When a trip is expected to unload at a station, in minutes from the start of day 1."""
    midnight = (trip.spec.date - scenario.start_date).days * DAY_MINUTES
    if station not in trip.unloads_at or not is_continuous(scenario):
        return midnight
    return minutes_since(scenario.start_date, trip.unloads_at[station])


def sales_before(scenario: Scenario, station: Station, tank: Tank, minute: float) -> float:
    """What a tank is to sell before a drop at this minute."""
    demand = [on_day(tank.demand, day) for day in range(int(minute // DAY_MINUTES) + 1)]
    if not is_continuous(scenario):
        return sum(demand[:-1])
    start = to_minutes(scenario.start_time)
    return sales_until(minute, hourly_periods(demand, start, station.hourly_sales))


def with_fuel_in_transit(scenario: Scenario, counted: Sequence[CommittedTrip]) -> Scenario:
    """Put the fuel that counted trips still carry in transit, as far as its tanks have room."""
    start = to_minutes(scenario.start_time) if is_continuous(scenario) else 0
    due: dict[TankKey, list[tuple[int, float]]] = defaultdict(list)
    for trip in counted:
        for key, quantity in trip.coming.items():
            if quantity:
                minute = max(start, round(unloading_minute(scenario, trip, key[0])))
                due[key].append((minute, quantity))
    if not due:
        return scenario
    rows = []
    for row in scenario.in_transit:
        minute = round(minutes_since(scenario.start_date, datetime.fromisoformat(row.at)))
        if (row.station, row.tank) in due and minute >= start:
            due[row.station, row.tank].append((minute, row.quantity))
        else:
            rows.append(row)
    for station in scenario.stations:
        for tank in station.tanks:
            if not tank.call_in and (arrivals := due.get((station.code, tank.code))):
                rows += _as_far_as_it_fits(scenario, station, tank, sorted(arrivals))
    return scenario.model_copy(update={"in_transit": rows})


def _as_far_as_it_fits(
    scenario: Scenario, station: Station, tank: Tank, arrivals: list[tuple[int, float]]
) -> Iterator[InTransit]:
    level, sold, scale = tank.stock, 0.0, 10 ** DIGITS[scenario.unit]
    for minute, quantity in arrivals:
        if minute >= scenario.days * DAY_MINUTES:
            return
        sales = sales_before(scenario, station, tank, minute) - sold
        level = next(project(level, [Period(0, 1, sales)])).lowest
        if quantity > (room := tank.capacity - level) + TOLERANCE / 2:
            quantity = math.floor(room * scale) / scale
        level, sold = level + max(0, quantity), sold + sales
        if quantity > 0:
            at = moment_at(scenario.start_date, minute).isoformat(timespec="minutes")
            yield InTransit(station=station.code, tank=tank.code, at=at, quantity=quantity)


def with_visits_left(
    scenario: Scenario, listed: Sequence[CommittedTrip], counted: Sequence[CommittedTrip]
) -> Scenario:
    """Take the counted trips' stops off the stations' visits. A missed stop uses up no visit."""

    def visits(trips: Sequence[CommittedTrip], *, missed: bool) -> Counter[tuple[str, int]]:
        return Counter(
            (stop.station, int(unloading_minute(scenario, trip, stop.station) // DAY_MINUTES))
            for trip in trips
            for stop in trip.spec.stops
            if (stop.station in trip.missed) == missed
        )

    used, made = visits(counted, missed=False), visits(listed, missed=False)
    in_vain = visits(listed, missed=True)
    codes = {code for code, _ in (*used, *made, *in_vain)}

    def with_limits(station: Station) -> Station:
        if (code := station.code) not in codes:
            return station
        usual = [max_visits_on(station, day) for day in range(scenario.days)]
        limits = [
            max(limit - used[code, day], made[code, day]) + in_vain[code, day]
            for day, limit in enumerate(usual)
        ]
        return (
            station
            if limits == usual
            else station.model_copy(update={"max_visits_per_day": limits})
        )

    return scenario.model_copy(update={"stations": list(map(with_limits, scenario.stations))})


def with_orders_left(
    scenario: Scenario, listed: Sequence[CommittedTrip], counted: Sequence[CommittedTrip]
) -> Scenario:
    """Allow for dispatched trips in orders, which have what is not reported as delivered.

    A counted trip's load is taken off its order. A listed trip's must be in its order, even if
    that is delivered, or has since been cut or cancelled.
    """

    def loads(trips: Sequence[CommittedTrip], *, completed: bool) -> dict[_OrderKey, float]:
        totals: dict[_OrderKey, float] = defaultdict(float)
        for trip in trips:
            for stop in trip.spec.stops:
                is_made = trip.reason is CommitReason.COMPLETED or stop.station in trip.made
                for drop in stop.drops:
                    if drop.order and is_made == completed:
                        totals[drop.order, stop.station, drop.tank] += drop.quantity
        return totals

    away, aboard = loads(counted, completed=False), loads(listed, completed=False)
    done = loads(listed, completed=True)
    if not (away or aboard or done):
        return scenario
    tanks = {(station.code, tank.code) for station in scenario.stations for tank in station.tanks}
    known = {order.code: order for order in scenario.orders}
    orders = dict(known)
    for key in dict.fromkeys([*away, *aboard, *done]):
        code, station, tank = key
        order = known.get(code)
        if (station, tank) not in tanks or (order and (order.station, order.tank) != key[1:]):
            continue
        most = order.quantity if order else 0
        least = most if not order or order.min_quantity is None else order.min_quantity
        most = round(max(most - away[key], aboard[key]) + done[key], 9)
        least = min(most, round(max(least - away[key], 0) + done[key], 9))
        if most > TOLERANCE:
            order = order or Order(code=code, station=station, tank=tank, quantity=most)
            orders[code] = order.model_copy(update={"quantity": most, "min_quantity": least})
        else:
            orders.pop(code, None)
    return scenario.model_copy(update={"orders": list(orders.values())})
