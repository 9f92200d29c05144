"""PostgreSQL with SQLite's rule: one transaction at a time.

What a transaction has read then still holds when it writes, on either database, and no code needs
locks of its own. Statements outside a transaction, such as reads and heartbeats, do not queue here,
and nor do the transactions of `core.transactions`.

Nothing is left in a session from one transaction to the next, so PgBouncer may pool by transaction.
"""

from typing import Any

from django.db.backends.postgresql import base
from django.db.backends.utils import CursorWrapper

_WRITE_LOCK = int.from_bytes(b"FuelIRP")
# The second limit frees the lock of a machine that has vanished in mid-transaction.
_LIMITS = "SET LOCAL lock_timeout = '30s'; SET LOCAL idle_in_transaction_session_timeout = '5min'"


class DatabaseWrapper(base.DatabaseWrapper):
    opening_sql = f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"  # of each transaction

    def chunked_cursor(self) -> CursorWrapper:
        """An ordinary cursor for `iterator()`, since a server-side one belongs to a session.

        With DISABLE_SERVER_SIDE_CURSORS, Django would also make Python objects of all rows at once.
        """
        return self.cursor()

    def set_autocommit(self, autocommit: bool, *args: Any, **kwargs: Any) -> None:
        """The outermost `atomic` begins by turning autocommit off."""
        super().set_autocommit(autocommit, *args, **kwargs)
        if autocommit:
            return
        try:
            with self.wrap_database_errors:
                self.connection.execute(f"{_LIMITS}; {self.opening_sql}")
        except BaseException:
            self.close()  # no block was entered, so none would roll back
            raise
