"""The base classes of the sheet kinds."""

import math
from collections.abc import Callable, Iterable
from copy import deepcopy
from functools import reduce
from typing import Any, ClassVar, TypeVar

from django.core.exceptions import ValidationError
from django.db import models

from network.models import Station
from network.models.places import validate_station_count
from network.spreadsheets.columns import Column
from network.spreadsheets.formats import limits
from network.spreadsheets.formats.cells import folded
from network.spreadsheets.formats.errors import SpreadsheetError, quoted
from network.spreadsheets.lookups import Codes
from network.spreadsheets.network_drafts import CellValue, NetworkDrafts
from network.spreadsheets.parsed_rows import FAULTY, ParsedRow, ParsedRows
from network.spreadsheets.row_changes import PendingImport
from network.spreadsheets.validation import Checker, check_positions
from network.spreadsheets.widgets import CodesWidget

_Row = TypeVar("_Row", bound=Any)
_Find = Callable[[str, int, str], Any]  # from a code, its line and its field to a row or `FAULTY`


def find_each(codes: Iterable[str], find: _Find, line: int, field: str) -> Any:
    """Return the rows of these codes in the order in which they are stored, or `FAULTY`."""
    rows = list({id(row): row for row in (find(code, line, field) for code in codes)}.values())
    rows.sort(key=lambda row: getattr(row, "pk", None) or math.inf)
    return FAULTY if FAULTY in rows else rows


def join_codes(rows: Any) -> str:
    """Return the cell of a relation's rows."""
    return CodesWidget.join([row.code for row in rows.all()])


def _check_station_count(codes: set[str | None]) -> None:
    """Refuse too many stations before their rows are checked, which takes far longer."""
    stored = Codes(Station.objects.only("code", "name"))
    new = {folded(code) for code in codes if code and stored.find(code) is None}
    try:
        validate_station_count(len(new))
    except ValidationError as error:
        raise SpreadsheetError(str(error.message)) from None


class SheetKind:
    """A kind of spreadsheet: its columns, and what its rows do to the database.

    A subclass declares its columns as class attributes, and `fields` has them by name. A method
    `export_NAME` gives the exported cell of a column that is not a plain attribute.

    django-import-export is not used. It would hold the write lock while it checks each row, even
    for a preview, and it knows one model to a row.
    """

    title: ClassVar[str]
    model: ClassVar[Any]
    explanation: ClassVar[str]
    keys: ClassVar[list[tuple[str, ...]]] = [("code",)]  # a file needs one field of each group
    also_shows: ClassVar[tuple[Any, ...]] = ()  # other models whose values it exports
    prefetched: ClassVar[tuple[str, ...]] = ()  # the relations that its rows need
    max_rows: ClassVar[int] = limits.MAX_ROWS
    adds_up: ClassVar[bool] = False  # whether several rows may be the parts of one figure
    # Words that may come before a known heading without changing its meaning.
    prefixes: ClassVar[tuple[str, ...]] = (
        *("gasstation", "petrolstation", "fillingstation", "servicestation", "station", "site"),
        *("customer", "tank", "fuel", "product", "current"),
        *("id", "cod", "codice", "codigo", "nr", "numero"),
    )
    fields: dict[str, Column] = {}

    def __init_subclass__(cls) -> None:
        declared = {name: value for name, value in vars(cls).items() if isinstance(value, Column)}
        cls.fields = cls.fields | declared

    def __init__(self) -> None:
        self.fields = deepcopy(self.fields)  # widgets hold state about the file being read

    def add_network_fields(self) -> None:
        """Add the fields that only this network's files can have, such as one for each product."""

    def stage(self, entries: ParsedRows) -> PendingImport:
        """Check the rows, and write nothing. Faults and warnings go to `entries`."""
        raise NotImplementedError

    def rows_to_export(self, chosen: models.QuerySet[Any]) -> Iterable[Any]:
        return chosen.order_by("id").prefetch_related(*self.prefetched)

    def cell_to_export(self, column: Column, row: Any) -> Any:
        if export := getattr(self, f"export_{column.name}", None):
            return export(row)
        return column.widget.render(reduce(getattr, column.attribute.split("__"), row))


class NetworkSheetKind(SheetKind):
    """A sheet kind whose rows add or update the network's records, by code."""

    max_rows = 50_000
    station_field: ClassVar[str] = ""  # the field whose unknown codes become stations

    def stage(self, entries: ParsedRows) -> PendingImport:
        if self.station_field:
            _check_station_count({e.values[self.station_field] for e in entries if e.is_valid})
        self.entries, self.staging = entries, NetworkDrafts(entries)
        self.checker = Checker(entries, self._columns_by_attribute())
        self.stage_rows()
        for draft in self.staging.drafts:
            draft.apply_cells()
        for draft in self.staging.drafts:
            if draft.is_new or draft.after:
                self.checker.check(draft)
        check_positions(self.staging.drafts, entries)
        self.check_whole()
        return self.staging

    def stage_rows(self) -> None:
        raise NotImplementedError

    def check_whole(self) -> None:
        """Check the rules that involve several models, once every draft has its new values."""

    def cells_of(self, entry: ParsedRow, owner: str = "") -> dict[str, CellValue]:
        """Return a row's cells by attribute, for this model or for `owner`, without the code."""
        cells = {}
        for name, value in entry.values.items():
            path, _, attribute = self.fields[name].attribute.rpartition("__")
            if path == owner and attribute != "code":
                cells[attribute] = CellValue(value, entry.line, name)
        return cells

    def required_code(self, entry: ParsedRow, field: str) -> str | None:
        """Return the code in a field, or None if it is empty or unreadable. Both are faults."""
        code = entry.values.get(field)
        if code is None:
            self.entries.refuse("This must not be empty.", entry.line, field)
        return None if code is FAULTY else code

    def find_or_add(self, codes: Codes[_Row], new: _Row, line: int, field: str) -> _Row:
        """Return the row with the code of `new`. If there is none, add `new` as a draft."""
        if (row := codes.find(new.code)) is not None:
            return row
        if hint := codes.hint(new.code):
            self.entries.warn(f"{quoted(new.code)} is added as new.{hint}", line, field)
        self.staging.put(codes.add(new), line, {})
        return new

    def find(self, codes: Codes[Any], code: str, noun: str, line: int, field: str) -> Any:
        """Return the row with this code. If there is none, add a fault and return `FAULTY`."""
        if (row := codes.find(code)) is None:
            advice = codes.hint(code) or f" Import or add the {noun} first."
            self.entries.refuse(f"There is no {noun} {quoted(code)}.{advice}", line, field)
        return FAULTY if row is None else row

    def link(self, cells: dict[str, CellValue], name: str, find: _Find, switch: str = "") -> None:
        """Replace a cell's codes by their rows, and set `switch` if the cell allows all."""
        if name in cells and cells[name].value is not FAULTY:
            codes, line, column = cells[name]
            cells[name] = CellValue(find_each(codes or [], find, line, column), line, column)
            if switch:
                cells[switch] = CellValue(codes is None, line, column)

    def _columns_by_attribute(self) -> dict[tuple[Any, str], str]:
        columns = {}
        for name, column in self.fields.items():
            model = self.model
            *path, attribute = column.attribute.split("__")
            for step in path:
                if attribute == "code" and step == path[-1]:
                    columns[model, step] = name
                model = model._meta.get_field(step).related_model
            columns[model, attribute] = name
        return columns
