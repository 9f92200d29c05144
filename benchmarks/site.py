"""A temporary installation for a benchmark, so that it cannot write to a real one."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import django
from django.core.management import call_command
from django.db import connections

DATABASES = ("sqlite", "postgresql")
_REPORT_AND_WAIT = "import json, os, sys; print(json.dumps(dict(os.environ))); sys.stdin.read()"


@contextmanager
def throwaway_site(database: str = "sqlite", **variables: str) -> Iterator[None]:
    """Set Django up on a new database, once in a process. Models can be imported only after this.

    Commands that this process starts use the same installation.
    """
    for name in list(os.environ):
        if name == "DATABASE_URL" or name.startswith(("FUELIRP_", "PG")):
            del os.environ[name]
    server = _postgresql_server() if database == "postgresql" else nullcontext({})
    with tempfile.TemporaryDirectory() as folder, server as address:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="fuelirp_site.settings",
            FUELIRP_DATA_DIR=folder,
            **address,
            **variables,
        )
        django.setup()
        call_command("migrate", verbosity=0)
        yield
        connections.close_all()


@contextmanager
def _postgresql_server() -> Iterator[dict[str, str]]:
    """Run a new server with Debian's pg_virtualenv, and yield the variables that lead to it."""
    if shutil.which("pg_virtualenv") is None:
        sys.exit("PostgreSQL is measured with pg_virtualenv, from Debian's package postgresql.")
    # pg_virtualenv turns fsync off, which no installation would.
    command = ["pg_virtualenv", "-t", "-o", "fsync=on", sys.executable, "-uc", _REPORT_AND_WAIT]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        report = next((line for line in server.stdout or () if line.startswith(b"{")), None)
        if report is None:
            sys.exit("pg_virtualenv did not start a server.")
        given = {name: text for name, text in json.loads(report).items() if name.startswith("PG")}
        try:
            yield {**given, "DATABASE_URL": "postgresql:///postgres"}
        finally:
            server.communicate()  # closes its input, at which it drops the server
