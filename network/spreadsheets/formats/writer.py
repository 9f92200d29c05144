"""Write a table as CSV or xlsx, so that it opens safely and reads back unchanged."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from itertools import chain
from typing import Any, NamedTuple

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from network.spreadsheets.formats.cells import guarded
from network.spreadsheets.formats.errors import SpreadsheetError

Value = str | float | date | None

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
FORMAT_PATTERN = "(?P<file_format>csv|xlsx)"  # in a URL
_MAX_SHEET_ROWS = 2**20
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Sheet(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[Value]]


def write_table(
    header: Sequence[str], rows: Iterable[Sequence[Value]], file_format: str, title: str = "Sheet1"
) -> bytes:
    if file_format == "xlsx":
        return write_workbook([Sheet(title, header, rows)])
    return _csv(header, rows)


def write_workbook(sheets: Iterable[Sheet]) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    for title, header, rows in sheets:
        _add_sheet(book, title, header, list(rows))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def format_number(number: float) -> str:
    """Format a number exactly, and never like 1.500, which could be read as 1500."""
    text = repr(number).removesuffix(".0")
    return text + "0" if re.fullmatch(r"-?[1-9][0-9]{0,2}\.[0-9]{3}", text) else text


def _csv(header: Sequence[str], rows: Iterable[Sequence[Value]]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows(map(_text, row) for row in chain([header], rows))
    return encode_csv(file.getvalue())


def encode_csv(text: str) -> bytes:
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _text(value: Value) -> str:
    if isinstance(value, str):
        return guarded(value)
    if isinstance(value, int | float):
        return format_number(value)
    return "" if value is None else str(value)


def _add_sheet(book: Any, title: str, header: Sequence[str], rows: list[Sequence[Value]]) -> None:
    if len(rows) >= _MAX_SHEET_ROWS:
        raise SpreadsheetError(f"A sheet cannot hold {len(rows):,} rows. Export them as CSV.")
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    # Without its size stated, openpyxl parses a sheet twice to read it.
    sheet.calculate_dimension = lambda: f"A1:{get_column_letter(len(header))}{len(rows) + 1}"
    for index, column in enumerate(zip(header, *rows[:100], strict=True), 1):
        width = min(max(len(_text(value)) for value in column) + 3, 40)
        sheet.column_dimensions[get_column_letter(index)].width = width
    headings = [_cell(sheet, name) for name in header]
    for cell in headings:
        cell.font = Font(bold=True)
    sheet.append(headings)
    for row in rows:
        sheet.append([None if value in (None, "") else _cell(sheet, value) for value in row])


def _cell(sheet: Any, value: Value) -> Any:
    if isinstance(value, datetime):
        is_repeated = value.replace(fold=0).utcoffset() != value.replace(fold=1).utcoffset()
        # A workbook's times have neither an offset nor microseconds.
        value = str(value) if is_repeated or value.microsecond else value.replace(tzinfo=None)
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("", value))
        cell.data_type, cell.number_format = "s", "@"  # not a formula, even once it is edited
    elif isinstance(value, int | float):
        cell = WriteOnlyCell(sheet, repr(value))  # openpyxl would drop the last digit
        cell.data_type = "n"
    else:
        cell = WriteOnlyCell(sheet, value)  # type: ignore[arg-type]  # the stubs lack dates
    return cell
