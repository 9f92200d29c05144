"""Drafts of the network's rows that an import adds or changes, and their writing in bulk."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.core.exceptions import FieldDoesNotExist
from django.db import IntegrityError, models, transaction

from access.changelog import logging_changes, watch
from core.bulk import Tally, batches
from core.transactions import hold_locks
from network.locks import TANK_LOCKS
from network.models import (
    Depot,
    Gauge,
    Price,
    Product,
    Station,
    SupplyLimit,
    Tank,
    Vehicle,
    VehicleType,
)
from network.models.places import validate_station_count
from network.models.tanks import MANAGED_FIELDS
from network.spreadsheets.formats.cells import tidy
from network.spreadsheets.formats.errors import quoted
from network.spreadsheets.parsed_rows import FAULTY, ParsedRows
from network.spreadsheets.row_changes import Difference, RowChange, format_value

# Values that are rows of their own, and can be stored only once their owner is.
COMPARTMENTS = {"compartments": False, "trailer_compartments": True}
LINKS = ("products", "vehicle_types", "depots", "loads_at", "not_with")
_RELATED = (*COMPARTMENTS, *LINKS, "compartment_products")

WRITING_ORDER = (Product, Depot, VehicleType, Vehicle, Station, Tank, Gauge, Price, SupplyLimit)


class CellValue(NamedTuple):
    """A value, and the line and field that give it. None is an empty cell."""

    value: Any
    line: int
    column: str = ""


@dataclass
class RowDraft:
    row: Any
    line: int
    is_new: bool
    cells: dict[str, CellValue] = field(default_factory=dict)
    before: dict[str, Any] = field(default_factory=dict)
    after: dict[str, Any] = field(default_factory=dict)
    is_valid: bool = True  # all its cells could be read

    @property
    def noun(self) -> str:
        return str(self.row._meta.verbose_name)

    @property
    def name(self) -> str:
        return str(getattr(self.row, "code", self.row))

    def value(self, name: str) -> Any:
        """Return the value of a cell, or None if it is empty or the file has none."""
        return self.cells[name].value if name in self.cells else None

    def apply_cells(self) -> None:
        """Set the row's attributes from its cells, and record each change."""
        for name, (value, *_) in self.cells.items():
            if value is None and not self._can_be_empty(name):
                continue
            new = self._empty(name) if value is None else value
            old = self._empty(name) if self.is_new else stored(self.row, name)
            if not same(old, new):
                self.before[name], self.after[name] = old, new
                if name not in _RELATED:
                    setattr(self.row, name, new)

    def _can_be_empty(self, name: str) -> bool:
        if name in MANAGED_FIELDS:
            return False
        if name in ("trailer_compartments", "compartment_products"):
            return True
        return bool(getattr(self._field(name), "blank", False))

    def _empty(self, name: str) -> Any:
        return [] if name in _RELATED else self._field(name).get_default()

    def _field(self, name: str) -> Any:
        try:
            return self.row._meta.get_field(name)
        except FieldDoesNotExist:
            return None


def stored(row: Any, name: str) -> Any:
    if name in COMPARTMENTS:
        return row.sizes(on_trailer=COMPARTMENTS[name])
    if name == "compartment_products":
        held = row.compartment_products()
        return held if any(products is not None for products in held) else []
    return list(getattr(row, name).all()) if name in LINKS else getattr(row, name)


def same(old: Any, new: Any) -> bool:
    """Whether two values are equal, apart from what saving in a spreadsheet changes."""
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(same, old, new))
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=1e-14)  # Excel keeps 15 digits
    if isinstance(old, str) and isinstance(new, str):
        return tidy(old) == tidy(new)
    return bool(old == new)


