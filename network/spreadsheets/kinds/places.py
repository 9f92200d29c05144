"""Products, depots and stations: a row for each."""

from typing import Any

from network.form_fields import CountsByDayInput, WindowsByDayInput
from network.models import Depot, Product, Station, VehicleType
from network.spreadsheets.columns import QUANTITY, Column
from network.spreadsheets.kinds import headings as words
from network.spreadsheets.kinds.base import NetworkSheetKind, join_codes
from network.spreadsheets.lookups import Codes
from network.spreadsheets.network_drafts import CellValue
from network.spreadsheets.parsed_rows import FAULTY, ParsedRow
from network.spreadsheets.widgets import (
    ClockWidget,
    CodesWidget,
    CodeWidget,
    CountWidget,
    DaysWidget,
    DegreesWidget,
    FormWidget,
    NamedCodesWidget,
    NumberWidget,
    TextWidget,
    WeekWidget,
    YesNoWidget,
)


def with_one_position(cells: dict[str, CellValue]) -> dict[str, CellValue]:
    """Add empty cells that clear a stored x and y if degrees are given, and the reverse."""
    for given, others in (("lat", ("x", "y")), ("x", ("lat", "lon"))):
        if given in cells and cells[given].value is not None:
            cells = {name: CellValue(None, cells[given].line) for name in others} | cells
    return cells


class _SingleModelKind(NetworkSheetKind):
    def stage_rows(self) -> None:
        self.rows = Codes(self.rows_to_export(self.model.objects.all()))
        lines: dict[int, int] = {}
        for entry in self.entries:
            if code := self.required_code(entry, "code"):
                row = self.find_or_add(self.rows, self.model(code=code), entry.line, "code")
                self.staging.put(row, entry.line, self.read(entry))
                if (first := lines.setdefault(id(row), entry.line)) != entry.line:
                    self.entries.warn(f"Line {first} has this code too.", entry.line, "code")

    def read(self, entry: ParsedRow) -> dict[str, CellValue]:
        return with_one_position(self.cells_of(entry))


class Products(_SingleModelKind):
    title, model, prefetched = "products", Product, ("not_with",)
    explanation = "One row for each product. Tanks and depots add theirs, but with no density."

    code = Column(CodeWidget(), f"code, {words.PRODUCT}, {words.CODE}, name", example="diesel")
    kg_per_unit = Column(NumberWidget(), "density, kg per litre, kg l", example="0.84")
    not_with = Column(NamedCodesWidget(), "never with, incompatible with")

    def read(self, entry: ParsedRow) -> dict[str, CellValue]:
        cells = super().read(entry)
        if "not_with" in cells and cells["not_with"].value is not FAULTY:
            self.link(cells, "not_with", self._product)
            if self.rows.find(entry.values["code"]) in cells["not_with"].value:
                self.entries.refuse("This is the product itself.", entry.line, "not_with")
        return cells

    def _product(self, code: str, line: int, field: str) -> Any:
        return self.find_or_add(self.rows, Product(code=code), line, field)

    def export_not_with(self, product: Product) -> str:
        return join_codes(product.not_with) if product.not_with.all() else ""


class Depots(_SingleModelKind):
    title, model, prefetched = "depots", Depot, ("products",)
    prefixes = ("fuel", "depot", "terminal")
    explanation = "One row for each depot. Products that are not known yet are added."

    code = Column(CodeWidget(), f"depot code, {words.CODE}, {words.DEPOT}", example="LIV")
    name = Column(TextWidget(), f"depot name, {words.NAME}, depot, terminal", example="Livorno")
    lat = Column(DegreesWidget("N", "S"), words.LATITUDE, example="43.5852")
    lon = Column(DegreesWidget("E", "W"), words.LONGITUDE, example="10.3346")
    position = Column(TextWidget(), words.POSITION, halves=("lat", "lon"))
    x = Column(NumberWidget(), "", unit="km")
    y = Column(NumberWidget(), "", unit="km")
    load_minutes = Column(
        NumberWidget(), "minutes to load, loading time, load time", unit="minutes"
    )
    products = Column(CodesWidget(), "grades, fuels", example="diesel; petrol")
    window_start = Column(ClockWidget(), "loading from, open from")
    window_end = Column(ClockWidget(), "loading until, open until")
    window = Column(
        TextWidget(), "loading hours, opening hours", halves=("window_start", "window_end")
    )
    windows_by_day = Column(FormWidget(WindowsByDayInput), "other hours")
    closed_on = Column(DaysWidget(), words.CLOSED_ON)

    def stage_rows(self) -> None:
        self._products = Codes(Product.objects.all())
        super().stage_rows()

    def read(self, entry: ParsedRow) -> dict[str, CellValue]:
        cells = super().read(entry)
        self.link(cells, "products", self._product, "loads_all_products")
        return cells

    def _product(self, code: str, line: int, field: str) -> Product:
        return self.find_or_add(self._products, Product(code=code), line, field)

    def export_products(self, depot: Depot) -> str:
        return "" if depot.loads_all_products else join_codes(depot.products)


