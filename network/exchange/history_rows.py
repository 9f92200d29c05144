"""The readings, deliveries or daily sales that an import adds or changes."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from typing import Any, NamedTuple

from django.db import models, transaction

from access.changelog import unlogged
from fuelirp_site.bulk import MOST_KEYS, Tally
from network.exchange.changes import Change, Difference, shown
from network.exchange.drafts import same
from network.models import Tank
from network.recording import Recording

Key = tuple[int, date]  # a tank and a time


class Figure(NamedTuple):
    value: float
    line: int
    others: dict[str, Any] | None = None


class HistoryRows:
    def __init__(self, model: Any, figures: dict[Key, Figure], tanks: Mapping[int, Tank]) -> None:
        self._model, self._news, self._tanks = model, figures, tanks
        self._old: dict[Key, float] = {}
        given = len(figures)
        for tank, when, old in self._stored() if figures else []:
            if (new := figures.get((tank, when))) is None:
                continue
            if same(old, new.value):
                del figures[tank, when]
            else:
                self._old[tank, when] = old
        self._tally = Tally(len(figures) - len(self._old), len(self._old), given - len(figures))

    def _stored(self) -> Iterator[tuple[int, date, float]]:
        time, figure = self._model.time_field, self._model.figure_field
        tanks, times = {key[0] for key in self._news}, {key[1] for key in self._news}
        rows = self._model.objects.filter(**{f"{time}__range": (min(times), max(times))})
        if len(tanks) <= MOST_KEYS:
            rows = rows.filter(tank__in=tanks)
        yield from rows.values_list("tank_id", time, figure).iterator(10_000)

    def tallies(self) -> dict[type[models.Model], Tally]:
        return {self._model: self._tally}

    def changes(self) -> Iterator[Change]:
        """What is overwritten comes first, as it most needs a look."""
        added = (key for key in self._news if key not in self._old)
        for keys in (sorted(self._old, key=lambda key: self._news[key].line), added):
            for key in keys:
                new, old = self._news[key], self._old.get(key)
                subject = (
                    f"{self._model._meta.verbose_name} of {self._tanks[key[0]]}, {shown(key[1])}"
                )
                difference = Difference(self._model.figure_field, shown(old), shown(new.value))
                yield Change(new.line, subject, old is None, [difference])

    @contextmanager
    def writing(self) -> Iterator[None]:
        time, figure = self._model.time_field, self._model.figure_field
        recording = Recording(
            self._model(tank_id=tank, **{time: when, figure: new.value}, **new.others or {})
            for (tank, when), new in self._news.items()
        )
        with transaction.atomic():
            with unlogged():  # the import has its own entry
                recording.write()
            yield
