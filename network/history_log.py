"""What the change log says of readings, deliveries and sales: never an entry for each row."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet

from access.changelog import Action, difference, log
from network.models.history import HistoryRow


def log_recorded(rows: Sequence[HistoryRow], replaced: Sequence[float]) -> None:
    """For rows of one kind, with the stored figures that they replace. New rows are no change."""
    if not replaced:
        return
    first, kind = rows[0], type(rows[0])
    if len(rows) == 1:
        change = difference(kind.figure_field, replaced[0], getattr(first, kind.figure_field))
        log(Action.CHANGED, kind, subject=str(first), differences=[change])
    else:
        log(Action.CHANGED, kind, f"Corrected {len(replaced):,} of {len(rows):,} that were sent.")


def log_erasing(rows: QuerySet[Any]) -> None:
    kind, count = rows.model, rows.count()
    if count == 1:
        row = rows.get()
        gone = difference(kind.figure_field, getattr(row, kind.figure_field), None)
        log(Action.DELETED, row, differences=[gone])
    elif count:
        log(Action.DELETED, kind, f"{count:,} {kind._meta.verbose_name_plural}.")
