"""Parse a table's cells into the values of a sheet kind's fields."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from network.spreadsheets.columns import MAP, QUANTITY, SET, Column, without_cell_unit
from network.spreadsheets.formats.cells import Cell, Row, tidy, unexpected
from network.spreadsheets.formats.errors import AmbiguousError, Remark, SpreadsheetError
from network.spreadsheets.formats.numbers import MarkEvidence
from network.spreadsheets.formats.read_options import ReadOptions
from network.spreadsheets.formats.table import SKIP_REASON, Table
from network.spreadsheets.widgets import DegreesWidget, Notation

FAULTY = object()  # in place of a value that could not be read
_SPAN = re.compile(r"\s*(?:-|\u2013|\bto\b)\s*")
_PAIR = re.compile(r"\s*[;/]\s*|,\s+|(?<=[NS0-9])\s+(?=[-0-9]|[EW] ?[0-9])|(?<=\.)([0-9]+),")


class ParsedRow(NamedTuple):
    """A row. It has a value for each field that the file has: None if the cell is empty."""

    line: int
    values: dict[str, Any]
    unused_cells: tuple[Cell, ...] = ()  # those that no field takes, if they were kept

    @property
    def is_valid(self) -> bool:
        return FAULTY not in self.values.values()


class ParsedRows:
    """A file's parsed rows. It reads by column, since a cell's meaning may depend on the others."""

    skips_bad_rows = False  # if so, every row with a fault must be named, and not just the first

    def __init__(
        self,
        table: Table,
        fields: Mapping[str, Column],
        columns: Mapping[str, list[int]],
        options: ReadOptions,
        unit: str,
        *,
        keeps_unused: bool = False,
    ) -> None:
        """`unit` is the network's."""
        self.options, self.faults, self.warnings = options, table.faults, table.warnings
        self.left_out: set[int] = set()  # lines that are not iterated over
        self._fields, self._unit = fields, unit
        self._lines = [row.line for row in table.rows]
        self._unused_cells = (
            _unused_cells(table, columns) if keeps_unused else [()] * len(table.rows)
        )
        self.headings = {name: table.header[found[0]] for name, found in columns.items()}
        self._places = {name: describe_columns(table, found) for name, found in columns.items()}
        cells = {name: _cells(table, found) for name, found in columns.items()}
        for name in columns:
            if halves := fields[name].halves:
                is_position = isinstance(fields[halves[0]].widget, DegreesWidget)
                pairs = self._split_pairs(name, cells.pop(name), is_position=is_position)
                for side, half in enumerate(halves):
                    cells[half], self._places[half] = [p[side] for p in pairs], self._places[name]
            elif fields[name].unit:
                cells[name] = self._without_units(name, cells[name])
        notation = Notation(options, _mark_evidence(fields, cells))
        self._values = {
            name: self._clean(fields[name], column, notation) for name, column in cells.items()
        }

    def __iter__(self) -> Iterator[ParsedRow]:
        names, columns = list(self._values), self._values.values()
        for line, unused, *values in zip(self._lines, self._unused_cells, *columns, strict=True):
            if line not in self.left_out:
                yield ParsedRow(line, dict(zip(names, values, strict=True)), unused)

    def set_everywhere(self, constants: Mapping[str, str]) -> None:
        """Give fields one value in every row. A cell of the file that says otherwise is a fault.

        The values are parsed on their own, so that they do not settle the file's decimal mark.
        """
        table = Table(list(constants), rows=[Row(0, list(map(tidy, constants.values())))])
        columns = {name: [index] for index, name in enumerate(constants)}
        given = ParsedRows(table, self._fields, columns, self.options, self._unit)
        if given.faults:
            raise SpreadsheetError(Remark(f"In {SET}: {fault.message}") for fault in given.faults)
        for name, [value] in given._values.items():
            for line, own in zip(self._lines, self._values.get(name, ()), strict=False):
                if own not in (None, value):
                    message = f"This differs from {SET}. To overrule it, leave {name} out in {MAP}."
                    raise SpreadsheetError([Remark(message, line, self._places[name])])
            self._values[name] = [value] * len(self._lines)
            self._places[name] = f"{name} (--set)"

    def has(self, name: str) -> bool:
        return name in self._values

    def refuse(self, message: str, line: int | None = None, field: str = "") -> None:
        self.faults.append(Remark(message, line, self._places.get(field, "")))

    def warn(self, message: str, line: int | None = None, field: str = "") -> None:
        self.warnings.append(Remark(message, line, self._places.get(field, "")))

    def _without_units(self, name: str, cells: list[Any]) -> list[Any]:
        unit = self._unit if self._fields[name].unit == QUANTITY else self._fields[name].unit

        def bare(cell: Any) -> Any:
            if isinstance(cell, tuple):
                return tuple(map(bare, cell))
            is_plain = not isinstance(cell, str) or cell.isdecimal()
            return cell if is_plain else without_cell_unit(cell, unit)

        for index, cell in enumerate(cells):
            try:
                cells[index] = bare(cell)
            except ValueError as error:
                self.refuse(str(error), self._lines[index], name)
                cells[index] = FAULTY
        return cells

    def _split_pairs(self, name: str, cells: list[Any], *, is_position: bool) -> list[Any]:
        pairs: list[Sequence[Any]] = []
        for line, cell in zip(self._lines, cells, strict=True):
            text = str(cell).strip("() ")
            halves = _PAIR.sub(r"\1\n", text).split("\n") if is_position else _SPAN.split(text)
            pair: list[Any] = [half.strip() for half in halves]
            if cell != "" and (len(pair) != 2 or "" in pair):
                expected = "like 43.85, 11.96" if is_position else "like 06:00-19:00"
                self.refuse(str(unexpected(cell, expected)), line, name)
                pair = [FAULTY, FAULTY]
            pairs.append(("", "") if cell == "" else pair)
        return pairs

    def _clean(self, field: Column, cells: list[Any], notation: Notation) -> list[Any]:
        field.widget.prepare([cell for cell in cells if cell not in ("", FAULTY)], notation)
        if field.widget.warning:
            self.warn(field.widget.warning, None, field.name)
        known: dict[Any, Any] = {"": None, FAULTY: FAULTY}  # codes and times recur
        values = []
        for line, cell in zip(self._lines, cells, strict=True):
            if cell in known:
                values.append(known[cell])
                continue
            try:
                value = field.widget.clean(cell)
            except ValueError as error:
                place, is_question = self._places[field.name], isinstance(error, AmbiguousError)
                self.faults.append(Remark(str(error), line, place, is_question))
                value = FAULTY
            else:
                if isinstance(cell, str):  # as keys, 1 and True would be the same
                    known[cell] = value
            values.append(value)
        return values


