"""Decide whether, and when, a night is tried again after a failed attempt."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db.models import Q
from django.utils import timezone

from network.models import VehicleType
from planning.choices import FailureCause, PlanState
from planning.clock import to_datetime
from planning.datatypes.timetable import MIN_GAP
from planning.models import NightlySettings, Plan
from planning.models.nights import FailedAttempt, Night
from planning.nightly.schedule import next_night_at

# From the start of one attempt to the next. The last is repeated.
_PAUSES = [timedelta(minutes=minutes) for minutes in (2, 5, 10, 15, 30)]
_OUTAGES = (FailureCause.ROUTER_DOWN, FailureCause.DATABASE_DOWN)
# These may pass too, but each can cost a whole run, and one that keeps coming is no accident.
_ACCIDENTS = (FailureCause.INTERRUPTED, FailureCause.NOT_APPROVED)
_MAX_ACCIDENTS = 3
_TIME_TO_PLAN_BY_HAND = timedelta(hours=1)  # from the last attempt to the next shift
_MIN_PERIOD = timedelta(minutes=15)  # of attempts, however near that shift is


def next_attempt_at(night: Night, failed: Sequence[FailedAttempt]) -> datetime | None:
    """Return when to try again after these attempts, or None if the night has failed."""
    last, accidents = failed[-1], sum(attempt.cause in _ACCIDENTS for attempt in failed)
    if last.cause not in (*_OUTAGES, *_ACCIDENTS) or accidents >= _MAX_ACCIDENTS:
        return None
    if Night.objects.filter(pk__gt=night.pk).exists():  # the next replan has begun
        return None
    deadline = _deadline(night, failed[0].ended_at)
    if last.ended_at >= deadline:
        return None
    pause = _PAUSES[min(len(failed), len(_PAUSES)) - 1]
    return min(max(last.began_at + pause, last.ended_at), deadline)


def newer_plan(night: Night) -> Plan | None:
    """Return a plan of the network that a planner has made, or approved, since the night began."""
    own_runs = [attempt.run for attempt in night.failed_attempts if attempt.run]
    plans = Plan.objects.filter(run__replan__isnull=False, run__created_at__gte=night.created_at)
    by_planner = Q(state=PlanState.PROPOSED) & ~Q(run__in=own_runs)
    return plans.filter(by_planner | Q(state=PlanState.APPROVED)).first()


def _deadline(night: Night, first_failure: datetime) -> datetime:
    """Return the time of the last attempt."""
    settings = NightlySettings.load()
    limits = [first_failure + timedelta(minutes=settings.retry_minutes)]
    if next_replan := next_night_at(settings, timezone.now()):
        limits.append(next_replan - MIN_GAP / 2)
    if shift := _next_shift(night.due_at):
        limits.append(max(shift - _TIME_TO_PLAN_BY_HAND, first_failure + _MIN_PERIOD))
    return min(limits)


def _next_shift(after: datetime) -> datetime | None:
    """Return when the next shift starts. One from 00:00 is the default, and marks no morning."""
    clocks = {start for row in VehicleType.objects.all() for start, _ in row.shifts} - {"00:00"}
    days = [timezone.localdate(after) + timedelta(offset) for offset in (-1, 0, 1)]
    starts = (to_datetime(day, clock) for day in days for clock in clocks)
    return min((start for start in starts if start > after), default=None)
