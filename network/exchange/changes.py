"""What an import would do, in the terms in which it is shown."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple, Protocol

from django.db import models
from django.utils import timezone

from network.form_fields import plain_number


@dataclass
class Tally:
    created: int = 0
    updated: int = 0
    unchanged: int = 0

    def __str__(self) -> str:
        return f"{self.created:,} new, {self.updated:,} changed, {self.unchanged:,} unchanged"


class Difference(NamedTuple):
    field: str
    old: str
    new: str


class Change(NamedTuple):
    line: int
    subject: str
    is_new: bool
    differences: list[Difference]

    def __str__(self) -> str:
        parts = (
            f"{field} {new}" if self.is_new else f"{field} {old or 'empty'} -> {new or 'empty'}"
            for field, old, new in self.differences
        )
        start = f"line {self.line}: {'add' if self.is_new else 'change'} {self.subject}"
        return ": ".join(filter(None, (start, ", ".join(parts))))


class Pending(Protocol):
    """Checked rows. They wait in memory, so that the database is locked only to write them."""

    def tallies(self) -> dict[type[models.Model], Tally]: ...

    def changes(self) -> Iterator[Change]: ...

    def write(self) -> None: ...


def shown(value: Any) -> str:
    if isinstance(value, list):
        return "; ".join(map(shown, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return str(timezone.localtime(value))
    return "" if value is None else str(getattr(value, "code", plain_number(value)))
