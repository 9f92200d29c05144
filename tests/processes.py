"""FuelIRP's commands as real processes, on the database and the clock of the test."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from django.db import connection

CHECKOUT = Path(__file__).parents[1]
PATIENCE_SECONDS = 300  # enough to compile the solver


def eventually(find):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def shared_with_the_test(clock):
    """Variables for `tests.process_settings`."""
    return {
        "DJANGO_SETTINGS_MODULE": "tests.process_settings",
        "TEST_DATABASE": json.dumps(connection.settings_dict, default=str),
        "TEST_CLOCK": str(clock.path),
    }


class Process:
    """In a process group of its own, with its output in a file."""

    def __init__(self, arguments, variables, log):
        self.log = log
        with log.open("w") as output:
            self.popen = subprocess.Popen(
                [sys.executable, "-m", "fuelirp_site", *arguments],
                cwd=CHECKOUT,
                env=os.environ | variables,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )

    def says(self, pattern):
        def find():
            assert self.popen.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())

        return eventually(find)

    def kill_all(self):
        with suppress(ProcessLookupError):
            os.killpg(self.popen.pid, signal.SIGKILL)
        self.popen.wait()

    def stop(self):
        self.popen.terminate()
        return self.popen.wait(PATIENCE_SECONDS)


def is_gone(pid):
    """An orphan that has ended can stay a zombie, as in a container."""
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] in ("", "Z")


def pid_in(worker_name):
    return int(worker_name.rpartition(":")[2])
