"""Real PostgreSQL and Redis servers, on loopback and in folders that are thrown away."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
import redis

from tests.processes import eventually


def lacking(what):
    """CI installs everything, so there a missing program is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class PostgreSql:
    def __init__(self, folder):
        debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))
        self.pg_ctl = shutil.which("pg_ctl") or (debian and debian[-1]) or lacking("PostgreSQL")
        self.folder, self.port = folder, free_port()
        self.user = "nobody" if os.geteuid() == 0 else None  # it refuses to run as root
        self.url = f"postgresql://test@127.0.0.1:{self.port}/postgres"

    def create(self):
        if self.user:
            shutil.chown(self.folder, self.user)
        self._control("init", "-o", "-U test -A trust -E UTF8 --no-locale --no-sync")

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k '' -c fsync=off"
        self._control("start", "-o", options, "-l", f"{self.folder}/log")

    def crash(self):
        self._control("stop", "-m", "immediate")

    def _control(self, *arguments):
        command = [self.pg_ctl, "--silent", "-D", f"{self.folder}/data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=True)


class Redis:
    def __init__(self, folder):
        self.program = shutil.which("redis-server") or lacking("Redis")
        self.folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def create(self):
        """It keeps nothing on disk."""

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen([self.program, *options], cwd=self.folder)
        eventually(self._answers)

    def crash(self):
        self.process.kill()
        self.process.wait()

    def _answers(self):
        assert self.process.poll() is None
        try:
            return redis.from_url(self.url).ping()
        except redis.ConnectionError:
            return False


@contextmanager
def running(kind):
    with tempfile.TemporaryDirectory(prefix="fuelirp-server-") as folder:
        server = kind(folder)
        server.create()
        server.start()
        try:
            yield server
        finally:
            server.crash()
