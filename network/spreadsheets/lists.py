"""Several numbers in one cell: a truck's compartments, or the days of a week."""

import re

from network.spreadsheets.cells import Cell
from network.spreadsheets.numbers import meanings
from network.spreadsheets.remarks import quoted

_SEPARATOR = re.compile(r"[;/|+]|,\s|(?<=[0-9])\s*-\s*(?=[0-9])")
_TIMES = re.compile(r"([1-9][0-9]?) ?[x*\u00d7] ?(.+)", re.IGNORECASE)
_SPACED_THOUSANDS = re.compile(r"(^|\s)[0-9]{1,2}\s[0-9]{3}\b|\s0[0-9]{2}\b")


def split_numbers(cell: Cell) -> list[Cell]:
    """The items of `8000 / 6000`, `8000, 6000`, `8000 6000` or `2 x 8000 + 6000`."""
    if not isinstance(cell, str):
        return [cell]
    text = cell.strip("[] ")
    items: list[Cell] = []
    for part in filter(None, map(str.strip, _parts(text))):
        times = _TIMES.fullmatch(part)
        items += [times[2]] * int(times[1]) if times else [part]
    return items or [cell]


def _parts(text: str) -> list[str]:
    if re.fullmatch(r"[0-9]{3,}(,[1-9][0-9]{3,})+", text):
        return text.split(",")
    if meanings(text) or (_TIMES.fullmatch(text) and not _SEPARATOR.search(text)):
        return [text]
    if _SEPARATOR.search(text):
        return _SEPARATOR.split(text)
    mark, word = (" ", "space") if " " in text else (",", "comma")
    if _SPACED_THOUSANDS.search(text.replace(mark, " ")):
        raise ValueError(
            f"In {quoted(text)} a {word} may part two numbers or mark thousands."
            " Put / between the numbers."
        )
    return text.split(mark)
