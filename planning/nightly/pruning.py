"""Delete old sessions, alerts and removed stops, and runs whose plans were never in use."""

import time
from datetime import datetime, timedelta

from django.contrib.sessions.models import Session
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone

from planning.choices import AlertStatus
from planning.models import Consignment, Plan, RemovedStop, Trip
from planning.models.alerts import Alert
from planning.models.nightly_settings import NightlySettings
from planning.models.nights import Night
from solver.choices import ACTIVE
from solver.models import Run, RunQuerySet
from solver.worker.liveness import cluster_is_closing

# A writer that waits for SQLite's lock asks for it only every 0.1 s.
_PAUSE_SECONDS = 0.15


def prune() -> None:
    if (expired := Session.objects.filter(expire_date__lt=timezone.now())).exists():
        expired.delete()
    days = NightlySettings.load().keep_days
    if days is None:
        return
    cutoff = timezone.now() - timedelta(days)
    Alert.objects.filter(created_at__lt=cutoff).exclude(status=AlertStatus.PENDING).delete()
    RemovedStop.objects.filter(date__lt=timezone.localdate(cutoff)).delete()
    for run_id in list(_old_runs(cutoff).values_list("pk", flat=True)):
        if cluster_is_closing.is_set():
            return
        _delete_run(run_id, cutoff)
        time.sleep(_PAUSE_SECONDS)


def _old_runs(cutoff: datetime) -> RunQuerySet:
    upcoming = Trip.objects.filter(route__date__gte=timezone.localdate())
    needed = list(upcoming.pinned_by_consignment().values())
    if in_force := Plan.objects.in_force():
        needed += Trip.objects.counted_by(in_force)
    driven = Consignment.objects.filter(sent_as__route__plan__run=OuterRef("pk"))
    return (
        Run.objects.without_documents()
        .filter(created_at__lt=cutoff, plan__approved_at=None)
        .exclude(status__in=ACTIVE)
        .exclude(ended_at__gte=cutoff)
        .exclude(night__in=Night.objects.active())
        .exclude(plan__in={trip.route.plan_id for trip in needed})
        .exclude(Exists(driven))
    )


@transaction.atomic
def _delete_run(run_id: int, cutoff: datetime) -> None:
    plan = Plan.objects.filter(run=run_id).first()
    run = _old_runs(cutoff).filter(pk=run_id)
    if not run.exists():  # its plan was approved a moment ago
        return
    if plan:
        of_plan = Consignment.objects.filter(trips__route__plan=plan)
        consignments = list(of_plan.values_list("pk", flat=True))
        plan.delete()
        Consignment.objects.filter(pk__in=consignments, trips=None).delete()
    run.delete()
