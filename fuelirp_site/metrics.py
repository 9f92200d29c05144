"""Prometheus metrics. They are read from the database, so every web process gives the same."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta

import numpy as np
from django.db.models import Count, Min
from django.http import HttpResponse
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from rest_framework.request import Request

from network.api.spreadsheets import FileView
from network.choices import GaugeState
from network.models import Gauge
from planning.choices import AlertStatus
from planning.models import Alert, Night, NightlySettings
from solver.choices import ACTIVE, RunStatus
from solver.models import Run, Worker

_RECENT = timedelta(hours=24)
_QUANTILES = (0.5, 0.9, 1.0)


@extend_schema(exclude=True)
class MetricsView(FileView):  # Accept names Prometheus's formats; only errors are rendered, as JSON
    needed_permission = "solver.view_run"

    def get(self, request: Request) -> HttpResponse:
        return HttpResponse(
            generate_latest(_SiteCollector()), content_type=CONTENT_TYPE_PLAIN_0_0_4
        )


class _SiteCollector(Collector):
    def collect(self) -> Iterator[Metric]:
        now = timezone.now()
        yield from _queue(now)
        yield from _recent_runs(now)
        yield from _nights(now)
        yield _tank_gauges()


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"fuelirp_{name}", meaning, value)


def _queue(now: datetime) -> Iterator[Metric]:
    queue = Run.objects.filter(status=RunStatus.QUEUED).aggregate(
        depth=Count("pk"), since=Min("created_at")
    )
    wait = (now - (queue["since"] or now)).total_seconds()
    yield _gauge("queue_depth", "Runs that wait for a worker.", queue["depth"])
    yield _gauge("queue_wait_seconds", "How long the oldest of them has waited.", wait)
    yield _gauge("runs_running", "Runs being solved.", Run.objects.running().count())
    yield _gauge("workers", "Workers that are alive.", Worker.objects.alive().count())


def _recent_runs(now: datetime) -> Iterator[Metric]:
    """Yield figures for the last 24 hours. Counters would fall when old runs are pruned."""
    recent = Run.objects.filter(ended_at__gte=now - _RECENT).only(
        "status", "started_at", "ended_at"
    )
    counts = Counter(run.status for run in recent)
    ended = GaugeMetricFamily(
        "fuelirp_runs_ended", "Runs that ended in the last 24 hours.", labels=["status"]
    )
    for status in RunStatus.values:
        if status not in ACTIVE:
            ended.add_metric([status], counts[status])
    yield ended
    # Only a summary may have quantiles. It has no sum or count, which must never fall.
    name = "fuelirp_run_duration_seconds"
    durations = Metric(
        name, "How long the runs took that finished in the last 24 hours.", "summary"
    )
    if seconds := [run.seconds or 0 for run in recent if run.status == RunStatus.FINISHED]:
        for quantile in _QUANTILES:
            value = float(np.quantile(seconds, quantile))
            durations.add_sample(name, {"quantile": f"{quantile:g}"}, value)
    yield durations


def _nights(now: datetime) -> Iterator[Metric]:
    night = Night.objects.last_good()
    age = (now - night.ended_at).total_seconds() if night and night.ended_at else float("inf")
    yield _gauge(
        "last_good_night_age_seconds", "Since a night last succeeded; +Inf if none has.", age
    )
    interval = NightlySettings.load().timetable.longest_gap(now).total_seconds()
    yield _gauge("night_interval_seconds", "The longest time between scheduled replans.", interval)
    latest = Night.objects.first() or Night()
    failures, again = len(latest.failures), latest.next_attempt_at
    yield _gauge("night_failed_attempts", "Of the latest night.", failures)
    yield _gauge(
        "night_next_attempt_timestamp_seconds",
        "When the latest night is tried again; 0 if it is not waiting for that.",
        again.timestamp() if again else 0,
    )
    stuck = Alert.objects.exclude(status=AlertStatus.SENT).exclude(error="")
    yield _gauge("alerts_undelivered", "Alerts whose last attempt failed.", stuck.count())


def _tank_gauges() -> Metric:
    counts = Counter(gauge.state for gauge in Gauge.objects.with_state())
    family = GaugeMetricFamily("fuelirp_tank_gauges", "Stations' gauges.", labels=["state"])
    for state in GaugeState.values:
        family.add_metric([state], counts[state])
    return family
