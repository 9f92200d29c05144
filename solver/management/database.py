import fcntl
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from solver.management.processes import program

_MIGRATION_LOCK = int.from_bytes(b"migrate")


def require_database(*, upgrade: bool = False) -> None:
    """Set up a new database. One that holds data is migrated only if `upgrade` allows it."""
    if not _is_behind(_executor()) and not upgrade:
        return
    with _alone():  # several clusters may start on a new database together
        executor = _executor()
        if upgrade or not executor.loader.applied_migrations:
            call_command("migrate", verbosity=0)
        elif _is_behind(executor):
            raise CommandError(f"The database is not up to date. Run `{program()} migrate` first.")


def _executor() -> MigrationExecutor:
    name = connection.settings_dict["NAME"]
    try:
        executor = MigrationExecutor(connection)
    except DatabaseError as error:
        cause = str(error).partition("\n")[0]
        raise CommandError(f"The database {name} cannot be opened: {cause}") from None
    if is_newer(executor):
        raise CommandError(f"The database {name} is of a newer version of FuelIRP than this one.")
    return executor


def is_newer(executor: MigrationExecutor) -> bool:
    """Whether the database has a migration beyond the last that this code has."""
    applied, last = executor.loader.applied_migrations, dict(executor.loader.graph.leaf_nodes())
    unknown = applied.keys() - executor.loader.disk_migrations.keys()
    return any(app in last and name > last[app] for app, name in unknown)


def _is_behind(executor: MigrationExecutor) -> bool:
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@contextmanager
def _alone() -> Iterator[None]:
    if connection.vendor == "sqlite":
        with (settings.DATA_DIR / "migration.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
