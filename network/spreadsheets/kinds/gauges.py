"""The sheet of tank gauges. It has no security codes, since a preview would show them."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from network.choices import GaugeUnit
from network.models import Gauge, Station
from network.spreadsheets.columns import Column
from network.spreadsheets.formats.cells import Cell, unexpected
from network.spreadsheets.kinds import headings as words
from network.spreadsheets.kinds.base import NetworkSheetKind
from network.spreadsheets.lookups import Codes
from network.spreadsheets.parsed_rows import FAULTY
from network.spreadsheets.widgets import CodeWidget, CountWidget, TextWidget, YesNoWidget


class _UnitWidget(TextWidget):
    def clean(self, value: Cell) -> str:
        word = super().clean(value).lower()
        for unit in GaugeUnit:
            if word in (unit.value.lower(), unit.label.lower()):
                return unit.value
        raise unexpected(value, "L, gal or imp_gal")


class Gauges(NetworkSheetKind):
    title, model = "gauges", Gauge
    prefixes = (*NetworkSheetKind.prefixes, "gauge", "console", "atg", "tls")
    keys = [("station",)]
    explanation = (
        "One row for each station that has a gauge. Security codes are never imported or exported:"
        " set them on the gauge's page, or in the API."
    )

    station = Column(
        CodeWidget(), f"{words.STATION_CODE}, {words.STATION}, code", "station__code", example="017"
    )
    host = Column(TextWidget(), "host name, ip address, ip", example="192.0.2.10")
    port = Column(CountWidget(), "tcp port", example="10001")
    poll_minutes = Column(
        CountWidget(), "minutes between polls, poll interval", unit="minutes", example="60"
    )
    unit = Column(_UnitWidget(), "units", example="L")
    polled_by_workers = Column(YesNoWidget(), "")
    in_use = Column(YesNoWidget(), "active")

    def rows_to_export(self, chosen: QuerySet[Any]) -> Iterable[Any]:
        return chosen.order_by("id").select_related("station")

    def stage_rows(self) -> None:
        stations = Codes(Station.objects.all())
        gauges = {gauge.station_id: gauge for gauge in Gauge.objects.select_related("station")}
        for entry in self.entries:
            code = self.required_code(entry, "station")
            station = code and self.find(stations, code, "station", entry.line, "station")
            if station and station is not FAULTY:
                gauge = gauges.setdefault(station.pk, Gauge(station=station))
                self.staging.put(gauge, entry.line, self.cells_of(entry))
