"""Numbers with either decimal mark, and with thousands marks."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from network.spreadsheets.cells import Cell, unexpected
from network.spreadsheets.options import named
from network.spreadsheets.remarks import quoted

_SPACES = " '\u2019\u00a0\u202f\u2009"
_CURRENCY = re.compile(r"^[€$£]\s*|\s*[€$£]$")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9][0-9]{{0,2}}(?P<mark>[{thousands}{_SPACES}])[0-9]{{3}}(?:(?P=mark)[0-9]{{3}})*"
    )
    indian = r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}" if thousands == "," else ""
    whole = rf"(?:{grouped}{indian}|[0-9]+)"
    fraction = rf"[{decimal}][0-9]*"
    scientific = rf"[0-9]+(?:{fraction})?[eE][+-]?[0-9]+"
    return re.compile(rf"[+-]?(?:{whole}(?:{fraction})?|{fraction}[0-9]|{scientific})")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PYTHON = {
    "point": str.maketrans("", "", "," + _SPACES),
    "comma": str.maketrans(",", ".", "." + _SPACES),
}


def meanings(text: str) -> dict[str, float]:
    """What the text means with each decimal mark that fits it."""
    text = _CURRENCY.sub("", text).replace("\u2212", "-")
    return {
        mark: float(text.translate(_TO_PYTHON[mark]))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


def marks_shown(cells: Iterable[Cell]) -> Counter[str]:
    """How many different cells make sense with only the one or the other decimal mark."""
    texts = (cell for cell in set(cells) if isinstance(cell, str) and not cell.isdecimal())
    return Counter(next(iter(found)) for found in map(meanings, texts) if len(found) == 1)


class NumberReader:
    """Reads the cells of one column, which share a decimal mark.

    The mark is the one `given`, or else the one that the column shows, or else the one shown
    `elsewhere` in the file.
    """

    def __init__(self, cells: Iterable[Cell], given: str = "", elsewhere: str = "") -> None:
        shown = marks_shown([] if given else cells)
        self._mark = given or max(sorted(shown), key=shown.__getitem__, default=elsewhere)
        self._source = named("decimal_mark") if given else "the rest of the column"

    def __call__(self, cell: Cell) -> float:
        """Raises `ValueError`, with a message for the user."""
        number = self._parse(cell) if isinstance(cell, str) else cell
        if isinstance(number, bool) or not isinstance(number, int | float):
            raise unexpected(cell, "a number")
        if abs(number) > 1e300 or math.isnan(number):
            raise unexpected(cell, "a number of a usable size")
        return float(number)

    def _parse(self, text: str) -> float:
        found = meanings(text)
        if not found:
            raise unexpected(text, "a number")
        if self._mark in found:
            return found[self._mark]
        if self._mark:
            raise ValueError(
                f"{quoted(text)} does not fit the decimal {self._mark} of {self._source}."
            )
        least, most = min(found.values()), max(found.values())
        if least != most:
            raise ValueError(
                f"{quoted(text)} may be {least:.10g} or {most:.10g}, and nothing else in the file"
                f" tells which. Set {named('decimal_mark')} to point or comma."
            )
        return least
