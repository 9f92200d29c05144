"""Read a CSV or xlsx file as a table: a header and rows."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from openpyxl.utils import get_column_letter

from network.spreadsheets.formats import limits
from network.spreadsheets.formats.cells import Cell, Row, folded
from network.spreadsheets.formats.csv_reader import DelimitedText
from network.spreadsheets.formats.errors import Remark, SpreadsheetError, quoted
from network.spreadsheets.formats.read_options import ReadOptions, named
from network.spreadsheets.formats.text_encoding import decode
from network.spreadsheets.formats.xlsx_reader import Workbook, is_workbook

SKIP_REASON = "Why it was skipped"  # the last heading in a file of skipped rows
TOTAL = re.compile(r"(grand )?(total[esi]?|totaal|sum|summe|gesamt|suma|razem|celkem):?")


IsHeading = Callable[[str], bool]


@dataclass
class Table:
    """A header and its rows, all equally wide. A row that does not fit is left out, as a fault."""

    header: list[str] = field(default_factory=list)
    header_line: int = 0
    rows: list[Row] = field(default_factory=list)
    too_wide: list[Row] = field(default_factory=list)
    separator: str = ","
    faults: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)

    def column_name(self, index: int) -> str:
        """Name a column in a message, as in `C "Level"`."""
        letter = get_column_letter(index + 1)
        return f"{letter} {quoted(self.header[index])}" if self.header[index] else letter


def read_table(
    data: bytes,
    is_heading: IsHeading,
    options: ReadOptions,
    *,
    usual_sheet: str = "",
    max_rows: int = limits.MAX_ROWS,
    max_bytes: int | None = None,
) -> Table:
    """Read a file. Its header is the row with the most cells that pass `is_heading`."""
    limits.check_limit(max_bytes or limits.MAX_BYTES, len(data), "bytes")
    table = Table()
    if is_workbook(data):
        book = Workbook(data, table.warnings)
        sheet = _choose_sheet(book, is_heading, options.sheet, usual_sheet, table.warnings)
        _, line = _find_header(book.rows(sheet), is_heading)
        _fill(table, book.rows(sheet), line, max_rows)
    else:
        text = DelimitedText(decode(data, options.encoding, table.warnings), max_rows)
        found = {mark: _find_header(text.rows(mark), is_heading) for mark in text.separators}
        separator = max(found, key=lambda mark: found[mark][0])
        table.separator = separator
        _fill(table, text.rows(separator), found[separator][1], max_rows)
        _check_widths(table)
    width = len(table.header)
    limits.check_limit(limits.MAX_CELLS, width * len(table.rows), "cells")
    for row in table.rows:
        if len(row.cells) != width:
            row.cells[:] = row.cells[:width] + [""] * (width - len(row.cells))
    _drop_total(table)
    return table


def _fill(table: Table, rows: Iterator[Row], header_line: int, max_rows: int) -> None:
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
    table.rows = list(islice((row for row in rows if row.cells != header.cells), max_rows + 1))
    limits.check_limit(max_rows, len(table.rows), "rows")


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _check_widths(table: Table) -> None:
    """Refuse rows that are too wide: a separator inside a cell has shifted their columns."""
    width = len(table.header)
    widths = Counter(len(row.cells) for row in table.rows)
    usual = max(widths, key=lambda count: (widths[count], -count), default=width)
    named_width = max(index for index, name in enumerate(table.header, 1) if name)
    if table.header[named_width - 1] == SKIP_REASON:  # saving may have padded the header
        width, named_width = named_width, named_width - 1
        del table.header[width:]
    fitting = []
    for row in table.rows:
        count = len(row.cells)
        if count > max(width, usual) or any(row.cells[width:]):
            message = (
                f"The row has {count} cells, and the header {width}."
                " A cell that contains the separator needs quotes around it."
            )
            table.faults.append(Remark(message, row.line))
            table.too_wide.append(row)
            continue
        if count < named_width:
            message = f"The row has only {count} of {named_width} cells. The last count as empty."
            table.warnings.append(Remark(message, row.line))
        fitting.append(row)
    table.rows = fitting


def _drop_total(table: Table) -> None:
    """Drop a last row of totals. Total is also a brand, so the row must have a gap and one word."""
    if len(table.rows) < 2:
        return
    *others, last = table.rows
    words = [cell for cell in last.cells if isinstance(cell, str) and re.search(r"[^\W\d]", cell)]
    if len(words) == 1 and TOTAL.fullmatch(folded(words[0])):
        gaps = [index for index, cell in enumerate(last.cells) if cell == ""]
        if any(all(row.cells[index] != "" for row in others) for index in gaps):
            table.rows = others
            table.warnings.append(Remark("This row of totals was left out.", last.line))


def _choose_sheet(
    book: Workbook, is_heading: IsHeading, asked: str, usual: str, warnings: list[Remark]
) -> str:
    listed = ", ".join(map(quoted, book.sheets))
    if asked:
        for name in book.sheets:
            if folded(name) == folded(asked):
                return name
        raise SpreadsheetError(f"There is no sheet {quoted(asked)}. The workbook has {listed}.")
    found = {name: _find_header(book.rows(name), is_heading) for name in book.visible}
    known = {name: score.known for name, (score, line) in found.items() if line}
    if not known:
        raise SpreadsheetError("The file is empty.")
    best = [name for name in known if folded(name).replace(" ", "-") == usual]
    best = best or [name for name in known if known[name] == max(known.values())]
    if len(best) > 1:
        raise SpreadsheetError(f"The workbook has the sheets {listed}. Give {named('sheet')}.")
    if len(known) > 1:
        message = f"Of {listed}, only {quoted(best[0])} was read; {named('sheet')} changes that."
        warnings.append(Remark(message))
    return best[0]


class _HeaderScore(NamedTuple):
    """How much a row looks like a header. Scores compare field by field."""

    known: int = 0  # known headings; a single one counts as 0, since it may be a title
    rows_as_wide: int = 0
    words: int = 0
    has_known: bool = False


def heading(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _find_header(rows: Iterable[Row], is_heading: IsHeading) -> tuple[_HeaderScore, int]:
    """Return the best score among the first rows, and that row's line: 0 if there are no rows."""
    sample = list(islice(rows, limits.HEADER_WITHIN))
    if not sample:
        return _HeaderScore(), 0
    limits.check_limit(limits.MAX_COLUMNS, max(len(row.cells) for row in sample), "columns")
    best = max(sample, key=lambda row: _header_score(row, is_heading))
    width = len(best.cells)
    as_wide = sum(len(row.cells) == width for row in sample) if width > 1 else 0
    return _header_score(best, is_heading)._replace(rows_as_wide=as_wide), best.line


def _header_score(row: Row, is_heading: IsHeading) -> _HeaderScore:
    texts = {heading(cell) for cell in row.cells} - {""}
    known = sum(map(is_heading, texts))
    words = sum(bool(re.match(r"[^\W\d]", text)) for text in texts)
    return _HeaderScore(known if known > 1 else 0, 0, words, known > 0)
