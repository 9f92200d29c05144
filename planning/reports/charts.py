"""The data of charts. `{% chart %}` draws a chart, with a table of the same figures."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, time
from functools import partial
from typing import Any, Literal

from django.utils import dateformat, timezone

from core.formatting import currency_prefix, format_money, format_quantity
from solver.engine import FleetSizing, Progress
from solver.models import Run

X = float | date | datetime
Style = Literal["line", "dashed", "dotted", "joined", "triangles", "crosses", "bars"]


@dataclass(frozen=True)
class Series:
    """Series differ by their style, so that nobody has to rely on the tone."""

    label: str
    points: Sequence[tuple[X, float | None]]  # in the order of x; None leaves a gap
    style: Style = "line"
    tone: Literal["accent", "strong", "muted", "warning", "danger"] = "accent"
    steps: bool = False  # a figure holds until the next
    right: bool = False  # against the axis on the right


@dataclass(frozen=True)
class Chart:
    description: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    from_zero: bool = True
    is_money: bool = False  # on the left axis
    right_label: str = ""
    currency: str = ""  # `{% chart %}` gives it to a chart of money

    @property
    def drawn(self) -> list[Series]:
        return [series for series in self.series if any(y is not None for _, y in series.points)]

    def data(self) -> dict[str, Any]:
        """Return the chart as JSON data for chart.js."""
        xs = [x for series in self.drawn for x, _ in series.points]
        return vars(self) | {
            "currency": currency_prefix(self.currency),
            "x_kind": _kind_of(xs),
            "series": [
                vars(series) | {"points": [{"x": _position(x), "y": y} for x, y in series.points]}
                for series in self.drawn
            ],
        }

    def rows(self) -> list[list[str]]:
        """Return the chart's table: a row for each x, with a cell for each series."""
        drawn, money = self.drawn, partial(format_money, currency=self.currency)
        cells: dict[float, tuple[X, list[list[str]]]] = {}
        for column, series in enumerate(drawn):
            format_y = money if self.is_money and not series.right else format_quantity
            for x, y in series.points:
                if y is not None:
                    row = cells.setdefault(_position(x), (x, [[] for _ in drawn]))[1]
                    row[column].append(format_y(y))
        return [
            [_format_x(x), *(", then ".join(dict.fromkeys(cell)) for cell in row)]
            for _, (x, row) in sorted(cells.items())
        ]


def _kind_of(xs: list[X]) -> str:
    if any(isinstance(x, datetime) for x in xs):
        return "time"
    if any(isinstance(x, date) for x in xs):
        return "date"
    return "count" if all(isinstance(x, int) for x in xs) else "number"


def _position(x: X) -> float:
    """Return x as a number. Local time is written as UTC, so the browser's zone has no effect."""
    if isinstance(x, datetime):
        return 1000 * timezone.localtime(x).replace(tzinfo=UTC).timestamp()
    if isinstance(x, date):
        return 1000 * datetime.combine(x, time(), UTC).timestamp()
    return x


def _format_x(x: X) -> str:
    if isinstance(x, datetime):
        return dateformat.format(timezone.localtime(x), "D j M, H:i")
    return dateformat.format(x, "D j M") if isinstance(x, date) else format_quantity(x)


def progress_chart(run: Run) -> Chart:
    steps = [Progress(**step) for step in run.progress_history]
    if steps and (run.seconds or 0) > steps[-1].seconds:
        steps.append(replace(steps[-1], seconds=run.seconds or 0))
    timed = [(round(float(step.seconds), 2), step) for step in steps]
    # A bound holds only for plans without shortfall.
    bounds = [(at, None if step.shortfall else step.lower_bound) for at, step in timed]
    series = [
        Series("Best cost", [(at, step.cost) for at, step in timed], steps=True),
        Series("No plan can cost less", bounds, "dashed", "strong", steps=True),
    ]
    if any(step.shortfall for step in steps):
        shortfalls = [(at, step.shortfall) for at, step in timed]
        series.append(Series("Shortfall", shortfalls, "dotted", "danger", steps=True, right=True))
    return Chart(
        "The best cost and the lower bound over the run's time",
        *("Seconds", "Cost", series),
        from_zero=False,
        is_money=True,
        right_label="Shortfall",
    )


def fleet_chart(sizing: FleetSizing) -> Chart:
    costs = [(point.size, point.costs.total) for point in sizing.sizes]
    shortfalls = [(point.size, point.shortfall or None) for point in sizing.sizes]
    best = [(size, cost) for size, cost in costs if size == sizing.best_size]
    series = [
        Series("Best size", best, "triangles", "strong"),
        Series("Total cost", costs, "joined"),
        Series("Shortfall", shortfalls, "bars", "danger", right=True),
    ]
    return Chart(
        "The total cost and the shortfall at each size of the fleet",
        *(f"Vehicles of type {sizing.vehicle_type}", "Total cost", series),
        from_zero=False,
        is_money=True,
        right_label=f"Shortfall, {sizing.unit}",
    )