def describe_columns(table: Table, columns: list[int]) -> str:
    first, last = table.column_name(columns[0]), table.column_name(columns[-1])
    return first if len(columns) == 1 else f"{first} to {last}"


def _cells(table: Table, columns: list[int]) -> list[Any]:
    if len(columns) == 1:
        return [row.cells[columns[0]] for row in table.rows]
    groups = (tuple(row.cells[index] for index in columns) for row in table.rows)
    return [group if any(cell != "" for cell in group) else "" for group in groups]


def _unused_cells(table: Table, columns: Mapping[str, list[int]]) -> list[tuple[Cell, ...]]:
    used = {index for found in columns.values() for index in found}
    unused = [i for i, text in enumerate(table.header) if i not in used and text != SKIP_REASON]
    return [tuple(row.cells[index] for index in unused) for row in table.rows]


def _mark_evidence(fields: Mapping[str, Column], cells: Mapping[str, list[Any]]) -> MarkEvidence:
    """Return what all the columns together show about the decimal mark.

    Positions count if they agree with each other. They are often pasted from a map, with points,
    beside a 20.000 that means twenty thousand. So their points count only in a file where that
    cannot arise.
    """
    numbers = [cell for name in cells for cell in fields[name].widget.numbers(cells[name])]
    degrees = (name for name in cells if isinstance(fields[name].widget, DegreesWidget))
    evidence = MarkEvidence(numbers)
    positions = MarkEvidence(cell for name in degrees for cell in cells[name])
    may_mislead = "comma" in evidence.shown or any("." in text for text in evidence.ambiguous)
    if set(positions.shown) == {"comma"} or (set(positions.shown) == {"point"} and not may_mislead):
        evidence.add_shown(positions)
    return evidence
