"""Set-up that many tests repeat is run once. Later tests get the rows that it wrote.

A call is replayed only if its arguments, the time and the database's rows are those of an earlier
call. On PostgreSQL nothing is replayed, so `make test-postgresql` builds everything afresh.
"""

import hashlib
from contextlib import contextmanager
from copy import deepcopy
from functools import cache, wraps

from django.db import connection
from django.utils import timezone

# Users differ from test to test, by their passwords' salt. Set-up neither reads nor writes them.
_IGNORED = ("auth_", "access_token", "django_session", "django_content_type", "django_migrations")
_LOG = "access_change"  # it tells of those users, and set-up only adds to it
# With these, a test may change what the set-up does, or watch it.
_INTERFERING = {"monkeypatch", "settings", "caplog", "django_capture_on_commit_callbacks"}

_recordings = {}
_is_replaying = False


@contextmanager
def replaying(request):
    """Allow replays during a test, unless it could tell the difference."""
    global _is_replaying
    _is_replaying = (
        connection.vendor == "sqlite"
        and connection.in_atomic_block
        and not _INTERFERING & set(request.fixturenames)
    )
    try:
        yield
    finally:
        _is_replaying = False


def replayable(set_up):
    """For a function whose only effects are its result and the rows that it writes."""

    @wraps(set_up)
    def run_or_replay(*arguments, **options):
        if not _is_replaying or connection.queries_logged or connection.execute_wrappers:
            return set_up(*arguments, **options)
        before = _read_tables()
        [(last_entry,)] = _execute(f"SELECT coalesce(max(id), 0) FROM {_LOG}")
        inputs = arguments, options, timezone.localtime(), before
        key = set_up, hashlib.sha256(repr(inputs).encode()).digest()
        if key in _recordings:
            result, written, logged = _recordings[key]
            for table, rows in written.items():
                _execute(f"DELETE FROM {table}")
                _insert(table, rows)
            _insert(_LOG, logged)
            return deepcopy(result)
        result = set_up(*arguments, **options)
        written = {table: rows for table, rows in _read_tables().items() if rows != before[table]}
        logged = [(None, *row[1:]) for row in _select(_LOG) if row[0] > last_entry]
        _recordings[key] = deepcopy(result), written, logged
        return result

    return run_or_replay


@cache
def _columns():
    return {
        table: [f'"{column[1]}"' for column in _execute(f"PRAGMA table_info({table})")]
        for table in connection.introspection.table_names()
        if not table.startswith(_IGNORED)
    }


def _read_tables():
    return {table: _select(table) for table in _columns() if table != _LOG}


def _select(table):
    # The plus signs keep the driver from converting values by their column's type.
    return _execute(f"SELECT +{', +'.join(_columns()[table])} FROM {table}")


def _insert(table, rows):
    columns = _columns()[table]
    insert = f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
    connection.connection.executemany(insert, rows)


def _execute(sql):
    return connection.connection.execute(sql).fetchall()
