"""A plan's rows hold codes as text, not keys, so that no edit of the network can change them."""

from django.db import models
from django.db.models import Q
from django.utils import timezone

from network.models.base import check
from solver.engine.documents.plan import Cause
from solver.models import Run
from solver.wording import MEASURES


class PlanStatus(models.TextChoices):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    SHORTFALL = "shortfall"


def _causes() -> list[tuple[str, str]]:
    return [(cause.value, cause.replace("_", " ")) for cause in Cause]


class Plan(models.Model):
    """The deliveries that a run proposes for the days of its scenario."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="plan")
    created_at = models.DateTimeField(default=timezone.now)
    name = models.CharField(max_length=200, blank=True, help_text="The scenario's name.")
    unit = models.CharField(max_length=3)
    start_date = models.DateField()
    days = models.PositiveSmallIntegerField()
    method = models.CharField(max_length=16)
    status = models.CharField(max_length=16, choices=PlanStatus)
    routing_cost = models.FloatField()
    holding_cost = models.FloatField()
    fleet_cost = models.FloatField()
    total_cost = models.FloatField()
    lower_bound = models.FloatField(
        null=True, blank=True, help_text="No plan without shortfall costs less than this."
    )
    gap = models.FloatField(
        null=True, blank=True, help_text="The share of the cost that could at most still be saved."
    )
    stages = models.JSONField(default=list, help_text="The costs after each step of the method.")

    class Meta:
        ordering = ["-id"]
        constraints = [check("status_known", Q(status__in=PlanStatus.values))]

    def __str__(self) -> str:
        return f"Plan {self.pk}"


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
