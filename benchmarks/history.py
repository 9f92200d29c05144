"""Print how long a large network's history takes to store, to list and to forecast from.

With --storage, print the size of a year of hourly readings in SQLite, before and after thinning.
"""

import argparse
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from benchmarks.large_network import load_large_network
from benchmarks.site import throwaway_site
from benchmarks.table import Column, Table

_DAYS = 56
_PAGES = (
    "/admin/network/reading/",
    "/admin/network/reading/?q=S007+T1",
    "/api/v1/readings/",
    "/api/v1/readings/?station=S007&tank=T1",
)


def measure(stations: int, readings_a_day: int) -> None:
    from django.contrib.auth.models import User
    from django.test import Client
    from django.utils import timezone

    from network.history import save_history
    from network.models import Reading, Tank
    from planning.forecasting.network_forecast import current_outlooks
    from planning.scenarios.loader import load_scenario
    from solver.engine import demo_scenario

    load_scenario(scenario := demo_scenario(stations))
    client = Client(HTTP_HOST="localhost")
    client.force_login(User.objects.create_superuser("admin"))
    now, tanks = timezone.now(), list(Tank.objects.select_related("station"))
    ages = [step / readings_a_day for step in range(1, _DAYS * readings_a_day)]
    rows = [
        Reading(tank_id=tank.pk, taken_at=now - timedelta(age), level=tank.capacity * (age % 6) / 6)
        for tank in tanks
        for age in ages
    ]
    latest = [
        {"station": tank.station.code, "tank": tank.code, "taken_at": now, "level": 1}
        for tank in tanks
    ]
    print(f"{len(tanks):,} tanks, {len(rows):,} readings.\n")
    table = Table([Column("Step", 45), Column("CPU seconds", 5, ".2f")])
    table.print_head()

    def timed(step: str, do: Callable[[], object]) -> None:
        started = time.process_time()
        if getattr(answer := do(), "status_code", 200) >= 300:
            raise SystemExit(f"{step}: {answer}")
        table.print_row([step, time.process_time() - started])

    timed("Store the readings", lambda: save_history(rows))
    rows.clear()
    timed("POST one for each tank", lambda: client.post(_PAGES[2], latest, "application/json"))
    timed("Forecast for a plan", lambda: current_outlooks(now, 7))
    for when in ("all new", "again"):
        timed(f"List the outlooks, {when}", lambda: client.get("/api/v1/outlooks/"))
    for page in _PAGES:
        timed(page, lambda page=page: client.get(page))
    timed("Load the scenario again", lambda: load_scenario(scenario, replace=True))


def measure_storage(stations: int) -> None:
    from django.db import connection
    from django.utils import timezone

    from network.history import save_history
    from network.models import Reading, Tank
    from planning.models import NightlySettings
    from planning.nightly.thinning import thin_readings

    load_large_network(stations, days=365)
    table = Table(
        [Column("A year of readings", 36), Column("Rows", 10, ","), Column("MB", 7, ".1f")]
    )

    def print_size(step: str) -> None:
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT sum(pgsize) FROM dbstat"
                " WHERE name IN (SELECT name FROM sqlite_master WHERE tbl_name = %s)",
                [Reading._meta.db_table],
            )
            table.print_row([step, Reading.objects.count(), cursor.fetchone()[0] / 1e6])

    def thin() -> float:
        thin_readings()
        connection.close()
        return time.thread_time()

    table.print_head()
    print_size("As stored")
    days, tank, waits = NightlySettings.load().thin_after_days or 0, Tank.objects.all()[0], []
    with ThreadPoolExecutor() as pool:
        thinning = pool.submit(thin)
        while not thinning.done():
            started = time.monotonic()
            save_history([Reading(tank=tank, taken_at=timezone.now(), level=1)])
            waits.append(time.monotonic() - started)
            time.sleep(0.1)
    print_size(f"Thinned after {days} days")
    Reading.objects.filter(taken_at__gte=timezone.now() - timedelta(days + 1)).delete()
    print_size(f"The {364 - days} thinned days alone")
    print(
        f"\nThinning took {thinning.result():.1f} CPU seconds. The slowest of the {len(waits)}"
        f" readings that were stored meanwhile took {max(waits):.2f} s."
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.history", description=__doc__)
    parser.add_argument("--stations", type=int, default=1000, help="default: 1000")
    parser.add_argument("--readings-a-day", type=int, default=8, help="default: 8")
    parser.add_argument("--storage", action="store_true", help="measure thinning instead")
    flags = parser.parse_args()
    with throwaway_site():
        if flags.storage:
            measure_storage(flags.stations)
        else:
            measure(flags.stations, flags.readings_a_day)


if __name__ == "__main__":
    main()
