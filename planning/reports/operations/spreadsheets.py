"""The report as a workbook, or one of its tables as a file."""

from collections.abc import Callable, Iterable
from datetime import datetime
from operator import attrgetter
from typing import Any

from django.http import HttpResponse
from django.utils import timezone

from network.display_units import KM_PER_MILE, display_units
from network.spreadsheets.exporter import download_response
from network.spreadsheets.formats.writer import (
    FORMAT_PATTERN,
    Sheet,
    Value,
    write_table,
    write_workbook,
)
from planning.reports.operations.report import Report

_Columns = dict[str, Callable[[Any], Any]]  # by heading

TABLES = ("total", "days", "depots", "trucks", "stations", "tanks", "run-outs")
TABLE_PATTERN = rf"(?P<table>{'|'.join(TABLES)})\.{FORMAT_PATTERN}"  # in a URL

_WORK = ("delivered", "loaded", "load_factor", "km", "driving_cost", "vehicle_cost", "cost")
_SERVICE = ("diverted", "retains", "retain_quantity", "orders_due", "orders_on_time")
_UNDELIVERED = ("returned", "carried_over", "written_off", "on_board")
_BOOK = (
    *("opened_at", "opening", "delivered", "sold", "book", "closed_at", "gauge", "variance"),
    *("variance_share", "days_without_sales"),
)
_TANK: _Columns = {
    "station": attrgetter("tank.station.code"),
    "station_name": attrgetter("tank.station.name"),
    "tank": attrgetter("tank.code"),
    "product": attrgetter("tank.product.code"),
}


def download_report(report: Report, table: str | None, file_format: str) -> HttpResponse:
    """One table, or else a workbook with them all."""
    name = f"operations-{report.period.since}-to-{report.period.last_day}"
    sheets = {sheet.title: sheet for sheet in _sheets(report)}
    if table is None:
        return download_response(write_workbook(sheets.values()), name, "xlsx")
    content = write_table(sheets[table].header, sheets[table].rows, file_format, table)
    return download_response(content, f"{name}-{table}", file_format)


def _sheets(report: Report) -> list[Sheet]:
    key, detail = attrgetter("key"), attrgetter("detail")
    dates: _Columns = {
        "first_day": lambda _: report.period.since,
        "last_day": lambda _: report.period.last_day,
    }
    unit: _Columns = {"unit": lambda _: report.unit}
    units = unit | {"currency": lambda _: report.currency}
    of_trips = _named("figures.", "trips_with_km", "breakdowns")
    of_trips |= _named("figures.undelivered.", *_UNDELIVERED)
    common, run_outs = _figure_columns(), _named("figures.", "run_outs")
    trucks = {"truck": key, "vehicle_type": detail}
    stations = {"station": key, "name": detail}
    return [
        _sheet("total", [report.total], dates | common | run_outs | of_trips | units),
        _sheet("days", report.days, {"date": key} | common | run_outs | of_trips | units),
        _sheet("depots", report.depots, {"depot": key, "name": detail} | common | of_trips | units),
        _sheet("trucks", report.trucks, trucks | common | of_trips | units),
        _sheet("stations", report.stations, stations | common | run_outs | units),
        _sheet("tanks", report.tanks, _TANK | _named("", *_BOOK) | unit),
        _sheet("run-outs", report.run_outs, _TANK | _named("", "began_at", "ended_at", "hours")),
    ]


def _figure_columns() -> _Columns:
    """What every breakdown has, with each actual figure beside the planned."""
    columns = _named("figures.", "trips")
    for name in (*_WORK, "cost_per_1000"):
        for side in ("planned", "actual"):
            columns[f"{side}_{name}"] = attrgetter(f"figures.{side}.{name}")
        if name == "km" and display_units().has_miles:
            columns["planned_miles"] = lambda row: row.figures.planned.km / KM_PER_MILE
            columns["actual_miles"] = lambda row: row.figures.actual.km / KM_PER_MILE
    return columns | _named("figures.", *_SERVICE)


def _named(prefix: str, *names: str) -> _Columns:
    return {name: attrgetter(prefix + name) for name in names}


def _sheet(title: str, rows: Iterable[Any], columns: _Columns) -> Sheet:
    cells = [[_cell(name, read(row)) for name, read in columns.items()] for row in rows]
    return Sheet(title, list(columns), cells)


def _cell(heading: str, value: Value) -> Value:
    if isinstance(value, datetime):
        return timezone.localtime(value).replace(microsecond=0)
    if isinstance(value, float):
        return round(value, 4 if heading.endswith(("_factor", "_share")) else 2) + 0.0  # not -0
    return value
