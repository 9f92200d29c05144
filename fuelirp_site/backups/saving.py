"""A backup is one plain SQLite file, of one moment."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone


class BackupError(Exception):
    """Nothing was changed, for this reason."""


def live_database() -> Path:
    if connection.vendor != "sqlite":
        raise BackupError("This is for the embedded database. Use pg_dump and pg_restore.")
    return Path(connection.settings_dict["NAME"])


def new_name(label: str, folder: Path | None = None) -> Path:
    if folder is None:
        folder = settings.DATA_DIR / "backups"
        folder.mkdir(exist_ok=True)
    stem = f"{label}-{timezone.now():%Y%m%dT%H%M%SZ}"
    path, number = folder / f"{stem}.sqlite3", 1
    while path.exists():
        number += 1
        path = folder / f"{stem}-{number}.sqlite3"
    return path


def back_up(target: Path) -> None:
    source = live_database()
    if not source.exists():
        raise BackupError(f"There is no database at {source}.")
    if target.exists():
        raise BackupError(f"{target} exists already. Name a new file, or a folder.")
    with _appearing_whole(target) as draft:
        copy_database(source, draft)
        if damage := find_damage(draft):
            raise BackupError(f"{source} is damaged: {damage}")


def copy_database(source: Path, target: Path) -> None:
    """It holds up no writer, and includes what is still in the write-ahead log."""
    try:
        with (
            closing(sqlite3.connect(f"{source.resolve().as_uri()}?mode=ro", uri=True)) as original,
            closing(sqlite3.connect(target)) as copy,
        ):
            original.backup(copy)
            copy.execute("PRAGMA journal_mode=DELETE")  # so that it stays one file
    except sqlite3.Error as error:
        raise BackupError(f"{source} cannot be copied: {error}.") from None


def find_damage(path: Path) -> str | None:
    try:
        with closing(sqlite3.connect(path, timeout=30)) as database:
            [verdict] = database.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.OperationalError:  # such as a busy file, which is not damaged
        raise
    except sqlite3.DatabaseError as error:
        verdict = str(error)
    return None if verdict == "ok" else " ".join(verdict.split())


@contextmanager
def _appearing_whole(target: Path) -> Iterator[Path]:
    """A draft that only its owner can read, and that takes the name once it is on the disk."""
    with tempfile.TemporaryDirectory(prefix=".fuelirp-", dir=target.parent) as folder:
        draft = Path(folder, target.name)
        draft.touch(mode=0o600)
        yield draft
        draft.rename(target)  # SQLite has flushed its content
    directory = os.open(target.parent, os.O_RDONLY)
    try:
        os.fsync(directory)
    finally:
        os.close(directory)
