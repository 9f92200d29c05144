"""Decide which night is due, and create its row. A unique key prevents a second one."""

from datetime import datetime, timedelta
from typing import Any

from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Q
from django.utils import timezone

from planning.choices import NightStatus
from planning.datatypes.timetable import MIN_GAP, Slot
from planning.models.nightly_settings import NightlySettings
from planning.models.nights import Night
from solver.choices import RunStatus
from solver.models import Run

# A missed night is skipped if the next one is due within this time, and is the nearer of the two.
_SOON = timedelta(hours=1)
_THIN_AFTER_DAYS = 90  # in a new installation


def install_schedule(**signal: Any) -> None:
    """After `migrate`, save the nightly settings, which writes django-q's schedule."""
    executor = MigrationExecutor(connection)
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):  # or tables are missing
        with transaction.atomic():
            stored = NightlySettings.objects.first()
            (stored or NightlySettings(thin_after_days=_THIN_AFTER_DAYS)).save()


def unplanned_night(settings: NightlySettings, now: datetime) -> Slot | None:
    """Return the last replan that became due, if it is owed. Earlier ones are never planned."""
    timetable = settings.timetable
    last, coming = timetable.latest(now), timetable.upcoming(now)
    is_soon = coming.due_at - now < min(_SOON, (coming.due_at - last.due_at) / 2)
    return last if settings.enabled and not is_soon and not _is_served(last) else None


def missed_night(settings: NightlySettings, now: datetime) -> Slot | None:
    """Return the unplanned night, unless it was due before nightly planning was switched on."""
    if settings.enabled_at and (slot := unplanned_night(settings, now)):
        return slot if slot.due_at >= settings.enabled_at else None
    return None


def next_night_at(settings: NightlySettings, now: datetime) -> datetime | None:
    """Return when the next replan is due. That is in the past if one has been missed."""
    if not settings.enabled:
        return None
    slot = missed_night(settings, now) or settings.timetable.upcoming(now)
    while _is_served(slot):  # before its time was changed
        slot = settings.timetable.upcoming(slot.due_at)
    return slot.due_at


def _is_served(slot: Slot) -> bool:
    """Return whether a replan has its row, or another began too near its time to need one.

    Two come that near only when the times, the zone or the clocks have changed.
    """
    near = Q(created_at__gt=slot.due_at - MIN_GAP / 2, date__gte=slot.date - timedelta(2))
    near &= Q(created_at__lt=timezone.now() + MIN_GAP)  # not one from a clock that was far ahead
    if not slot.extra_time:  # one night never stands in for another
        near &= ~Q(extra_time="")
    return Night.objects.filter(Q(date=slot.date, extra_time=slot.extra_time) | near).exists()


@transaction.atomic
def open_night(slot: Slot, now: datetime) -> None:
    row, is_new = Night.objects.get_or_create(
        date=slot.date,
        extra_time=slot.extra_time,
        defaults={"due_at": slot.due_at, "created_at": now},
    )
    if is_new:
        _end_earlier_nights(row)
        NightlySettings.load().aim_schedule(now)


def _end_earlier_nights(night: Night) -> None:
    """Skip the nights that are still waiting or queued, and have a running one finish now."""
    reason = "The next replan was due before a worker could plan this one."
    earlier = Night.objects.active().exclude(pk=night.pk)
    earlier.waiting().end(NightStatus.SKIPPED, reason=reason)
    for pk, run in earlier.values_list("pk", "run"):
        if Run.objects.filter(pk=run, status=RunStatus.QUEUED).end(RunStatus.CANCELLED):
            earlier.filter(pk=pk).end(NightStatus.SKIPPED, reason=reason)
        else:
            Run.objects.running().filter(pk=run).update(stop_requested=True)
