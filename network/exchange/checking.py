"""The models' own rules, applied to drafts as the admin applies them to a form."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from network.exchange.changes import shown
from network.exchange.drafts import Draft
from network.exchange.entries import Entries
from network.exchange.matching import MAP
from network.spreadsheets.remarks import quoted


class Checker:
    """`columns` names the field of the file that gives each model's attribute."""

    def __init__(self, entries: Entries, columns: Mapping[tuple[Any, str], str]) -> None:
        self._entries, self._columns = entries, columns
        self._kept: set[str] = set()  # the database is asked once for each rule and its values
        self._absent: set[str] = set()

    def check(self, draft: Draft) -> None:
        row, fields = draft.row, draft.row._meta.concrete_fields
        missing = [f.name for f in fields if draft.is_new and _lacks(row, f)]
        if draft.is_sound:
            for name in missing:
                self.refuse_missing(draft, name)
        # Related rows may not be stored yet, and codes were looked up, so they are unique.
        exclude = [*missing, *(f.name for f in fields if f.is_relation)]
        try:
            row.clean_fields(exclude)
        except ValidationError as error:
            self._refuse(draft, error, with_value=True)
            draft.is_sound = False
        if missing or not draft.is_sound:
            return
        try:
            row.clean()
            self._check_constraints(row)
        except ValidationError as error:
            self._refuse(draft, error, with_value=False)

    def refuse_missing(self, draft: Draft, name: str) -> None:
        column = self._columns.get((type(draft.row), name), name)
        if self._entries.has(column):
            self._entries.refuse(f"A new {draft.noun} needs this.", draft.line, column)
        elif column not in self._absent:
            self._absent.add(column)
            message = f"A new {draft.noun} needs {column}. Add that column, or name it in {MAP}."
            self._entries.refuse(message, draft.line)

    def _check_constraints(self, row: Any) -> None:
        for rule in row._meta.constraints:
            if isinstance(rule, models.CheckConstraint):
                names = sorted(rule.condition.referenced_base_fields)  # type: ignore[union-attr]
                case = repr([rule.name, *(getattr(row, name) for name in names)])
                if case not in self._kept:
                    rule.validate(type(row), row)  # type: ignore[attr-defined]
                    self._kept.add(case)

    def _refuse(self, draft: Draft, error: ValidationError, *, with_value: bool) -> None:
        for name, faults in error.update_error_dict({}).items():
            said = draft.said.get(name)
            column = self._columns.get((type(draft.row), name), "")
            for message in ValidationError(faults).messages:
                if with_value:
                    message = f"{quoted(shown(getattr(draft.row, name)))}: {message}"
                elif not self._entries.has(column):
                    place = f"{draft.noun.capitalize()} {quoted(draft.row.code)}"
                    message = f"{place}{', ' + column if column else ''}: {message}"
                    column = self._columns.get((type(draft.row), "code"), "")
                if name == "lat" and draft.row.lon is not None and with_value:
                    message += " Are latitude and longitude swapped?" * (abs(draft.row.lon) <= 90)
                self._entries.refuse(message, said.line if said else draft.line, column)


def _lacks(row: Any, field: Any) -> bool:
    if field.blank or not field.editable:
        return False
    return getattr(row, field.name, None) in (None, "")
