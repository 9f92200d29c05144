"""Keep the stored outlooks up to date, for the lists that show them. Plans work out their own."""

from dataclasses import replace
from datetime import datetime, timedelta
from hashlib import sha256
from math import floor, log10

import numpy as np
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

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
from planning.forecasting.tank_forecast import forecast_tank
from planning.models import PlanningSettings, TankOutlook

_LIFETIME = timedelta(minutes=10)
_MAX_FLAGGED = 50
_QUANTITIES = ("level", "level_error", "demand", "demand_error", "usual_demand", "safety_stock")
_OTHER_FIELDS = ("urgency", "deliver_by", "runs_out_at", "known_at", "gauge", "days_of_history")


def present_moment() -> datetime:
    """Return the local time, or the first midnight of a network that is planned as entered."""
    return timezone.localtime() if is_live() else to_datetime(Network.load().first_day)


def compute_outlooks(tanks: QuerySet[Tank]) -> tuple[datetime, dict[Tank, Outlook]]:
    """Return the present moment and these tanks' full outlooks, without storing them."""
    now, forecast = present_moment(), forecast_all if is_live() else _as_entered
    return now, forecast(tanks_to_forecast(now, tanks), now, PlanningSettings.load().days)


def refresh_outlooks(only: Tank | QuerySet[Tank] | None = None) -> None:
    """Recompute the stored outlooks that are old, or whose tank, history or settings changed."""
    live, days = is_live(), PlanningSettings.load().days
    now = present_moment()
    if (unwanted := TankOutlook.objects.exclude(tank__in=Tank.objects.managed())).exists():
        unwanted.delete()
    fresh = TankOutlook.objects.filter(as_of__range=(now - _LIFETIME, now))
    stored = set(fresh.values_list("tank_id", "basis"))
    subjects = tanks_to_forecast(
        now, Tank.objects.filter(pk=only.pk) if isinstance(only, Tank) else only
    )
    bases = {subject.tank: _digest(subject, live, days) for subject in subjects}
    due = [s for s in subjects if (s.tank.pk, bases[s.tank]) not in stored]
    if not due:
        return
    outlooks = forecast_all(due, now, days) if live else _as_entered(due, now, days)
    rows = [_row(tank, outlook, now, bases[tank]) for tank, outlook in outlooks.items()]
    with transaction.atomic():
        still_there = set(Tank.objects.values_list("pk", flat=True))
        TankOutlook.objects.bulk_create(
            [row for row in rows if row.pk in still_there],
            update_conflicts=True,
            unique_fields=["tank"],
            update_fields=[
                *(*_QUANTITIES, *_OTHER_FIELDS),
                *("flagged_readings", "hourly_sales", "as_of", "basis"),
            ],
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


def _digest(subject: TankToForecast, live: bool, days: int) -> str:
    inputs = (subject.parameters, subject.policy, subject.tank.history_changed_at, live, days)
    return sha256(
        repr((inputs, subject.calibration.digest, timezone.localdate())).encode()
    ).hexdigest()


def _row(tank: Tank, outlook: Outlook, now: datetime, basis: str) -> TankOutlook:
    flagged = [
        {"taken_at": timezone.localtime(at).isoformat(), "level": level, "flag": flag}
        for at, level, flag in outlook.flagged[::-1][:_MAX_FLAGGED]
    ]
    decimals = min(max(0, 3 - floor(log10(tank.capacity))), 9)  # whole litres, but parts of a tonne
    fields = {name: np.round(getattr(outlook, name), decimals).tolist() for name in _QUANTITIES}
    fields |= {name: getattr(outlook, name) for name in _OTHER_FIELDS}
    fields["hourly_sales"] = outlook.hourly_sales and np.round(outlook.hourly_sales, 4).tolist()
    return TankOutlook(tank=tank, as_of=now, basis=basis, flagged_readings=flagged, **fields)
