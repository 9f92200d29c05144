"""A backtest as a table."""

from planning.backtest.results import Backtest, Result
from solver.wording import money, quantity


def summarise_backtest(backtest: Backtest) -> str:
    days = "1 day" if backtest.days == 1 else f"{backtest.days:,} days"
    unit = backtest.unit
    ours, theirs = _column(backtest.planner, unit), _column(backtest.reorder_point, unit)
    rows = [("", "Planner", "Reorder point"), *((k, ours[k], theirs[k]) for k in ours)]
    heading = f"{backtest.scenario}: {days} with noise {backtest.noise:g}, seed {backtest.seed}"
    lines = [heading, *("  {:30}{:>15}{:>15}".format(*row) for row in rows)]
    if (saving := backtest.saving) is not None:
        way = "less" if saving >= 0 else "more"
        lines.append(f"The planner costs {abs(saving):.1%} {way} per 1,000 {unit}.")
    return "\n".join(lines)


def _column(result: Result, unit: str) -> dict[str, str]:
    per_1000, costs = result.cost_per_1000, result.costs
    return {
        f"Cost per 1,000 {unit} delivered": "-" if per_1000 is None else money(per_1000),
        "Distance, km": quantity(result.km),
        "Dry tank-days": f"{result.dry_tank_days:,}",
        "Drops that did not fit": f"{result.drops_not_fitting:,}",
        "Cost": money(costs.total),
        "  routing": money(costs.routing),
        "  holding": money(costs.holding),
        "  fleet": money(costs.fleet),
        "Shifts": f"{result.shifts:,}",
        "Trips": f"{result.trips:,}",
        "Stops": f"{result.stops:,}",
        f"Delivered, {unit}": quantity(result.delivered),
        f"Sold, {unit}": quantity(result.sold),
        f"Sales lost, {unit}": quantity(result.unmet),
        f"Stock at the end, {unit}": quantity(result.closing_stock),
    }
