"""The one way in, and out, for readings, deliveries and daily sales."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime
from typing import Any, NamedTuple, TypeVar

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from network.models import Tank
from network.models.history import TankRecord

_BATCH = 10_000  # tanks and times of one look-up; SQLite takes 32,766 parameters
_Item = TypeVar("_Item")
_Key = tuple[date, int]


class Tally(NamedTuple):
    created: int = 0
    updated: int = 0
    unchanged: int = 0


def record(rows: Iterable[TankRecord], *, dry_run: bool = False) -> Tally:
    """Store unsaved, valid rows of any of the three kinds, all or none.

    A row takes the place of a stored one of the same tank and time. Of two such rows given
    together, the later holds, and they count as one.
    """
    kinds: dict[type[TankRecord], dict[_Key, TankRecord]] = defaultdict(dict)
    for row in rows:
        kinds[type(row)][_key(row)] = row
    created = updated = 0
    changed_tanks: set[int] = set()
    with transaction.atomic():
        for kind, given in kinds.items():
            for keys in _batches(sorted(given, key=lambda key: key[::-1])):
                stored = _stored_figures(kind, keys)
                news = [k for k in keys if stored.get(k) != getattr(given[k], kind.figure_field)]
                known = sum(key in stored for key in news)
                created, updated = created + len(news) - known, updated + known
                if not dry_run:
                    _upsert(kind, [given[key] for key in news])
                    changed_tanks.update(tank for _, tank in news)
        _note_change(changed_tanks)
    return Tally(created, updated, sum(map(len, kinds.values())) - created - updated)


@transaction.atomic
def erase(rows: QuerySet[Any]) -> None:
    """Delete readings, deliveries or daily sales."""
    _note_change(set(rows.order_by().values_list("tank_id", flat=True).distinct()))
    rows.delete()


def _key(row: TankRecord) -> _Key:
    when = getattr(row, row.time_field)
    # Within one zone, Python takes both passes of the repeated autumn hour for the same time.
    return (when.astimezone(UTC) if isinstance(when, datetime) else when), row.tank_id


def _stored_figures(kind: type[TankRecord], keys: Sequence[_Key]) -> dict[_Key, float]:
    """The keys are in order of tank, so that look-ups read the table's rows at most about once."""
    times, tanks = zip(*keys, strict=True)
    rows = kind._default_manager.filter(
        tank__in=set(tanks), **{f"{kind.time_field}__range": (min(times), max(times))}
    ).values_list(kind.time_field, "tank_id", kind.figure_field)
    return {(when, tank): figure for when, tank, figure in rows.iterator(_BATCH)}


def _upsert(kind: type[TankRecord], rows: list[TankRecord]) -> None:
    unique = ["tank", kind.time_field]
    others = [f.name for f in kind._meta.fields if not f.primary_key and f.name not in unique]
    kind._default_manager.bulk_create(
        rows, update_conflicts=True, unique_fields=unique, update_fields=others
    )


def _note_change(tanks: set[int]) -> None:
    for batch in _batches(sorted(tanks)):
        Tank.objects.filter(pk__in=batch).update(history_changed_at=timezone.now())


def _batches(items: Sequence[_Item]) -> Iterator[Sequence[_Item]]:
    return (items[start : start + _BATCH] for start in range(0, len(items), _BATCH))