class NetworkDrafts:
    def __init__(self, entries: ParsedRows) -> None:
        self.entries = entries
        self._drafts: dict[int, RowDraft] = {}  # by identity, since a new row has no key

    @property
    def drafts(self) -> list[RowDraft]:
        return list(self._drafts.values())

    def draft_of(self, row: models.Model) -> RowDraft | None:
        return self._drafts.get(id(row))

    def put(self, row: Any, line: int, cells: dict[str, CellValue], advice: str = "") -> RowDraft:
        """Add a line's cells to a row's draft. Lines about the same row must agree."""
        draft = self._drafts.setdefault(id(row), RowDraft(row, line, is_new=row.pk is None))
        for name, cell in cells.items():
            earlier = draft.cells.get(name)
            if cell.value is FAULTY:
                draft.is_valid = False
            elif earlier is None or earlier.value is None:
                draft.cells[name] = cell
            elif cell.value is not None and not same(earlier.value, cell.value):
                message = (
                    f"This is {quoted(format_value(cell.value))}, but line {earlier.line} gives"
                    f" {quoted(format_value(earlier.value))} for the same {draft.noun},"
                    f" {draft.name}."
                )
                self.entries.refuse(message + advice, cell.line, cell.column)
        return draft

    def tallies(self) -> dict[type[models.Model], Tally]:
        tallies: dict[type[models.Model], Tally] = defaultdict(Tally)
        for draft in self.drafts:
            tally = tallies[type(draft.row)]
            tally.created += draft.is_new
            tally.updated += not draft.is_new and bool(draft.after)
            tally.unchanged += not draft.is_new and not draft.after
        return {model: tallies[model] for model in WRITING_ORDER if model in tallies}

    def changes(self) -> Iterator[RowChange]:
        for draft in self.drafts:
            if draft.is_new or draft.after:
                name = draft.row if isinstance(draft.row, Tank) else draft.name
                before = {} if draft.is_new else draft.before
                differences = [
                    Difference(field, format_value(before.get(field)), format_value(new))
                    for field, new in draft.after.items()
                ]
                yield RowChange(draft.line, f"{draft.noun} {name}", draft.is_new, differences)

    @contextmanager
    def writing(self) -> Iterator[None]:
        with transaction.atomic():
            hold_locks(TANK_LOCKS)
            _store(self.drafts)
            yield


@logging_changes()
def _store(drafts: Sequence[RowDraft]) -> None:
    for model in WRITING_ORDER:
        own = [draft for draft in drafts if isinstance(draft.row, model)]
        added = model._default_manager.bulk_create(draft.row for draft in own if draft.is_new)
        changed = [draft for draft in own if draft.after and not draft.is_new]
        watch(model, (row.pk for row in added), are_new=True)
        watch(model, (draft.row.pk for draft in changed))
        if model is Station and added:
            validate_station_count()
        _update(model, changed)
        for name in _RELATED:
            if owners := [draft for draft in own if name in draft.after]:
                (_replace_links if name in LINKS else _replace_compartments)(name, owners)
    if any("in_use" in draft.after for draft in drafts):
        Tank.objects.record_idle_periods()


def _update(model: Any, drafts: list[RowDraft]) -> None:
    """Write only the changed fields, so that others' edits to other fields are kept."""
    changed = {draft.row.pk for draft in drafts}
    if changed and changed - set(model.objects.values_list("pk", flat=True)):
        raise IntegrityError("a row has been deleted")
    by_fields = defaultdict(list)
    for draft in drafts:
        fields = {*draft.after, "updated_at"} - set(_RELATED)
        if "stock" in fields:
            draft.row.enter_stock(draft.row.stock)
            fields |= {"stock_entered_at", "stock_overrides_readings"}
        by_fields[frozenset(fields)].append(draft.row)
    for keys in batches([draft.row.pk for draft in drafts if model.listed_by in draft.after]):
        model.objects.filter(pk__in=keys).touch_mentions()  # including their previous owners
    for names, rows in by_fields.items():  # an upsert, as bulk_update is many times slower
        model.objects.bulk_create(
            rows, update_conflicts=True, unique_fields=["id"], update_fields=sorted(names)
        )


def _replace_compartments(name: str, drafts: list[RowDraft]) -> None:
    for draft in drafts:
        if name in COMPARTMENTS:
            draft.row.set_compartments(draft.after[name], on_trailer=COMPARTMENTS[name])
        else:
            draft.row.set_compartment_products(draft.after[name])


def _replace_links(name: str, drafts: list[RowDraft]) -> None:
    field = drafts[0].row._meta.get_field(name)
    link = field.remote_field.through
    owner, other = field.m2m_field_name(), field.m2m_reverse_field_name()
    for keys in batches([draft.row.pk for draft in drafts if not draft.is_new]):
        link.objects.filter(**{f"{owner}__in": keys}).delete()
    link.objects.bulk_create(
        link(**{owner: draft.row, other: row}) for draft in drafts for row in draft.after[name]
    )
