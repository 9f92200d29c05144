"""The two policies: nightly planning, and filling the stations that have reached a reorder point.

The second has the planner's forecast, work in hand, margins, fleet and search. It only does not
plan the days ahead.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta

from planning.datatypes.horizon import minutes_since, moment_at, present_day
from planning.datatypes.outlook import Outlook
from planning.datatypes.steadiness import Steadiness, change_price
from planning.datatypes.trips import CommittedTrip, TripSheet, sheet_of_document
from planning.forecasting.projection import hourly_periods, sales_until
from planning.replan.scenario import NetworkState, compose_scenario
from planning.replan.station_access import StationAccess, access_by_station
from planning.scenarios.updates import FieldUpdates, select_places, update_tanks
from solver.engine import (
    DAY_MINUTES,
    Order,
    Plan,
    PlanBuilder,
    Scenario,
    Station,
    Tank,
    Trip,
    to_minutes,
)

# The engine's `solve`, with the night's options: a scenario, and trips to start from.
Solver = Callable[[Scenario, Sequence[Trip]], Plan]

_DAYS_OF_SHEETS = 2  # today's and tomorrow's have been printed
_LEAST_SLACK = 0.1  # of the capacity, where a meter allows any drop


class Planner:
    """Plans a week each night, as **Plan now** does, and counts the trip sheets that it changes."""

    def __init__(self, solve: Solver, change_percent: float) -> None:
        self._solve, self._change_percent = solve, change_percent
        self._in_force: list[TripSheet] = []
        self._steadiness: Steadiness | None = None
        self.sheets: list[int] = []  # for each replan, those of today and tomorrow before it
        self.sheets_changed: list[int] = []

    def __call__(self, state: NetworkState, in_hand: Sequence[CommittedTrip]) -> list[Trip]:
        start = moment_at(state.scenario.start_date, to_minutes(state.scenario.start_time))
        planned = [
            sheet
            for sheet in self._in_force
            if moment_at(sheet.spec.date, to_minutes(sheet.loading)) >= start
        ]
        composed = compose_scenario(state, in_hand, planned, steadiness=self._steadiness)
        plan = self._solve(composed.scenario, composed.start)
        new = [sheet_of_document(composed.scenario, t) for t in plan.trips if not t.started]
        if self._steadiness:
            before = start.date() + timedelta(_DAYS_OF_SHEETS)
            printed = Counter(_key(sheet) for sheet in planned if sheet.spec.date < before)
            self.sheets.append(printed.total())
            self.sheets_changed.append((printed - Counter(map(_key, new))).total())
        transport_cost = plan.costs.routing + plan.costs.fleet
        price = change_price(self._change_percent, transport_cost, len(plan.trips))
        self._in_force, self._steadiness = new, Steadiness(price)
        return plan.trips


def _key(sheet: TripSheet) -> tuple[object, ...]:
    """A key that is equal for two sheets with the same work at the same times."""
    return sheet.spec.mark, sheet.loading, sheet.unloadings


def reorder_trips(
    solve: Solver, state: NetworkState, in_hand: Sequence[CommittedTrip]
) -> list[Trip]:
    """Return today's trips, which fill each open station with a tank below its reorder point."""
    week = compose_scenario(state, in_hand, []).scenario
    today, stocks = present_day(week), PlanBuilder(week, week.fixed_trips).project_stock()
    accesses = access_by_station(week, week.days)
    points = {
        key: _reorder_point(week, outlook, accesses[key[0]])
        for key, outlook in state.outlooks.items()
    }
    low = {
        key[0]
        for key, point in points.items()
        if state.outlooks[key].level + stocks[key].delivered[today] < point
        and accesses[key[0]].is_open(today)
    }

    def aims(station: Station, tank: Tank) -> FieldUpdates:
        if tank.call_in:
            return {}
        if station.code not in low:  # it is here for an order, or for a trip under way
            return {"closing_stock": None}
        # Up to a compartment short of full. Filling the last litre would spoil the routes.
        slack = accesses[station.code].smallest_drop(tank) or _LEAST_SLACK * tank.capacity
        up_to, sales = tank.capacity - tank.ullage_margin - slack, tank.demand[today]
        return {
            "safety_stock": [max(0.0, points[station.code, tank.code] - sales)],
            "closing_stock": max(0.0, up_to - sales),
        }

    end = moment_at(week.start_date, (today + 1) * DAY_MINUTES - 1).isoformat(timespec="minutes")
    aboard = {d.order for trip in week.fixed_trips for stop in trip.stops for d in stop.drops}
    orders = [
        order.model_copy(update={"latest": min(order.latest or end, end)})
        for order in week.orders
        if order.code in aboard
        or ((order.earliest or "") <= end and _is_due(week, order, accesses[order.station], low))
    ]
    if not low and not orders:
        return []
    codes = low | {order.station for order in orders}
    codes |= {stop.station for trip in week.fixed_trips for stop in trip.stops}
    scenario = _with_stations(week, [station for station in week.stations if station.code in codes])
    in_transit = [row for row in week.in_transit if row.station in codes and row.at <= end]
    fields = {"days": today + 1, "orders": orders, "in_transit": in_transit}
    return solve(update_tanks(scenario, aims).model_copy(update=fields), ()).trips


def _next_hours(week: Scenario, access: StationAccess) -> tuple[float, float]:
    """The first and last minute at which a truck can come on the next such day after today."""
    later = (access.hours(day) for day in range(present_day(week) + 1, week.days))
    return next(filter(None, later), (week.days * DAY_MINUTES - 1,) * 2)


def _reorder_point(week: Scenario, outlook: Outlook, access: StationAccess) -> float:
    """The level that keeps the safety stock until a truck can next come, and lasts while it can."""
    first, last = _next_hours(week, access)
    demand = outlook.demand[: int(last // DAY_MINUTES) + 1]
    periods = list(hourly_periods(demand, to_minutes(week.start_time), outlook.hourly_sales))
    safety_stock = outlook.safety_stock[int(first // DAY_MINUTES)]
    return max(sales_until(first, periods) + safety_stock, sales_until(last, periods))


def _is_due(week: Scenario, order: Order, access: StationAccess, served: set[str]) -> bool:
    """Whether an order's station is served anyway, or the next day might be too late for it."""
    latest = minutes_since(week.start_date, datetime.fromisoformat(order.latest or ""))
    return order.station in served or latest < _next_hours(week, access)[1]


def _with_stations(scenario: Scenario, stations: list[Station]) -> Scenario:
    travel = select_places(scenario.travel, {p.code for p in (*stations, *scenario.depots)})
    return scenario.model_copy(update={"stations": stations, "travel": travel})
