"""Django's settings for either database. No message here repeats a URL, which holds a password."""

from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured

_KEPT_OPEN = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True}  # the cluster polls all the time
_READ_COMMITTED = 2  # psycopg's number for it


def sqlite(path: Path) -> dict[str, Any]:
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": path,
        **_KEPT_OPEN,
        "OPTIONS": {
            # Readers never wait. The cache, of up to 128 MB, keeps a large import's write short.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-131072",
            # A writer waits for its turn at the start of its transaction, where SQLite can still
            # let it wait.
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
        },
    }


def postgresql(url: str) -> dict[str, Any]:
    given = _parse(url)
    return {
        **given,
        "ENGINE": "fuelirp_site.postgresql",
        **_KEPT_OPEN,
        "OPTIONS": {
            # A server that has vanished is given up in seconds, where TCP would take hours.
            "connect_timeout": 10,
            "keepalives_idle": 20,
            "tcp_user_timeout": 30_000,
            **given.get("OPTIONS", {}),
            # Under any other, a transaction would not see the one for which it has waited.
            "isolation_level": _READ_COMMITTED,
        },
    }


def _parse(url: str) -> dict[str, Any]:
    try:
        is_known = url.startswith(("postgres://", "postgresql://"))
        given: dict[str, Any] = environ.Env.db_url_config(url) if is_known else {}
    except ValueError:
        given = {}
    if not given.get("NAME"):
        raise ImproperlyConfigured(
            "DATABASE_URL must be like postgresql://USER:PASSWORD@HOST:PORT/NAME, with the user and"
            " the password percent-encoded. Without it, SQLite is used."
        )
    return given
