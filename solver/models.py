"""Runs, and the workers that carry them out."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q
from django.utils import timezone

from core.arrays import Floats
from core.matrices.models import MatrixField, MatrixOwner, load_matrix
from core.matrices.rows import Replace
from solver.choices import ACTIVE, RunKind, RunStatus
from solver.engine import Scenario, parse_document
from solver.scenario_data import replace_matrices

# A worker or a run that has given no sign of life for this long is treated as dead.
SILENCE_LIMIT = timedelta(seconds=45)
# A run's large values, and the columns that lie after them.
_LARGE = "progress_history", "scenario", "start_trips", "result", "stored_km", "stored_minutes"


class _ScenarioField(MatrixField):
    def replace_matrices(self, value: Any, replace: Replace) -> Any:
        return replace_matrices(value, replace)


class RunQuerySet(models.QuerySet["Run"]):
    def active(self) -> "RunQuerySet":
        return self.filter(status__in=ACTIVE)

    def running(self) -> "RunQuerySet":
        return self.filter(status=RunStatus.RUNNING)

    def without_documents(self) -> "RunQuerySet":
        return self.defer(*_LARGE)

    def end(self, status: RunStatus, **fields: object) -> int:
        """End the runs that are still active, and return their number. The first ending wins."""
        return self.active().update(status=status, ended_at=timezone.now(), **fields)


class Run(MatrixOwner):
    """One job for the solver, with all that is needed to explain or repeat it.

    This row, not the task queue, says what has been done. Only conditional updates change it.
    """

    kind = models.CharField(max_length=16, choices=RunKind, default=RunKind.PLAN)
    status = models.CharField(max_length=16, choices=RunStatus, default=RunStatus.QUEUED)
    name = models.CharField(max_length=200, blank=True, help_text="The scenario's name.")
    options = models.JSONField()
    vehicle_type = models.CharField(
        max_length=64, blank=True, help_text="For fleet sizing: the type whose number is varied."
    )
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    created_at = models.DateTimeField("queued at", default=timezone.now)
    started_at = models.DateTimeField(null=True, blank=True)
    ended_at = models.DateTimeField(null=True, blank=True)
    worker = models.CharField(max_length=300, blank=True)
    heartbeat_at = models.DateTimeField(null=True, blank=True)
    stop_requested = models.BooleanField(
        default=False, help_text="It was told to stop early and keep its best result."
    )
    progress = models.JSONField(null=True, blank=True)
    progress_history = models.JSONField(
        default=list, blank=True, help_text="Its progress at the times when a figure changed."
    )
    reason = models.TextField(blank=True, help_text="Why it ended without a result.")
    # Last, because SQLite reads through a row's large values to reach the columns after them.
    scenario = _ScenarioField()
    start_trips = models.JSONField(
        default=list, blank=True, help_text="An earlier plan's trips, from which the search starts."
    )
    result = models.JSONField(null=True, blank=True)

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["status"], name="run_status")]
        constraints = [
            models.CheckConstraint(
                name="run_status_known", condition=Q(status__in=RunStatus.values)
            ),
            models.CheckConstraint(
                name="run_has_result_once_finished",
                condition=Q(status=RunStatus.FINISHED, result__isnull=False)
                | (~Q(status=RunStatus.FINISHED) & Q(result__isnull=True)),
            ),
        ]

    def __str__(self) -> str:
        return f"Run {self.pk}"

    @property
    def stored_scenario(self) -> dict[str, Any]:
        """The scenario's JSON, in which digests stand for the travel matrices."""
        data: dict[str, Any] = self.as_stored("scenario")
        return data

    @property
    def time_model(self) -> str:
        return str(self.stored_scenario.get("time_model", "daily"))

    def scenario_with_arrays(self) -> dict[str, Any]:
        """Return the scenario's JSON with its matrices as arrays. `scenario` has them as lists."""

        def load(name: str, value: Any) -> Any:
            if not isinstance(value, str):
                return value
            if value not in self._arrays:
                self._arrays[value] = load_matrix(value)
            return self._arrays[value]

        data: dict[str, Any] = replace_matrices(self.stored_scenario, load)
        return data

    def read_scenario(self) -> Scenario:
        """Return the scenario as the engine's document."""
        return parse_document(Scenario, self.scenario_with_arrays())

    @cached_property
    def _arrays(self) -> dict[str, Floats]:
        """The matrices that this instance has loaded, by digest."""
        return {}

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def seconds(self) -> float | None:
        """How long it has run."""
        if self.started_at is None:
            return None
        return round(((self.ended_at or timezone.now()) - self.started_at).total_seconds(), 1)


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> "WorkerQuerySet":
        return self.filter(seen_at__gte=timezone.now() - SILENCE_LIMIT)


class Worker(models.Model):
    """A process that carries out runs, and when it last checked in."""

    name = models.CharField(max_length=300, unique=True)
    seen_at = models.DateTimeField()
    settings_digest = models.CharField(max_length=16, blank=True)

    objects = WorkerQuerySet.as_manager()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
