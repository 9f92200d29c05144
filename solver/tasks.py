"""The django-q task that carries out a run."""

import logging
import signal
from typing import Any

from django.db import transaction
from django.utils import timezone

from solver.choices import RunKind, RunStatus
from solver.compilation import compile_solver
from solver.engine import (
    Document,
    DocumentError,
    Options,
    Trip,
    UnsupportedError,
    parse_document,
    parse_scenario,
    size_fleet,
    solve,
)
from solver.logs import logging_for
from solver.models import Run
from solver.signals import run_finished, run_solved
from solver.worker.heartbeat import BEAT_SECONDS, Heartbeat, repeat_in_thread
from solver.worker.liveness import cluster_is_closing, worker_name
from solver.worker.retry import retry_on_database_error

logger = logging.getLogger(__name__)

_INTERNAL_ERROR = "An internal error, of which the log has more."
_OUT_OF_MEMORY = (
    "There is too little memory to read the scenario or to store its plan. "
    "Plan fewer days or stations, or allow the worker more memory."
)


def execute_run(run_id: int) -> None:
    """Carry out a queued run. For a run in any other state, as on redelivery, do nothing."""
    if cluster_is_closing.is_set() or not _claim(run_id):
        return
    # django-q's alarm raises an exception, which HiGHS swallows and compiled code never sees.
    # Without it, the guard kills a worker that overruns.
    signal.alarm(0)
    with logging_for(run_id):
        logger.info("Started on %s", worker_name())
        try:
            _carry_out(Run.objects.get(pk=run_id))
        except (DocumentError, UnsupportedError) as error:
            logger.info("Failed. %s", error)
            _end(run_id, RunStatus.FAILED, str(error))
        except MemoryError as error:
            error.__traceback__ = None  # its frames hold the memory
            logger.error("Errored. %s", _OUT_OF_MEMORY)
            _end(run_id, RunStatus.ERRORED, _OUT_OF_MEMORY)
        except Exception as error:
            logger.exception("Errored")
            cause = f"{type(error).__name__}: {error}"
            _end(run_id, RunStatus.ERRORED, f"{_INTERNAL_ERROR} {cause}")


def _end(run_id: int, status: RunStatus, reason: str) -> None:
    retry_on_database_error(lambda: Run.objects.filter(pk=run_id).end(status, reason=reason))


def _claim(run_id: int) -> bool:
    now = timezone.now()
    queued = Run.objects.filter(pk=run_id, status=RunStatus.QUEUED)
    fields = {"worker": worker_name(), "started_at": now, "heartbeat_at": now}
    return bool(queued.update(status=RunStatus.RUNNING, **fields))


def _carry_out(run: Run) -> None:
    heartbeat = Heartbeat(run)
    with repeat_in_thread(heartbeat.beat, BEAT_SECONDS):
        result = _compute(run, heartbeat)
        fields = {"result": result.to_json_data(), **heartbeat.progress.run_fields()}
        if cluster_is_closing.is_set():
            fields["stop_requested"] = True
        retry_on_database_error(lambda: _finish(run, result, fields))


def _finish(run: Run, result: Document, fields: dict[str, Any]) -> None:
    prepared = run_solved.send_robust(Run, run=run, result=result)
    with transaction.atomic():
        if not Run.objects.filter(pk=run.pk).end(RunStatus.FINISHED, **fields):
            return
        run_finished.send(Run, run=run, result=result, prepared=prepared)
    logger.info("Finished")


def _compute(run: Run, heartbeat: Heartbeat) -> Document:
    scenario = parse_scenario(run.scenario_with_arrays())
    options = parse_document(Options, run.options)
    compile_solver(options, logger.warning)
    callbacks: dict[str, Any] = {
        "on_progress": heartbeat.progress.report,
        "stop_requested": lambda: heartbeat.must_stop or cluster_is_closing.is_set(),
    }
    if run.kind == RunKind.FLEET_SIZING:
        return size_fleet(scenario, options, vehicle_type=run.vehicle_type, **callbacks)
    start = [parse_document(Trip, trip) for trip in run.start_trips]
    return solve(scenario, options, start=start, **callbacks)
