"""Replay the stored history, and keep what it taught and how well the forecast did.

Workers do this from time to time. A forecast only reads the calibration that was last stored.
"""

import random
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, replace
from datetime import date, datetime, timedelta
from hashlib import sha256
from typing import Any, NamedTuple

from django.db.models import Exists, Max, OuterRef, Q, QuerySet
from django.utils import timezone

from network.models import DailySales, Reading, Station, Tank
from planning.clock import to_datetime
from planning.datatypes.outlook import TimedValue
from planning.forecasting.accuracy import TankName, accuracy_report
from planning.forecasting.holiday_effects import ALL_PRODUCTS
from planning.forecasting.inputs import TankHistory
from planning.forecasting.network_forecast import TankToForecast, read_histories, read_parameters
from planning.forecasting.replay import ReplayedDay, ReplayedTank, replay
from planning.models import ForecastReplay, ForecastSettings
from solver.models import Run
from solver.worker.liveness import cluster_is_closing

REPLAY_DAYS = 800  # two years and the weeks before them, so that each holiday is seen twice
# A large network is sampled. The work is counted in forecasts; ten readings cost as much as one.
_MIN_TANKS, _MAX_WORK, _READINGS_PER_FORECAST = 30, 30_000, 10
# After new history, the next replay waits this many times as long as the last one took.
_REST_FACTOR, _MIN_REST, _MAX_AGE = 300, timedelta(minutes=2), timedelta(days=1)
_MAX_REPLAY_TIME = timedelta(minutes=30)  # after which its worker is taken for dead


class NetworkReplay(NamedTuple):
    days: list[ReplayedDay]
    names: list[TankName]  # of the replayed tanks
    report: dict[str, Any]


class _WorkerStoppingError(Exception):
    pass


def replay_network(
    *, all_tanks: bool = False, on_day: Callable[[date], None] = lambda day: None
) -> NetworkReplay:
    """Replay the history of a sample of the tanks, or of all, and store the result."""
    now, started, settings = timezone.localtime(), time.thread_time(), ForecastSettings.load()
    basis, subjects = _basis(settings), read_parameters(now, _tanks_with_history(), date.min)
    chosen = list(_read(_in_sampling_order(subjects), now, all_tanks=all_tanks))
    tanks, zone = [tank for _, tank in chosen], timezone.get_current_timezone()
    days, calibration, _ = replay(tanks, date.min, now.date() - timedelta(1), zone, on_day)
    names = [name for name, _ in chosen]
    report = {
        "service_level": settings.service_level / 100,
        "tanks_with_history": len(subjects),
        "is_sample": len(tanks) < len(subjects),
        **accuracy_report(days, names),
        "correlation": calibration.correlation,
        "safety_factor": round(calibration.safety_factor(settings.service_level / 100), 3),
        "holiday_effects": calibration.holiday_effects.get(ALL_PRODUCTS, {}),
    }
    ForecastReplay(
        as_of=now,
        basis=basis,
        seconds=time.thread_time() - started,
        calibration=asdict(calibration),
        accuracy=report,
    ).save()
    return NetworkReplay(days, names, report)


def replay_if_due() -> None:
    """A worker's chore. One worker does it, and only while no run needs the processor."""
    now = timezone.now()
    if not is_replay_due(now) or Run.objects.active().exists():
        return
    ForecastReplay.objects.get_or_create()
    unclaimed = Q(claimed_at=None) | Q(claimed_at__lt=now - _MAX_REPLAY_TIME)
    if not ForecastReplay.objects.filter(unclaimed).update(claimed_at=now):
        return
    try:
        replay_network(on_day=_give_way)
    except _WorkerStoppingError:  # after any other error the claim stays, and delays the next try
        ForecastReplay.objects.update(claimed_at=None)


