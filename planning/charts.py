"""What a chart shows. `{% chart %}` draws it, with a table of the same figures."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from typing import Any, Literal

from django.utils import dateformat, timezone

from solver.wording import money, quantity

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

    @property
    def drawn(self) -> list[Series]:
        return [series for series in self.series if any(y is not None for _, y in series.points)]

    def data(self) -> dict[str, Any]:
        """For chart.js."""
        xs = [x for series in self.drawn for x, _ in series.points]
        return vars(self) | {
            "x_kind": _kind_of(xs),
            "series": [
                vars(series) | {"points": [{"x": _position(x), "y": y} for x, y in series.points]}
                for series in self.drawn
            ],
        }

    def rows(self) -> list[list[str]]:
        """A row for each x, and in it a cell for each series."""
        drawn = self.drawn
        cells: dict[float, tuple[X, list[list[str]]]] = {}
        for column, series in enumerate(drawn):
            spell = money if self.is_money and not series.right else quantity
            for x, y in series.points:
                if y is not None:
                    row = cells.setdefault(_position(x), (x, [[] for _ in drawn]))[1]
                    row[column].append(spell(y))
        return [
            [_spell_x(x), *(", then ".join(dict.fromkeys(cell)) for cell in row)]
            for _, (x, row) in sorted(cells.items())
        ]


def _kind_of(xs: list[X]) -> str:
    if any(isinstance(x, datetime) for x in xs):
        return "time"
    if any(isinstance(x, date) for x in xs):
        return "date"
    return "count" if all(isinstance(x, int) for x in xs) else "number"


def _position(x: X) -> float:
    """A time is the operator's clock read as UTC, so that the browser's zone plays no part."""
    if isinstance(x, datetime):
        return 1000 * timezone.localtime(x).replace(tzinfo=UTC).timestamp()
    if isinstance(x, date):
        return 1000 * datetime.combine(x, time(), UTC).timestamp()
    return x


def _spell_x(x: X) -> str:
    if isinstance(x, datetime):
        return dateformat.format(timezone.localtime(x), "D j M, H:i")
    return dateformat.format(x, "D j M") if isinstance(x, date) else quantity(x)
