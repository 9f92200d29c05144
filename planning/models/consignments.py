"""What outlives a plan: the work itself, and what planners and the road did to it."""

from typing import Any, NamedTuple

from django.conf import settings
from django.db import models
from django.db.models import Q

from fuelirp_site.stamping import Stamped
from network.models.base import check, not_negative


def by_user() -> Any:
    return models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )


class TripState(models.TextChoices):
    PLANNED = "planned"
    DISPATCHED = "dispatched"
    COMPLETED = "completed"
    CANCELLED = "cancelled"


GONE = (TripState.DISPATCHED, TripState.COMPLETED)


class Consignment(Stamped):
    """One load of fuel, which plan after plan lists as a trip. Those trips share its state."""

    state = models.CharField(max_length=16, choices=TripState, default=TripState.PLANNED)
    sent_as = models.OneToOneField(
        "Trip",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="The trip that the truck was loaded for.",
    )
    dispatched_at = models.DateTimeField(null=True, blank=True, help_text="When loading began.")
    dispatched_by = by_user()
    completed_at = models.DateTimeField(null=True, blank=True, db_index=True)
    completed_by = by_user()
    cancelled_at = models.DateTimeField(null=True, blank=True)
    cancelled_by = by_user()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["state"], name="consignment_state")]
        constraints = [
            check("state_known", Q(state__in=TripState.values)),
            check(
                "gone_as_a_trip",
                ~Q(state__in=GONE) | Q(sent_as__isnull=False, dispatched_at__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"Consignment {self.pk}"


class ActualDrop(models.Model):
    """What came out of a compartment of a completed trip."""

    consignment = models.ForeignKey(Consignment, models.CASCADE, related_name="actual_drops")
    compartment = models.PositiveSmallIntegerField()
    station = models.CharField(max_length=64)
    tank = models.CharField(max_length=64)
    quantity = models.FloatField()
    delivered_at = models.DateTimeField(db_index=True)

    class Meta:
        ordering = ["consignment_id", "compartment"]
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["consignment", "compartment"], name="actualdrop_once"),
            *not_negative("quantity"),
        ]

    def __str__(self) -> str:
        return f"Compartment {self.compartment}"


class Outcome(NamedTuple):
    """A commitment, by the ids of its rows, and what became of it in a run's scenario."""

    consignment: int | None
    trip: int | None
    fixed_trip: int | None
    mark: str
    had_gone: bool
    fixed_as: str | None  # the mark of its fixed trip, which differs if that was trimmed
    is_counted: bool


class Replan(models.Model):
    """What a run on the network knew of the work in hand, by which its plan is later judged."""

    run = models.OneToOneField("solver.Run", models.CASCADE, related_name="replan")
    is_live = models.BooleanField()
    commitments = models.JSONField(default=list, help_text="What became of each.")
    planned = models.JSONField(
        default=list, help_text="The consignments that the plan in force had yet to dispatch."
    )
    warnings = models.JSONField(default=list, help_text="Those that its plan will carry.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Replan of run {self.run_id}"

    @property
    def outcomes(self) -> list[Outcome]:
        return [Outcome(**outcome) for outcome in self.commitments]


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
