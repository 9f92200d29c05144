"""The worker's chore that keeps the stored outlooks and checkpoints fresh for all callers."""

import logging
from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import cache

from django.db import Error as DatabaseError
from django.db.models import Q, QuerySet
from django.utils import timezone

from core.bulk import batches
from core.timestamps import table_versions
from network.models import Network, Station, Tank, VehicleType
from planning.forecasting.network_forecast import TankToForecast, is_live, tanks_to_forecast
from planning.forecasting.stored_checkpoints import MAX_TO_LEARN, carry_forward, learn
from planning.forecasting.stored_outlooks import (
    PROVISIONAL,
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

logger = logging.getLogger(__name__)

_MAX_AGE = timedelta(minutes=5)  # of an outlook
_CHECK_ALL_AFTER = timedelta(minutes=1)
_LEARN_AGAIN_AFTER = timedelta(minutes=30)
_INPUTS = (Tank, Station, VehicleType, DemandEvent, Network, ForecastSettings, PlanningSettings)


class OutlookKeeper:
    """Remembers what it last saw, so that it reads all tanks only when any of them may differ."""

    def __init__(self) -> None:
        self._version: object = None
        self._checked_at = timezone.now()
        self._replayed_at = _last_replay()
        self._calibrated_at = self._checked_at - _LEARN_AGAIN_AFTER
        self._failed_at: dict[int, datetime] = {}  # by the id of a tank

    def update(self) -> None:
        now, live = timezone.localtime(), is_live()
        version = table_versions(_INPUTS), live, now.date()
        is_whole = version != self._version or abs(now - self._checked_at) > _CHECK_ALL_AFTER
        failed = [pk for pk, at in self._failed_at.items() if now - at < _LEARN_AGAIN_AFTER]
        tanks = Tank.objects.exclude(pk__in=failed)
        due = tanks.filter(Q(pk__in=outdated_tanks()) | Q(outlook__basis=PROVISIONAL))
        if live and (is_whole or due.exists()):
            self._update(tanks_to_forecast(now, tanks if is_whole else due), now)
        elif is_whole:
            refresh_outlooks()
        if is_whole:
            delete_unwanted()
            self._version, self._checked_at = version, now
        if live and not Run.objects.running().exists():
            self._learn_oldest_again(tanks)

    def _update(self, subjects: list[TankToForecast], now: datetime) -> None:
        """Store first what the checkpoints give, and then learn the tanks that need it."""
        days = PlanningSettings.load().days
        if not (due := outdated_among(subjects, now, days, _MAX_AGE)):
            return
        carried, unknown = carry_forward(due, now, days)
        store_forecasts(carried, now, days)
        doubtful = [forecast.subject for forecast in carried if forecast.is_doubtful]
        for some in batches([*unknown, *doubtful], MAX_TO_LEARN):
            if not cluster_is_closing.is_set():
                self._learn(some, now, days)

    def _learn_oldest_again(self, tanks: QuerySet[Tank]) -> None:
        """Learn some of the tanks whose checkpoint is old, or older than the calibration."""
        replayed_at, now = _last_replay(), timezone.localtime()
        if replayed_at != self._replayed_at:
            self._replayed_at, self._calibrated_at = replayed_at, now
        before = max(now - _LEARN_AGAIN_AFTER, min(now, self._calibrated_at))
        old = TankCheckpoint.objects.filter(made_at__lt=before, tank__in=tanks).order_by("made_at")
        if oldest := list(old.values_list("pk", flat=True)[:MAX_TO_LEARN]):
            subjects = tanks_to_forecast(now, Tank.objects.filter(pk__in=oldest))
            self._learn(subjects, now, PlanningSettings.load().days)

    def _learn(self, subjects: Sequence[TankToForecast], now: datetime, days: int) -> None:
        """Learn and store. A tank that meets an error is set aside, and holds up no other."""
        try:
            store_forecasts(list(learn(subjects, now, days)), now, days)
        except DatabaseError:
            raise
        except Exception:
            if len(subjects) == 1:
                logger.exception("Tank %s could not be forecast", subjects[0].tank)
                self._failed_at[subjects[0].tank.pk] = now
                return
            for subject in subjects:
                self._learn([subject], now, days)


@cache
def _keeper() -> OutlookKeeper:
    return OutlookKeeper()


def keep_outlooks() -> None:
    if is_senior_worker():
        _keeper().update()


def _last_replay() -> datetime | None:
    return ForecastReplay.objects.values_list("as_of", flat=True).first()
