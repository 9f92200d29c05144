"""`manage.py up` as real processes: web server, cluster and worker."""

import base64
import json
import os
import re
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from django.core.management import CommandError

from tests.processes import CHECKOUT, PATIENCE_SECONDS, eventually, is_gone, pid_in

MANAGE = CHECKOUT / "manage.py"
ZONE_AT_NOON = f"Etc/GMT{time.gmtime().tm_hour - 12:+}"  # so that no night adds a run


class Site:
    def __init__(self, folder):
        self.data_dir, self.log = folder / "data", folder / "log"

    @contextmanager
    def up(self):
        environment = os.environ | {"FUELIRP_DATA_DIR": str(self.data_dir), "PORT": "0"}
        environment["FUELIRP_TIME_ZONE"] = ZONE_AT_NOON
        del environment["DJANGO_SETTINGS_MODULE"]
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [sys.executable, MANAGE, "up", "--demo"], env=environment, stdout=log, stderr=log
            )
        try:
            self.url = self.says(r"Admin: (\S+)/admin/")
            yield
        finally:
            self.process.kill()  # its cluster notices, and stops
            self.process.wait()

    def says(self, pattern):
        def find():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())

        return eventually(find)[1]

    def call(self, path, body=None):
        credentials = base64.b64encode(f"admin:{self.password}".encode()).decode()
        headers = {"Authorization": f"Basic {credentials}", "Content-Type": "application/json"}
        request = Request(self.url + path, json.dumps(body).encode() if body else None, headers)
        with build_opener(ProxyHandler({})).open(request) as response:
            return json.load(response)

    def run_once(self, run, condition):
        """Wait until a run's row meets a condition in SQL, and return its worker's process id."""
        query = f"SELECT worker FROM solver_run WHERE id = {run} AND {condition}"
        with closing(sqlite3.connect(self.data_dir / "fuelirp.sqlite3")) as database:
            [worker] = eventually(lambda: database.execute(query).fetchone())
        return pid_in(worker)

    def end(self, number):
        self.process.send_signal(number)
        assert self.process.wait(PATIENCE_SECONDS) == 0


@pytest.mark.slow
def test_from_an_empty_folder_to_a_plan_and_through_a_crash_and_a_restart(tmp_path):
    site = Site(tmp_path)
    has_a_cost = "json_extract(progress, '$.cost') IS NOT NULL"
    long_run = {"options": {"method": "search", "time_limit": 600, "threads": 1}}
    with site.up():
        site.password = site.says(r"Password: (\S+)")
        document = site.call(site.says(r"curl -u admin http://[^/]+(\S+)"))
        assert (document["scenario"], document["shortfalls"]) == ("Demo network", [])
        assert site.call("/healthz") == {"database": True, "worker": True}

        doomed = site.call("/api/v1/runs/", long_run)["id"]
        os.kill(site.run_once(doomed, "status = 'running'"), signal.SIGKILL)
        site.run_once(doomed, "status = 'errored'")

        interrupted = site.call("/api/v1/runs/", long_run)["id"]
        worker = site.run_once(interrupted, has_a_cost)
        site.end(signal.SIGINT)
        assert is_gone(worker)

    with site.up():
        site.says("(FuelIRP is running)")
        assert "Password" not in site.log.read_text()
        runs = site.call("/api/v1/runs/")["results"]
        assert [(run["status"], run["plan"]) for run in runs] == [
            ("finished", 2),
            ("errored", None),
            ("finished", 1),
        ]
        site.end(signal.SIGTERM)


def test_a_busy_port_is_refused_with_the_remedy(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(CommandError, match=f"port {port}: it is in use. Choose another"):
            command("up", "--port", port)
