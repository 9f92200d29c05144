"""Print how quickly a real server and worker answer, by database and by the network's size.

A dispatcher's steps are timed alone, each just after a reading for every tank. They are then
repeated with eight overviews open, while health checks and readings are timed.
"""

import argparse
import itertools
import json
import re
import subprocess
import sys
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any

from benchmarks.large_network import load_large_network, next_readings, plan_here
from benchmarks.measuring import in_own_process
from benchmarks.site import DATABASES, throwaway_site
from benchmarks.table import Column, Table
from solver.engine import Options

_OVERVIEWS = 8
_RELOAD_SECONDS = 1.0  # between an overview's answer and its next request
_PROBE_SECONDS = 0.2
_PATIENCE_SECONDS = 600
_FETCHED_ON_LOAD = re.compile(r'hx-get="([^"]+)" hx-trigger="load"')

_STEPS = ("Overview", "List of outlooks", "Dry run", "Edit", "Queuing a run", "Approval")
_ALL_TANKS = "Readings of all tanks"
_PROBES = ("/healthz", "One reading", _ALL_TANKS)


class RequestError(Exception):
    """The server refused a request, or did not answer."""


class Visitor:
    """Sends requests to the server, and keeps how long each kind took and how many failed."""

    def __init__(self, address: str, headers: dict[str, str]) -> None:
        self._address, self._headers = address, headers
        self.seconds: dict[str, list[float]] = defaultdict(list)
        self.failures: list[str] = []

    def send(self, path: str, body: Any = None) -> str:
        method, data = ("GET", None) if body is None else ("POST", json.dumps(body).encode())
        try:
            with closing(HTTPConnection(self._address, timeout=_PATIENCE_SECONDS)) as server:
                server.request(method, path, data, self._headers)
                answer = server.getresponse()
                text = answer.read().decode()
        except (OSError, HTTPException) as error:
            raise RequestError(f"{path}: {error!r}") from None
        if answer.status >= 300:
            raise RequestError(f"{path}: {answer.status} {text[:300]}")
        return text

    def open_overview(self) -> None:
        for path in _FETCHED_ON_LOAD.findall(self.send("/admin/")):
            self.send(path)

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        started = time.perf_counter()
        try:
            yield
        except RequestError as error:
            self.failures.append(str(error))
        else:
            self.seconds[name].append(time.perf_counter() - started)

    def slowest(self, name: str) -> float | None:
        return max(self.seconds[name], default=None)


def _dispatcher_steps(visitor: Visitor, options: Options) -> None:
    from django.db.models import Count

    from planning.models import Plan, Trip
    from solver.models import Run

    def step(name: str, request: Callable[[], object]) -> None:
        readings = next_readings()
        with visitor.timing(_ALL_TANKS):
            visitor.send("/api/v1/readings/", readings)
        with visitor.timing(name):
            request()

    def post(path: str, **body: Any) -> Callable[[], object]:
        return partial(visitor.send, f"/api/v1/{path}/", body)

    trips = Trip.objects.filter(route__plan=Plan.objects.in_force()).alias(size=Count("stops"))
    trip = trips.filter(size__gt=1).latest("route__date", "pk")
    removal, station = f"trips/{trip.pk}/remove-stop", trip.stops.latest("sequence").station
    step("Overview", visitor.open_overview)
    step("List of outlooks", partial(visitor.send, "/api/v1/outlooks/"))
    step("Dry run", post(removal, station=station, dry_run=True))
    step("Edit", post(removal, station=station))
    step("Queuing a run", post("runs", options=options.to_json_data()))
    _wait_until(lambda: not Run.objects.active().exists())
    step("Approval", post(f"plans/{Plan.objects.latest('pk').pk}/approve"))


@contextmanager
def _other_users(visitor: Visitor) -> Iterator[None]:
    """Keep overviews reloading, a monitor asking for health, and gauges posting readings."""
    readings, is_over = itertools.cycle(next_readings()), threading.Event()

    def post_a_reading() -> None:
        now = datetime.now(UTC).isoformat()
        visitor.send("/api/v1/readings/", next(readings) | {"taken_at": now})

    def repeat(name: str, request: Callable[[], object], pause: float) -> None:
        while not is_over.is_set():
            with visitor.timing(name):
                request()
            is_over.wait(pause)

    users = [
        *[("Overview", visitor.open_overview, _RELOAD_SECONDS)] * _OVERVIEWS,
        ("/healthz", partial(visitor.send, "/healthz"), _PROBE_SECONDS),
        ("One reading", post_a_reading, _PROBE_SECONDS),
    ]
    with ThreadPoolExecutor(len(users)) as pool:
        threads = [pool.submit(repeat, *user) for user in users]
        try:
            yield
        finally:
            is_over.set()
        for thread in threads:
            thread.result()


