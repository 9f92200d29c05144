"""Queue, stop, cancel and follow runs, and end those whose worker has died."""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django_q.tasks import async_task

from access.changelog import Action, log
from core.matrices.models import store_matrix
from solver.choices import RunKind, RunStatus
from solver.engine import Options, Scenario, Trip, require_memory
from solver.logs import logging_for
from solver.models import SILENCE_LIMIT, Run, RunQuerySet
from solver.scenario_data import replace_matrices, to_data

logger = logging.getLogger(__name__)

WORKER_GONE = "Its worker stopped without finishing: it was killed, or the machine went down."
OVERRAN = "The solver ran far beyond its time limit."

_POLL_SECONDS = 0.3
_TIME_TO_BE_CLAIMED = timedelta(seconds=5)
# Beyond its time limit, a run may need to compile the search and to store a large plan.
_GRACE_SECONDS = 600


class RunStateError(Exception):
    """The run's status does not allow this action."""


class PreparedScenario(NamedTuple):
    """A scenario's JSON, with digests for its matrices, which are stored."""

    data: dict[str, Any]


def prepare_scenario(scenario: Scenario | PreparedScenario) -> PreparedScenario:
    """Do the slow part of `queue_run`. Call it first, so that the write lock is not held for it.

    Raises `TooLargeError`, a `DocumentError`, if the scenario is beyond this machine's memory.
    """
    if isinstance(scenario, PreparedScenario):
        return scenario
    require_memory(scenario)
    data = replace_matrices(to_data(scenario), lambda name, figures: store_matrix(figures))
    return PreparedScenario(data)


@transaction.atomic
def queue_run(
    scenario: Scenario | PreparedScenario,
    options: Options,
    *,
    start: Sequence[Trip] = (),
    kind: RunKind = RunKind.PLAN,
    vehicle_type: str = "",
    user: User | None = None,
) -> Run:
    """Store a run, and send its task to the queue once the transaction commits."""
    data = prepare_scenario(scenario).data
    run = Run.objects.create(
        kind=kind,
        name=data["name"],
        scenario=data,
        start_trips=[trip.to_json_data() for trip in start],
        options=options.to_json_data(),
        vehicle_type=vehicle_type,
        created_by=user,
    )
    log(Action.QUEUED, run, user=user)
    # If the broker fails here, `resend_lost_task` makes up for it.
    transaction.on_commit(lambda: _send_task(run), robust=True)
    return run


def fail_run(
    name: str, options: Options, reason: str, *, kind: RunKind, vehicle_type: str, user: User | None
) -> Run:
    """Store a failed run, for which no scenario could be built."""
    return Run.objects.create(
        kind=kind,
        status=RunStatus.FAILED,
        name=name,
        scenario={},
        options=options.to_json_data(),
        vehicle_type=vehicle_type,
        created_by=user,
        ended_at=timezone.now(),
        reason=reason,
    )


def _send_task(run: Run) -> None:
    # In whole seconds: the cluster counts down in halves and acts only on exactly zero.
    timeout = math.ceil(run.options["time_limit"] * 1.1) + _GRACE_SECONDS
    async_task("solver.tasks.execute_run", run.pk, task_name=f"run-{run.pk}", timeout=timeout)
    with logging_for(run.pk):
        logger.info("Sent to the queue")


@transaction.atomic
def stop_run(run: Run) -> None:
    """Have a running run finish with the best that it has found."""
    if not Run.objects.running().filter(pk=run.pk).update(stop_requested=True):
        raise RunStateError(f"{run} is not running, so it cannot be stopped.")
    log(Action.STOPPED, run)


@transaction.atomic
def cancel_run(run: Run) -> None:
    """End a run at once, without a result. Its worker notices at the next heartbeat."""
    if not Run.objects.filter(pk=run.pk).end(RunStatus.CANCELLED):
        raise RunStateError(f"{run} has already ended.")
    log(Action.CANCELLED, run)


def follow_run(run: Run) -> Iterator[Run]:
    """Yield the run's state every so often, the last time when it has ended."""
    this_run = Run.objects.without_documents().filter(pk=run.pk)
    while (run := this_run.get()).is_active:
        yield run
        time.sleep(_POLL_SECONDS)
        reap_silent(this_run)
    yield run


def reap_silent(runs: RunQuerySet) -> None:
    """End, as errored, the running runs whose heartbeat has stopped."""
    silent = runs.running().filter(heartbeat_at__lt=timezone.now() - SILENCE_LIMIT)
    if silent.exists():  # a read, where an update would wait for SQLite's one write lock
        reap(silent, WORKER_GONE)


def reap(runs: RunQuerySet, reason: str) -> None:
    """End the running runs as errored, with this reason."""
    for run_id in runs.running().values_list("pk", flat=True):
        if runs.running().filter(pk=run_id).end(RunStatus.ERRORED, reason=reason):
            with logging_for(run_id):
                logger.error("Errored. %s", reason)


def resend_lost_task() -> None:
    """Send the oldest queued run's task again. An idle worker calls this.

    A task is lost when a cluster or Redis is killed, or the secret key changes. If it was only
    slow, no harm is done: a run can be claimed once.
    """
    overdue = timezone.now() - _TIME_TO_BE_CLAIMED
    waiting = Run.objects.filter(status=RunStatus.QUEUED, created_at__lt=overdue)
    if oldest := waiting.without_documents().last():
        _send_task(oldest)


class QueueFullError(Exception):
    """No further run is taken until some have ended."""


def require_queue_space() -> None:
    """Raise `QueueFullError` if the queue is full. Call it early, and again when queueing."""
    limit = settings.MAX_QUEUED_RUNS
    if Run.objects.filter(status=RunStatus.QUEUED).count() >= limit:
        raise QueueFullError(
            f"The queue is full: {limit:,} runs may wait at once. Wait for some, or cancel them."
        )
