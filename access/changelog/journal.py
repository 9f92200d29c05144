"""Log changes by comparing rows before and after a transaction."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from django.db import transaction
from django.db.models import Model, signals

from access.changelog.entries import author, difference, is_logging, setting_variable
from access.changelog.tracked_models import TRACKED, RowState, Tracked
from access.models import Action, Change
from core.transactions import hold_edit_locks

HIDDEN = "(hidden)"
MAX_ADDED_ONE_BY_ONE = 100
_MAX_SINGLE_READS = 10  # after this many, the whole table is read once

open_journal: ContextVar["Journal | None"] = ContextVar("open_journal", default=None)


class Journal:
    """The earlier state of each watched row. `write` logs what has changed since."""

    def __init__(self) -> None:
        self._tables: dict[str, _Table] = {}

    def of(self, model: type[Model]) -> "_Table":
        label = model._meta.label
        return self._tables.setdefault(label, _Table(TRACKED[label]))

    def write(self) -> None:
        by = author()
        Change.objects.bulk_create(
            Change(**by, kind=table.tracked.model._meta.model_name, **entry)
            for table in self._tables.values()
            for entry in table.entries()
        )


class _Table:
    def __init__(self, tracked: Tracked) -> None:
        self.tracked = tracked
        self._before: dict[int, RowState | None] = {}
        self._reads = 0
        self._whole: dict[int, RowState] | None = None

    def watch(self, keys: Iterable[int], *, are_new: bool = False) -> None:
        if not (unseen := [key for key in keys if key not in self._before]):
            return
        found = {} if are_new else self._read(unseen)
        self._before |= {key: found.get(key) for key in unseen}

    def _read(self, keys: list[int]) -> dict[int, RowState]:
        self._reads += 1
        if self._reads <= _MAX_SINGLE_READS:
            return self.tracked.read(keys)
        if self._whole is None:
            self._whole = self.tracked.read()
        return self._whole

    def entries(self) -> Iterator[dict[str, Any]]:
        before = self._before
        added = [key for key, state in before.items() if state is None]
        if len(added) > MAX_ADDED_ONE_BY_ONE:
            yield self._summary(added)
            before = {key: state for key, state in before.items() if state}
        after = self.tracked.read(before)
        for key, old in before.items():
            new = after.get(key)
            if (state := new or old) and (differences := self._differences(old, new)):
                action = Action.CHANGED if old and new else Action.ADDED if new else Action.DELETED
                yield {
                    "action": action,
                    "object_id": key,
                    "subject": state.subject[:200],
                    "differences": differences,
                }

    def _summary(self, added: list[int]) -> dict[str, Any]:
        ends = self.tracked.read([min(added), max(added)])
        names = " to ".join(ends[key].subject for key in sorted(ends))
        noun = self.tracked.model._meta.verbose_name_plural
        return {"action": Action.ADDED, "note": f"{len(added):,} {noun}, from {names}."}

    def _differences(self, old: RowState | None, new: RowState | None) -> list[dict[str, Any]]:
        sides = [defaultdict(lambda: None, state.values if state else {}) for state in (old, new)]
        found = []
        for name in list(sides[0] or sides[1]):
            pair = [side[name] for side in sides]
            if pair[0] != pair[1] and any(value not in (None, "", []) for value in pair):
                if name in self.tracked.secrets:
                    pair = [HIDDEN if value else value for value in pair]
                found.append(difference(name, *pair))
        return found


@contextmanager
def logging_changes(edited: type[Model] | None = None) -> Iterator[None]:
    """Open a transaction in which each row gets one entry, for its fields and related rows.

    Outside one, each `save`, `delete` or change of links is logged by itself. Given the `edited`
    model, it first takes the further locks that edits of that model need.
    """
    with transaction.atomic():
        if edited:
            hold_edit_locks(edited)
        if open_journal.get():
            yield
            return
        journal = Journal()
        with setting_variable(open_journal, journal):
            yield
        if not transaction.get_rollback():
            journal.write()


def watch(model: type[Model], keys: Iterable[int], *, are_new: bool = False) -> None:
    """Log a bulk write in `logging_changes`. Call it before changing rows, or after adding them."""
    if is_logging.get():
        journal = open_journal.get()
        assert journal, "Only within logging_changes."
        journal.of(model).watch(keys, are_new=are_new)


def connect_receivers() -> None:
    """Log each save and deletion of a tracked model."""
    for tracked in TRACKED.values():
        model = tracked.model
        for signal in (signals.pre_save, signals.pre_delete):
            signal.connect(_before, model)
        for signal in (signals.post_save, signals.post_delete):
            signal.connect(_after, model)
        for link in model._meta.many_to_many:
            signals.m2m_changed.connect(_around_links, link.remote_field.through)


def _before(sender: Any, instance: Any, update_fields: Any = None, **signal: Any) -> None:
    if update_fields != {"last_login"}:
        _begin(instance, sender, [] if instance.pk is None else [instance.pk])


def _begin(instance: Any, model: Any, keys: Any) -> None:
    if is_logging.get():
        instance._journal = open_journal.get() or Journal()
        instance._journal.of(model).watch(keys)


def _after(sender: Any, instance: Any, created: bool = False, **signal: Any) -> None:
    if journal := vars(instance).pop("_journal", None):
        if created:
            journal.of(sender).watch([instance.pk], are_new=True)
        if journal is not open_journal.get():
            journal.write()


def _around_links(
    instance: Any, action: str, reverse: bool, model: Any, pk_set: Any, **signal: Any
) -> None:
    if action.startswith("post_"):
        _after(model, instance)
    elif not reverse:
        _begin(instance, instance._meta.model, [instance.pk])
    else:  # `clear()` sends no keys
        keys = model.objects.values_list("pk", flat=True) if pk_set is None else pk_set
        _begin(instance, model, keys)
