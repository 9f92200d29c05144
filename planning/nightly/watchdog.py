"""Open, start and conclude nights. Workers do this outside the queue, so no run delays it."""

from datetime import datetime, timedelta

from django.utils import timezone

from planning.models.nightly_settings import NightlySettings
from planning.models.nights import Night
from planning.nightly.results import conclude_night
from planning.nightly.schedule import missed_night, open_night
from planning.nightly.starting import MAX_WAIT, start_night
from solver.choices import ACTIVE, RunStatus
from solver.models import Run, Worker

# The scheduler looks every 30 s. After this long its task is lost, or stuck behind a run.
_SCHEDULER_GRACE = timedelta(minutes=2)


def check_nights() -> None:
    now, settings = timezone.now(), NightlySettings.load()
    missed = missed_night(settings, now)
    if missed and now - missed.due_at >= _SCHEDULER_GRACE:
        open_night(missed, now)
    for night in Night.objects.active():
        if night.run_id is None:
            # Not sooner, or it would be planned from levels that are old when its turn comes.
            a_worker_is_free = Worker.objects.alive().count() > Run.objects.active().count()
            if a_worker_is_free or now - night.created_at >= MAX_WAIT:
                start_night(night)
            continue
        run = Run.objects.without_documents().get(pk=night.run_id)
        if run.status not in ACTIVE:
            conclude_night(night, run)
        elif run.status == RunStatus.QUEUED and now - night.created_at >= MAX_WAIT:
            _stop_oldest_run(now)


def _stop_oldest_run(now: datetime) -> None:
    """If no run has ended for too long, ask the oldest one to stop with its best plan."""
    if not Run.objects.filter(started_at__isnull=False, ended_at__gt=now - MAX_WAIT).exists():
        long_runs = Run.objects.running().filter(started_at__lte=now - MAX_WAIT)
        oldest = long_runs.order_by("started_at").values("pk")[:1]
        Run.objects.running().filter(pk__in=oldest).update(stop_requested=True)
