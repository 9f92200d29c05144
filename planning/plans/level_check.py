"""Find the tanks that a proposal would now overfill or let run out."""

import math
from collections.abc import Iterator
from datetime import timedelta
from functools import cached_property

from core.formatting import format_day, format_quantity
from planning.clock import minute_on, to_datetime
from planning.datatypes.horizon import is_continuous, present_day
from planning.datatypes.trips import TankKey, route_key
from planning.datatypes.warnings import WarningKind
from planning.forecasting.projection import run_out_minute
from planning.models import Replan
from planning.plans.storage import PlanContents
from planning.replan.outlooks import Outlooks
from solver.engine import (
    DAY_MINUTES,
    PlanBuilder,
    Rule,
    Tank,
    TankStock,
    Trip,
    on_day,
    to_clock,
    to_minutes,
)

# Later days are planned again before they come, so levels then are no reason to refuse a plan.
_DAYS_CHECKED = 2
MIN_LEVEL_TOLERANCE = 0.01  # of a tank's capacity
_RUN_OUT_TOLERANCE_MINUTES = 120


class LevelCheck:
    """Follows a builder that has the dispatched trips, while the plan's others are added to it.

    It ignores what the plan already reports, and differences within the outlooks' errors.
    """

    def __init__(
        self, contents: PlanContents, replan: Replan, builder: PlanBuilder, outlooks: Outlooks
    ) -> None:
        plan = contents.plan
        self._plan, self._builder, self._outlooks = plan, builder, outlooks
        self._scenario = scenario = builder.scenario
        today = present_day(scenario)
        self._days = range(today, min(scenario.days, today + _DAYS_CHECKED))
        self._tanks = {(s.code, tank.code): tank for s in scenario.stations for tank in s.tanks}
        self._shortfalls = {((s.station, s.tank), s.date): s.quantity for s in contents.shortfalls}
        run_outs = (each for each in contents.warnings if each.kind == WarningKind.RUNS_DRY)
        self._run_outs = {(each.station, each.tank) for each in run_outs}
        # A live plan reports every run-out in its first 24 hours, which end at this minute.
        began = to_datetime(plan.start_date, plan.run.stored_scenario.get("start_time", "00:00"))
        until = min(began + timedelta(1), to_datetime(plan.start_date, "48:00"))
        self._until = minute_on(scenario.start_date, until) if replan.is_live else 0
        self._dispatched = builder.trips
        self._first_drops: dict[TankKey, float] = {}
        self._overfills: dict[TankKey, str] = {}

    def note_drops(self, trip: Trip, position: int | None) -> None:
        """Check a trip's drops, just before it is added."""
        if trip.day - 1 >= self._days.stop:
            return
        times = self._builder.time_trip(trip, position)
        violations = self._builder.check_trip(trip, position)
        overfull = {(v.station, v.tank) for v in violations if v.rule is Rule.TANK_CAPACITY}
        for stop, at in zip(trip.stops, times.stops, strict=True):
            minute = (trip.day - 1) * DAY_MINUTES + at.unloading
            day = int(minute // DAY_MINUTES) if is_continuous(self._scenario) else trip.day - 1
            for key in {(stop.station, drop.tank) for drop in stop.drops}:
                self._first_drops[key] = min(minute, self._first_drops.get(key, math.inf))
                excess = -self._builder.ullage(trip, *key, position) if key in overfull else 0
                if day in self._days and excess > self._tolerance(key, day - self._days.start):
                    when = format_day(self._scenario.start_date + timedelta(day))
                    too_much = f"{format_quantity(excess)} {self._scenario.unit} too much"
                    cause = f"has no room for its drop on {when}, which is {too_much}"
                    self._overfills.setdefault(key, cause)

    def reasons(self) -> Iterator[str]:
        """A sentence for each tank, once all trips are added."""
        low = {key for key, tank in self._tanks.items() if tank.stock < sum(self._demand(tank))}
        stocks = self._stocks_at({station for station, _ in low}) if low else {}
        for key in self._tanks:
            cause = self._overfills.get(key)
            if key in low:
                cause = cause or self._by_hour(key) or self._by_day(key, stocks[key])
            if cause:
                yield f"Tank {key[1]} of {key[0]} {cause}."

    def _demand(self, tank: Tank) -> list[float]:
        return [on_day(tank.demand, day) for day in range(self._days.stop)]

    def _stocks_at(self, stations: set[str]) -> dict[TankKey, TankStock]:
        """The stocks with all trips. They are true only at these stations, on the checked days."""
        trips = [trip for trip in self._builder.trips if trip.day <= self._days.stop]
        routes = {route_key(t) for t in trips if any(stop.station in stations for stop in t.stops)}
        builder = self._builder.with_trips(trip for trip in trips if route_key(trip) in routes)
        return builder.focused_on(stations).project_stock()

    @cached_property
    def _served(self) -> set[TankKey]:
        """The tanks that get fuel whatever is approved."""
        stocks = self._builder.with_trips(self._dispatched).project_stock()
        return {key for key, stock in stocks.items() if any(stock.delivered)}

    def _tolerance(self, key: TankKey, days_of_sales: int) -> float:
        least = MIN_LEVEL_TOLERANCE * self._tanks[key].capacity
        if (outlook := self._outlooks.get(key)) is None:
            return least
        return max(least, math.hypot(outlook.level_error, outlook.demand_error * days_of_sales))

    def _by_day(self, key: TankKey, stock: TankStock) -> str | None:
        for day in self._days:
            when = self._scenario.start_date + timedelta(day)
            known = self._shortfalls.get((key, when), 0) + self._tolerance(key, 1)
            if when <= self._plan.last_day and stock.unmet[day] > known:
                return f"would run dry on {format_day(when)}"
        return None

    def _by_hour(self, key: TankKey) -> str | None:
        first_drop, outlook = self._first_drops.get(key), self._outlooks.get(key)
        if first_drop is None or outlook is None or key in self._run_outs:
            return None
        tank, now = self._tanks[key], to_minutes(self._scenario.start_time)
        demand = self._demand(tank)
        if key in self._served:
            return None
        hours = outlook.hourly_sales if is_continuous(self._scenario) else None
        run_out = run_out_minute(tank.stock + self._tolerance(key, 0), demand, now, hours)
        if run_out < min(first_drop, self._until) - _RUN_OUT_TOLERANCE_MINUTES:
            return f"would run dry before its truck comes at {to_clock(first_drop % DAY_MINUTES)}"
        return None
