"""Numbers with either decimal mark and with thousands marks, alone or several in one cell."""

import math
import re
from collections import Counter
from collections.abc import Iterable

from network.spreadsheets.formats.cells import Cell, unexpected
from network.spreadsheets.formats.errors import AmbiguousError, quoted
from network.spreadsheets.formats.read_options import named

_SPACES = " '\u2019\u00a0\u202f\u2009"
_CURRENCY = re.compile(r"^[€$£]\s*|\s*[€$£]$")
_THREE_DIGITS = re.compile(r"[.,][0-9]{3}(?![0-9])")  # as in an ambiguous cell
_PADDED = {"point": re.compile(r"\.[0-9]{2}0"), "comma": re.compile(",[0-9]{2}0")}
_MIN_SHARE = 1 / 50  # of figures rounded to three decimals, one in ten has fewer

_SEPARATOR = re.compile(r"[;/|+]|,\s|(?<=[0-9])\s*-\s*(?=[0-9])")
_TIMES = re.compile(r"([1-9][0-9]?) ?[x*\u00d7] ?(.+)", re.IGNORECASE)
_SPACED_THOUSANDS = re.compile(r"(^|\s)[0-9]{1,2}\s[0-9]{3}\b|\s0[0-9]{2}\b")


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
    """Return the text's number with each decimal mark that fits it."""
    text = _CURRENCY.sub("", text).replace("\u2212", "-")
    return {
        mark: float(text.translate(_TO_PYTHON[mark]))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }


class MarkEvidence:
    """What some cells show about their decimal mark.

    A cell such as `950.5` fits one mark, and so shows it. A cell such as `30.000` is ambiguous: it
    is another number with each mark.
    """

    def __init__(self, cells: Iterable[Cell]) -> None:
        self.shown: dict[str, Counter[str]] = {}
        self.ambiguous: Counter[str] = Counter()
        for text, count in Counter(cells).items():
            if not isinstance(text, str) or text.isdecimal():
                continue
            found = meanings(text)
            if len(found) == 1:
                self.shown.setdefault(next(iter(found)), Counter())[text] = count
            elif len(set(found.values())) > 1:
                self.ambiguous[text] = count

    def add_shown(self, other: "MarkEvidence") -> None:
        for mark, texts in other.shown.items():
            self.shown.setdefault(mark, Counter()).update(texts)

    def commonest_mark(self) -> str:
        return max(sorted(self.shown), key=lambda mark: len(self.shown[mark]), default="")

    def majority_mark(self) -> str:
        """Return the only mark shown, if more cells show it than are ambiguous. Otherwise ""."""
        mark = self.commonest_mark()
        is_clear = len(self.shown) == 1 and self.shown[mark].total() > self.ambiguous.total()
        return mark if is_clear else ""

    def settled_mark(self) -> str:
        """Return the only mark shown, unless its cells may be typing errors. Otherwise ""."""
        if len(self.shown) != 1:
            return ""
        [(mark, texts)] = self.shown.items()
        count, ambiguous = texts.total(), self.ambiguous.total()
        alike = sum(n for text, n in texts.items() if _THREE_DIGITS.search(text))
        if count > ambiguous or alike >= min(2, ambiguous):
            return mark
        # A program that writes thirty as 30.000 would write 950.500, and not 950.5.
        if any(map(_PADDED[mark].search, self.ambiguous)):
            return ""
        is_repeated = len(texts) > 1 or count > 2  # a matrix has each figure twice
        is_usual = is_repeated and count >= _MIN_SHARE * ambiguous
        return mark if is_usual or count == ambiguous else ""

    def why_unsettled(self) -> str:
        examples = [quoted(next(iter(self.shown[m]))) for m in _PATTERNS if m in self.shown]
        if len(examples) > 1:
            return f"the file has both {' and '.join(examples)}"
        if examples:
            return f"{examples[0]} is not enough to tell which"
        return "nothing else in the file tells which"


class NumberReader:
    """Reads the cells of one column, which share a decimal mark.

    The mark is the one `given`, or else the one that the column or the whole `file` settles. If
    there is none, ambiguous cells are refused.
    """

    def __init__(
        self, cells: Iterable[Cell], given: str = "", file: MarkEvidence | None = None
    ) -> None:
        column = MarkEvidence([] if given else cells)
        file = file or column
        is_disputed = len(file.shown) > 1
        own_mark = column.majority_mark() if is_disputed else column.settled_mark()
        self._settled_mark = given or own_mark or file.settled_mark()
        self._expected_mark = given or column.commonest_mark()
        self._source = named("decimal_mark") if given else "the rest of the column"
        self._why_unsettled = file.why_unsettled()

    def __call__(self, cell: Cell) -> float:
        """Return the number, or raise `ValueError` with a message for the user."""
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
        if self._expected_mark and self._expected_mark not in found:
            raise ValueError(
                f"{quoted(text)} does not fit the decimal {self._expected_mark} of {self._source}."
            )
        if self._settled_mark in found:
            return found[self._settled_mark]
        least, most = min(found.values()), max(found.values())
        if least != most:
            raise AmbiguousError(
                f"{quoted(text)} may be {least:.10g} or {most:.10g}, and {self._why_unsettled}."
                f" Set {named('decimal_mark')} to point or comma."
            )
        return least


def split_numbers(cell: Cell) -> list[Cell]:
    """Split a cell such as `8000 / 6000`, `8000, 6000`, `8000 6000` or `2 x 8000 + 6000`."""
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
