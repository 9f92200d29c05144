"""The django-q task that carries out a run."""

import logging
from dataclasses import asdict
from typing import Any

from django.db import connection, transaction
from django.utils import timezone
from django_q.exceptions import TimeoutException

from solver.compiling import compile_solver
from solver.engine import (
    DocumentError,
    Options,
    UnsupportedError,
    parse_scenario,
    solve,
)
from solver.engine.documents.fields import Document
from solver.engine.documents.parsing import parse
from solver.engine.documents.trip import Trip
from solver.engine.fleet_sizing import size_fleet
from solver.heartbeat import Heartbeat
from solver.models import Run, RunKind, RunStatus
from solver.signals import run_finished
from solver.worker import cluster_is_closing, worker_name

logger = logging.getLogger(__name__)


def execute_run(run_id: int) -> None:
    """Carry out a queued run. For a run in any other state, as on redelivery, do nothing."""
    row = Run.objects.filter(pk=run_id)
    if cluster_is_closing.is_set() or not _claim(run_id):
        return
    logger.info("Run %s started", run_id)
    try:
        _carry_out(row.get())
    except (DocumentError, UnsupportedError) as error:
        logger.info("Run %s failed: %s", run_id, error)
        row.end(RunStatus.FAILED, reason=str(error))
    except TimeoutException:
        row.end(RunStatus.ERRORED, reason="The solver ran far beyond its time limit.")
        raise
    except Exception as error:
        logger.exception("Run %s errored", run_id)
        connection.close_if_unusable_or_obsolete()
        reason = f"An internal error, of which the log has more. {type(error).__name__}: {error}"
        row.end(RunStatus.ERRORED, reason=reason)


def _claim(run_id: int) -> bool:
    now = timezone.now()
    queued = Run.objects.filter(pk=run_id, status=RunStatus.QUEUED)
    return bool(
        queued.update(
            status=RunStatus.RUNNING, worker=worker_name(), started_at=now, heartbeat_at=now
        )
    )


def _carry_out(run: Run) -> None:
    heartbeat = Heartbeat(run)
    with heartbeat.beating():
        result = _compute(run, heartbeat)
        fields: dict[str, object] = {
            "result": result.to_json_data(),
            "progress": asdict(heartbeat.progress.now),
        }
        if cluster_is_closing.is_set():
            fields["stop_requested"] = True
        with transaction.atomic():
            if Run.objects.filter(pk=run.pk).end(RunStatus.FINISHED, **fields):
                run_finished.send(Run, run=run, result=result)
                logger.info("Run %s finished", run.pk)


def _compute(run: Run, heartbeat: Heartbeat) -> Document:
    scenario, options = parse_scenario(run.scenario), parse(Options, run.options)
    compile_solver(options, logger.warning)
    callbacks: dict[str, Any] = {
        "on_progress": heartbeat.progress.report,
        "stop_requested": lambda: heartbeat.must_stop or cluster_is_closing.is_set(),
    }
    if run.kind == RunKind.FLEET_SIZING:
        return size_fleet(scenario, options, vehicle_type=run.vehicle_type, **callbacks)
    start = [parse(Trip, trip) for trip in run.start_trips]
    return solve(scenario, options, start=start, **callbacks)
