from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor


def require_database(*, upgrade: bool = False) -> None:
    """Set up a new database. One that holds data is migrated only if `upgrade` allows it."""
    try:
        executor = MigrationExecutor(connection)
    except DatabaseError as error:
        name = connection.settings_dict["NAME"]
        raise CommandError(f"The database {name} cannot be opened: {error}") from None
    if upgrade or not executor.loader.applied_migrations:
        call_command("migrate", verbosity=0)
    elif executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise CommandError("The database is not up to date. Run `manage.py migrate` first.")
