"""The entry point of every command."""

import os
import signal
import sys
from importlib.metadata import version
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, load_command_class
from django.db import OperationalError

from fuelirp_site.environment import prepare_data_dir

# These, by their app, work on files alone. Without the site they start faster, and create no
# data directory.
_FILE_COMMANDS = {
    "compile_solver": "solver",
    "generate": "solver",
    "reproduce": "solver",
    "simulate": "planning",
    "solve": "solver",
}


def main() -> None:
    try:
        _choose_numba_cache()
        _execute()
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except OperationalError as error:
        sys.exit(f"The database cannot be used: {error}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


def _choose_numba_cache() -> None:
    """Put Numba's cache in the data directory if neither the code nor the home is writable."""
    usual = (Path(__file__).parent, os.path.expanduser("~"))  # noqa: PTH111  (never raises)
    if "FUELIRP_DATA_DIR" in os.environ and not any(os.access(path, os.W_OK) for path in usual):
        os.environ.setdefault("NUMBA_CACHE_DIR", str(prepare_data_dir() / "compiled"))


def _execute() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else None
    if command in ("version", "--version"):  # Django would give its own
        print(version("fuelirp"))
    elif command in _FILE_COMMANDS:
        _run_without_site(_FILE_COMMANDS[command], command)
    elif command == "poll_gauges" and any(word.startswith("--post") for word in sys.argv):
        _run_without_site("network", command)
    else:
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fuelirp_site.settings")
        execute_from_command_line(sys.argv)


def _run_without_site(app: str, command: str) -> None:
    settings.configure()
    load_command_class(app, command).run_from_argv(sys.argv)
