"""Read a file of distances, check it, and store it as the travel matrix."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from itertools import chain, compress
from typing import IO, NamedTuple

import numpy as np
from django.db import transaction

from core.matrices.models import store_matrix
from network.models import Depot, Place, Station, TravelMatrix
from network.roads.distances import cut_off_problems, position_of
from network.roads.fetching import all_places
from network.roads.geometry import Floats, straight_metres
from network.spreadsheets.formats import limits
from network.spreadsheets.formats.cells import Cell, folded, read_text
from network.spreadsheets.formats.errors import Remark, SpreadsheetError, quoted
from network.spreadsheets.formats.numbers import NumberReader
from network.spreadsheets.formats.read_options import READ_OPTION_DETAILS, ReadOptions
from network.spreadsheets.formats.table import read_table

FILE_HELP = (
    "CSV or xlsx: a square of km with codes along the top and down the left, where a row is an"
    " origin; or the columns from, to, km and, if you have them, minutes. A dash means no road."
    " Upload up to 200 MB in all; the command import_matrix takes 250 MB a file."
)
MINUTES_HELP = "Driving times, if they are in a square of their own."
READ_OPTIONS = {name: READ_OPTION_DETAILS[name] for name in ("sheet", "encoding", "decimal_mark")}

_SMALLEST_FORM = (
    "Save it as a square in CSV, with at most three decimals and only the network's places."
)
_MAX_NAMED = 20
_USUAL_KMH = 5, 150
_MAX_USUAL_DETOUR = 100
_HEADINGS = {
    "from": ("from", "origin", "source", "fromcode"),
    "to": ("to", "destination", "tocode"),
    "km": ("km", "kilometres", "kilometers", "distance", "distancekm"),
    "minutes": ("minutes", "min", "time", "timemin", "duration", "durationmin", "drivingtime"),
}
_NO_ROAD = ("-", "none", "null", "no road")
_MAX_FIGURE = 10**7
_MAX_FAULTS = 100

_Entry = tuple[int, int, int, int, Cell]  # from, to, and the figure's line, column and cell
_Reader = Callable[[Cell], float]


class Upload(NamedTuple):
    matrix: TravelMatrix
    warnings: list[str]

    def __str__(self) -> str:
        times = "with driving times" if self.matrix.has_driving_times else "without driving times"
        return f"The travel matrix now has {self.matrix.places:,} places, {times}."


def upload_matrix(
    file: IO[bytes], minutes_file: IO[bytes] | None = None, **read_options: str
) -> Upload:
    """Replace the matrix with that of one file, or of two. Raises `SpreadsheetError`."""
    places, options = all_places(), ReadOptions(**read_options)
    if len(places) < 2:
        raise SpreadsheetError("Add the depots and stations first. A matrix names them by code.")
    warnings: list[str] = []
    figures = _read(file, "km", places, options, warnings)
    if minutes_file is not None:
        figures["minutes"] = _read_minutes(minutes_file, places, options, warnings)
    _refuse_impossible_figures(places, figures["km"], figures.get("minutes"))
    has_road = np.logical_and.reduce([np.isfinite(square) for square in figures.values()])
    warnings += cut_off_problems(places, has_road)
    matrix = TravelMatrix(**{name: store_matrix(square) for name, square in figures.items()})
    _store(matrix, places)
    return Upload(matrix, warnings)


def _read_minutes(
    file: IO[bytes], places: Sequence[Place], options: ReadOptions, warnings: list[str]
) -> Floats:
    prefix = "In the file of minutes, "
    own_warnings: list[str] = []
    try:
        minutes = _read(file, "minutes", places, options, own_warnings)["minutes"]
    except SpreadsheetError as error:
        faults = (Remark(prefix + _lower_first(str(fault))) for fault in error.faults)
        raise SpreadsheetError(faults) from None
    warnings += (prefix + _lower_first(warning) for warning in own_warnings)
    return minutes


def _lower_first(sentence: str) -> str:
    return sentence[0].lower() + sentence[1:]


def _read(
    file: IO[bytes],
    measure: str,
    places: Sequence[Place],
    options: ReadOptions,
    warnings: list[str],
) -> dict[str, Floats]:
    codes = [place.code for place in places]
    try:
        read = MatrixFile(file.read(limits.MAX_MATRIX_BYTES + 1), codes, options, square_of=measure)
    except limits.TooLargeError as error:  # a matrix cannot be split
        raise limits.TooLargeError(error.limit, error.what, _SMALLEST_FORM) from None
    if measure not in read.figures:
        raise SpreadsheetError(f'A column "{measure}" is needed.')
    warnings += map(str, read.warnings)
    unknown = _format_names([quoted(code) for code in read.unknown_codes])
    unknown_sentences = [f"No depot or station has the codes {unknown}."] if unknown else []
    warnings += (f"{sentence} Their figures were left out." for sentence in unknown_sentences)
    figures = {}
    for name, given in read.figures.items():
        np.fill_diagonal(given, 0)
        figures[name] = np.where(np.isnan(given), given.T, given)
        if gaps := _gaps(np.isnan(figures[name]), codes, name):
            raise SpreadsheetError(map(Remark, [gaps, *unknown_sentences]))
        if one_way := np.isnan(given).sum():
            warnings.append(f"Pairs with {name} in one direction, taken for both: {one_way:,}.")
    return figures


def _gaps(is_missing: np.ndarray, codes: Sequence[str], measure: str) -> str:
    if absent := list(compress(codes, is_missing.sum(axis=1) == len(codes) - 1)):
        return f"There are no {measure} for {_format_names(absent)}."
    if is_missing.any():
        pairs = _format_pairs(np.triu(is_missing), codes)
        return f'There are no {measure} for {pairs}. Write "-" where there is no road.'
    return ""


def _refuse_impossible_figures(places: Sequence[Place], km: Floats, minutes: Floats | None) -> None:
    """Refuse zeros that stand for missing figures, and figures in another unit."""
    codes, straight = [place.code for place in places], _straight_km(places)
    faults = []
    # Positions are rough, and may be missing. A place that is next to all others is never right.
    is_everywhere = (km == 0).all(axis=1)[:, None] | (km == 0).all(axis=0)
    is_short = (km < straight / 2 - 1) | (np.isnan(straight) & is_everywhere)
    np.fill_diagonal(is_short, False)
    if is_short.any():
        pairs = _format_pairs(is_short, codes)
        faults.append(f"The km are zero or far below the straight line for {pairs}.")
    is_far = np.isfinite(km) & (straight > 1)
    if is_far.any() and np.median(km[is_far] / straight[is_far]) > _MAX_USUAL_DETOUR:
        faults.append("The distances seem to be in metres. Give them in km.")
    elif minutes is not None:
        is_drive = np.isfinite(km) & np.isfinite(minutes) & (km > 2)
        if (is_instant := is_drive & (minutes == 0)).any():
            faults.append(f"The minutes are zero for {_format_pairs(is_instant, codes)}.")
        elif is_drive.any():
            speed = np.median(60 * km[is_drive] / minutes[is_drive])
            if not _USUAL_KMH[0] <= speed <= _USUAL_KMH[1]:
                faults.append(f"The figures mean {speed:,.1f} km/h. Give them in km and minutes.")
    if faults:
        raise SpreadsheetError(map(Remark, faults))


def _straight_km(places: Sequence[Place]) -> Floats:
    """Return the straight-line km: NaN for a pair without positions of the same kind."""
    degrees = np.array([position_of(place) or (np.nan, np.nan) for place in places])
    x, y = np.array([(place.x, place.y) for place in places], dtype=float).T
    on_earth = straight_metres(degrees, degrees) / 1000
    return np.asarray(np.fmin(on_earth, np.hypot(x[:, None] - x, y[:, None] - y)))


@transaction.atomic
def _store(matrix: TravelMatrix, places: Sequence[Place]) -> None:
    for index, place in enumerate(places):
        place.matrix_index = index
    for model in (Depot, Station):
        model.objects.update(matrix_index=None)  # also for places added during the upload
        rows = [place for place in places if isinstance(place, model)]
        model.objects.bulk_update(rows, ["matrix_index"])  # type: ignore[arg-type]
    matrix.save()


def _format_pairs(is_listed: np.ndarray, codes: Sequence[str]) -> str:
    pairs = np.argwhere(is_listed)
    return _format_names([f"{codes[i]} to {codes[j]}" for i, j in pairs[:_MAX_NAMED]], len(pairs))


def _format_names(names: Sequence[str], count: int = 0) -> str:
    more = (count or len(names)) - _MAX_NAMED
    return ", ".join(names[:_MAX_NAMED]) + (f" and {more:,} more" if more > 0 else "")


class MatrixFile:
    """A parsed file: a square with codes around it, or a row for each pair.

    `figures` holds a square for each measure, in the order of the codes. NaN is a pair that the
    file leaves out, and infinity no road. Raises `SpreadsheetError`.
    """

    def __init__(
        self, data: bytes, codes: Sequence[str], options: ReadOptions, square_of: str
    ) -> None:
        self._codes, self._options = codes, options
        self._exact = {code: i for i, code in enumerate(codes)}
        self._loose: dict[str, int | None] = {}
        for i, code in enumerate(codes):
            self._loose[folded(code)] = None if folded(code) in self._loose else i
        self._table = read_table(data, self._is_heading, options, max_bytes=limits.MAX_MATRIX_BYTES)
        self._faults = list(self._table.faults)
        self.warnings = self._table.warnings
        self.unknown_codes: dict[str, None] = {}

        columns = self._columns()
        if "from" in columns and "to" in columns:
            self.figures = self._read_pairs(columns)
        else:
            self.figures = {square_of: self._read_square()}
        if self._faults:
            raise SpreadsheetError(self._faults)

    def _is_heading(self, text: str) -> bool:
        return folded(text) in self._loose or _field_of(text) is not None

    def _columns(self) -> dict[str, int]:
        columns: dict[str, int] = {}
        for index, heading in enumerate(self._table.header):
            name = None if heading in self._exact else _field_of(heading)
            if name and columns.setdefault(name, index) != index:
                self._refuse(f'Another column is also "{name}".', self._table.header_line, index)
        return columns

    def _read_pairs(self, columns: dict[str, int]) -> dict[str, Floats]:
        measures = {name: columns[name] for name in ("km", "minutes") if name in columns}
        pairs = []
        for line, cells in self._table.rows:
            i, j = (self._place(cells[columns[end]], line, columns[end]) for end in ("from", "to"))
            if i is not None and j is not None:
                pairs.append((i, j, line, cells))
        squares: dict[str, Floats] = {name: self._empty_square() for name in measures}
        for name, column in measures.items():
            read = self._reader(cells[column] for *_, cells in pairs)
            entries = ((i, j, line, column, cells[column]) for i, j, line, cells in pairs)
            self._enter(squares[name], entries, read)
        return squares

    def _read_square(self) -> Floats:
        table = self._table
        places = {
            column: place
            for column, heading in enumerate(table.header[1:], 1)
            if heading and (place := self._place(heading, table.header_line, column)) is not None
        }
        if not places:
            raise SpreadsheetError(
                "The header has neither the codes of depots and stations, nor the columns"
                ' "from", "to" and "km".'
            )
        column_of: dict[int, int] = {}
        for column, place in places.items():
            if column_of.setdefault(place, column) != column:
                self._refuse("Another column has this code.", table.header_line, column)
        rows = [
            (i, line, cells)
            for line, cells in table.rows
            if (i := self._place(cells[0], line, 0)) is not None
        ]
        read = self._reader(chain.from_iterable(map(c.__getitem__, places) for *_, c in rows))
        square, destinations = self._empty_square(), np.array(list(places.values()))
        for i, line, cells in rows:
            if i in column_of:
                cells[column_of[i]] = ""  # the diagonal may hold anything
            if np.isnan(square[i]).all():
                with suppress(ValueError):  # then each cell is read by itself, to name its place
                    square[i, destinations] = list(map(read, map(cells.__getitem__, places)))
                    continue
            self._enter(square, ((i, j, line, c, cells[c]) for c, j in places.items()), read)
        return square

    def _empty_square(self) -> Floats:
        return np.full((len(self._codes), len(self._codes)), math.nan)

    def _reader(self, cells: Iterable[Cell]) -> _Reader:
        numbers = NumberReader(cells, self._options.decimal_mark)
        return lru_cache(limits.CELLS_REMEMBERED, typed=True)(partial(_read_figure, numbers))

    def _enter(self, square: Floats, entries: Iterable[_Entry], read: _Reader) -> None:
        for i, j, line, column, cell in entries:
            if i == j or cell == "":
                continue
            try:
                figure, earlier = read(cell), square.item(i, j)
                if earlier != figure and not math.isnan(earlier):
                    pair = f"{self._codes[i]} to {self._codes[j]}"
                    raise ValueError(f"{pair} was given before, with another figure.")
                square[i, j] = figure
            except ValueError as error:
                self._refuse(str(error), line, column)

    def _place(self, cell: Cell, line: int, column: int) -> int | None:
        try:
            if not (code := read_text(cell)):
                raise ValueError("A code is needed here.")
        except ValueError as error:
            self._refuse(str(error), line, column)
            return None
        place = self._exact[code] if code in self._exact else self._loose.get(folded(code))
        if place is None:
            self.unknown_codes[code] = None
        return place

    def _refuse(self, message: str, line: int, column: int) -> None:
        if len(self._faults) >= _MAX_FAULTS:  # one mistake can spoil a million cells
            raise SpreadsheetError([*self._faults, Remark("The rest was not read.")])
        self._faults.append(Remark(message, line, self._table.column_name(column)))


def _read_figure(numbers: NumberReader, cell: Cell) -> float:
    if cell == "":
        return math.nan
    if isinstance(cell, str) and folded(cell) in _NO_ROAD:
        return math.inf
    if not 0 <= (figure := numbers(cell)) <= _MAX_FIGURE:
        raise ValueError(f'Must be from 0 to {_MAX_FIGURE:,}, or "-" for no road.')
    return figure


def _field_of(heading: str) -> str | None:
    word = re.sub(r"[\W_]", "", folded(heading))
    return next((name for name, words in _HEADINGS.items() if word in words), None)
