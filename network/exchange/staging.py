"""The network's rows that an import adds or changes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from django.db import models, transaction

from fuelirp_site.bulk import Tally
from network.exchange.changes import Change, Difference, shown
from network.exchange.drafts import Draft, Said, same
from network.exchange.entries import FAULTY, Entries
from network.exchange.storing import WRITING_ORDER, store
from network.models import Tank
from network.spreadsheets.remarks import quoted


class Staging:
    def __init__(self, entries: Entries) -> None:
        self.entries = entries
        self._drafts: dict[int, Draft] = {}  # by identity, since a new row has no key

    @property
    def drafts(self) -> list[Draft]:
        return list(self._drafts.values())

    def draft_of(self, row: models.Model) -> Draft | None:
        return self._drafts.get(id(row))

    def put(self, row: Any, line: int, said: Mapping[str, Said], advice: str = "") -> Draft:
        """Several lines may speak of one row, such as a station with three tanks, if they agree."""
        draft = self._drafts.setdefault(id(row), Draft(row, line, is_new=row.pk is None))
        for name, now in said.items():
            earlier = draft.said.get(name)
            if now.value is FAULTY:
                draft.is_sound = False
            elif earlier is None or earlier.value is None:
                draft.said[name] = now
            elif now.value is not None and not same(earlier.value, now.value):
                message = (
                    f"This is {quoted(shown(now.value))}, but line {earlier.line} gives"
                    f" {quoted(shown(earlier.value))} for the same {draft.noun}, {row.code}."
                )
                self.entries.refuse(message + advice, now.line, now.column)
        return draft

    def tallies(self) -> dict[type[models.Model], Tally]:
        tallies: dict[type[models.Model], Tally] = defaultdict(Tally)
        for draft in self.drafts:
            tally = tallies[type(draft.row)]
            tally.created += draft.is_new
            tally.updated += not draft.is_new and bool(draft.after)
            tally.unchanged += not draft.is_new and not draft.after
        return {model: tallies[model] for model in WRITING_ORDER if model in tallies}

    def changes(self) -> Iterator[Change]:
        for draft in self.drafts:
            if draft.is_new or draft.after:
                name = draft.row if isinstance(draft.row, Tank) else draft.row.code
                differences = [
                    Difference(
                        field, "" if draft.is_new else shown(draft.before[field]), shown(new)
                    )
                    for field, new in draft.after.items()
                ]
                yield Change(draft.line, f"{draft.noun} {name}", draft.is_new, differences)

    @contextmanager
    def writing(self) -> Iterator[None]:
        with transaction.atomic():
            store(self.drafts)
            yield
