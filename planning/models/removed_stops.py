from django.db import models

from planning.models.fields import by_user


class RemovedStop(models.Model):
    """A planner took this visit out of a plan, so replans leave the station alone on that date."""

    plan = models.ForeignKey("Plan", models.SET_NULL, null=True, related_name="+")
    station = models.CharField(max_length=64)
    date = models.DateField()
    created_by = by_user()

    class Meta:
        ordering = ["date", "id"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["date", "station"], name="removedstop_once")]

    def __str__(self) -> str:
        return f"{self.station} on {self.date}"
