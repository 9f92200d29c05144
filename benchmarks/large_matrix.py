"""Print what a network with a matrix of km and minutes costs, from the upload to a second run."""

import argparse
import resource
import tempfile
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path

import django
import numpy as np
from django.conf import settings

from benchmarks.measuring import in_own_process, peak_memory
from benchmarks.site import DATABASES, throwaway_site
from core.arrays import Floats
from solver.engine import Options, demo_scenario

_KMH = 55
_MAX_MEMORY = 6 * 10**9  # of address space, for each step

Figures = dict[str, str]


def load_network(stations: int, source: str, folder: Path) -> None:
    """Load a demo of this size. Write its roads as files, or as a router's answers."""
    from django.utils import timezone

    from network.models import RoadSettings
    from network.roads.cache import Distances
    from network.roads.distances import position_of
    from network.roads.fetching import all_places
    from network.roads.geometry import straight_metres
    from planning.scenarios.loader import load_scenario

    load_scenario(demo_scenario(stations, start_date=timezone.localdate()))
    places = all_places()
    positions = [position for place in places if (position := position_of(place))]
    km = straight_metres(positions, positions) / 1000
    km *= np.random.default_rng(0).uniform(1.25, 1.35, km.shape)
    minutes = km / _KMH * 60
    if source == "files":
        codes = [place.code for place in places]
        _write_square(folder / "km.csv", codes, km.round(2))
        _write_square(folder / "minutes.csv", codes, minutes.round(1))
        return
    roads = RoadSettings(router_url="http://router.invalid", time_factor=1)  # it is never asked
    roads.save()
    cache, row_of = Distances(roads, positions), {p: i for i, p in enumerate(positions)}
    for block in cache.blocks(~cache.is_known):
        pairs = np.ix_(*([row_of[position] for position in side] for side in block))
        cache.add(block, np.dstack([km[pairs] * 1000, minutes[pairs] * 60]))


def _write_square(path: Path, codes: list[str], figures: Floats) -> None:
    with path.open("w") as file:
        print("", *codes, sep=",", file=file)
        for code, row in zip(codes, figures, strict=True):
            print(code, str(row.tolist())[1:-1].replace(" ", ""), sep=",", file=file)


def import_files(folder: Path) -> None:
    from django.core.management import call_command

    with (folder / "log").open("w") as log:
        call_command(
            "import_matrix", folder / "km.csv", minutes_file=folder / "minutes.csv", stdout=log
        )


def queue(seconds: float) -> None:
    from planning.replan.pipeline import start_run

    start_run(Options(time_limit=seconds))


def solve_and_store() -> None:
    from solver.choices import RunStatus
    from solver.models import Run
    from solver.tasks import execute_run

    runs = Run.objects.without_documents()
    execute_run(runs.latest("pk").pk)
    if (run := runs.latest("pk")).status != RunStatus.FINISHED:
        raise RuntimeError(f"{run} has {run.status}: {run.reason}")


def approve() -> None:
    from planning.models import Plan
    from planning.plans.approval import approve_plan

    approve_plan(Plan.objects.latest("pk"))


def _database_megabytes() -> float:
    from django.db import connection

    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_database_size(current_database())")
        else:
            cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        return float(cursor.fetchone()[0]) / 1e6


def _measure_step(step: Callable[[], None]) -> str:
    resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    django.setup()
    import_module(settings.ROOT_URLCONF)  # as a server has done before a request
    size, started = _database_megabytes(), time.perf_counter()
    step()
    seconds, growth = time.perf_counter() - started, _database_megabytes() - size
    return f"{seconds:.1f} s, {peak_memory():,.0f} MB, {growth:+.1f} MB"


def measure(database: str, stations: int, source: str, seconds: float) -> Figures:
    """Take each step in a process of its own, so that it has its own peak of memory."""
    with tempfile.TemporaryDirectory() as name, throwaway_site(database):
        folder = Path(name)
        in_own_process(_measure_step, partial(load_network, stations, source, folder))
        steps: dict[str, Callable[[], None]] = {
            **({"Import": partial(import_files, folder)} if source == "files" else {}),
            "Queue a run": partial(queue, seconds),
            f"Solve for {seconds:g} s, and store the plan": solve_and_store,
            "Approve it": approve,
            "Queue a second run": partial(queue, seconds),
        }
        return {title: in_own_process(_measure_step, step) for title, step in steps.items()}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.large_matrix", description=__doc__)
    parser.add_argument("--stations", type=int, nargs="+", default=[500, 5000])
    parser.add_argument("--databases", choices=DATABASES, nargs="+", default=DATABASES)
    parser.add_argument("--source", choices=["files", "router"], default="files")
    parser.add_argument("--time-limit", type=float, default=20, help="of the solver; default: 20")
    arguments = parser.parse_args()
    print("Each cell has the time, the peak memory, and the growth of the database.")
    for database in arguments.databases:
        columns = [
            in_own_process(measure, database, stations, arguments.source, arguments.time_limit)
            for stations in arguments.stations
        ]
        print(f"\n| {database} |", *(f"{count:,} stations |" for count in arguments.stations))
        print("|---|" + "--:|" * len(columns))
        for title in columns[0]:
            print(f"| {title} |", *(f"{column[title]} |" for column in columns), flush=True)


if __name__ == "__main__":
    main()
