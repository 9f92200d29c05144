"""From a file's bytes to its header and rows."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from openpyxl.utils import get_column_letter

from network.spreadsheets import limits
from network.spreadsheets.cells import Row, folded
from network.spreadsheets.decoding import decode
from network.spreadsheets.delimited import DelimitedText
from network.spreadsheets.headers import IsHeading, find_header, heading
from network.spreadsheets.options import ReadOptions
from network.spreadsheets.remarks import Remark, SpreadsheetError, quoted
from network.spreadsheets.sheets import choose_sheet
from network.spreadsheets.workbook import Workbook, is_workbook

_TOTAL = re.compile(r"(grand )?(total[esi]?|totaal|sum|summe|gesamt|suma|razem|celkem):?")


@dataclass
class Table:
    """Every row is as wide as the header. One that does not fit is left out, and is a fault."""

    header: list[str] = field(default_factory=list)
    header_line: int = 0
    rows: list[Row] = field(default_factory=list)
    faults: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)

    def column_name(self, index: int) -> str:
        """Such as `C "Level"`."""
        letter = get_column_letter(index + 1)
        return f"{letter} {quoted(self.header[index])}" if self.header[index] else letter


def read_table(
    data: bytes,
    is_heading: IsHeading,
    options: ReadOptions,
    *,
    usual_sheet: str = "",
    most_rows: int = limits.MOST_ROWS,
) -> Table:
    """The header is the row with the most cells that pass `is_heading`; titles above it go."""
    limits.refuse_above(limits.MOST_BYTES, len(data), "bytes")
    table = Table()
    if is_workbook(data):
        book = Workbook(data, table.warnings)
        sheet = choose_sheet(book, is_heading, options.sheet, usual_sheet, table.warnings)
        _, line = find_header(book.rows(sheet), is_heading)
        _fill(table, book.rows(sheet), line, most_rows)
    else:
        text = DelimitedText(decode(data, options.encoding, table.warnings), most_rows)
        found = {mark: find_header(text.rows(mark), is_heading) for mark in text.separators}
        separator = max(found, key=lambda mark: found[mark][0])
        _fill(table, text.rows(separator), found[separator][1], most_rows)
        _check_widths(table)
    width = len(table.header)
    limits.refuse_above(limits.MOST_CELLS, width * len(table.rows), "cells")
    for row in table.rows:
        if len(row.cells) != width:
            row.cells[:] = row.cells[:width] + [""] * (width - len(row.cells))
    _drop_total(table)
    return table


def _fill(table: Table, rows: Iterator[Row], header_line: int, most_rows: int) -> None:
    if not header_line:
        raise SpreadsheetError("The file is empty.")
    above = []
    while (header := next(rows)).line < header_line:
        above.append(header)
    for row in above:
        if _filled(row) > max(2, _filled(header) / 2):  # too full for a title
            message = f"This row lies above the header in line {header_line}, and was left out."
            table.warnings.append(Remark(message, row.line))
    table.header, table.header_line = list(map(heading, header.cells)), header_line
    # Joined files and printed reports repeat the header.
    table.rows = list(islice((row for row in rows if row.cells != header.cells), most_rows + 1))
    limits.refuse_above(most_rows, len(table.rows), "rows")


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _check_widths(table: Table) -> None:
    """A separator inside a cell moves the cells after it into the wrong columns."""
    width = len(table.header)
    widths = Counter(len(row.cells) for row in table.rows)
    usual = max(widths, key=lambda count: (widths[count], -count), default=width)
    named_width = max(index for index, name in enumerate(table.header, 1) if name)
    fitting = []
    for row in table.rows:
        count = len(row.cells)
        if count > max(width, usual) or any(row.cells[width:]):
            message = (
                f"The row has {count} cells, and the header {width}."
                " A cell that contains the separator needs quotes around it."
            )
            table.faults.append(Remark(message, row.line))
            continue
        if count < named_width:
            message = f"The row has only {count} of {named_width} cells. The last count as empty."
            table.warnings.append(Remark(message, row.line))
        fitting.append(row)
    table.rows = fitting


def _drop_total(table: Table) -> None:
    """Total is also a brand, so the row must have no other word, and lack what all others have."""
    if len(table.rows) < 2:
        return
    *others, last = table.rows
    words = [cell for cell in last.cells if isinstance(cell, str) and re.search(r"[^\W\d]", cell)]
    if len(words) == 1 and _TOTAL.fullmatch(folded(words[0])):
        gaps = [index for index, cell in enumerate(last.cells) if cell == ""]
        if any(all(row.cells[index] != "" for row in others) for index in gaps):
            table.rows = others
            table.warnings.append(Remark("This row of totals was left out.", last.line))
