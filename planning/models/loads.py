"""What a completed trip loaded, and what became of the fuel that it did not deliver."""

from typing import Any, cast

from django.db import models
from django.db.models import F, OuterRef, Q, Subquery, Sum
from django.db.models.functions import Coalesce

from core.models import check_constraint, not_negative, positive, user_foreign_key
from planning.choices import RetainOutcome
from planning.models.consignments import Consignment
from planning.models.trips import Trip
from solver.engine import TOLERANCE


class ActualLoad(models.Model):
    """One compartment of a completed trip. `loaded` is its drops, `returned` and `retained`."""

    consignment = models.ForeignKey(Consignment, models.CASCADE, related_name="actual_loads")
    compartment = models.PositiveSmallIntegerField()
    product = models.CharField(max_length=64)
    planned = models.FloatField()
    gross = models.FloatField(help_text="What the rack's meter gave.")
    net = models.FloatField(null=True, help_text="The same at standard temperature, if reported.")
    is_assumed = models.BooleanField(default=True, help_text="Nobody has reported `gross`.")
    carried_over = models.FloatField(default=0, help_text="On board from an earlier trip.")
    returned = models.FloatField(default=0, help_text="Pumped back at a depot.")
    retained = models.FloatField(default=0, help_text="Still on board when the trip ended.")

    class Meta:
        ordering = ["consignment_id", "compartment"]
        default_permissions = ()
        indexes = [models.Index(fields=["retained"], name="actualload_retained")]
        constraints = [
            models.UniqueConstraint(fields=["consignment", "compartment"], name="actualload_once"),
            *not_negative("gross", "net", "carried_over", "returned", "retained"),
        ]

    def __str__(self) -> str:
        return f"Compartment {self.compartment}"

    @property
    def trip(self) -> Trip:
        assert self.consignment.sent_as  # a constraint ensures it
        return self.consignment.sent_as

    @property
    def loaded(self) -> float:
        return self.gross + self.carried_over

    @property
    def delivered(self) -> float:
        """The sum of its drops, the diverted ones too."""
        drops = self.consignment.actual_drops.all()
        return sum(drop.quantity for drop in drops if drop.compartment == self.compartment)


class RetainQuerySet(models.QuerySet["Retain"]):
    def with_balance(self) -> "RetainQuerySet":
        """The loads that left fuel on their truck, each with what is still `on_board`."""
        own = Disposition.objects.filter(retain=OuterRef("pk")).order_by().values("retain")
        gone = Coalesce(Subquery(own.annotate(total=Sum("quantity")).values("total")), 0.0)
        rows: Any = self.filter(retained__gt=0).select_related("consignment__sent_as__route__plan")
        return cast("RetainQuerySet", rows.annotate(on_board=F("retained") - gone))

    def unaccounted(self) -> "RetainQuerySet":
        """Those of which some fuel is still on board."""
        return self.with_balance().filter(Q(on_board__gt=TOLERANCE))

    def of_vehicle(self, vehicle_type: str, name: str) -> list["Retain"]:
        """The fuel that is still on board one vehicle, the oldest first."""
        of_type = self.unaccounted().filter(consignment__sent_as__route__vehicle_type=vehicle_type)
        return [row for row in of_type.order_by("pk") if row.vehicle_name == name]


class Retain(ActualLoad):
    """A compartment that still held fuel when its trip ended."""

    on_board: float  # set by `RetainQuerySet.with_balance`

    objects = RetainQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        proxy = True
        ordering = ["-id"]
        default_permissions = ()  # it is a part of its plan

    def __str__(self) -> str:
        return f"{self.product} in compartment {self.compartment} of {self.vehicle_name}"

    @property
    def vehicle_name(self) -> str:
        return self.trip.route.vehicle_name


class Disposition(models.Model):
    """What became of some retained fuel, after its trip had ended."""

    retain = models.ForeignKey(ActualLoad, models.CASCADE, related_name="dispositions")
    outcome = models.CharField(max_length=16, choices=RetainOutcome)
    quantity = models.FloatField()
    at = models.DateTimeField(db_index=True)
    station = models.CharField(max_length=64, blank=True, help_text="If it was delivered.")
    tank = models.CharField(max_length=64, blank=True, help_text="If it was delivered.")
    order = models.CharField(
        max_length=64, blank=True, db_index=True, help_text="The order that it served, if any."
    )
    carried_into = models.ForeignKey(
        ActualLoad, models.CASCADE, null=True, related_name="+", help_text="A later trip's load."
    )
    note = models.CharField(max_length=200, blank=True)
    created_by = user_foreign_key()

    class Meta:
        ordering = ["id"]
        default_permissions = ()
        constraints = [
            *positive("quantity"),
            check_constraint("outcome_known", Q(outcome__in=RetainOutcome.values)),
        ]

    def __str__(self) -> str:
        return f"Disposition {self.pk}"
