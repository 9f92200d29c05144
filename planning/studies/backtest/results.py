"""A backtest's costs and service. docs/research/backtest.md explains each field."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np

from core.formatting import format_money, format_quantity
from planning.studies.backtest.tanks import Day
from planning.studies.backtest.world import Disturbances
from solver.engine import Costs, Document, Scenario, Trip, Unit, on_day

_Lifted = Mapping[tuple[str, str, int], float]  # by depot, product and day


class Result(Document):
    """How one policy did."""

    cost_per_1000: float | None = None
    km: float
    dry_tank_days: int
    drops_not_fitting: int
    costs: Costs
    delivered: float
    sold: float
    unmet: float
    closing_stock: float
    shifts: int
    trips: int
    stops: int
    late_orders: int | None = None


class Backtest(Document):
    format: Literal["fuelirp.backtest/1"] = "fuelirp.backtest/1"
    scenario: str
    unit: Unit
    days: int
    noise: float
    seed: int
    planner: Result
    reorder_point: Result
    saving: float | None = None
    disturbances: Disturbances = Disturbances()
    change_percent: float = 0
    sheets: list[int] = []
    sheets_changed: list[int] = []

    def to_json_data(self) -> dict[str, Any]:
        # With nothing delivered there is no cost per unit, which is written as null.
        return self.model_dump(mode="json")


class Accounts:
    """Adds up one policy's costs and service, day by day."""

    def __init__(self, network: Scenario) -> None:
        self._network = network
        self._totals: dict[str, Any] = defaultdict(int)  # by the fields of `Result`
        self._routes: set[tuple[str, object, int | None, int]] = set()  # type, date, shift, vehicle
        self._rates = {
            (station.code, tank.code): 0
            if tank.call_in
            else network.holding_cost
            if tank.holding_cost is None
            else tank.holding_cost
            for station in network.stations
            for tank in station.tanks
        }
        self._routing_cost = self._holding_cost = 0.0
        self._days = 0

    def book(self, trips: Sequence[Trip], day: Day) -> None:
        """Add the trips that loaded on a day, and what happened in the tanks."""
        self._days += 1
        self._routes |= {(t.vehicle_type, t.date, t.shift, t.vehicle) for t in trips}
        totals, delivered = self._totals, sum(drop.quantity for drop in day.drops)
        totals["shifts"] = len(self._routes)
        totals["trips"] += len(trips)
        totals["stops"] += sum(len(trip.stops) for trip in trips)
        totals["km"] += sum(trip.km or 0 for trip in trips)
        totals["delivered"] += delivered
        totals["sold"] += float(day.sold.sum())
        totals["unmet"] += float(day.unmet.sum())
        totals["dry_tank_days"] += int(np.count_nonzero(day.unmet))
        totals["drops_not_fitting"] += day.drops_not_fitting
        totals["closing_stock"] = float(day.closing.sum())
        self._routing_cost += sum(trip.routing_cost or 0 for trip in trips)
        held = float(np.dot(list(self._rates.values()), day.opening + day.closing))
        self._holding_cost += (held + sum(self._rates[d.tank] * d.quantity for d in day.drops)) / 2

    def result(self, lifted: _Lifted, late_orders: int | None = None) -> Result:
        costs, delivered = self._costs(lifted), self._totals["delivered"]
        per_1000 = round(1000 * costs.total / delivered, 4) if delivered else None
        totals = {name: round(n, 1 if name == "km" else 3) for name, n in self._totals.items()}
        return Result(cost_per_1000=per_1000, costs=costs, late_orders=late_orders, **totals)

    def _costs(self, lifted: _Lifted) -> Costs:
        fleet = 0.0
        for vehicle_type in self._network.vehicle_types:
            by_shift = Counter(
                route[1:3] for route in self._routes if route[0] == vehicle_type.code
            )
            fleet += vehicle_type.cost_per_shift * by_shift.total()
            fleet += (
                vehicle_type.fleet_cost_per_day * self._days * max(by_shift.values(), default=0)
            )
        parts = {
            "routing": self._routing_cost,
            "holding": self._holding_cost,
            "fleet": fleet,
            "supply": self._supply_cost(lifted),
        }
        costs = {name: round(cost, 2) for name, cost in parts.items()}
        return Costs(**costs, total=round(sum(costs.values()), 2))

    def _supply_cost(self, lifted: _Lifted) -> float:
        """What was paid above each product's lowest price, at any depot on any day."""
        rows = ((depot.code, row) for depot in self._network.depots for row in depot.supply)
        prices = {(depot, row.product): row.price for depot, row in rows if row.price}
        lowest: dict[str, float] = {}
        for (_, product), by_day in prices.items():
            lowest[product] = min(*by_day, lowest.get(product, by_day[0]))
        return sum(
            quantity * (on_day(prices[depot, product], day) - lowest[product])
            for (depot, product, day), quantity in lifted.items()
            if (depot, product) in prices
        )


def summarise_backtest(backtest: Backtest) -> str:
    days = "1 day" if backtest.days == 1 else f"{backtest.days:,} days"
    unit = backtest.unit
    results = backtest.planner, backtest.reorder_point
    has_prices = any(result.costs.supply for result in results)
    ours, theirs = (_column(result, unit, has_prices) for result in results)
    rows = [("", "Planner", "Reorder point"), *((k, ours[k], theirs[k]) for k in ours)]
    heading = f"{backtest.scenario}: {days} with noise {backtest.noise:g}, seed {backtest.seed}"
    for name, value in backtest.disturbances:
        heading += f", {name.replace('_', ' ')} {value:g}" if value else ""
    lines = [heading, *("  {:30}{:>15}{:>15}".format(*row) for row in rows)]
    if (saving := backtest.saving) is not None:
        way = "less" if saving >= 0 else "more"
        lines.append(f"The planner costs {abs(saving):.1%} {way} per 1,000 {unit}.")
    if replans := len(backtest.sheets):
        changed, sheets = sum(backtest.sheets_changed) / replans, sum(backtest.sheets) / replans
        lines.append(
            f"On average, a replan changed {changed:.1f} of {sheets:.1f} trip sheets"
            " for that day and the next."
        )
    return "\n".join(lines)


def _column(result: Result, unit: str, has_prices: bool) -> dict[str, str]:
    per_1000, costs = result.cost_per_1000, result.costs
    return {
        f"Cost per 1,000 {unit} delivered": "-" if per_1000 is None else format_money(per_1000),
        "Distance, km": format_quantity(result.km),
        "Dry tank-days": f"{result.dry_tank_days:,}",
        "Drops that did not fit": f"{result.drops_not_fitting:,}",
        "Cost": format_money(costs.total),
        "  routing": format_money(costs.routing),
        "  holding": format_money(costs.holding),
        "  fleet": format_money(costs.fleet),
        **({"  supply": format_money(costs.supply)} if has_prices else {}),
        **({} if result.late_orders is None else {"Late orders": f"{result.late_orders:,}"}),
        "Shifts": f"{result.shifts:,}",
        "Trips": f"{result.trips:,}",
        "Stops": f"{result.stops:,}",
        f"Delivered, {unit}": format_quantity(result.delivered),
        f"Sold, {unit}": format_quantity(result.sold),
        f"Sales lost, {unit}": format_quantity(result.unmet),
        f"Stock at the end, {unit}": format_quantity(result.closing_stock),
    }
