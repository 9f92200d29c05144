"""Check drafts against the models' own rules, and warn of unlikely positions."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import models

from network.models import Depot, Place, Station
from network.models.tanks import MANAGED_FIELDS
from network.roads.geometry import Floats, straight_metres
from network.spreadsheets.columns import MAP
from network.spreadsheets.formats.errors import quoted
from network.spreadsheets.network_drafts import RowDraft
from network.spreadsheets.parsed_rows import ParsedRows
from network.spreadsheets.row_changes import format_value

_MIN_FAR_KM = 150.0
_FAR_OVER_USUAL = 10  # times the median distance from the network's middle
_MAX_LONE_NEIGHBOURS = 2  # with more, a far place belongs to a separate region
_POLAR_LATITUDE = 72
_SWAPPED = "Latitude and longitude look swapped"
_MIXED = "All places need the same kind of position: latitude and longitude, or x and y."


class Checker:
    """Validates drafts. `columns` maps a model and an attribute to the file's field for it."""

    def __init__(self, entries: ParsedRows, columns: Mapping[tuple[Any, str], str]) -> None:
        self._entries, self._columns = entries, columns
        self._passed: set[str] = set()  # the database is asked once for each rule and its values
        self._missing_columns: set[str] = set()

    def check(self, draft: RowDraft) -> None:
        row, fields = draft.row, draft.row._meta.concrete_fields
        missing = [f.name for f in fields if draft.is_new and _lacks(row, f)]
        if draft.is_valid:
            for name in missing:
                self.refuse_missing(draft, name)
        # Related rows may not be stored yet, and codes were looked up, so they are unique.
        exclude = [*missing, *(f.name for f in fields if f.is_relation)]
        try:
            row.clean_fields(exclude)
        except ValidationError as error:
            self._refuse(draft, error, with_value=True)
            draft.is_valid = False
        if missing or not draft.is_valid:
            return
        try:
            row.clean()
            self._check_constraints(row)
        except ValidationError as error:
            self._refuse(draft, error, with_value=False)

    def refuse_missing(self, draft: RowDraft, name: str) -> None:
        column = self._columns.get((type(draft.row), name), name)
        if self._entries.has(column):
            self._entries.refuse(f"A new {draft.noun} needs this.", draft.line, column)
        elif column not in self._missing_columns or self._entries.skips_bad_rows:
            self._missing_columns.add(column)
            message = f"A new {draft.noun} needs {column}. Add that column, or name it in {MAP}."
            self._entries.refuse(message, draft.line)

    def _check_constraints(self, row: Any) -> None:
        for rule in row._meta.constraints:
            if isinstance(rule, models.CheckConstraint):
                names = sorted(rule.condition.referenced_base_fields)  # type: ignore[union-attr]
                case = repr([rule.name, *(getattr(row, name) for name in names)])
                if case not in self._passed:
                    rule.validate(type(row), row)  # type: ignore[attr-defined]
                    self._passed.add(case)

    def _refuse(self, draft: RowDraft, error: ValidationError, *, with_value: bool) -> None:
        for name, faults in error.update_error_dict({}).items():
            cell = draft.cells.get(name)
            column = self._columns.get((type(draft.row), name), "")
            for message in ValidationError(faults).messages:
                if with_value:
                    message = f"{quoted(format_value(getattr(draft.row, name)))}: {message}"
                elif not self._entries.has(column):
                    place = f"{draft.noun.capitalize()} {quoted(draft.name)}"
                    message = f"{place}{', ' + column if column else ''}: {message}"
                    column = self._columns.get((type(draft.row), "code"), "")
                if name == "lat" and draft.row.lon is not None and with_value:
                    message += " Are latitude and longitude swapped?" * (abs(draft.row.lon) <= 90)
                self._entries.refuse(message, cell.line if cell else draft.line, column)


def _lacks(row: Any, field: Any) -> bool:
    is_optional = row.may_lack(field.name) if field.name in MANAGED_FIELDS else field.blank
    if is_optional or not field.editable:
        return False
    return getattr(row, field.name, None) in (None, "")


def check_positions(drafts: Sequence[RowDraft], entries: ParsedRows) -> None:
    places = [draft for draft in drafts if isinstance(draft.row, Place) and draft.is_valid]
    moved = [draft for draft in places if draft.after.keys() & {"lat", "lon", "x", "y"}]
    on_earth = [draft for draft in moved if None not in (draft.row.lat, draft.row.lon)]
    on_plane = [draft for draft in moved if None not in (draft.row.x, draft.row.y)]
    if on_earth and on_plane:
        for draft in min(on_plane, on_earth, key=len):
            entries.refuse(_MIXED, draft.line, "x" if draft.row.lat is None else "lat")
    elif on_earth:
        _check_degrees(on_earth, entries)
    elif on_plane and all(_is_like_degrees(draft.row.x, draft.row.y) for draft in on_plane):
        message = "x and y are in km, but these look like degrees. If so, map them to lon and lat."
        entries.warn(message, on_plane[0].line, "x")


def _is_like_degrees(x: float, y: float) -> bool:
    return abs(x) <= 180 and abs(y) <= 90 and (round(x, 3), round(y, 3)) != (x, y)


def _check_degrees(moved: list[RowDraft], entries: ParsedRows) -> None:
    codes = {draft.row.code for draft in moved}
    stored = [
        (place.code in codes, place.lat, place.lon)
        for model in (Depot, Station)
        for place in model.objects.filter(lat__isnull=False).only("code", "lat", "lon")
    ]
    new = np.array([(draft.row.lat, draft.row.lon) for draft in moved])
    before = np.array([position for _, *position in stored]).reshape(-1, 2)
    if len(moved) > 1 and len(before) and _is_swapped(np.median(new, axis=0), *_extent(before)):
        entries.warn(f"{_SWAPPED} in this file, or in the places that are stored.", None, "lat")
        return
    everything = np.vstack([new, before[[not is_moved for is_moved, *_ in stored]]])
    middle, far = _extent(everything if len(everything) > 2 or not len(before) else before)
    for draft, point in zip(moved, new, strict=True):
        if warning := _position_warning(point, everything, middle, far):
            entries.warn(f"{warning} ({point[0]:g}, {point[1]:g}).", draft.line, "lat")


def _position_warning(point: Floats, everything: Floats, middle: Floats, far: float) -> str:
    if not point.any():
        return "This position is in the ocean, and usually stands for a missing one"
    if _is_swapped(point, middle, far) or abs(point[1]) < _POLAR_LATITUDE < abs(point[0]):
        return _SWAPPED
    km = _km(point, middle)[0]
    if km > far and (_km(point, everything) < far).sum() - 1 <= _MAX_LONE_NEIGHBOURS:
        return f"This position is far from the other places: {km:,.0f} km from their middle"
    return ""


def _extent(points: Floats) -> tuple[Floats, float]:
    """Return the points' middle, and the distance in km beyond which a point is far from it."""
    middle = np.median(points, axis=0)
    return middle, max(_MIN_FAR_KM, _FAR_OVER_USUAL * float(np.median(_km(middle, points))))


def _is_swapped(point: Floats, middle: Floats, far: float) -> bool:
    km, swapped_km = _km(point, middle)[0], _km(point[::-1], middle)[0]
    return bool(km > _MIN_FAR_KM and swapped_km < min(km / 4, 2 * far))


def _km(point: Floats, others: Floats) -> Floats:
    """Return the km from a point to others. Points are latitude first, as in the files."""
    return straight_metres([point[::-1]], np.atleast_2d(others)[:, ::-1]).ravel() / 1000
