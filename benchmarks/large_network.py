"""Fill an empty installation with a live network of any size, with hourly readings."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.engine import Options, demo_scenario

if TYPE_CHECKING:  # models can be imported only once Django is set up
    from network.models import Tank
    from planning.models import Plan

_HOURLY_SALES = np.array(
    [*[1] * 5, 3, 9, 15, 16, 13, 12, 12, 13, 12, 12, 14, 17, 18, 14, 10, 7, 5, 3, 2]
)
_NOISE = 0.15  # of an hour's sales
_MAX_FILL = 0.95  # of the capacity
_MIN_DAYS_LEFT = 3  # of sales in each tank at the end, so that a plan needs no shortfall
_ROWS_AT_ONCE = 50_000


def load_large_network(stations: int, days: int = 56) -> None:
    """Load the demo's generator at this size, and give each tank a history up to an hour ago."""
    from django.db import connection
    from django.utils import timezone

    from network.history import save_history
    from network.models import Delivery, Reading, Tank
    from planning.scenarios.loader import load_scenario

    now = timezone.localtime()
    load_scenario(demo_scenario(stations, start_date=now.date()))
    hours = [now - timedelta(hours=age) for age in range(24 * days, 0, -1)]
    stamps = [connection.ops.adapt_datetimefield_value(hour) for hour in hours]
    deliveries: list[Delivery] = []

    def readings() -> Iterator[tuple[Any, ...]]:
        for tank in Tank.objects.all():
            levels, delivered = _history(tank, hours)
            deliveries.extend(
                Delivery(tank=tank, delivered_at=hours[i] - timedelta(minutes=20), quantity=size)
                for i, size in delivered.items()
            )
            yield from ((tank.pk, at, level, at) for at, level in zip(stamps, levels, strict=True))

    _insert_readings(readings(), Reading._meta.db_table)
    save_history(deliveries)
    if connection.vendor == "postgresql":  # as autovacuum would have done by now
        with connection.cursor() as cursor:
            cursor.execute("ANALYZE")


def _insert_readings(rows: Iterator[tuple[Any, ...]], table: str) -> None:
    """This is several times quicker than `save_history`, which compares each row first."""
    from django.db import connection, transaction

    columns = f"{table} (tank_id, taken_at, level, updated_at)"
    with transaction.atomic(), connection.cursor() as cursor:
        while batch := list(islice(rows, _ROWS_AT_ONCE)):
            if connection.vendor == "postgresql":
                with cursor.copy(f"COPY {columns} FROM STDIN") as copy:
                    for row in batch:
                        copy.write_row(row)
            else:
                cursor.executemany(f"INSERT INTO {columns} VALUES (%s, %s, %s, %s)", batch)


def _history(tank: "Tank", hours: list[datetime]) -> tuple[list[float], dict[int, float]]:
    """Return a level for each hour, and the deliveries by the hour that first shows them."""
    rng, week = np.random.default_rng(tank.pk), np.broadcast_to(tank.demand, 7)
    usual = week[[h.weekday() for h in hours]] * _HOURLY_SALES[[h.hour for h in hours]]
    sold = (usual / _HOURLY_SALES.sum() * rng.normal(1, _NOISE, len(hours)).clip(0)).cumsum()
    top = _MAX_FILL * tank.capacity
    load = round(max(top - _MIN_DAYS_LEFT * week.max(), 0.2 * top), -1)
    loads, used = np.divmod(sold + rng.uniform(0, load), load)
    return (top - used).round().tolist(), dict.fromkeys(
        (np.diff(loads).nonzero()[0] + 1).tolist(), load
    )


def next_readings() -> list[dict[str, Any]]:
    """Return a new reading for every tank, a little below its last, as the API takes them."""
    from django.db.models import OuterRef, Subquery
    from django.utils import timezone

    from network.models import Reading, Tank

    last = Reading.objects.filter(tank=OuterRef("pk")).order_by("-taken_at").values("level")[:1]
    rows = Tank.objects.values_list("station__code", "code", Subquery(last))
    now = timezone.now().isoformat()
    return [
        {"station": station, "tank": tank, "taken_at": now, "level": level - 5}
        for station, tank, level in rows
    ]


def plan_here(options: Options) -> "Plan":
    """Plan the network in this process, and return the proposal."""
    from planning.models import Plan
    from planning.replan.pipeline import start_run
    from solver.tasks import execute_run

    run = start_run(options)
    execute_run(run.pk)
    return Plan.objects.get(run=run)
