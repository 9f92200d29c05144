"""Print how long the phone order's form takes to offer trucks, on the demo's plan in force."""

import argparse
import random
import statistics
import time
from datetime import timedelta

from benchmarks.site import throwaway_site
from benchmarks.table import Column, Table

_QUANTITIES = 4000, 6000, 8000, 12000
_FARM_QUANTITY = 1500


def measure(orders: int) -> None:
    from django.contrib.auth.models import User
    from django.test import Client
    from django.utils import timezone

    from network.models import Tank
    from planning.models import Plan
    from planning.plans.approval import approve_plan
    from planning.replan.pipeline import start_run
    from planning.scenarios.demo import load_demo
    from solver.engine import Options
    from solver.tasks import execute_run

    load_demo(timezone.now())
    execute_run(start_run(Options(method="search", time_limit=10, threads=1)).pk)
    approve_plan(Plan.objects.get())
    client = Client(HTTP_HOST="localhost")
    client.force_login(User.objects.create_superuser("admin"))
    url, tanks = "/admin/planning/order/phone/", list(Tank.objects.order_by("pk"))
    client.get(url)  # which loads the templates
    tomorrow = timezone.localdate() + timedelta(1)
    times = [Column(title, 0, ".2f") for title in ("Median, CPU s", "Slowest, CPU s")]
    table = Table([Column("Wanted", 16), Column("Orders", 0), Column("With offers", 0), *times])
    table.print_head()
    windows = {"tomorrow morning": {"day": tomorrow, "hours": "morning"}, "any day": {}}
    for name, when in windows.items():
        rng, seconds, offered = random.Random(0), [], 0
        for tank in rng.choices(tanks, k=orders):
            suitable = [each for each in _QUANTITIES if each <= tank.capacity / 2]
            quantity = _FARM_QUANTITY if tank.call_in else rng.choice(suitable or _QUANTITIES[:1])
            started = time.process_time()
            page = client.post(url, {"tank": tank.pk, "quantity": quantity, **when})
            seconds.append(time.process_time() - started)
            offered += b'name="offer"' in page.content
        table.print_row([name, orders, offered, statistics.median(seconds), max(seconds)])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.offers", description=__doc__)
    parser.add_argument("--orders", type=int, default=30, help="for each row; default: 30")
    flags = parser.parse_args()
    with throwaway_site():
        measure(flags.orders)


if __name__ == "__main__":
    main()
