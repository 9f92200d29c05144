"""Store and delete readings, deliveries and daily sales. All writes go through this module.

It writes its own SQL, which SQLite and PostgreSQL both take: the ORM has no join to a list of keys,
and would build a million rows' parameters while it held the lock.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple
from datetime import UTC, datetime, timedelta
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import F, Max, QuerySet
from django.utils import timezone

from access.changelog import Action, difference, log
from core.bulk import Tally, batches
from network.locks import history_transaction
from network.models import Delivery, Reading, Tank
from network.models.history import HistoryRow
from network.tickets import match_tickets, new_shares
from network.waiting_tanks import end_waits

_MAX_PARAMETERS = 32_000  # in one query; SQLite takes 32,766
_Values = tuple[Any, ...]  # a row for the database: its key, figure, qualifiers and the rest


class HistoryBatch:
    """Valid history rows of any model, compared with the stored ones before the write lock.

    A row replaces a stored one of the same tank, time and ticket number. If two such rows are
    given together, the later is used, and they count as one.
    """

    def __init__(self, rows: Iterable[HistoryRow]) -> None:
        by_model: dict[type[HistoryRow], list[HistoryRow]] = defaultdict(list)
        for row in rows:
            by_model[type(row)].append(row)
        self._tables = [
            (_DeliveryTable if model is Delivery else _Table)(model, given)
            for model, given in by_model.items()
        ]

    def write(self) -> Tally:
        """Store all the rows, or none."""
        if tanks := {tank for table in self._tables for tank in table.changed_tanks()}:
            with history_transaction():
                revised = {tank for table in self._tables for tank in table.revised_tanks()}
                for table in self._tables:
                    table.write()
                    _log_saved(table.rows, table.replaced)
                _mark_history_changed(revised)
                _mark_history_changed(tanks - revised, is_revised=False)
                end_waits(tanks)
                self._share_tickets_again()
        return Tally(*map(sum, zip(*(astuple(table.tally) for table in self._tables), strict=True)))

    def _share_tickets_again(self) -> None:
        for table in self._tables:
            if table.model in (Reading, Delivery) and table.changed:
                times = [getattr(row, row.time_field) for row in table.rows]
                if shares := new_shares(table.changed_tanks(), min(times), max(times)):
                    _DeliveryTable(Delivery, [*shares]).write()
                    _mark_history_changed({share.tank_id for share in shares})


def save_history(rows: Iterable[HistoryRow]) -> Tally:
    return HistoryBatch(rows).write()


@history_transaction()
def delete_history(rows: QuerySet[Any]) -> None:
    """Delete readings, deliveries or daily sales."""
    _mark_history_changed(set(rows.order_by().values_list("tank_id", flat=True).distinct()))
    _log_deletion(rows)
    rows.delete()


class _Table:
    """Rows of one model, compared with those that are stored."""

    def __init__(self, model: type[HistoryRow], rows: list[HistoryRow]) -> None:
        self.database = connections[DEFAULT_DB_ALIAS]
        key = ["tank", model.time_field, *model.number_fields]
        first = [*key, model.figure_field, *model.qualifier_fields]
        self.model, self.key, self.compared = model, slice(len(key)), slice(len(key), len(first))
        fields = {field.name: field for field in model._meta.fields if not field.primary_key}
        self.stamp = fields.pop("updated_at")
        self.fields = [*map(fields.pop, first), *fields.values()]
        self.name = self.database.ops.quote_name(model._meta.db_table)
        self.columns = [self.database.ops.quote_name(str(field.column)) for field in self.fields]

        given = sorted({values[self.key]: values for values in map(self._values, rows)}.values())
        keyed = batches(given, _MAX_PARAMETERS // len(key))
        stored = [figures for batch in keyed for figures in self._stored_figures(batch)]
        pairs = zip(given, stored, strict=True)
        differing = [(new, old) for new, old in pairs if new[self.compared] != old]
        self.rows, self.changed = rows, [new for new, _ in differing]
        self.replaced = [old for _, old in differing if old is not None]
        created = stored.count(None)
        self.tally = Tally(created, len(self.changed) - created, len(given) - len(self.changed))

    def changed_tanks(self) -> set[int]:
        return {values[0] for values in self.changed}

    def revised_tanks(self) -> set[int]:
        """Return the changed tanks, less those that only get readings after their latest."""
        if self.model is not Reading:
            return self.changed_tanks()
        earliest = list({tank: at for tank, at, *_ in reversed(self.changed)}.items())
        found = set()
        with self.database.cursor() as cursor:
            for batch in batches(earliest, _MAX_PARAMETERS // 2):
                cursor.execute(
                    f"SELECT column1 FROM (VALUES {', '.join(['(%s, %s)'] * len(batch))}) AS given"
                    " WHERE column2 <="
                    f" (SELECT MAX(taken_at) FROM {self.name} WHERE tank_id = column1)",
                    [part for values in batch for part in values],
                )
                found |= {tank for (tank,) in cursor.fetchall()}
        return found

    def write(self) -> None:
        """Upsert in batches: `executemany` lets other threads run at each row, while locked."""
        columns = [*self.columns, "updated_at"]
        key, rest = columns[self.key], columns[self.key.stop :]
        now = self.stamp.get_db_prep_value(timezone.now(), self.database)
        blanks = f"({', '.join(['%s'] * len(columns))})"
        with self.database.cursor() as cursor:
            for batch in batches(self.changed, _MAX_PARAMETERS // len(columns)):
                cursor.execute(
                    f"INSERT INTO {self.name} ({', '.join(columns)})"
                    f" VALUES {', '.join([blanks] * len(batch))}"
                    f" ON CONFLICT ({', '.join(key)})"
                    f" DO UPDATE SET {', '.join(f'{name} = EXCLUDED.{name}' for name in rest)}",
                    [part for values in batch for part in (*values, now)],
                )

    def _values(self, row: HistoryRow) -> _Values:
        when = getattr(row, row.time_field)
        if isinstance(when, datetime):  # in one zone, the repeated hour's two passes compare equal
            when = when.astimezone(UTC)
        others = (getattr(row, field.attname) for field in self.fields[2:])
        return row.tank_id, self.fields[1].get_db_prep_value(when, self.database), *others

    def _stored_figures(self, batch: Sequence[_Values]) -> list[_Values | None]:
        """Return the stored figure and qualifiers for each row's key, or None."""
        key = self.columns[self.key]
        joined = " AND ".join(f"{name} = given.column{n}" for n, name in enumerate(key, 2))
        figures = ", ".join(self.columns[self.compared])
        keys = ", ".join(f"({number}{', %s' * len(key)})" for number in range(len(batch)))
        with self.database.cursor() as cursor:
            cursor.execute(  # a cross join keeps SQLite from starting at the large table
                f"SELECT given.column1, {figures} FROM (VALUES {keys}) AS given"
                f" CROSS JOIN {self.name} WHERE {joined}",
                [part for values in batch for part in values[self.key]],
            )
            found = {row[0]: row[1:] for row in cursor.fetchall()}
        return [found.get(number) for number in range(len(batch))]