def _prepare(stations: int, days: int, options: Options) -> dict[str, str]:
    """Load the network, put a plan in force, and return the headers of a logged-in user."""
    from django.conf import settings
    from django.contrib.auth.models import User
    from django.test import Client

    from access.models import Token
    from planning.forecasting.network_replay import replay_network
    from planning.plans.approval import approve_plan

    load_large_network(stations, days)
    replay_network()  # which a new installation's worker would spend its first minutes on
    approve_plan(plan_here(options))
    browser, user = Client(), User.objects.create_superuser("admin")
    browser.force_login(user)
    session = browser.cookies[settings.SESSION_COOKIE_NAME]
    return {
        "Authorization": f"Bearer {Token.objects.issue(user)[1]}",
        "Cookie": f"{session.key}={session.value}",
        "Content-Type": "application/json",
    }


@contextmanager
def _running(*command: str) -> Iterator[subprocess.Popen[str]]:
    manage = [sys.executable, str(Path(__file__).parents[1] / "manage.py")]
    with subprocess.Popen([*manage, *command], stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("The worker did not do its work.")
        time.sleep(_PROBE_SECONDS)


def _peak_megabytes(pid: int | str) -> float | None:
    with suppress(FileNotFoundError):  # only Linux tells
        for line in Path(f"/proc/{pid}/status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                return int(line.split()[1]) / 2**10
    return None


def measure(database: str, stations: int, days: int, options: Options) -> dict[str, float | None]:
    """Return one column of the table, by the rows' titles. It needs a process of its own."""
    with throwaway_site(database):
        return _measure_site(_prepare(stations, days, options), options)


def _measure_site(headers: dict[str, str], options: Options) -> dict[str, float | None]:
    from solver.models import Worker

    with _running("serve", "--port", "0") as server, _running("qcluster"):
        address = next(server.stdout or iter(())).strip().rpartition("/")[2]
        warm_up, alone, busy = (Visitor(address, headers) for _ in range(3))
        _wait_until(Worker.objects.alive().exists)
        _dispatcher_steps(warm_up, options)  # loads code, and gives the worker its first outlooks
        _dispatcher_steps(alone, options)
        with _other_users(busy):
            _dispatcher_steps(busy, options)
        failures = warm_up.failures + alone.failures + busy.failures
        for failure in sorted(set(failures)):
            print(failure, file=sys.stderr)
        worker = Worker.objects.alive().get().name.rpartition(":")[2]
        return {
            **{f"{name}, s": alone.slowest(name) for name in (*_STEPS, _ALL_TANKS)},
            **{f"Busy: {name}, s": busy.slowest(name) for name in (*_PROBES, *_STEPS)},
            "Failed requests": len(failures),
            "Server's peak memory, MB": _peak_megabytes(server.pid),
            "Worker's peak memory, MB": _peak_megabytes(worker),
        }


def _size(text: str) -> tuple[int, int]:
    if not (match := re.fullmatch(r"([1-9][0-9]*)x([1-9][0-9]*)", text)):
        raise argparse.ArgumentTypeError(f"must be like 100x56, not {text!r}")
    return int(match[1]), int(match[2])


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks.responsiveness", description=__doc__
    )
    parser.add_argument(
        "--databases", nargs="+", choices=DATABASES, default=DATABASES, help="default: both"
    )
    parser.add_argument(
        "--sizes",
        nargs="+",
        type=_size,
        default=[(100, 56), (100, 560), (1000, 56)],
        metavar="STATIONSxDAYS",
        help="with the days of hourly readings; default: 100x56 100x560 1000x56",
    )
    parser.add_argument("--time-limit", type=float, default=5, help="of each run; default: 5")
    flags = parser.parse_args()
    options = Options(method="search", time_limit=flags.time_limit)
    for database in flags.databases:
        found = [in_own_process(measure, database, *size, options) for size in flags.sizes]
        titles = [f"{stations:,} stations, {days:,} days" for stations, days in flags.sizes]
        table = Table([Column(database, 30), *(Column(title, 0, ".2f") for title in titles)])
        table.print_head()
        for row in found[0]:
            style = ".2f" if row.endswith(", s") else ",.0f"
            figures = (column[row] for column in found)
            table.print_row([row, *(None if f is None else format(f, style) for f in figures)])
        print()


if __name__ == "__main__":
    main()
