"""The entry point of every command."""

import os
import signal
import sys

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, load_command_class

# These work on files alone. Without the site they start faster and create no data directory.
_FILE_COMMANDS = ("compile_solver", "generate", "solve")


def main() -> None:
    try:
        _execute()
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


def _execute() -> None:
    command = sys.argv[1] if len(sys.argv) > 1 else None
    if command in _FILE_COMMANDS:
        settings.configure()
        load_command_class("solver", command).run_from_argv(sys.argv)
    else:
        os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fuelirp_site.settings")
        execute_from_command_line(sys.argv)
