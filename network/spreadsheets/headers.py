"""Which row is the header."""

import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

from network.spreadsheets import limits
from network.spreadsheets.cells import Cell, Row

IsHeading = Callable[[str], bool]


class Likeness(NamedTuple):
    """How much a row looks like a header. The earlier figures count for more."""

    known: int = 0  # one alone may be a title or a name, and is not counted here
    rows_as_wide: int = 0
    words: int = 0
    has_known: bool = False


def heading(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def find_header(rows: Iterable[Row], is_heading: IsHeading) -> tuple[Likeness, int]:
    """The best of the first rows, and its line. The line is 0 if there are no rows."""
    sample = list(islice(rows, limits.HEADER_WITHIN))
    if not sample:
        return Likeness(), 0
    limits.refuse_above(limits.MOST_COLUMNS, max(len(row.cells) for row in sample), "columns")
    best = max(sample, key=lambda row: _likeness(row, is_heading))
    width = len(best.cells)
    as_wide = sum(len(row.cells) == width for row in sample) if width > 1 else 0
    return _likeness(best, is_heading)._replace(rows_as_wide=as_wide), best.line


def _likeness(row: Row, is_heading: IsHeading) -> Likeness:
    texts = {heading(cell) for cell in row.cells} - {""}
    known = sum(map(is_heading, texts))
    words = sum(bool(re.match(r"[^\W\d]", text)) for text in texts)
    return Likeness(known if known > 1 else 0, 0, words, known > 0)
