"""The worker's chore that keeps the stored outlooks and checkpoints fresh for all callers."""

from datetime import datetime, timedelta

from django.db.models import Count, Max
from django.utils import timezone

from core.bulk import batches
from network.models import Network, Station, Tank, VehicleType
from planning.forecasting.network_forecast import TankToForecast, is_live, tanks_to_forecast
from planning.forecasting.stored_checkpoints import MAX_TO_LEARN, carry_forward, learn
from planning.forecasting.stored_outlooks import (
    delete_unwanted,
    outdated_among,
    outdated_tanks,
    refresh_outlooks,
    store_forecasts,
)
from planning.models import (
    DemandEvent,
    ForecastReplay,
    ForecastSettings,
    PlanningSettings,
    TankCheckpoint,
)
from solver.models import Run
from solver.worker.liveness import cluster_is_closing, is_senior_worker

_MAX_AGE = timedelta(minutes=5)  # of an outlook
_LEARN_AGAIN_AFTER = timedelta(minutes=30)
_INPUTS = (Tank, Station, VehicleType, DemandEvent, Network, ForecastSettings, PlanningSettings)


class OutlookKeeper:
    """Remembers what it last saw, so that it reads all tanks only when any of them may differ."""

    def __init__(self) -> None:
        self._version: object = None
        self._checked_at = timezone.now()

    def update(self) -> None:
        now, live = timezone.localtime(), is_live()
        version = _input_versions(), live, now.date()
        is_whole = version != self._version or abs(now - self._checked_at) > _MAX_AGE / 5
        if live and (is_whole or outdated_tanks().exists()):
            _update(tanks_to_forecast(now, None if is_whole else outdated_tanks()), now)
        elif is_whole:
            refresh_outlooks()
        if is_whole:
            delete_unwanted()
            self._version, self._checked_at = version, now
        if live and not Run.objects.running().exists():
            _learn_oldest_again()


_keeper = OutlookKeeper()


def keep_outlooks() -> None:
    if is_senior_worker():
        _keeper.update()


def _input_versions() -> list[object]:
    return [model.objects.aggregate(Max("updated_at"), Count("pk")) for model in _INPUTS]


def _update(subjects: list[TankToForecast], now: datetime) -> None:
    """Store first what the checkpoints give, and then learn the tanks for which that is unsure."""
    days = PlanningSettings.load().days
    if not (due := outdated_among(subjects, now, days, _MAX_AGE)):
        return
    sure, doubtful, unknown = carry_forward(due, now, days)
    store_forecasts([*sure, *doubtful], now, days)
    for some in batches([*unknown, *(each.subject for each in doubtful)], MAX_TO_LEARN):
        if not cluster_is_closing.is_set():
            store_forecasts(list(learn(some, now, days)), now, days)


def _learn_oldest_again() -> None:
    """Learn some of the tanks whose checkpoint is old, or older than the calibration."""
    now, days = timezone.localtime(), PlanningSettings.load().days
    calibrated = ForecastReplay.objects.filter(updated_at__lte=now).exclude(as_of=None)
    before = max([now - _LEARN_AGAIN_AFTER, *calibrated.values_list("updated_at", flat=True)])
    old = TankCheckpoint.objects.filter(made_at__lt=before).order_by("made_at")
    if tanks := list(old.values_list("pk", flat=True)[:MAX_TO_LEARN]):
        subjects = tanks_to_forecast(now, Tank.objects.filter(pk__in=tanks))
        store_forecasts(list(learn(subjects, now, days)), now, days)
