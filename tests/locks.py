"""Other threads' transactions, for tests with `transactional_db`."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from django.db import connection, transaction

PATIENCE = 10  # seconds; a wait for a lock ends only after 30

postgresql_only = pytest.mark.skipif(
    connection.vendor != "postgresql", reason="SQLite has only the write lock."
)


def in_thread(function):
    """Start a function on a connection of its own, and return its future."""

    def call():
        try:
            return function()
        finally:
            connection.close()

    pool = ThreadPoolExecutor(1)
    future = pool.submit(call)
    pool.shutdown(wait=False)
    return future


@contextmanager
def open_elsewhere(block=transaction.atomic, work=lambda: None):
    """Keep another thread's transaction open after its work, and commit it on leaving."""
    is_open, may_commit = threading.Event(), threading.Event()

    def hold():
        with block():
            work()
            is_open.set()
            may_commit.wait()

    holder = in_thread(hold)
    holder.add_done_callback(lambda _: is_open.set())
    is_open.wait()
    try:
        yield
    finally:
        may_commit.set()
        holder.result()


def wait_until_blocked(future):
    """Return once a PostgreSQL transaction waits for a lock. The future must not end first."""
    with connection.cursor() as cursor:
        while True:
            assert not future.done(), future.result()
            cursor.execute(
                "SELECT 1 FROM pg_locks JOIN pg_stat_activity USING (pid)"
                " WHERE NOT granted AND datname = current_database()"
            )
            if cursor.fetchone():
                return
