"""Widgets, which read a column's cells and write them. They are never given an empty cell."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from django import forms
from django.utils import timezone

from network.days import RANGE_MARK, WEEKDAYS
from network.form_fields import plain_number
from network.models.history import MAX_TICKET_LENGTH
from network.spreadsheets.formats.cells import Cell, is_gap, read_text, unexpected
from network.spreadsheets.formats.dates import plain, weekday_number
from network.spreadsheets.formats.errors import quoted
from network.spreadsheets.formats.numbers import MarkEvidence, NumberReader, meanings, split_numbers
from network.spreadsheets.formats.read_options import ReadOptions
from network.spreadsheets.formats.times import Clock, Moment, MomentReader, read_clock
from network.spreadsheets.formats.writer import Value, format_number

_YES = {"yes", "y", "true", "1", "si", "ja", "oui", "vero", "wahr", "vrai", "verdadero"}
_NO = {"no", "n", "false", "0", "nein", "nee", "non", "falso", "falsch", "faux"}
_DEGREES = re.compile(
    r"(?P<before>[NSEW+-]?)\s*(?P<degrees>[0-9]+(?:[.,][0-9]+)?)\s*[°º]?"
    r"(?:(?<=[°º])\s*(?P<minutes>[0-5]?[0-9](?:[.,][0-9]+)?)\s*['\u2019\u2032]"
    r"(?:\s*(?P<seconds>[0-5]?[0-9](?:[.,][0-9]+)?)\s*(?:[\"”\u2033]|'')?)?)?\s*(?P<after>[NSEW]?)",
    re.IGNORECASE,
)
_DATE_RANGE = re.compile(r"(?<=[0-9])(?: ?\.\. ?| to | [-\u2013] )(?=[0-9])")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[ ,.'\u202f][0-9]{3})+")
_NOTHING = ("none", "no", "-")
_LISTED_CODE = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*(?=[,;|]|$)|([^,;|]+))')


class Notation(NamedTuple):
    """The user's read options, and what the file shows about its decimal mark."""

    options: ReadOptions
    marks: MarkEvidence


