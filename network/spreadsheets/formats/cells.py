"""The types of a cell and a row, and functions that clean a cell's text."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import NamedTuple

from network.spreadsheets.formats.errors import quoted


@dataclass(frozen=True)
class Unreadable:
    """An error value, or a formula without a result. It matters only in a column that is used."""

    reason: str

    def __str__(self) -> str:
        return self.reason


# An empty cell is "". Only a workbook has cells that are not text.
Cell = str | float | date | time | timedelta | Unreadable


class Row(NamedTuple):
    line: int
    cells: list[Cell]


_BREAKS = re.compile(r"\s*(?:[\t\r\n]|_x000D_)\s*")
_INVISIBLE = re.compile("^[\\s\u200b\u200e\u200f\ufeff]+|[\u200b\u200e\u200f\ufeff]+$")
_ERROR_VALUE = r"#(?:N/A|N/D|NV|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|#{3,})$"
_NEEDS_GUARD = re.compile(rf"\s*'*(?:[=+\-@]|{_ERROR_VALUE})|'+[0-9]+$")
_GAPS = {"nan", "na", "n/a", "n.a.", "n/d", "n.d.", "null", "none", "\\n", "-", "--", "\u2013"}
_FORCED_TEXT = re.compile(r'="([^"]*)"')


def tidy(text: str) -> str:
    """Remove stray spaces, line breaks and invisible marks, and normalise accents."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\u00a0", " ")
    if not text.isprintable() or "_x" in text:
        text = _BREAKS.sub(" ", _INVISIBLE.sub("", text.strip()))
    return text.strip()


def folded(text: str) -> str:
    """Return a key that ignores letter case, spacing and the Unicode form of letters."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def guarded(text: str) -> str:
    """Prefix an apostrophe to CSV text that a spreadsheet would take as a formula."""
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def unguarded(text: str) -> Cell:
    """Undo `guarded`, and the ways in which other programs keep leading zeros."""
    if text[0] == "'" and (_NEEDS_GUARD.match(text, 1) or text[1:].isdecimal()):
        return text[1:]
    if re.match(_ERROR_VALUE, text):
        return error_value(text)
    forced = _FORCED_TEXT.fullmatch(text)
    return forced[1].strip() if forced else text


def error_value(text: str) -> Unreadable:
    return Unreadable(f"The spreadsheet shows {text} here.")


_NOT_AVAILABLE = error_value("#N/A")


def is_gap(cell: Cell) -> bool:
    """Return whether the cell is one of the words that programs write for a missing value."""
    return cell.lower() in _GAPS if isinstance(cell, str) else cell == _NOT_AVAILABLE


def read_text(cell: Cell) -> str:
    """Return a name or a code as text, even if a workbook has stored it as a number."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool) or not isinstance(cell, int | float):
        raise unexpected(cell, "text. Format the column as text, and type it again")
    if abs(cell) >= 10**15:
        raise ValueError("The spreadsheet has rounded this long number. Store it as text.")
    return f"{cell:.15g}"


def unexpected(cell: Cell, expected: str) -> ValueError:
    if isinstance(cell, Unreadable):
        return ValueError(cell.reason)
    return ValueError(f"{quoted(cell)} is not {expected}.")
