"""Plans and their figures. Rows hold codes as text, so no edit of the network changes them."""

from datetime import date, timedelta
from typing import Any

from django.db import models
from django.db.models import Q
from django.utils import timezone

from core.models import check_constraint, user_foreign_key
from core.timestamps import Timestamped, TimestampedQuerySet
from planning.choices import OPEN_STATES, PlanState, PlanStatus
from planning.datatypes.warnings import WarningKind
from solver.engine import Cause
from solver.labels import MEASURES
from solver.models import Run


def _causes() -> list[tuple[str, str]]:
    return [(cause.value, cause.replace("_", " ")) for cause in Cause]


class PlanQuerySet(TimestampedQuerySet["Plan"]):
    def in_force(self) -> "Plan | None":
        """The one approved plan."""
        return self.filter(state=PlanState.APPROVED).first()

    def latest_proposal(self) -> "Plan | None":
        return self.filter(state=PlanState.PROPOSED).first()


class Plan(Timestamped):
    """The deliveries that a run proposes for the days of its scenario."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="plan")
    created_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=200, blank=True, help_text="The scenario's name.")
    unit = models.CharField(max_length=3)
    start_date = models.DateField()
    days = models.PositiveSmallIntegerField()
    method = models.CharField(max_length=16)
    status = models.CharField(max_length=16, choices=PlanStatus)
    state = models.CharField(max_length=16, choices=PlanState, default=PlanState.PROPOSED)
    approved_at = models.DateTimeField(null=True, blank=True)
    approved_by = user_foreign_key()
    rejected_at = models.DateTimeField(null=True, blank=True)
    rejected_by = user_foreign_key()
    refusal = models.TextField(blank=True, help_text="Why it was not approved automatically.")
    replaces = models.ForeignKey(
        "self",
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The plan in force whose place it took, or would take.",
    )
    routing_cost = models.FloatField()
    holding_cost = models.FloatField()
    fleet_cost = models.FloatField()
    supply_cost = models.FloatField(
        default=0, db_default=0, help_text="What its fuel costs above the lowest prices."
    )
    total_cost = models.FloatField()
    lower_bound = models.FloatField(
        null=True, blank=True, help_text="No plan without shortfall costs less than this."
    )
    gap = models.FloatField(
        null=True, blank=True, help_text="The share of the cost that could at most still be saved."
    )
    stages = models.JSONField(default=list, help_text="The costs after each step of the method.")

    objects = PlanQuerySet.as_manager()  # type: ignore[misc, assignment]

    class Meta:
        ordering = ["-id"]
        permissions = [
            ("approve_plan", "Can approve or reject plan"),
            ("run_trips", "Can dispatch, complete or cancel trips"),
        ]
        constraints = [
            check_constraint("status_known", Q(status__in=PlanStatus.values)),
            check_constraint("state_known", Q(state__in=PlanState.values)),
            models.UniqueConstraint(
                fields=["state"], condition=Q(state=PlanState.APPROVED), name="one_plan_in_force"
            ),
        ]

    def __str__(self) -> str:
        return f"Plan {self.pk}"

    def date_of(self, day: int) -> date:
        return self.start_date + timedelta(day - 1)

    def day_of(self, when: date) -> int:
        """A date's day number, from 1, whether or not the plan covers that date."""
        return (when - self.start_date).days + 1

    @property
    def last_day(self) -> date:
        return self.date_of(self.days)

    @property
    def is_open(self) -> bool:
        return self.state in OPEN_STATES

    @property
    def document(self) -> Any:
        """The plan's JSON document, with its edits. Its run keeps the solver's version."""
        return self.edits.values_list("document", flat=True).last() or self.run.result


class PlanEdit(models.Model):
    """A change that a planner made to a plan."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="edits")
    created_at = models.DateTimeField(default=timezone.now)
    created_by = user_foreign_key()
    description = models.TextField()
    cost_change = models.FloatField()
    shortfall_change = models.FloatField()
    document = models.JSONField(null=True, help_text="The plan after it. Only the last has one.")
    reversal = models.JSONField(
        null=True, help_text="What an undo restores. Null if the edit cannot be undone."
    )
    undoes = models.OneToOneField("self", models.CASCADE, null=True, related_name="undone_by")

    class Meta:
        ordering = ["id"]
        default_permissions = ()  # it is a part of its plan

    def __str__(self) -> str:
        return self.description


_WARNING_LABELS = {
    WarningKind.TRIP_TRIMMED: "load reduced",
    WarningKind.TRIP_RELEASED: "trip not kept",
    WarningKind.TRIP_COUNTED: "trip of an earlier plan",
    WarningKind.TANK_WAITING: "tank not planned",
}


def _warning_kinds() -> list[tuple[str, str]]:
    return [(k.value, _WARNING_LABELS.get(k, k.replace("_", " "))) for k in WarningKind]


class PlanWarning(models.Model):
    """Something that the dispatcher should know before relying on a plan."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="warnings")
    kind = models.CharField(max_length=32, choices=_warning_kinds)
    message = models.TextField()
    station = models.CharField(max_length=64, blank=True)
    tank = models.CharField(max_length=64, blank=True)
    runs_out_at = models.DateTimeField(null=True, blank=True)
    trip_key = models.CharField(
        max_length=32, blank=True, db_default="", help_text="A counted trip's consignment."
    )

    class Meta:
        ordering = ["id"]
        default_permissions = ()  # it is a part of its plan

    def __str__(self) -> str:
        return self.message


class Shortfall(models.Model):
    """A day on which a tank ends below its safety stock."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="shortfalls")
    day = models.PositiveSmallIntegerField()
    date = models.DateField()
    station = models.CharField(max_length=64)
    station_name = models.CharField(max_length=200, blank=True)
    tank = models.CharField(max_length=64)
    product = models.CharField(max_length=64)
    quantity = models.FloatField(help_text="How far below its safety stock the tank ends.")
    unmet = models.FloatField(help_text="The sales that are lost because it is dry.")
    cause = models.CharField(max_length=32, blank=True, choices=_causes)
    reason = models.TextField()

    class Meta:
        ordering = ["plan_id", "day", "-unmet", "id"]
        default_permissions = ()  # it is a part of its plan
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "station", "tank", "day"], name="shortfall_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.station} {self.tank} on {self.date}"


class Kpi(models.Model):
    """One measure of a plan, or of one product in it."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="kpis")
    name = models.CharField(max_length=32)
    product = models.CharField(max_length=64, blank=True)
    value = models.FloatField()

    class Meta:
        ordering = ["id"]
        verbose_name = "KPI"
        default_permissions = ()  # it is a part of its plan
        constraints = [models.UniqueConstraint(fields=["plan", "name", "product"], name="kpi_once")]

    def __str__(self) -> str:
        return self.name

    @property
    def label(self) -> str:
        return MEASURES[self.name].label.format(unit=self.plan.unit)

    @property
    def unit(self) -> str:
        return MEASURES[self.name].unit.format(unit=self.plan.unit)
