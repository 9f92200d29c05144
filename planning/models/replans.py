from typing import NamedTuple

from django.db import models

from planning.models.plans import Plan


class TripOutcome(NamedTuple):
    """What became of a committed trip in a run's scenario. The field names are stored."""

    consignment: int | None
    trip: int | None
    fixed_trip: int | None
    mark: str
    had_gone: bool  # it was dispatched or completed
    fixed_as: str | None  # the mark of its fixed trip, which differs if that was trimmed
    is_counted: bool  # its fuel is in the stocks, and the plan does not list it


class ReplanQuerySet(models.QuerySet["Replan"]):
    def of_plan(self, plan: Plan) -> "Replan | None":
        """The replan that made a plan. None for a plan of a scenario other than the network's."""
        return self.filter(run=plan.run_id).first()


class Replan(models.Model):
    """What a run on the network knew of the committed trips. Approval checks against it."""

    run = models.OneToOneField("solver.Run", models.CASCADE, related_name="replan")
    is_live = models.BooleanField()
    commitments = models.JSONField(default=list, help_text="What became of each.")
    planned = models.JSONField(
        default=list, help_text="The consignments that the plan in force had yet to dispatch."
    )
    warnings = models.JSONField(default=list, help_text="Those that its plan will carry.")
    edited_orders = models.JSONField(
        default=dict,
        db_default={},
        help_text="By code, the orders that edits gave its plan or changed. Null is one taken out.",
    )
    stale_levels = models.JSONField(
        default=list,
        db_default=[],
        help_text="Station, tank and time of each level that was out of date, the oldest first.",
    )

    objects = ReplanQuerySet.as_manager()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Replan of run {self.run_id}"

    @property
    def outcomes(self) -> list[TripOutcome]:
        return [TripOutcome(**outcome) for outcome in self.commitments]
