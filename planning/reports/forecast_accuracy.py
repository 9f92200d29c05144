"""The forecast's accuracy as tables, for the command and the admin alike."""

from collections.abc import Mapping
from textwrap import fill
from typing import Any, NamedTuple

from planning.forecasting.replay import WARM_UP_DAYS

NOTHING_TO_JUDGE = (
    f"There is nothing to judge yet. A tank needs more than {WARM_UP_DAYS} days of daily sales,"
    " or of readings at least once a day."
)
_FORMATS = {
    "days": ("Days", ","),
    "error": ("Error", ".1%"),
    "naive_error": ("Naive error", ".1%"),
    "bias": ("Bias", "+z.1%"),
    "naive_bias": ("Naive bias", "+z.1%"),
    "holiday_error": ("Holiday error", ".1%"),
    "covered": ("Covered", ".1%"),
    "margin": ("Margin", ".1%"),
}
HEADINGS = [heading for heading, _ in _FORMATS.values()]
LEGEND = (
    "Error is the mean miss of a day's forecast, as a share of the sales. Bias is above zero if"
    " forecasts were too high. The naive forecast is the same weekday's last sales. Covered is the"
    " share of days on which the safety stock was enough. Margin is the safety stock beyond the"
    " next day's forecast, as a share of a day's sales."
)
_MAX_TANKS = 20
_Report = Mapping[str, Any]


class Row(NamedTuple):
    name: str
    cells: list[str]


def describe_scope(report: _Report) -> str:
    tanks = f"{report['tanks']:,} tank{'s' * (report['tanks'] != 1)}"
    if report["is_sample"]:
        tanks = f"A sample of {tanks}, of {report['tanks_with_history']:,}"
    return (
        f"{tanks}, forecast at each midnight from {report['first_day']} to {report['last_day']}."
        f" The service level is {100 * report['service_level']:g}%."
    )


def network_rows(report: _Report) -> list[Row]:
    """Return the row of all tanks, and those of the years and products if there are several."""
    rows = [_row("All", report)]
    for key in ("year", "product"):
        if len(groups := report[f"by_{key}"]) > 1:
            rows += [_row(str(group[key]), group) for group in groups]
    return rows


def tank_rows(report: _Report) -> list[Row]:
    """Return the rows of the tanks whose safety stock was enough least often."""
    judged = [tank for tank in report["by_tank"] if tank["covered"] is not None]
    worst = sorted(judged, key=lambda tank: tank["covered"])[:_MAX_TANKS]
    return [_row(f"{tank['station']}/{tank['tank']}", tank) for tank in worst]


def summarise_accuracy(report: _Report) -> str:
    """Return the report as plain text."""
    groups = [[Row("", HEADINGS), *network_rows(report)]]
    if report["tanks"] > 1:
        groups.append([Row("Least covered", HEADINGS), *tank_rows(report)])
    columns = zip(*([row.name, *row.cells] for group in groups for row in group), strict=True)
    first, *widths = (max(map(len, column)) for column in columns)

    def line(row: Row) -> str:
        return "  ".join([row.name.ljust(first), *map(str.rjust, row.cells, widths)])

    tables = ("\n".join(map(line, group)) for group in groups)
    return "\n\n".join([describe_scope(report), *tables, fill(LEGEND, 100)])


def _row(name: str, scores: _Report) -> Row:
    figures = ((scores[key], pattern) for key, (_, pattern) in _FORMATS.items())
    return Row(name, ["-" if figure is None else f"{figure:{form}}" for figure, form in figures])
