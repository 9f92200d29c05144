"""How one plan's calls at the stations differ from another's."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import zip_longest


class ChangeKind(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    MOVED = "moved"  # to another day
    CHANGED = "changed"  # in its vehicle or its quantities


@dataclass(frozen=True)
class Call:
    trip: int
    station: str
    station_name: str
    date: datetime.date
    vehicle_type: str
    vehicle: str
    quantities: Mapping[str, float]  # by tank

    @property
    def quantity(self) -> float:
        return sum(self.quantities.values())

    @property
    def essence(self) -> tuple[object, ...]:
        return self.date, self.vehicle_type, self.vehicle, self.quantities


@dataclass(frozen=True)
class Change:
    kind: ChangeKind
    before: Call | None
    after: Call | None

    @property
    def call(self) -> Call:
        """The earlier of the two."""
        return min(filter(None, (self.before, self.after)), key=lambda call: call.date)


def compare(before: Iterable[Call], after: Iterable[Call]) -> list[Change]:
    """The earliest first."""
    stations: dict[str, tuple[list[Call], list[Call]]] = defaultdict(lambda: ([], []))
    for side, calls in enumerate((before, after)):
        for call in sorted(calls, key=lambda call: call.date):
            stations[call.station][side].append(call)
    changes = [change for old, new in stations.values() for change in _of_station(old, new)]
    return sorted(changes, key=lambda change: (change.call.date, change.call.station))


def _of_station(old: list[Call], new: list[Call]) -> Iterator[Change]:
    _take_pairs(old, new, "essence")
    yield from (Change(ChangeKind.CHANGED, *pair) for pair in _take_pairs(old, new, "date"))
    for before, after in zip_longest(old, new):
        kind = ChangeKind.REMOVED if not after else ChangeKind.MOVED if before else ChangeKind.ADDED
        yield Change(kind, before, after)


def _take_pairs(old: list[Call], new: list[Call], alike_in: str) -> list[tuple[Call, Call]]:
    pairs = []
    for before in list(old):
        alike = (call for call in new if getattr(call, alike_in) == getattr(before, alike_in))
        if after := next(alike, None):
            old.remove(before)
            new.remove(after)
            pairs.append((before, after))
    return pairs
