"""The sheet of tanks: a row for each tank, which may also describe its station."""

from collections import defaultdict
from collections.abc import Iterable
from copy import deepcopy
from typing import Any

from django.db.models import QuerySet

from network.models import Product, Station, Tank
from network.models.tanks import AWAITED_FIELDS
from network.setup_warnings import waiting_message
from network.spreadsheets.columns import QUANTITY, WEEK, Column
from network.spreadsheets.formats.errors import quoted
from network.spreadsheets.kinds import headings as words
from network.spreadsheets.kinds.base import NetworkSheetKind
from network.spreadsheets.kinds.places import Stations, with_one_position
from network.spreadsheets.lookups import Codes
from network.spreadsheets.network_drafts import CellValue
from network.spreadsheets.parsed_rows import FAULTY, ParsedRow
from network.spreadsheets.widgets import (
    ChoiceWidget,
    CodeWidget,
    MeasurementWidget,
    NumberWidget,
    ProbesWidget,
    TextWidget,
    WeekWidget,
    YesNoWidget,
)


def _of_station(name: str) -> Column:
    column = deepcopy(Stations.fields[name])
    column.attribute, column.exported = f"station__{name}", False
    return column


def _unknown_flags(tank: Tank, entry: ParsedRow) -> dict[str, CellValue]:
    """Return the cells that make a new tank wait for a figure, or that end its wait."""
    may_wait = tank.pk is None and not entry.values.get("call_in")
    return {
        flag: CellValue(is_empty, entry.line, name)
        for name, flag in AWAITED_FIELDS.items()
        if not (is_empty := entry.values.get(name) is None) or may_wait
    }


class Tanks(NetworkSheetKind):
    title, model = "tanks", Tank
    keys = [("station",), ("code", "product")]
    station_field = "station"
    explanation = (
        "One row for each tank. Stations and products that are not known yet are added;"
        " a new station needs its position on one of its rows."
    )

    station = Column(
        CodeWidget(),
        f"{words.STATION_CODE}, {words.STATION}, code, {words.STATION_LOCATION}",
        "station__code",
        example="017",
    )
    station_name = Column(
        TextWidget(), f"{words.STATION_NAME}, {words.NAME}, {words.STATION}", "station__name"
    )
    code = Column(CodeWidget(), f"{words.TANK}, code", example="T1")
    product = Column(
        CodeWidget(),
        f"{words.PRODUCT}, tank type, tank contents",
        "product__code",
        example="diesel",
    )
    capacity = Column(
        NumberWidget(),
        "safe fill level, safe fill, capacity, tank capacity, size, tank size, capacita, kapazitat",
        unit=QUANTITY,
        example="20000",
    )
    stock = Column(
        MeasurementWidget(),
        "current stock, opening stock, level, current level, inventory, giacenza, bestand",
        unit=QUANTITY,
        example="9000",
    )
    demand = Column(
        WeekWidget(may_lack=True),
        "daily sales, sales per day, sales a day, daily demand, average daily sales,"
        " avg daily sales, sales, consumption, daily consumption, vendite, absatz",
        unit=QUANTITY,
        spread=WEEK,
        example="2500",
    )
    safety_stock = Column(
        WeekWidget(), "minimum stock, min stock, minimum level, min level, reserve", unit=QUANTITY
    )
    safety_rule = Column(ChoiceWidget(), "", example="service_level")
    call_in = Column(YesNoWidget(), "will call")
    probes = Column(ProbesWidget(), "probe numbers, probe number, probe")
    in_use = Column(YesNoWidget(), "")
    ullage_margin = Column(NumberWidget(), "", unit=QUANTITY)
    holding_cost = Column(NumberWidget(), "")
    lat, lon, position, x, y = map(_of_station, ("lat", "lon", "position", "x", "y"))
    window_start, window_end, window = map(_of_station, ("window_start", "window_end", "window"))
    closed_on, service_minutes = map(_of_station, ("closed_on", "service_minutes"))
    trailer_access = _of_station("trailer_access")
    address, contact = map(_of_station, ("address", "contact"))
    phone, site_notes = map(_of_station, ("phone", "site_notes"))

    def stage_rows(self) -> None:
        stations, self._products = Codes(Station.objects.all()), Codes(Product.objects.all())
        self._tanks: dict[str, Codes[Tank]] = defaultdict(Codes)
        for tank in self.rows_to_export(Tank.objects.all()):
            self._tanks[tank.station.code].add(tank)
        for entry in self.entries:
            if code := self.required_code(entry, "station"):
                station = self.find_or_add(stations, Station(code=code), entry.line, "station")
                # The station's cells are often filled in for its first tank alone.
                given = self.cells_of(entry, "station").items()
                cells = {name: cell for name, cell in given if cell.value is not None}
                self.staging.put(station, entry.line, with_one_position(cells))
                self._stage_tank(entry, station)

    def _stage_tank(self, entry: ParsedRow, station: Station) -> None:
        cells, product = self.cells_of(entry), entry.values.get("product")
        if product not in (None, FAULTY):
            product = self.find_or_add(self._products, Product(code=product), entry.line, "product")
        cells["product"] = CellValue(product, entry.line, "product")
        tanks = self._tanks[station.code]
        field = "code" if self.entries.has("code") else "product"
        if not (code := self.required_code(entry, field)):
            return
        if field == "product":  # it names the station's one tank of that product
            alike = [tank.code for tank in tanks.rows if tank.pk and tank.product == product]
            if len(alike) > 1:
                message = f"{station.code} has several tanks of it. Add a column for the tank."
                self.entries.refuse(message, entry.line, field)
                return
            code = alike[0] if alike else code
        tank = self.find_or_add(tanks, Tank(station=station, code=code), entry.line, field)
        if (earlier := self.staging.draft_of(tank)) and earlier.line != entry.line:
            message = (
                f"Line {earlier.line} has the tank {quoted(tank)} too."
                " Each of a station's tanks needs a code of its own."
            )
            self.entries.refuse(message, entry.line, field)
        else:
            self.staging.put(tank, entry.line, cells | _unknown_flags(tank, entry))

    def check_whole(self) -> None:
        for draft in self.staging.drafts:
            if draft.is_valid and draft.after.keys() & {"stock", "capacity"}:
                stock, capacity = draft.row.stock, draft.row.capacity
                if stock and capacity and stock > capacity:
                    message = f"The stock, {stock:,.10g}, is above the capacity, {capacity:,.10g}."
                    self.entries.warn(message, draft.line, "stock")
        waiting = [d for d in self.staging.drafts if isinstance(d.row, Tank) and d.row.waits_for]
        if waiting and not self.entries.faults:
            self.entries.warn(waiting_message([draft.row for draft in waiting]), waiting[0].line)

    def cell_to_export(self, column: Column, row: Any) -> Any:
        is_unknown = column.name in AWAITED_FIELDS and getattr(row, AWAITED_FIELDS[column.name])
        return None if is_unknown else super().cell_to_export(column, row)

    def rows_to_export(self, chosen: QuerySet[Any]) -> Iterable[Any]:
        return chosen.order_by("id").select_related("station", "product")
