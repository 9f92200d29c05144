"""What the sheets of readings, deliveries and daily sales have in common."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from copy import deepcopy
from datetime import date, timedelta
from functools import cache, partial
from typing import Any, ClassVar, NamedTuple

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils import timezone

from network.models import Product, Tank
from network.models.history import start_of_date
from network.spreadsheets.columns import Column, heading_key, without_unit
from network.spreadsheets.formats.cells import Cell
from network.spreadsheets.formats.table import TOTAL
from network.spreadsheets.formats.times import Clock, LeftOutError, Moment, instant
from network.spreadsheets.history_drafts import Figure, HistoryDrafts, Key
from network.spreadsheets.kinds import headings as words
from network.spreadsheets.kinds.base import SheetKind
from network.spreadsheets.lookups import NoTankError, TankFinder
from network.spreadsheets.parsed_rows import FAULTY, ParsedRow, ParsedRows
from network.spreadsheets.row_changes import PendingImport, format_value
from network.spreadsheets.widgets import CodeWidget

_MAX_TANK_COLUMNS = 50  # with more codes, tanks are numbered through the network
_FIGURE_WORDS = ("sales", "sold", "volume", "quantity", "qty", "level", "stock", "delivered")


class RowKey(NamedTuple):
    """What a row is about. It has several tanks if it names only their station and product."""

    tanks: tuple[int, ...]
    when: date
    number: str = ""


def _is_blank(cell: Cell) -> bool:
    return cell == "" or (isinstance(cell, str) and bool(TOTAL.search(cell.lower())))


def _subtotals(groups: list[list[Figure]]) -> set[int]:
    """Return the lines that equal the rest of their group, and lack a cell such as the hour."""
    found = []
    for group in groups:
        total, kinds = math.fsum(row.value for row in group), Counter(row.blanks for row in group)
        found += [
            (row, len(group))
            for row in (group[0], group[-1])
            if kinds[row.blanks] == 1 and math.isclose(2 * row.value, total, rel_tol=1e-4)
        ]
    # Of two equal rows, either could be the total. The longer groups show what a total looks like.
    proven = {row.blanks for row, count in found if count > 2}
    return {row.line for row, _ in found if row.blanks in proven}


class HistoryKind(SheetKind):
    """A row gives one figure, or else one for each product or tank that has a column."""

    adds_up = True
    may_lack_time: ClassVar[bool] = False  # whether a cell in the column of times may be empty
    may_lack_figure: ClassVar[bool] = True  # whether a row without one is a gap, and no fault

    station = Column(
        CodeWidget(),
        f"{words.STATION_CODE}, {words.STATION}, {words.STATION_LOCATION}",
        "tank__station__code",
        example="017",
    )
    tank = Column(CodeWidget(), words.TANK, "tank__code", example="T1")
    product = Column(CodeWidget(), words.PRODUCT, "tank__product__code", exported=False)

    def add_network_fields(self) -> None:
        tanks = Tank.objects.order_by("code").values_list("code", flat=True).distinct()
        codes = list(tanks[: _MAX_TANK_COLUMNS + 1])
        for code in Product.objects.values_list("code", flat=True):
            self._add_figure_field("product", code, [code])
        for code in codes if len(codes) <= _MAX_TANK_COLUMNS else []:
            self._add_figure_field("tank", code, [f"tank {code}", *[code] * (not code.isdecimal())])

    def _add_figure_field(self, owner: str, code: str, names: list[str]) -> None:
        names = [name.replace(",", " ") for name in names if self._is_free(heading_key(name))]
        if not names:
            return
        figure = self.fields[self.model.figure_field]
        phrases = (text for n in names for w in _FIGURE_WORDS for text in (f"{n} {w}", f"{w} {n}"))
        column = Column(deepcopy(figure.widget), ", ".join([*names, *phrases]), unit=figure.unit)
        column.name, column.stands_for, column.implies = names[0], figure.name, {owner: code}
        self.fields.setdefault(column.name, column)

    def _is_free(self, key: str) -> bool:
        return bool(key) and all(field.rank(key) is None for field in type(self).fields.values())

    def stage(self, entries: ParsedRows) -> PendingImport:
        self._entries = entries
        self._time, self._figure = self.model.time_field, self.model.figure_field
        says_utc = any(without_unit(heading)[1] == "UTC" for heading in entries.headings.values())
        default = timezone.get_fixed_timezone(0) if says_utc else timezone.get_current_timezone()
        self._zone = entries.options.zone(default)
        finder = TankFinder()
        self._tanks, self._when = finder.by_key, cache(self.when)
        self._find = cache(partial(self._find_tanks, finder))
        self._validate = self.model._meta.get_field(self._figure).run_validators
        figures: dict[RowKey, Figure] = {}
        repeated: dict[RowKey, list[Figure]] = {}
        for key, figure in self._read_figures():
            if (first := figures.setdefault(key, figure)) is not figure:
                repeated.setdefault(key, [first]).append(figure)
        if self.adds_up:
            self._add_up(figures, repeated)
        else:
            self._refuse_contradictions(repeated)
        by_tank = self._by_tank(figures)
        self.check_whole(by_tank)
        return HistoryDrafts(self.model, by_tank, self._tanks)

    def when(self, moment: Moment, clock: Clock | None) -> date:
        if moment.clock and clock and moment.clock.since_midnight not in (timedelta(), clock[0]):
            raise ValueError("The date has a time of its own, which differs from this row's time.")
        if (clock := clock or moment.clock) is None:
            return start_of_date(moment.day, self._zone)
        return instant(moment.day, clock, self._zone, self._entries.options.repeated_hour)

    def time_of(self, entry: ParsedRow) -> date:
        """Return the time under which a row is stored. Raises `ValueError` or `LeftOutError`."""
        return self._when(entry.values[self._time], entry.values.get("time"))

    def number_of(self, entry: ParsedRow) -> str:
        return ""

    def flags_of(self, entry: ParsedRow) -> frozenset[str]:
        """Return the names of a row's yes-or-no fields that are yes."""
        return frozenset()

    def likeness(self, entry: ParsedRow, value: float) -> object:
        """Return what is equal for a row and its copy, and differs for the parts of a total."""
        return entry.unused_cells, entry.values[self._time], value

    def shares(self, figures: dict[RowKey, Figure]) -> Iterator[tuple[Key, Figure]]:
        """Share the figures of twin tanks among them."""
        raise NotImplementedError

    def check_whole(self, figures: dict[Key, Figure]) -> None:
        self.warn_of_future(figures, timezone.now() + timedelta(hours=1))

    def warn_of_future(self, figures: dict[Key, Figure], now: date) -> None:
        if lines := [figure.line for (_, when, _), figure in figures.items() if when > now]:
            message = f"This lies in the future (rows that do: {len(lines):,})."
            self._entries.warn(message, lines[0], self._time)

    def _find_tanks(self, finder: TankFinder, *codes: Any) -> tuple[int, ...]:
        """A quantity can be shared among twin tanks, but a level cannot."""
        tanks = finder.find_twins(*codes) if self.adds_up else [finder.find(*codes)]
        return tuple(tank.pk for tank in tanks)

    def _read_figures(self) -> Iterator[tuple[RowKey, Figure]]:
        """Yield each figure whose tank and time are known. A faulty one is NaN."""
        entries, gaps = self._entries, []
        names = [n for n, f in self.fields.items() if f.stands_for and entries.has(n)]
        for entry in entries:
            given = [name for name in names or [self._figure] if entry.values[name] is not None]
            if not given and (names or self.may_lack_figure):
                gaps.append(entry.line)
            elif not given:
                entries.refuse("This must not be empty.", entry.line, self._figure)
            elif self.may_lack_figure and any(self._is_gap(entry, name) for name in names):
                gaps.append(entry.line)
            if not entry.is_valid and any(
                value is FAULTY and name not in given for name, value in entry.values.items()
            ):
                continue
            for name in given:
                if key := self._key(entry, name):
                    yield key, self._read(entry, name)
        if gaps:
            message = f"A missing {self._figure} was left out (rows with one: {len(gaps):,})."
            advice = " In a total of several rows, it counts as 0." * self.adds_up
            entries.warn(message + advice, gaps[0], self._figure)

    def _is_gap(self, entry: ParsedRow, name: str) -> bool:
        """Return whether the column of a product or tank is empty for a station that has it."""
        if entry.values[name] is not None or not entry.is_valid:
            return False
        get = {**entry.values, **self.fields[name].implies}.get
        try:
            return bool(self._find(get("station"), get("tank"), get("product")))
        except NoTankError:
            return False

    def _key(self, entry: ParsedRow, name: str) -> RowKey | None:
        implied = self.fields[name].implies
        line, get = entry.line, ({**entry.values, **implied} if implied else entry.values).get
        is_filler = implied and get(name) == 0  # as in the column of a product that is not sold
        if is_filler and not self.may_lack_figure:
            return None
        tanks = when = None
        try:
            tanks = self._find(get("station"), get("tank"), get("product"))
        except NoTankError as error:
            if not (is_filler and error.field in implied):
                self._entries.refuse(
                    str(error), line, name if error.field in implied else error.field
                )
        needed = (self._time, *([] if self.may_lack_time else ["time"]))
        if empty := [field for field in needed if get(field, "not in the file") is None]:
            for field in empty:
                self._entries.refuse("This must not be empty.", line, field)
            return None
        try:
            when = self.time_of(entry)
        except ValueError as error:
            self._entries.refuse(str(error), line, "time" if get("time") else self._time)
        except LeftOutError:
            self._entries.warn("This row of the repeated hour was left out.", line, self._time)
        if not (tanks and when):
            return None
        return RowKey(tanks, when, self.number_of(entry))

    def _read(self, entry: ParsedRow, name: str) -> Figure:
        if (value := entry.values[name]) is FAULTY:
            return Figure(math.nan, entry.line)
        try:
            self._validate(value)
        except ValidationError as error:
            message = f'"{format_value(value)}": {" ".join(error.messages)}'
            self._entries.refuse(message, entry.line, name)
            return Figure(math.nan, entry.line)
        if not self.adds_up:
            return Figure(value, entry.line, self.flags_of(entry))
        blanks = entry.values[self._time].clock is None, *map(_is_blank, entry.unused_cells)
        marks = hash(self.likeness(entry, value)), hash(blanks)
        return Figure(value, entry.line, self.flags_of(entry), *marks)

    def _refuse_contradictions(self, repeated: dict[RowKey, list[Figure]]) -> None:
        for first, *others in repeated.values():
            message = f"Line {first.line} is about the same tank and time."
            for other in others:
                if other.value == first.value:
                    self._entries.warn(f"{message} They count once.", other.line)
                elif not math.isnan(other.value + first.value):
                    self._entries.refuse(f"{message} Keep one of them.", other.line, self._figure)

    def _add_up(self, figures: dict[RowKey, Figure], repeated: dict[RowKey, list[Figure]]) -> None:
        entries, added = self._entries, []
        if subtotals := _subtotals(list(repeated.values())):
            message = (
                f"This row is the total of others, and was left out (rows: {len(subtotals):,})."
            )
            entries.warn(message, min(subtotals))
        for key, rows in repeated.items():
            parts = [row for row in rows if row.line not in subtotals] or rows
            lines: dict[int, int] = {}
            for part in (part for part in parts if not math.isnan(part.value)):
                if (first := lines.setdefault(part.likeness, part.line)) != part.line:
                    message = f"Line {first} is about the same tank and time."
                    entries.refuse(f"{message} Add them up, or keep one of them.", part.line)
            figures[key] = parts[0]._replace(value=round(math.fsum(p.value for p in parts), 9))
            added += [part.line for part in parts]
        # A total that lacks a part would be wrong, and the part alone would later replace it.
        faulty = {fault.line for fault in entries.faults} if entries.skips_bad_rows else set()
        for parts in repeated.values():
            if bad := [part.line for part in parts if part.line in faulty]:
                for line in {part.line for part in parts} - faulty:
                    entries.refuse(f"It is part of one total with line {bad[0]}.", line)
        if added and not entries.faults:
            period = "date" if self._time == "date" else "time"
            message = (
                f"Rows of the same tank and {period} were added up"
                f" (rows: {len(set(added)):,}, totals: {len(repeated):,})."
                f" A later file replaces a total, so it needs all the rows of that {period}."
            )
            entries.warn(message, min(added), self._figure)

    def _by_tank(self, figures: dict[RowKey, Figure]) -> dict[Key, Figure]:
        by_tank: dict[Key, Figure] = {}
        of_twins = {}
        for key, figure in figures.items():
            if math.isnan(figure.value):
                continue
            if len(key.tanks) == 1:
                by_tank[key.tanks[0], key.when, key.number] = figure
            else:
                of_twins[key] = figure
        for own_key, share in self.shares(of_twins) if of_twins else ():
            if (own := by_tank.setdefault(own_key, share)) is not share:
                message = f"Line {own.line} is about one of these tanks and the same time."
                self._entries.refuse(f"{message} Give the tank.", share.line, "tank")
        return by_tank

    def rows_to_export(self, chosen: QuerySet[Any]) -> Iterable[Any]:
        paths = [column.attribute for column in self.fields.values() if column.exported]
        order = ("tank_id", self.model.time_field, *self.model.number_fields)
        rows = chosen.prefetch_related(None).order_by(*order)
        return rows.values_list(*paths, named=True).iterator(10_000)

    def cell_to_export(self, column: Column, row: Any) -> Any:
        return column.widget.render(getattr(row, column.attribute))
