"""Start the run of a waiting night, exactly once for each attempt."""

import logging
from datetime import datetime, timedelta

from django.conf import settings
from django.db import InterfaceError, OperationalError, connection, transaction
from django.utils import timezone
from django_q.exceptions import TimeoutException

from network.models import Tank
from planning.choices import FailureCause, NightStatus
from planning.models.nightly_settings import NightlySettings
from planning.models.nights import Night
from planning.nightly.results import fail_attempt, fail_night
from planning.nightly.retries import newer_plan
from planning.nightly.schedule import open_night, unplanned_night
from planning.replan.pipeline import start_run
from planning.scenarios.snapshot import RouterError
from solver.engine import DocumentError
from solver.models import Run
from solver.worker.retry import retry_on_database_error

logger = logging.getLogger(__name__)

# An attempt that is older than the task timeout has died with its worker.
_MAX_ATTEMPT_TIME = timedelta(seconds=settings.Q_CLUSTER["timeout"])
MAX_WAIT = timedelta(minutes=30)  # for other runs


class _AlreadyHandledError(Exception):
    """Another worker has started or ended the night meanwhile."""


def run_night() -> None:
    """Open and start the due night. If this task is late or lost, `check_nights` does it."""
    now = timezone.now()
    with transaction.atomic():
        nightly = NightlySettings.load()
        nightly.aim_schedule(now)
    if due := unplanned_night(nightly, now):
        open_night(due, now)
    if night := Night.objects.waiting().first():
        start_night(night)


def start_night(night: Night) -> None:
    """Claim the night's next attempt, if it is due, and queue its run."""
    now = timezone.now()
    if night.attempted_at and not night.next_attempt_at:  # it is claimed
        if now - night.attempted_at >= _MAX_ATTEMPT_TIME:
            reason = "Its worker stopped while preparing the run."
            fail_attempt(night, FailureCause.INTERRUPTED, reason)
        return
    if (again_at := night.next_attempt_at) and (
        now < again_at or _end_if_unwanted(night) or _waits_for_a_planner(again_at, now)
    ):
        return
    if _follows_a_running_night(night, now) or not _claim(night, now):
        return
    if Tank.objects.exists():
        _queue_run(night)
    else:
        _skip(night, "The network has no tanks yet.")


def _end_if_unwanted(night: Night) -> bool:
    """End a night that is no longer to be tried again, and return whether it was such a one."""
    if plan := newer_plan(night):
        _skip(night, f"It was not tried again, as a planner has seen to {plan} meanwhile.")
    elif not NightlySettings.load().enabled:
        fail_night(night, night.failed_attempts[-1].reason, night.failures)
    else:
        return False
    return True


def _waits_for_a_planner(again_at: datetime, now: datetime) -> bool:
    """Return whether to wait for a planner's run, whose plan may make the attempt needless."""
    return now - again_at < MAX_WAIT and Run.objects.active().filter(replan__isnull=False).exists()


def _follows_a_running_night(night: Night, now: datetime) -> bool:
    """Return whether to wait for an earlier night's plan, from which this one should start."""
    earlier = Run.objects.running().filter(night__pk__lt=night.pk)
    return now - night.created_at < MAX_WAIT and earlier.exists()


def _claim(night: Night, now: datetime) -> bool:
    claim = {"attempts": night.attempts + 1, "attempted_at": now, "next_attempt_at": None}
    if is_claimed := bool(Night.objects.still_as(night).update(**claim)):
        vars(night).update(claim)
    return is_claimed


def _skip(night: Night, reason: str) -> None:
    Night.objects.still_as(night).end(NightStatus.SKIPPED, reason=reason)


def _queue_run(night: Night) -> None:
    def attach_run(run: Run) -> None:
        if not Night.objects.still_as(night).update(status=NightStatus.PLANNING, run=run):
            raise _AlreadyHandledError

    def fail(cause: FailureCause, reason: str) -> None:
        retry_on_database_error(lambda: fail_attempt(night, cause, reason))

    try:
        start_run(on_created=attach_run, is_nightly=True)
    except _AlreadyHandledError:
        logger.info("%s was seen to by another worker", night)
    except RouterError as error:
        problems = "\n".join(fault.cause for fault in error.faults)
        fail(FailureCause.ROUTER_DOWN if error.is_passing else FailureCause.UNPLANNABLE, problems)
    except DocumentError as error:
        fail(FailureCause.UNPLANNABLE, f"The network cannot be planned.\n{error}")
    except TimeoutException:
        fail(FailureCause.INTERRUPTED, "Preparing the run took too long.")
        raise
    except (InterfaceError, OperationalError) as error:
        connection.close_if_unusable_or_obsolete()
        fail(FailureCause.DATABASE_DOWN, f"The database did not answer: {error}")
    except Exception as error:
        logger.exception("%s could not be started", night)
        connection.close_if_unusable_or_obsolete()
        cause = f"{type(error).__name__}: {error}"
        fail(FailureCause.INTERNAL_ERROR, f"An internal error, of which the log has more. {cause}")
