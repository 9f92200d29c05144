"""The readings, deliveries or daily sales that an import adds or changes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date, datetime
from itertools import chain
from typing import Any, NamedTuple

from django.db import models

from access.changelog import unlogged
from core.bulk import MAX_KEYS, Tally
from network.history import HistoryBatch
from network.locks import history_transaction
from network.models import Delivery, Tank
from network.models.history import date_starting_at
from network.spreadsheets.network_drafts import same
from network.spreadsheets.row_changes import Difference, RowChange, format_value
from network.tickets import match_tickets

Key = tuple[int, date, str]  # a tank, a time, and a ticket's number or ""


class Figure(NamedTuple):
    value: float
    line: int
    flags: frozenset[str] = frozenset()  # the row's yes-or-no fields that are yes
    likeness: int = 0  # equal for rows that nothing tells apart
    blanks: int = 0  # equal for rows that leave the same cells empty, or say "total" in them

    @property
    def is_empty_share(self) -> bool:
        return not self.value and "shared" in self.flags


class HistoryDrafts:
    def __init__(self, model: Any, figures: dict[Key, Figure], tanks: Mapping[int, Tank]) -> None:
        self._model, self._figures, self._tanks = model, figures, tanks
        self._corrections: dict[Key, list[Difference]] = {}
        self._unchanged: dict[Key, Figure] = {}
        if model is Delivery:
            self._match_tickets()
        for key, old, qualifiers in self._stored() if figures else []:
            if (new := figures.get(key)) is None:
                continue
            if differences := list(self._differences(new, old, qualifiers)):
                self._corrections[key] = differences
            else:
                self._unchanged[key] = figures.pop(key)
        for key in [
            k for k, f in figures.items() if f.is_empty_share and k not in self._corrections
        ]:
            del figures[key]
        corrected = len(self._corrections)
        self._tally = Tally(len(figures) - corrected, corrected, len(self._unchanged))

    def _match_tickets(self) -> None:
        given = self._figures.items()
        repeats, numbering = match_tickets(
            {key: new.value for key, new in given if new.value and "from_trip" not in new.flags}
        )
        self._unchanged = {key: self._figures.pop(key) for key in repeats}
        for key, old in numbering.items():
            others = self._differences(self._figures[key], old.quantity, [old.time_unknown])
            self._corrections[key] = [Difference("ticket", "", key[2]), *others]

    def _differences(self, new: Figure, old: float, qualifiers: list[bool]) -> Iterator[Difference]:
        if not same(old, new.value):
            yield Difference(self._model.figure_field, format_value(old), format_value(new.value))
        for name, was in zip(self._model.qualifier_fields, qualifiers, strict=True):
            if was != (name in new.flags):
                yield Difference(name, format_value(was), format_value(not was))

    def _stored(self) -> Iterator[tuple[Key, float, list[bool]]]:
        """Yield the key, figure and qualifiers of the stored rows that the file may repeat."""
        time, figure = self._model.time_field, self._model.figure_field
        tanks, times = {key[0] for key in self._figures}, {key[1] for key in self._figures}
        rows = self._model.objects.filter(**{f"{time}__range": (min(times), max(times))})
        if len(tanks) <= MAX_KEYS:
            rows = rows.filter(tank__in=tanks)
        number_field = next(iter(self._model.number_fields), models.Value(""))
        rows = rows.values_list(
            "tank_id", time, number_field, figure, *self._model.qualifier_fields
        )
        for tank, when, number, old, *qualifiers in rows.iterator(10_000):
            yield (tank, when, number), old, qualifiers

    def tallies(self) -> dict[type[models.Model], Tally]:
        return {self._model: self._tally}

    def changes(self) -> Iterator[RowChange]:
        """Yield corrections before additions, since they most need checking."""
        corrected = sorted(self._corrections, key=lambda key: self._figures[key].line)
        added = (key for key in self._figures if key not in self._corrections)
        for key in chain(corrected, added):
            new, correction = self._figures[key], self._corrections.get(key)
            tank, when, number = key
            if "time_unknown" in new.flags and isinstance(when, datetime):
                when = date_starting_at(when)
            subject = f"{self._model._meta.verbose_name} of {self._tanks[tank]}"
            values = [Difference("ticket", "", number)] if number else []
            values.append(Difference(self._model.figure_field, "", format_value(new.value)))
            yield RowChange(
                new.line, f"{subject}, {format_value(when)}", not correction, correction or values
            )

    @contextmanager
    def writing(self) -> Iterator[None]:
        time, figure = self._model.time_field, self._model.figure_field
        # Whether a ticket replaces a stored one depends on the others of its tank and time.
        changed = {key[:2] for key in self._figures} if self._model is Delivery else set()
        beside = (item for item in self._unchanged.items() if item[0][:2] in changed)
        batch = HistoryBatch(
            self._model(
                tank_id=tank,
                **{time: when, figure: new.value},
                **dict.fromkeys(self._model.number_fields, number),
                **dict.fromkeys(new.flags, True),
            )
            for (tank, when, number), new in chain(self._figures.items(), beside)
        )
        with history_transaction():
            with unlogged():  # the import has its own entry
                batch.write()
            yield