class Stations(_SingleModelKind):
    title, model, prefetched = "stations", Station, ("vehicle_types", "depots")
    station_field = "code"
    explanation = "One row for each station. A file of tanks can bring its stations too."

    code = Column(
        CodeWidget(),
        f"{words.STATION_CODE}, {words.CODE}, {words.STATION}, station location",
        example="017",
    )
    name = Column(TextWidget(), f"{words.STATION_NAME}, {words.NAME}, {words.STATION}")
    lat = Column(DegreesWidget("N", "S"), words.LATITUDE, example="43.7160")
    lon = Column(DegreesWidget("E", "W"), words.LONGITUDE, example="10.3966")
    position = Column(TextWidget(), words.POSITION, halves=("lat", "lon"))
    x = Column(NumberWidget(), "", unit="km")
    y = Column(NumberWidget(), "", unit="km")
    window_start = Column(ClockWidget(), words.WINDOW_START, example="06:00")
    window_end = Column(ClockWidget(), words.WINDOW_END, example="19:00")
    window = Column(TextWidget(), words.WINDOW, halves=("window_start", "window_end"))
    closed_on = Column(DaysWidget(), words.CLOSED_ON, example="sun; 2027-01-06")
    service_minutes = Column(NumberWidget(), words.SERVICE, unit="minutes", example="30")
    trailer_access = Column(YesNoWidget(), words.TRAILER_ACCESS, example="yes")
    max_visits_per_day = Column(CountWidget(), "max visits, most visits a day, visits per day")
    vehicle_types = Column(CodesWidget(), "truck types, allowed vehicle types", example="rigid")
    depots = Column(CodesWidget(), "allowed depots")
    windows_by_day = Column(FormWidget(WindowsByDayInput), "other hours")
    visits_by_day = Column(FormWidget(CountsByDayInput), "")
    min_drop = Column(NumberWidget(), "minimum drop, smallest delivery", unit=QUANTITY)
    priority = Column(NumberWidget(), "")
    hourly_sales = Column(WeekWidget(), "")
    holiday_region = Column(TextWidget(), "")
    address = Column(TextWidget(), "street address, site address, delivery address")
    contact = Column(TextWidget(), "contact name, contact person, site contact")
    phone = Column(TextWidget(), "telephone, phone number, tel")
    site_notes = Column(TextWidget(), "driver notes, delivery instructions, access notes")
    in_use = Column(YesNoWidget(), "")

    def stage_rows(self) -> None:
        self._types, self._depots = Codes(VehicleType.objects.all()), Codes(Depot.objects.all())
        super().stage_rows()

    def read(self, entry: ParsedRow) -> dict[str, CellValue]:
        cells = super().read(entry)
        self.link(cells, "vehicle_types", self._vehicle_type, "admits_all_vehicle_types")
        self.link(cells, "depots", self._depot, "supplied_by_all_depots")
        return cells

    def _vehicle_type(self, code: str, line: int, field: str) -> Any:
        return self.find(self._types, code, "vehicle type", line, field)

    def _depot(self, code: str, line: int, field: str) -> Any:
        return self.find(self._depots, code, "depot", line, field)

    def export_depots(self, station: Station) -> str:
        return "" if station.supplied_by_all_depots else join_codes(station.depots)

    def export_vehicle_types(self, station: Station) -> str:
        return "" if station.admits_all_vehicle_types else join_codes(station.vehicle_types)
