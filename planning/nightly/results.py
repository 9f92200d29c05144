"""Record how a night went, and queue its alerts in the same transaction."""

import logging
from datetime import timedelta
from itertools import chain
from operator import itemgetter
from typing import Any

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from planning.alerts.outbox import queue_alerts
from planning.choices import AlertEvent, FailureCause, NightStatus
from planning.clock import format_moment
from planning.models import Alert, Plan
from planning.models.nights import FailedAttempt, Night
from planning.nightly.retries import next_attempt_at
from planning.nightly.run_outs import RunOut, run_outs_of, run_outs_without_a_new_plan
from solver.choices import RunStatus
from solver.models import Run

logger = logging.getLogger(__name__)

# An alert is kept short. The Night row has the full text and list.
_MAX_ALERT_RUN_OUTS = 50
_MAX_ALERT_REASON_LENGTH = 2000
_REMIND_AFTER = timedelta(days=1)
_CAUSES: dict[str, FailureCause] = {
    RunStatus.FAILED: FailureCause.UNPLANNABLE,
    RunStatus.ERRORED: FailureCause.INTERRUPTED,
    RunStatus.CANCELLED: FailureCause.CANCELLED,
}


def conclude_night(night: Night, run: Run) -> None:
    """Record the result of a night's attempt whose run has ended."""
    if run.status != RunStatus.FINISHED:
        verb = "was cancelled" if run.status == RunStatus.CANCELLED else run.status
        fail_attempt(night, _CAUSES[run.status], f"{run} {verb}. {run.reason}".strip())
    elif run.plan.refusal:
        reason = f"{run.plan} was not approved. {run.plan.refusal}"
        fail_attempt(night, FailureCause.NOT_APPROVED, reason)
    else:
        _end(night, NightStatus.SUCCEEDED, "", run_outs_of(run.plan, timezone.now()), run.plan)


def fail_attempt(night: Night, cause: FailureCause, reason: str) -> None:
    """Record that the night's attempt failed, and have it tried again or else fail the night."""
    now = timezone.now()
    attempt = FailedAttempt(night.attempted_at or now, now, cause, reason, night.run_id)
    failures = [*night.failures, attempt._asdict()]
    if again_at := next_attempt_at(night, [*night.failed_attempts, attempt]):
        fields = {"status": NightStatus.WAITING, "run": None, "next_attempt_at": again_at}
        if Night.objects.still_as(night).update(failures=failures, **fields):
            logger.warning(
                "%s will be tried again at %s. %s", night, format_moment(again_at), reason
            )
    else:
        fail_night(night, reason, failures)


def fail_night(night: Night, reason: str, failures: list[dict[str, Any]]) -> None:
    logger.warning("%s failed. %s", night, reason)
    try:
        run_outs = run_outs_without_a_new_plan(timezone.now())
    except Exception:  # what broke the night may break this too, and must not silence the alert
        logger.exception("Run-outs could not be predicted")
        run_outs, reason = [], f"{reason}\nRun-outs could not be predicted either."
    _end(night, NightStatus.FAILED, reason, run_outs, Plan.objects.in_force(), failures=failures)


@transaction.atomic
def _end(
    night: Night,
    status: NightStatus,
    reason: str,
    run_outs: list[RunOut],
    plan: Plan | None,
    **fields: object,
) -> None:
    """End the night and queue its alerts. `plan` is the one under which the tanks run out."""
    if not Night.objects.still_as(night).end(status, reason=reason, run_outs=run_outs, **fields):
        return
    night = Night.objects.get(pk=night.pk)
    page = reverse("admin:planning_night_change", args=[night.pk])
    in_force = Plan.objects.in_force()
    data = {
        "night": night.pk,
        "date": night.date.isoformat(),
        "plan_in_force": in_force and in_force.pk,
        "url": settings.SITE_URL + page if settings.SITE_URL else None,
    }
    if night.extra_time:
        data["extra_time"] = night.extra_time
    if status == NightStatus.FAILED and not _repeats_failure(night):
        details: dict[str, Any] = {"reason": reason[:_MAX_ALERT_REASON_LENGTH]}
        if len(night.failures) > 1:
            details["attempts"] = len(night.failures)
        queue_alerts(AlertEvent.NIGHT_FAILED, data | details, night)
    if run_outs and not _repeats_run_outs(night):
        details = {
            "plan": plan and plan.pk,
            "count": len(run_outs),
            "run_outs": run_outs[:_MAX_ALERT_RUN_OUTS],
        }
        queue_alerts(AlertEvent.RUN_OUT, data | details, night)


def _repeats_failure(night: Night) -> bool:
    """Return whether an extra replan failed as the one before it did, with no plan made between."""
    if not night.extra_time:
        return False
    ended = Night.objects.filter(status__in=(NightStatus.SUCCEEDED, NightStatus.FAILED))
    before = ended.filter(pk__lt=night.pk, ended_at__gt=timezone.now() - _REMIND_AFTER).first()
    if before is None or before.status != NightStatus.FAILED or not before.failures:
        return False
    between = Plan.objects.filter(
        run__replan__isnull=False,
        run__created_at__gt=before.ended_at,
        run__created_at__lt=night.created_at,
    )
    is_same = before.failed_attempts[-1].cause == night.failed_attempts[-1].cause
    return is_same and not between.exists()


def _repeats_run_outs(night: Night) -> bool:
    """Return whether recent alerts named all of an extra replan's run-outs, for no later date."""
    if not night.extra_time:
        return False
    alerts = Alert.objects.filter(
        event=AlertEvent.RUN_OUT, created_at__gt=timezone.now() - _REMIND_AFTER
    )
    lists = Night.objects.filter(pk__in=alerts.values("night")).values_list("run_outs", flat=True)
    latest_first = sorted(chain.from_iterable(lists), key=itemgetter("date"), reverse=True)
    tank_of = itemgetter("station", "tank")
    told = {tank_of(item): item["date"] for item in latest_first}
    return all(
        tank_of(item) in told and told[tank_of(item)] <= item["date"] for item in night.run_outs
    )
