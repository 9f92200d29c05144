"""Write the rows that an import skipped as a CSV file that can be mended and imported."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime, time, timedelta

from network.spreadsheets.formats.cells import Cell, Unreadable, guarded
from network.spreadsheets.formats.errors import Remark
from network.spreadsheets.formats.numbers import meanings
from network.spreadsheets.formats.table import SKIP_REASON, Table
from network.spreadsheets.formats.writer import format_number


def skipped_rows_csv(table: Table, faults: Iterable[Remark]) -> str:
    """Return the header and the faulty rows in the file's own notation, each with its faults."""
    reasons = defaultdict(list)
    for fault in faults:
        reasons[fault.line].append(str(fault))
    earlier = table.header.index(SKIP_REASON) if SKIP_REASON in table.header else None
    file = io.StringIO()
    writer = csv.writer(file, delimiter=table.separator)
    writer.writerow([*(guarded(text) for text in table.header if text != SKIP_REASON), SKIP_REASON])
    for line, cells in sorted(row for row in (*table.rows, *table.too_wide) if row.line in reasons):
        kept = list(cells)
        if earlier is not None and len(cells) > len(table.header):  # the reason has moved right
            del kept[max(index for index, cell in enumerate(cells) if cell != "") :]
        elif earlier is not None:
            del kept[earlier]
        writer.writerow([*map(_text, kept), " ".join(reasons[line])])
    return file.getvalue()


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell if meanings(cell) else guarded(cell)
    if isinstance(cell, Unreadable):
        return "#N/A"
    if isinstance(cell, datetime) and cell.time() == time():  # a workbook's date without a time
        return str(cell.date())
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return format_number(cell) if isinstance(cell, float) else str(cell)