class Widget:
    warning = ""  # a warning about the column, once it is prepared

    def prepare(self, cells: Sequence[Cell], notation: Notation) -> None:
        """Look at the whole column before its cells are cleaned."""

    def numbers(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        """Return the cells that may show the file's decimal mark."""
        return []

    def clean(self, value: Cell) -> Any:
        """Return the cell's value, or raise `ValueError` with a message for the user."""
        raise NotImplementedError

    def render(self, value: Value) -> Value:
        return value


class TextWidget(Widget):
    def clean(self, value: Cell) -> str:
        return read_text(value)


class CodeWidget(TextWidget):
    def prepare(self, cells: Sequence[Cell], notation: Notation) -> None:
        texts = (cell for cell in dict.fromkeys(cells) if isinstance(cell, str))
        if grouped := next(filter(_GROUPED.fullmatch, texts), None):
            self.warning = (
                f"{quoted(grouped)} is taken as it is written, but a spreadsheet may have put a"
                " thousands mark into it. If so, format the column as text."
            )

    def clean(self, value: Cell) -> str:
        code = read_text(value)
        if re.fullmatch(r"[0-9]([.,][0-9]+)?E\+[0-9]{2}", code):
            raise ValueError(f"A spreadsheet has rounded this code to {code}. Store it as text.")
        return code


class TicketWidget(CodeWidget):
    def clean(self, value: Cell) -> str:
        number = re.sub(r"^([0-9]+)\.0$", r"\1", super().clean(value))
        if len(number) > MAX_TICKET_LENGTH:
            raise unexpected(value, f"a ticket's number of up to {MAX_TICKET_LENGTH} characters")
        return "" if is_gap(number) else number


class NumberWidget(Widget):
    def numbers(self, cells: Sequence[Cell]) -> Sequence[Cell]:
        return cells

    def prepare(self, cells: Sequence[Cell], notation: Notation) -> None:
        given = notation.options.decimal_mark
        self.read = NumberReader(self.numbers(cells), given, notation.marks)

    def clean(self, value: Cell) -> Any:
        return self.read(value)


class MeasurementWidget(NumberWidget):
    """A number that may not have been measured. NaN and n/a count as an empty cell."""

    def clean(self, value: Cell) -> float | None:
        return None if is_gap(value) else self.read(value)


class CountWidget(NumberWidget):
    def clean(self, value: Cell) -> int:
        if not (number := self.read(value)).is_integer():
            raise unexpected(value, "a whole number")
        return int(number)


class ShareWidget(NumberWidget):
    def clean(self, value: Cell) -> float:
        if isinstance(value, str) and value.endswith("%"):
            return self.read(value[:-1].strip()) / 100
        return self.read(value)


class DegreesWidget(Widget):
    """A latitude or longitude. It is never in thousands, so either mark is a decimal mark."""

    def __init__(self, positive: str, negative: str) -> None:
        self._signs = {"": 1, "+": 1, "-": -1, positive: 1, negative: -1}

    def clean(self, value: Cell) -> float:
        if not isinstance(value, str):
            return NumberReader([])(value)
        if re.fullmatch(r"[+-]?[0-9]*\.?[0-9]+([eE][+-]?[0-9]{1,2})?", value):
            return float(value)
        if not (match := _DEGREES.fullmatch(value.replace("\u2212", "-"))):
            raise unexpected(value, "a number of degrees, such as 43.8559")
        if (side := (match["before"] + match["after"]).upper()) not in self._signs:
            raise ValueError(f"{quoted(value)} has the wrong point of the compass for this column.")
        parts = (match[name] or "0" for name in ("degrees", "minutes", "seconds"))
        degrees, minutes, seconds = (float(part.replace(",", ".")) for part in parts)
        return self._signs[side] * (degrees + minutes / 60 + seconds / 3600)


class YesNoWidget(Widget):
    def clean(self, value: Cell) -> bool:
        if (word := plain(str(value))) not in _YES | _NO:
            raise unexpected(value, "yes or no")
        return word in _YES

    def render(self, value: Any) -> str:
        return "yes" if value else "no"


class ChoiceWidget(Widget):
    def clean(self, value: Cell) -> str:
        return "_".join(read_text(value).lower().split())


class ProbesWidget(Widget):
    """Whole numbers. A workbook may have turned a typed 1,2 into 1.2, which is refused."""

    def clean(self, value: Cell) -> list[int]:
        if not re.fullmatch(r"[0-9]{1,9}([\s,;+&]+[0-9]{1,9})*", text := read_text(value)):
            raise unexpected(value, "a list of probe numbers, such as 1 or 2; 3")
        return [int(number) for number in re.findall("[0-9]+", text)]

    def render(self, value: Any) -> str:
        return "; ".join(map(str, value))


class ClockWidget(Widget):
    """An end of a window or a shift."""

    def clean(self, value: Cell) -> str:
        clock = read_clock(value)
        minutes, rest = divmod(clock.since_midnight, timedelta(minutes=1))
        if clock.zone or rest not in (timedelta(), timedelta(seconds=59)):  # as in 23:59:59
            raise unexpected(value, "a time in hours and minutes, such as 06:30")
        return f"{minutes // 60:02}:{minutes % 60:02}"


class TimeWidget(Widget):
    def clean(self, value: Cell) -> Clock:
        return read_clock(value)


class MomentWidget(Widget):
    def prepare(self, cells: Sequence[Cell], notation: Notation) -> None:
        self.read = MomentReader(cells, notation.options.date_order, timezone.localdate())
        days = {cell.day for cell in cells if isinstance(cell, date)}
        texts = (cell for cell in cells if isinstance(cell, str))
        if days and max(days) <= 12 and any(re.match("[0-9]{1,2}[-/.][0-9]", t) for t in texts):
            self.warning = (
                "Only dates up to the 12th are stored as dates, and others as text."
                " The spreadsheet may have swapped their day and month."
            )

    def clean(self, value: Cell) -> Moment:
        return self.read(value)

    def render(self, value: Any) -> Value:
        return timezone.localtime(value) if hasattr(value, "tzinfo") else value


class DateWidget(MomentWidget):
    def clean(self, value: Cell) -> Any:
        return self.read(value).day


class TimestampWidget(MomentWidget):
    """A date and time. A workbook's midnight counts as a time if other cells have times."""

    def prepare(self, cells: Sequence[Cell], notation: Notation) -> None:
        super().prepare(cells, notation)
        self._has_times = any(isinstance(c, datetime) and c.time() != time() for c in cells)

    def clean(self, value: Cell) -> Moment:
        moment = super().clean(value)
        if self._has_times and isinstance(value, datetime):
            return Moment(moment.day, read_clock(value.time()))
        return moment


class NumbersWidget(NumberWidget):
    """A list of numbers. Its cell is a tuple of cells if each number has its own column."""

    def numbers(self, cells: Sequence[Any]) -> Sequence[Cell]:
        items = []
        for cell in cells:
            with suppress(ValueError):
                items += self._items(cell)
        return items

    def _items(self, cell: Cell | tuple[Cell, ...]) -> list[Cell]:
        return list(cell) if isinstance(cell, tuple) else split_numbers(cell)

    def render(self, value: Any) -> Value:
        return "; ".join(map(format_number, value)) if isinstance(value, list) else value


class SizesWidget(NumbersWidget):
    def prepare(self, cells: Sequence[Cell], notation: Notation) -> None:
        super().prepare(cells, notation)
        texts = (cell for cell in cells if isinstance(cell, str) and not meanings(cell))
        self._commas_separate = any(re.fullmatch("[0-9]+(,[0-9]+){2,}", text) for text in texts)

    def clean(self, value: Any) -> list[float]:
        if self._commas_separate and re.fullmatch("[0-9]+,[0-9]{1,3}", str(value)):
            raise ValueError(f"{quoted(value)} may be one size or two. Put / between sizes.")
        items = [item for item in self._items(value) if str(item).lower() not in ("", *_NOTHING)]
        return [size for size in map(self.read, items) if size]


class WeekWidget(NumbersWidget):
    def __init__(self, *, may_lack: bool = False) -> None:
        self._may_lack = may_lack  # whether NaN and n/a count as an empty cell

    def clean(self, value: Any) -> Any:
        if self._may_lack and is_gap(value):
            return None
        if "" in (items := self._items(value)):
            raise ValueError("Each of the seven days needs a number.")
        figures = [plain_number(self.read(item)) for item in items]
        return figures[0] if len(figures) == 1 else figures


class DaysWidget(MomentWidget):
    """Weekdays, spans of them such as Sat-Sun, dates, and ranges of dates."""

    def prepare(self, cells: Sequence[Cell], notation: Notation) -> None:
        items = (item for cell in cells for item in self._items(cell))
        super().prepare([end for item in items for end in self._ends(item)], notation)

    def clean(self, value: Cell) -> Any:
        days: list[str] = []
        for item in self._items(value):
            if weekdays := self._weekdays(item):
                days += weekdays
            elif re.search("[0-9]", str(item)):
                ends = (self.read(end).day.isoformat() for end in self._ends(item))
                days.append(RANGE_MARK.join(ends))
            elif str(item).lower() not in _NOTHING:
                raise unexpected(item, "a weekday or a date")
        return days

    def render(self, value: Any) -> str:
        return "; ".join(value)

    @staticmethod
    def _items(cell: Cell) -> list[Cell]:
        if not isinstance(cell, str):
            return [cell]
        items: list[Cell] = []
        for part in map(str.strip, re.split(r"[;|+&]|,(?! ?[0-9]{4}\b(?![-/.]))| and ", cell)):
            if len(DaysWidget._ends(part)) > 1:
                items.append(part)
                continue
            is_one_date = re.search(r"\b[0-9]{1,2}[a-z.,]* (?:.* )?[0-9]{4}$", part)
            words = re.sub(r"\s*(-|\bto\b)\s*", "-", re.sub(r"(?<=\D)/(?=\D)", " ", part)).split()
            items += [part] if is_one_date else words
        return items

    @staticmethod
    def _ends(item: Cell) -> Sequence[Cell]:
        """Split a range of dates into its ends."""
        return _DATE_RANGE.split(item, maxsplit=1) if isinstance(item, str) else [item]

    @staticmethod
    def _weekdays(item: Cell) -> list[str]:
        words = str(item).split("-")
        ends = [weekday_number(re.sub("(?i)days$", "day", word)) for word in words]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            return []
        return [WEEKDAYS[(first + step) % 7] for step in range((last - first) % 7 + 1)]


class CodesWidget(Widget):
    """A list of codes, or None for all. A code that could be misread is written in quotes."""

    def clean(self, value: Cell) -> list[str] | None:
        text = read_text(value)
        if text.lower() in ("all", "none"):
            return None if text.lower() == "all" else []
        found = _LISTED_CODE.findall(text)
        codes = (inner.replace('""', '"') or bare.strip() for inner, bare in found)
        return [code for code in codes if code]

    @staticmethod
    def join(codes: Sequence[str]) -> str:
        def quote(code: str) -> str:
            is_plain = not re.search(r'(?i)[,;|/"]|^\s|\s$|^(all|none)$', code)
            return code if is_plain else '"{}"'.format(code.replace('"', '""'))

        return "; ".join(map(quote, codes)) or "none"


class NamedCodesWidget(CodesWidget):
    """A list of codes in a column where an empty cell means none, so there is no word for all."""

    def clean(self, value: Cell) -> list[str]:
        if (codes := super().clean(value)) is None:
            raise ValueError("List the codes, with semicolons between them.")
        return codes


class CompartmentCodesWidget(CodesWidget):
    """A list of codes for each compartment, with a slash between compartments."""

    def clean(self, value: Cell) -> Any:
        parts = re.findall(r'(?:"[^"]*"|[^/])+', read_text(value))
        return [CodesWidget().clean(part.strip() or "all") for part in parts]

    @classmethod
    def join_each(cls, lists: Sequence[Sequence[str] | None]) -> str:
        return " / ".join("all" if codes is None else cls.join(codes) for codes in lists)


class FormWidget(Widget):
    """A value that is written as in the admin's form."""

    def __init__(self, field: type[forms.Field]) -> None:
        self._field = field()

    def clean(self, value: Cell) -> Any:
        try:
            return self._field.to_python(read_text(value))
        except forms.ValidationError as error:
            raise ValueError(" ".join(error.messages)) from None

    def render(self, value: Any) -> str:
        return str(self._field.prepare_value(value))
