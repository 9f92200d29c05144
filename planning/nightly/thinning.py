"""A worker's chore: delete the old readings that nothing needs, a tank at a time.

It bypasses `network.history`: no forecast changes, so none is to be made again, and nothing logged.
"""

import logging
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta

import numpy as np
from django.db import IntegrityError
from django.db.models import Min, Q
from django.utils import timezone

from core.bulk import batches
from network.locks import history_transaction
from network.models import Delivery, Reading, Tank
from network.models.history import start_of_date
from network.tickets import SharedTicket
from planning.models import NightlySettings, ThinningProgress
from planning.nightly.kept_readings import kept_readings
from solver.models import Run
from solver.worker.liveness import cluster_is_closing, is_senior_worker

logger = logging.getLogger(__name__)

_FIRST_DAY = date(1899, 12, 1)  # before any reading
_VISIT_EVERY = timedelta(days=1)
_COMMIT_DELAY = timedelta(hours=1)  # a reading is stamped before its transaction commits
_READ_AT_ONCE = timedelta(days=90)
_CONTEXT = timedelta(days=2)  # of readings on each side, which show a standstill or a spike whole
_DELETED_AT_ONCE = 300
_REST_FACTOR = 3  # so that other writers find SQLite's lock free most of the time

_Dates = tuple[date, date]  # from the first, up to but without the second


def thin_readings() -> None:
    """Visit the tanks that are due. It gives way to runs, and goes on at its next call."""
    if (days := NightlySettings.load().thin_after_days) is None or _must_give_way():
        return
    now, deleted = timezone.now(), 0
    cutoff = timezone.localdate(now) - timedelta(days)
    visited = ThinningProgress.objects.filter(checked_at__gt=now - _VISIT_EVERY)
    due = Tank.objects.exclude(pk__in=visited.values("tank"))
    progress = ThinningProgress.objects.filter(tank__in=due)
    tanks, done = list(due), dict(progress.values_list("tank", "before"))
    late = _late_dates(done, progress.aggregate(since=Min("checked_at"))["since"])
    for tank in tanks:
        # A first visit takes hours, and a planner may think better of it meanwhile.
        if _must_give_way() or NightlySettings.load().thin_after_days != days:
            break
        if not tank.capacity:  # nothing then tells a large change from a small one
            _record(tank, _FIRST_DAY, now)
            continue
        periods = [(done.get(tank.pk, _FIRST_DAY), cutoff)]
        if dates := late.get(tank.pk):
            periods.append((dates[0], min(dates[1], cutoff)))
        deleted += sum(_thin(tank, *part) for dates in periods for part in _parts(tank, *dates))
        _record(tank, cutoff, now)
    if deleted:
        logger.info("Thinned the readings before %s: %s deleted", cutoff, f"{deleted:,}")


def _must_give_way() -> bool:
    return cluster_is_closing.is_set() or not is_senior_worker() or Run.objects.running().exists()


def _late_dates(done: dict[int, date], since: datetime | None) -> dict[int, _Dates]:
    """Return, by tank, the thinned dates for which readings have been stored since a moment."""
    if since is None:
        return {}
    ends = {tank: start_of_date(before) for tank, before in done.items()}
    # No other filter, or the database might go through all old readings in place of the new ones.
    stored = Reading.objects.filter(updated_at__gte=since - _COMMIT_DELAY)
    spans: dict[int, tuple[datetime, datetime]] = {}
    for tank, at in stored.values_list("tank", "taken_at").iterator():
        if tank in ends and at < ends[tank]:
            first, last = spans.get(tank, (at, at))
            spans[tank] = min(first, at), max(last, at)
    return {
        tank: (timezone.localdate(first), timezone.localdate(last) + timedelta(1))
        for tank, (first, last) in spans.items()
    }


def _parts(tank: Tank, since: date, before: date) -> Iterator[_Dates]:
    """Split the dates into parts that fit in memory, leaving out those without readings."""
    times = tank.readings.order_by("taken_at").values_list("taken_at", flat=True)
    times = times.filter(taken_at__lt=start_of_date(before))
    while first := times.filter(taken_at__gte=start_of_date(since)).first():
        since = min(timezone.localdate(first) + _READ_AT_ONCE, before)
        yield timezone.localdate(first), since


def _thin(tank: Tank, since: date, before: date) -> int:
    """Thin a tank's readings of these dates, and return how many were deleted."""
    read_at, first = timezone.now(), since - _CONTEXT
    days = range((before + _CONTEXT - first).days + 1)
    midnights = [start_of_date(first + timedelta(day)) for day in days]
    around = tank.readings.filter(taken_at__gte=midnights[0], taken_at__lt=midnights[-1])
    rows = list(around.order_by("taken_at").values_list("pk", "taken_at", "level"))
    at = np.array([taken_at.timestamp() for _, taken_at, _ in rows])
    level = np.array([level for *_, level in rows])
    day = np.searchsorted([midnight.timestamp() for midnight in midnights], at, "right") - 1
    deliveries = _delivery_periods(tank, midnights[0], midnights[-1])
    is_spare = ~kept_readings(at, level, day, tank.capacity, deliveries)
    is_spare &= (day >= _CONTEXT.days) & (day < (before - first).days)
    spare, deleted = [rows[index][0] for index in is_spare.nonzero()[0].tolist()], 0
    for batch in batches(spare, _DELETED_AT_ONCE):
        started = time.monotonic()
        with history_transaction():
            uncorrected = Reading.objects.filter(pk__in=batch).exclude(updated_at__gt=read_at)
            deleted += uncorrected.delete()[0]
        time.sleep(min(_REST_FACTOR * (time.monotonic() - started), 1))
    return deleted


def _delivery_periods(tank: Tank, start: datetime, end: datetime) -> list[tuple[float, float]]:
    """Return when fuel went in. A ticket for several tanks is shared by the readings of each."""
    twins = Tank.objects.filter(station=tank.station_id, product=tank.product_id)
    deliveries = Delivery.objects.filter(tank__in=twins, delivered_at__range=(start, end))
    rows = deliveries.filter(Q(tank=tank, time_unknown=False) | Q(shared=True))
    periods = (
        SharedTicket(row.delivered_at, row.time_unknown, row.quantity).period
        if row.shared
        else (row.delivered_at, row.delivered_at)
        for row in rows
    )
    return [(first.timestamp(), last.timestamp()) for first, last in periods]


def _record(tank: Tank, before: date, checked_at: datetime) -> None:
    with suppress(IntegrityError), history_transaction():  # the tank may have been deleted
        ThinningProgress(tank=tank, before=before, checked_at=checked_at).save()