def is_replay_due(now: datetime) -> bool:
    changed_at = Tank.objects.aggregate(last=Max("history_changed_at"))["last"]
    stored = ForecastReplay.objects.defer("calibration", "accuracy").first()
    if stored is None or stored.as_of is None:
        return Reading.objects.exists() or DailySales.objects.exists()
    if stored.basis != _basis(ForecastSettings.load()) or now - stored.as_of >= _MAX_AGE:
        return True
    rest = max(_MIN_REST, timedelta(seconds=_REST_FACTOR * stored.seconds))
    return changed_at is not None and changed_at > stored.as_of and now - stored.as_of >= rest


def _give_way(day: date) -> None:
    while not cluster_is_closing.is_set():
        if not Run.objects.running().exists():
            return
        cluster_is_closing.wait(1)
    raise _WorkerStoppingError


def _basis(settings: ForecastSettings) -> str:
    """Return a digest of the settings that call for a new replay at once."""
    regions = Station.objects.order_by("holiday_region").values_list("holiday_region").distinct()
    chosen = (settings.holiday_region, list(regions), settings.safety_rule)
    return sha256(repr((chosen, float(settings.service_level))).encode()).hexdigest()


def _tanks_with_history() -> QuerySet[Tank]:
    """Return the tanks to judge. One that waits for a level may already have sales."""
    read, sold = (
        Exists(rows.objects.filter(tank=OuterRef("pk"))) for rows in (Reading, DailySales)
    )
    return Tank.objects.in_use().filter(read | sold, call_in=False)


def _in_sampling_order(subjects: list[TankToForecast]) -> list[TankToForecast]:
    """Shuffle the tanks so that any first few have each product and region in proportion.

    A tank's draw depends only on its codes, so the sample stays much the same from day to day.
    """
    groups = defaultdict(list)
    for subject in subjects:
        draw = random.Random(f"{subject.tank.station.code}/{subject.tank.code}").random()
        groups[subject.parameters.product, subject.parameters.holiday_region].append(
            (draw, subject)
        )
    ranked = [
        (rank / len(group), draw, subject)
        for group in groups.values()
        for rank, (draw, subject) in enumerate(sorted(group, key=lambda pair: pair[0]))
    ]
    return [subject for *_, subject in sorted(ranked, key=lambda entry: entry[:2])]


def _read(
    subjects: list[TankToForecast], now: datetime, *, all_tanks: bool
) -> Iterator[tuple[TankName, ReplayedTank]]:
    """Read the tanks' histories in this order, until there is enough to replay."""
    work = 0.0
    for count, (tank, parameters, policy, _) in enumerate(subjects):
        if not all_tanks and work >= _MAX_WORK and count >= _MIN_TANKS:
            return
        history = _last_years(tank, now)
        days_read = len({at.date() for at, _ in history.readings})
        work += max(days_read, len(history.sales)) + len(history.readings) / _READINGS_PER_FORECAST
        name = TankName(tank.station.code, tank.code, parameters.product)
        yield name, ReplayedTank(history, parameters, policy)


def _last_years(tank: Tank, now: datetime) -> TankHistory:
    """Read the end of a tank's history, however long ago that was."""
    read = tank.readings.filter(taken_at__lte=now).aggregate(last=Max("taken_at"))["last"]
    sold = tank.sales.filter(date__lt=now.date()).aggregate(last=Max("date"))["last"]
    end = max((at for at in (read, sold and to_datetime(sold)) if at), default=now)
    [(_, history)] = read_histories({tank.pk}, end, REPLAY_DAYS)
    start = end - timedelta(REPLAY_DAYS)
    readings = [(at, level) for at, level in history.readings if start <= at <= now]
    sales = {day: sold for day, sold in history.sales.items() if day < now.date()}
    return replace(history, readings=_hourly(readings), sales=sales)


def _hourly(readings: Sequence[TimedValue]) -> list[TimedValue]:
    """Keep the first reading of each hour. More would only slow a replay of whole days."""
    latest_first = sorted(readings, key=lambda reading: reading[0], reverse=True)
    return list({at.timestamp() // 3600: (at, level) for at, level in latest_first}.values())