class _DeliveryTable(_Table):
    """Deliveries, which may be stored with a number and sent without, or the reverse.

    A share of 0 in a ticket for several tanks deletes the stored share.
    """

    def __init__(self, model: type[HistoryRow], rows: list[Any]) -> None:
        def key(row: Delivery) -> tuple[int, datetime, str]:
            return row.tank_id, row.delivered_at.astimezone(UTC), row.ticket

        tickets = {key(row): row.quantity for row in rows if row.quantity and not row.from_trip}
        repeats, self._numbering = match_tickets(tickets)
        self._emptied = {key(row) for row in rows if row.shared and not row.quantity}
        left_out = repeats | self._emptied
        super().__init__(model, [row for row in rows if key(row) not in left_out])
        self.replaced += [(row.quantity, row.time_unknown) for row in self._numbering.values()]
        self.tally.created -= len(self._numbering)
        self.tally.updated += len(self._numbering)
        self.tally.unchanged += len(repeats)

    def changed_tanks(self) -> set[int]:
        return super().changed_tanks() | {tank for tank, _, _ in self._emptied}

    def write(self) -> None:
        for tank, at, number in self._emptied:
            Delivery.objects.filter(tank=tank, delivered_at=at, ticket=number, shared=True).delete()
        for (_, _, number), stored in self._numbering.items():
            Delivery.objects.filter(pk=stored.pk).update(ticket=number)
        super().write()


def _mark_history_changed(tanks: set[int], *, is_revised: bool = True) -> None:
    """Set `history_changed_at` but not `updated_at`, so that an open edit does not become stale."""
    for batch in batches(sorted(tanks)):
        rows, now = Tank.objects.filter(pk__in=batch), timezone.now()
        # It must rise even if the last writer's clock was ahead: outlooks compare its value.
        last = rows.aggregate(last=Max("history_changed_at"))["last"]
        at = max(now, last + timedelta.resolution) if last else now
        fields = {"history_changed_at": at} | ({"history_revised_at": at} if is_revised else {})
        rows.update(**fields, updated_at=F("updated_at"))


def _log_saved(rows: Sequence[HistoryRow], replaced: Sequence[Sequence[Any]]) -> None:
    """Log the corrections among rows of one model, given the figures and qualifiers replaced."""
    if not replaced:
        return
    first, model = rows[0], type(rows[0])
    if len(rows) == 1:
        changes, names = [], (model.figure_field, *model.qualifier_fields)
        for name, stored in zip(names, replaced[0], strict=True):
            if stored != (new := getattr(first, name)):
                changes.append(difference(name, bool(stored) if type(new) is bool else stored, new))
        log(Action.CHANGED, model, subject=str(first), differences=changes)
    else:
        log(Action.CHANGED, model, f"Corrected {len(replaced):,} of {len(rows):,} that were sent.")


def _log_deletion(rows: QuerySet[Any]) -> None:
    model, count = rows.model, rows.count()
    if count == 1:
        row = rows.get()
        removal = difference(model.figure_field, getattr(row, model.figure_field), None)
        log(Action.DELETED, row, differences=[removal])
    elif count:
        log(Action.DELETED, model, f"{count:,} {model._meta.verbose_name_plural}.")
