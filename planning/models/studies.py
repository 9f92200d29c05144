"""Questions put to the solver, whose answers are never the network's plan."""

from django.db import models
from django.utils import timezone

from planning.models.consignments import by_user
from planning.models.plans import Plan
from solver.models import Run


class Study(models.Model):
    """Marks a run of a what-if or of a posted scenario. Its plan can only be looked at."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="study")

    class Meta:
        verbose_name_plural = "studies"
        default_permissions = ()  # it is a part of its run

    def __str__(self) -> str:
        return f"Study of run {self.pk}"


class WhatIf(models.Model):
    """Two studies of one scenario, solved with the same effort: with some changes, and without."""

    created_at = models.DateTimeField(default=timezone.now)
    created_by = by_user()
    plan = models.ForeignKey(
        Plan,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        help_text="The plan whose scenario was copied. Without one, it was the network's.",
    )
    description = models.TextField()
    changes = models.JSONField()
    notes = models.JSONField(default=list, help_text="What else had to give, or was estimated.")
    baseline_run = models.OneToOneField(Run, models.CASCADE, related_name="+")
    changed_run = models.OneToOneField(Run, models.CASCADE, related_name="+")

    class Meta:
        ordering = ["-id"]
        verbose_name = "what-if"
        default_permissions = ("add", "view")

    def __str__(self) -> str:
        return f"What-if {self.pk}"
