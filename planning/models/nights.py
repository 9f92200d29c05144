from datetime import datetime
from typing import NamedTuple

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.utils import timezone

from core.models import check_constraint
from core.timestamps import Timestamped, TimestampedQuerySet
from planning.choices import FailureCause, NightStatus
from solver.models import Run


class FailedAttempt(NamedTuple):
    """An attempt at a night that failed. The field names are stored."""

    began_at: datetime
    ended_at: datetime
    cause: FailureCause
    reason: str
    run: int | None  # which may have been pruned since


class NightQuerySet(TimestampedQuerySet["Night"]):
    def active(self) -> "NightQuerySet":
        return self.filter(status__in=(NightStatus.WAITING, NightStatus.PLANNING))

    def waiting(self) -> "NightQuerySet":
        return self.filter(status=NightStatus.WAITING)

    def last_good(self) -> "Night | None":
        return self.filter(status=NightStatus.SUCCEEDED).first()

    def still_as(self, night: "Night") -> "NightQuerySet":
        """Select the night, unless another worker has moved it on since it was read."""
        state = ("pk", "status", "attempts", "next_attempt_at")
        return self.filter(**{name: getattr(night, name) for name in state})

    def end(self, status: NightStatus, **fields: object) -> int:
        """End the active nights and return their number. An ended night is never changed."""
        return self.active().update(
            status=status, ended_at=timezone.now(), next_attempt_at=None, **fields
        )


class Night(Timestamped):
    """One unattended replan, and how it went. Only conditional updates change it."""

    date = models.DateField(
        help_text="Of the morning on which the night ends, or else of its extra time."
    )
    extra_time = models.CharField(
        max_length=5,
        blank=True,
        default="",
        db_default="",
        help_text="Which of the day's further replans it is, as HH:MM. Empty for the nightly one.",
    )
    status = models.CharField(max_length=16, choices=NightStatus, default=NightStatus.WAITING)
    due_at = models.DateTimeField()
    created_at = models.DateTimeField("began at", default=timezone.now)
    ended_at = models.DateTimeField(null=True, blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)  # to start its run
    attempted_at = models.DateTimeField(null=True, blank=True)
    next_attempt_at = models.DateTimeField(
        null=True, blank=True, help_text="Set while it waits to be tried again."
    )
    failures = models.JSONField(default=list, db_default=[], blank=True, encoder=DjangoJSONEncoder)
    run = models.OneToOneField(Run, models.SET_NULL, null=True, blank=True, related_name="night")
    reason = models.TextField(blank=True, help_text="Why it failed, or was skipped.")
    run_outs = models.JSONField(default=list, blank=True)

    objects = NightQuerySet.as_manager()  # type: ignore[misc, assignment]

    class Meta:
        ordering = ["-id"]
        default_permissions = ("view",)
        indexes = [models.Index(fields=["status"], name="night_status")]
        constraints = [
            check_constraint("status_known", Q(status__in=NightStatus.values)),
            models.UniqueConstraint(fields=["date", "extra_time"], name="night_once"),
        ]

    def __str__(self) -> str:
        if self.extra_time:
            return f"Replan at {self.extra_time} on {self.date}"
        return f"Night before {self.date}"

    @property
    def failed_attempts(self) -> list[FailedAttempt]:
        return [
            FailedAttempt(
                datetime.fromisoformat(stored["began_at"]),
                datetime.fromisoformat(stored["ended_at"]),
                FailureCause(stored["cause"]),
                stored["reason"],
                stored["run"],
            )
            for stored in self.failures
        ]
