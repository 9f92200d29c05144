"""The named locks under which tanks' rows are written without the write lock."""

from collections.abc import Iterator
from contextlib import contextmanager

from core.transactions import atomic_under

HISTORY_LOCK = "history"
OUTLOOKS_LOCK = "outlooks"
# Whoever changes or deletes tanks or gauges holds these besides the write lock, from before the
# rows are read. The edit then overwrites nothing that a reading has set, and no deadlock can arise.
TANK_LOCKS = (HISTORY_LOCK, OUTLOOKS_LOCK)


@contextmanager
def history_transaction() -> Iterator[None]:
    """Open a transaction that may write history and gauges' polls, and waits for no planning."""
    with atomic_under(HISTORY_LOCK):
        yield
