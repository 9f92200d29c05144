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

from django.db.models import Exists, Max, OuterRef, Q
from django.utils import timezone

from core.bulk import batches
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
_TANKS_AT_ONCE = 5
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
    basis, last = _basis(settings), _last_day_of_history(now)
    end = to_datetime(last + timedelta(1))
    subjects = _with_history(end)
    chosen = list(_read(_in_sampling_order(subjects), end, all_tanks=all_tanks))
    tanks = [tank for _, tank in chosen]
    first = min((_first_day(tank.history, last) for tank in tanks), default=last)
    days, calibration, _ = replay(tanks, first, last, timezone.get_current_timezone(), on_day)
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


def _last_day_of_history(now: datetime) -> date:
    """Return yesterday, or the last day with a reading or with sales if that is earlier."""
    yesterday = now.date() - timedelta(1)
    read = Reading.objects.filter(taken_at__lte=now).aggregate(last=Max("taken_at"))["last"]
    sold = DailySales.objects.filter(date__lte=yesterday).aggregate(last=Max("date"))["last"]
    days = [day for day in (read and timezone.localdate(read), sold) if day]
    return min(yesterday, max(days, default=yesterday))


def _with_history(end: datetime) -> list[TankToForecast]:
    start, tank = end - timedelta(REPLAY_DAYS), OuterRef("pk")
    readings = Reading.objects.filter(tank=tank, taken_at__range=(start, end))
    sales = DailySales.objects.filter(tank=tank, date__range=(start.date(), end.date()))
    tanks = Tank.objects.in_use().filter(Exists(readings) | Exists(sales), call_in=False)
    return read_parameters(end, tanks, REPLAY_DAYS)  # sales can be judged without a level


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
    subjects: list[TankToForecast], end: datetime, *, all_tanks: bool
) -> Iterator[tuple[TankName, ReplayedTank]]:
    """Read the tanks' histories in this order, until there is enough to replay."""
    work, last = 0.0, end.date() - timedelta(1)
    for number, batch in enumerate(batches(subjects, _TANKS_AT_ONCE)):
        if not all_tanks and work >= _MAX_WORK and number * _TANKS_AT_ONCE >= _MIN_TANKS:
            return
        histories = dict(read_histories({s.tank.pk for s in batch}, end, REPLAY_DAYS))
        for subject in batch:
            tank, parameters = subject.tank, subject.parameters
            history = replace(histories[tank.pk], readings=_hourly(histories[tank.pk].readings))
            work += (last - _first_day(history, last)).days + 1
            work += len(history.readings) / _READINGS_PER_FORECAST
            name = TankName(tank.station.code, tank.code, parameters.product)
            yield name, ReplayedTank(history, parameters, subject.policy)


def _hourly(readings: Sequence[TimedValue]) -> list[TimedValue]:
    """Keep the first reading of each hour. More would only slow a replay of whole days."""
    latest_first = sorted(readings, key=lambda reading: reading[0], reverse=True)
    return list({at.timestamp() // 3600: (at, level) for at, level in latest_first}.values())


def _first_day(history: TankHistory, last: date) -> date:
    first_read = min((at for at, _ in history.readings), default=None)
    first = min([last, *history.sales, *([timezone.localdate(first_read)] if first_read else [])])
    return max(first, last - timedelta(REPLAY_DAYS))
