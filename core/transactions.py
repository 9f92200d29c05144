"""Transactions that do not wait for the write lock, which every plain `atomic` block takes.

Inside an open transaction, each of these joins it. An `atomic` block inside one of them joins it
too, and so does not take the write lock.
"""

import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from django.db import transaction
from django.db.models import Model


@contextmanager
def consistent_read() -> Iterator[None]:
    """Read one state of the database, as of the first query, while others go on writing.

    The database refuses a write, unless the block has joined a transaction that may write.
    """
    connection: Any = transaction.get_connection()
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with _atomic(opening_sql="SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"):
            yield
    else:
        with _query_only(connection), _atomic(transaction_mode="DEFERRED"):
            yield


@contextmanager
def atomic_under(lock: str) -> Iterator[None]:
    """Open a transaction that takes turns only with those that name the same lock.

    It is for rows that all their writers guard with this lock. Inside an `atomic` block, the lock
    is held besides the write lock until that block ends. Only there may a transaction take several
    locks: that rules out a deadlock. SQLite has only the write lock, so there this is `atomic`.
    """
    is_postgresql = transaction.get_connection().vendor == "postgresql"
    with _atomic(opening_sql="") if is_postgresql else transaction.atomic():
        hold_locks([lock])
        yield


def hold_locks(locks: Iterable[str]) -> None:
    """Wait for these named locks, and hold them until the open transaction ends."""
    connection = transaction.get_connection()
    if connection.vendor == "postgresql":
        for lock in locks:
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [zlib.crc32(lock.encode())])


def hold_edit_locks(model: type[Model]) -> None:
    """Hold the locks that a model names in `edit_locks`, if any, besides the write lock."""
    hold_locks(getattr(model, "edit_locks", ()))


@contextmanager
def _atomic(**attributes: str) -> Iterator[None]:
    """Enter `atomic` with other values of the connection's attributes that say how it begins."""
    connection = transaction.get_connection()
    connection.close_if_health_check_failed()
    connection.ensure_connection()  # connecting later would set the attributes again
    usual = {name: getattr(connection, name) for name in attributes}
    with ExitStack() as stack:
        vars(connection).update(attributes)
        try:
            stack.enter_context(transaction.atomic())
        finally:
            vars(connection).update(usual)
        yield


@contextmanager
def _query_only(connection: Any) -> Iterator[None]:
    """Make SQLite refuse every write. It would otherwise refuse only those that meet another."""
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA query_only = ON")
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA query_only = OFF")
