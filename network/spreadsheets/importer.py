"""Import a spreadsheet: make a preview of its changes, then apply the preview."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DatabaseError

from access.changelog import Action, log
from core.bulk import Tally
from network.models import Network
from network.spreadsheets.columns import MAP, QUANTITY, SET, Matcher, listed_header, without_unit
from network.spreadsheets.formats.errors import Remark, SpreadsheetError, quoted
from network.spreadsheets.formats.read_options import ReadOptions
from network.spreadsheets.formats.table import SKIP_REASON, Table, read_table
from network.spreadsheets.kinds import SheetKind
from network.spreadsheets.parsed_rows import ParsedRows, describe_columns
from network.spreadsheets.permissions import forbidden_changes
from network.spreadsheets.remembered_mappings import RememberedMappings
from network.spreadsheets.row_changes import PendingImport, RowChange
from network.spreadsheets.skipped_rows import skipped_rows_csv

MAX_SHOWN = 1000  # faults, warnings or changes, on a page or in an answer of the API
_MAX_PASSES = 30  # of skipping rows, each of which may leave others without something they need


@dataclass(frozen=True)
class ImportChoices:
    """What a user may ask for, beside the columns and the way to read the cells."""

    constants: Mapping[str, str] = field(default_factory=dict)  # by field, its value in every row
    skip_bad_rows: bool = False
    forget_map: bool = False  # the one that is remembered for these headings


@dataclass
class ImportPreview:
    """What importing a file would do. Nothing is written until `apply` is called."""

    model: Any = None
    header: list[str] = field(default_factory=list)  # such as `C "Level"`
    columns: dict[str, str] = field(default_factory=dict)  # of each field that the file has
    unused: list[str] = field(default_factory=list)
    faults: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    pending: PendingImport | None = None  # None if there are faults
    remembered: dict[str, str] = field(default_factory=dict)  # what an earlier mapping supplied
    skipped: list[Remark] = field(default_factory=list)  # the faults of the rows that are skipped
    skipped_csv: str = ""
    remember_mapping: Callable[[], None] = lambda: None

    @property
    def tallies(self) -> dict[str, Tally]:
        tallies = self.pending.tallies() if self.pending else {}
        return {str(model._meta.verbose_name_plural): tally for model, tally in tallies.items()}

    @property
    def change_count(self) -> int:
        return sum(tally.created + tally.updated for tally in self.tallies.values())

    @property
    def summary(self) -> str:
        parts = [f"{name.capitalize()}: {tally}." for name, tally in self.tallies.items()]
        return " ".join(parts + [f"Rows skipped: {self.skipped_count:,}."] * bool(self.skipped))

    @property
    def skipped_count(self) -> int:
        return len({fault.line for fault in self.skipped})

    def changes(self) -> Iterator[RowChange]:
        return self.pending.changes() if self.pending else iter(())

    def fingerprint(self, data: bytes) -> str:
        """Return a hash that is equal for two previews that look the same to the user."""
        seen = self.columns, self.summary, list(islice(self.changes(), MAX_SHOWN))
        return hashlib.sha256(data + ascii(seen).encode()).hexdigest()

    def apply(self) -> None:
        """Store all of it, or raise `SpreadsheetError` and store nothing."""
        if self.pending is None:
            raise SpreadsheetError(self.faults)
        try:
            with self.pending.writing() if self.change_count else nullcontext():
                self.remember_mapping()
                if self.change_count:
                    log(Action.IMPORTED, self.model, self.summary)
        except ValidationError as error:
            raise SpreadsheetError(error.message) from None
        except DatabaseError as error:
            message = f"Another change came first, or the database is busy ({error}). Try again."
            raise SpreadsheetError(message) from None


def preview_import(
    kind: SheetKind,
    data: bytes,
    mapping: Mapping[str, str],
    options: ReadOptions,
    user: Any = None,
    choices: ImportChoices | None = None,
) -> ImportPreview:
    """Check a file, and write nothing. With a `user`, each change also needs their permission."""
    preview = ImportPreview(kind.model)
    try:
        pending = _FileCheck(kind, mapping, options, choices or ImportChoices(), preview).run(data)
        if pending and user and not preview.faults:
            preview.faults += forbidden_changes(pending, user)
        preview.pending = None if preview.faults else pending
    except SpreadsheetError as error:
        preview.faults += error.faults
    for remarks in (preview.faults, preview.warnings, preview.skipped):
        remarks[:] = sorted(dict.fromkeys(remarks), key=lambda remark: remark.line or 0)
    return preview


class _FileCheck:
    """Fills in a preview: it reads the table, matches its columns, and stages its rows."""

    def __init__(
        self,
        kind: SheetKind,
        mapping: Mapping[str, str],
        options: ReadOptions,
        choices: ImportChoices,
        preview: ImportPreview,
    ) -> None:
        kind.add_network_fields()
        self._kind, self._options, self._choices, self._preview = kind, options, choices, preview
        self._matcher = Matcher(kind.fields, mapping, kind.prefixes)
        self._constants = {self._matcher.field_name(n): v for n, v in choices.constants.items()}
        self._remembered, self._unit = RememberedMappings(kind.title), Network.load().unit

    def run(self, data: bytes) -> PendingImport | None:
        kind, preview = self._kind, self._preview
        table = read_table(
            data,
            lambda text: self._matcher.is_heading(text) or self._remembered.is_heading(text),
            self._options,
            usual_sheet=kind.title,
            max_rows=kind.max_rows,
        )
        preview.faults, preview.warnings = table.faults, table.warnings
        columns = self._match(table)
        self._check_keys(table, columns)
        self._check_units(table, columns)
        if any(fault.line == table.header_line for fault in table.faults):
            return None
        if not table.rows and not table.too_wide:
            table.warnings.append(Remark("The file has a header, but no rows."))
        entries = ParsedRows(
            table, kind.fields, columns, self._options, self._unit, keeps_unused=kind.adds_up
        )
        entries.set_everywhere(self._constants)
        if self._choices.skip_bad_rows:
            return self._stage_good_rows(table, entries)
        table.rows.clear()  # frees the memory of up to a million rows
        return kind.stage(entries)

    def _match(self, table: Table) -> dict[str, list[int]]:
        matcher, preview = self._matcher, self._preview
        if not self._choices.forget_map:
            preview.remembered = matcher.recall(self._remembered.recall(table), table)
        if preview.remembered:
            pairs = ", ".join(map("=".join, sorted(preview.remembered.items())))
            message = (
                f"As in the last file with these headings, the columns are {pairs}."
                ' "Forget the remembered columns" (--forget-map) ends that.'
            )
            table.warnings.append(Remark(message))
        columns = matcher.match(table)
        chosen = {name: columns[name][0] if name in columns else None for name in matcher.mapping}
        preview.remember_mapping = partial(self._remembered.store, table, chosen)
        used = {index for found in columns.values() for index in found}
        preview.header = list(map(table.column_name, range(len(table.header))))
        preview.columns = {name: describe_columns(table, found) for name, found in columns.items()}
        preview.columns |= {name: f"the value {quoted(v)}" for name, v in self._constants.items()}
        preview.unused = [
            preview.header[index]
            for index, text in enumerate(table.header)
            if text not in ("", SKIP_REASON) and index not in used
        ]
        if preview.unused and any(self._kind.fields[name].stands_for for name in columns):
            message = (
                f"Products or tanks have columns of their own, but {', '.join(preview.unused[:50])}"
                f" is none of the network's. To give a product its column, name it in {MAP}."
            )
            table.warnings.append(Remark(message, table.header_line))
        return columns

    def _check_keys(self, table: Table, columns: dict[str, list[int]]) -> None:
        given = {*columns, *self._constants, *(n for n, c in self._matcher.mapping.items() if c)}
        fields = [self._kind.fields[name] for name in given]
        given |= {name for field in fields for name in (field.stands_for, *field.implies)}
        for group in self._kind.keys:
            if given.isdisjoint(group):
                message = (
                    f"No column was recognised as {' or '.join(group)}. Name it in {MAP},"
                    f" or give its value in {SET}. The header has {listed_header(table)}."
                )
                table.faults.append(Remark(message, table.header_line))

    def _check_units(self, table: Table, columns: dict[str, list[int]]) -> None:
        for name, [index, *_] in columns.items():
            stated, needed = without_unit(table.header[index])[1], self._kind.fields[name].unit
            unit = self._unit if needed == QUANTITY else needed
            if stated and unit and stated != unit:
                subject = "the network's unit is" if needed == QUANTITY else f"{name} is in"
                message = (
                    f"The heading says {stated}, but {subject} {unit}, and nothing is converted."
                )
                place = table.header_line, table.column_name(index)
                if name in self._matcher.mapping:
                    table.warnings.append(Remark(message, *place))
                else:
                    advice = f" To take the figures as they are, name the column in {MAP}."
                    table.faults.append(Remark(message + advice, *place))

    def _stage_good_rows(self, table: Table, entries: ParsedRows) -> PendingImport | None:
        """Stage the rows, and again without the faulty ones, until no fault is left."""
        entries.skips_bad_rows, warnings = True, list(table.warnings)
        skipped: list[Remark] = []
        lines = {row.line for row in (*table.rows, *table.too_wide)}
        for _ in range(_MAX_PASSES):
            pending = self._kind.stage(entries)
            if not table.faults:
                self._preview.skipped = skipped
                self._preview.skipped_csv = skipped_rows_csv(table, skipped)
                return pending
            if any(fault.is_question or fault.line not in lines for fault in table.faults):
                break
            skipped += table.faults
            entries.left_out |= {fault.line for fault in table.faults if fault.line}
            table.faults.clear()
            table.warnings[:] = [w for w in warnings if w.line not in entries.left_out]
            if entries.left_out == lines:
                table.faults.append(Remark("Every row has a fault, so none is left to import."))
                break
        table.faults += skipped
        return None
