"""The stored outlooks, which lists and pages show. A worker's chore keeps them fresh."""

import threading
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from hashlib import sha256
from itertools import islice
from math import floor, log10
from typing import Any

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from core.bulk import batches
from core.transactions import atomic_under
from network.locks import OUTLOOKS_LOCK
from network.models import Network, Tank
from planning.clock import to_datetime
from planning.datatypes.outlook import ForecastPolicy, Outlook
from planning.forecasting.inputs import EnteredStock, TankHistory
from planning.forecasting.network_forecast import (
    TankToForecast,
    forecast_all,
    is_live,
    tanks_to_forecast,
)
from planning.forecasting.stored_checkpoints import (
    MAX_FLAGGED,
    Forecast,
    checkpoint_basis,
    checkpoint_row,
    forecast_quickly,
)
from planning.forecasting.tank_forecast import forecast_tank
from planning.models import PlanningSettings, TankCheckpoint, TankOutlook

PROVISIONAL = "provisional"  # the basis of an outlook whose tank is still to be learnt again
_LIFETIME = timedelta(minutes=10)
_ROWS_AT_ONCE = 100  # in one transaction, for which SQLite's other writers wait
_QUANTITIES = ("level", "level_error", "demand_error")
_LISTS = ("demand", "usual_demand", "safety_stock")
_OTHER_FIELDS = ("urgency", "deliver_by", "runs_out_at", "known_at", "gauge", "days_of_history")

_refreshing_all = threading.Lock()  # so that requests that come together share the work


def present_moment() -> datetime:
    """Return the local time, or the first midnight of a network that is planned as entered."""
    return timezone.localtime() if is_live() else to_datetime(Network.load().first_day)


def compute_outlooks(tanks: QuerySet[Tank]) -> tuple[datetime, dict[Tank, Outlook]]:
    """Return the present moment and these tanks' full outlooks, without storing them."""
    now, forecast = present_moment(), forecast_all if is_live() else _as_entered
    return now, forecast(tanks_to_forecast(now, tanks), now, PlanningSettings.load().days)


def outdated_tanks() -> QuerySet[Tank]:
    """Return the managed tanks that have no stored outlook, or history that it lacks."""
    is_same = Q(outlook__history_changed_at=F("history_changed_at"))
    has_none = Q(outlook__isnull=False, outlook__history_changed_at=None, history_changed_at=None)
    return Tank.objects.managed().exclude(pk__in=Tank.objects.filter(is_same | has_none))


def refresh_outlooks(only: Tank | QuerySet[Tank] | None = None) -> None:
    """Bring up to date the stored outlooks that are old, or whose inputs have changed."""
    delete_unwanted()
    if only is None:
        with _refreshing_all:
            _refresh(None)
    else:
        _refresh(Tank.objects.filter(pk=only.pk) if isinstance(only, Tank) else only)


def _refresh(tanks: QuerySet[Tank] | None) -> None:
    now, days = present_moment(), PlanningSettings.load().days
    due = outdated_among(tanks_to_forecast(now, tanks), now, days, _LIFETIME)
    if is_live():
        store_forecasts(list(forecast_quickly(due, now, days)), now, days)
    else:
        store_forecasts(map(Forecast, due, _as_entered(due, now, days).values()), now, days)


def outdated_among(
    subjects: list[TankToForecast], now: datetime, days: int, max_age: timedelta
) -> list[TankToForecast]:
    fresh, live = TankOutlook.objects.filter(as_of__range=(now - max_age, now)), is_live()
    stored = {
        pk: (changed_at, basis)
        for tanks in batches([subject.tank.pk for subject in subjects])
        for pk, changed_at, basis in fresh.filter(pk__in=tanks).values_list(
            "pk", "history_changed_at", "basis"
        )
    }

    def is_fresh(subject: TankToForecast) -> bool:
        changed_at, basis = stored.get(subject.tank.pk, (None, None))
        is_read = basis is not None and changed_at == subject.tank.history_changed_at
        return is_read and basis == _basis(subject, live, now, days)

    return [subject for subject in subjects if not is_fresh(subject)]


def store_forecasts(forecasts: Iterable[Forecast], now: datetime, days: int) -> None:
    """Store these outlooks of `now`, and the checkpoints that were learnt for them."""
    live, left = is_live(), iter(forecasts)
    while some := list(islice(left, _ROWS_AT_ONCE)):
        outlooks = [
            _row(s.tank, outlook, now, PROVISIONAL if is_doubtful else _basis(s, live, now, days))
            for s, outlook, _, is_doubtful in some
        ]
        checkpoints = [checkpoint_row(s, learnt, now) for s, _, learnt, _ in some if learnt]
        tanks = Tank.objects.filter(pk__in=[row.pk for row in outlooks])
        with atomic_under(OUTLOOKS_LOCK):
            still_there = set(tanks.values_list("pk", flat=True))
            _upsert(TankOutlook, [row for row in outlooks if row.pk in still_there])
            _upsert(TankCheckpoint, [row for row in checkpoints if row.pk in still_there])


def delete_unwanted() -> None:
    """Delete what is stored of the tanks that are no longer forecast."""
    for model in (TankOutlook, TankCheckpoint):
        if (unwanted := model.objects.exclude(tank__in=Tank.objects.managed())).exists():
            with atomic_under(OUTLOOKS_LOCK):
                unwanted.delete()


def _upsert(model: Any, rows: Sequence[TankOutlook | TankCheckpoint]) -> None:
    fields = [field.name for field in model._meta.fields if not field.primary_key]
    model.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["tank"], update_fields=fields
    )


def _as_entered(subjects: list[TankToForecast], start: datetime, days: int) -> dict[Tank, Outlook]:
    """Forecast a network that is planned as entered: without history, events or margins."""
    outlooks, policy = {}, ForecastPolicy(service_level=None)
    for tank, parameters, *_ in subjects:
        plain = replace(
            parameters, stock=EnteredStock(start, tank.stock), events=(), holiday_region=""
        )
        outlooks[tank] = forecast_tank(TankHistory(), plain, policy, start, days)
    return outlooks


def _basis(subject: TankToForecast, live: bool, now: datetime, days: int) -> str:
    """Return a digest of what an outlook is made from, but the readings and the time of day."""
    closed_on, calibration = subject.parameters.closed_on, subject.calibration.digest
    inputs = checkpoint_basis(subject), closed_on, calibration, live, now.date(), days
    return sha256(repr(inputs).encode()).hexdigest()


def _row(tank: Tank, outlook: Outlook, now: datetime, basis: str) -> TankOutlook:
    flagged = [
        {"taken_at": timezone.localtime(at).isoformat(), "level": level, "flag": flag}
        for at, level, flag in outlook.flagged[::-1][:MAX_FLAGGED]
    ]
    decimals = min(max(0, 3 - floor(log10(tank.capacity))), 9)  # whole litres, but parts of a tonne
    fields = {name: getattr(outlook, name) for name in _OTHER_FIELDS}
    fields |= {name: round(float(getattr(outlook, name)), decimals) for name in _QUANTITIES}
    fields |= {name: [round(each, decimals) for each in getattr(outlook, name)] for name in _LISTS}
    return TankOutlook(
        tank_id=tank.pk,
        as_of=now,
        basis=basis,
        history_changed_at=tank.history_changed_at,
        flagged_readings=flagged,
        hourly_sales=outlook.hourly_sales and [round(each, 4) for each in outlook.hourly_sales],
        **fields,
    )
