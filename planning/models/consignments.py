"""A trip's state and its actual drops, which all plans that list the trip share."""

from django.db import models
from django.db.models import Q

from core.models import check_constraint, not_negative
from core.timestamps import Timestamped
from planning.choices import DEPARTED_STATES, TripState


class Consignment(Timestamped):
    """The state of one truckload. Each plan that lists it has a `Trip` that points here."""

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
    completed_at = models.DateTimeField(null=True, blank=True, db_index=True)
    cancelled_at = models.DateTimeField(null=True, blank=True)
    bill_of_lading = models.CharField(
        max_length=64,
        blank=True,
        default="",
        db_default="",
        help_text="Its number, from the depot.",
    )
    actual_km = models.FloatField(null=True, blank=True, help_text="Null if not reported.")
    broke_down = models.BooleanField(
        default=False, db_default=False, help_text="The trip ended in a breakdown."
    )

    class Meta:
        default_permissions = ()
        indexes = [
            models.Index(fields=["state", "completed_at"], name="consignment_state_and_end"),
            models.Index(fields=["updated_at"], name="consignment_updated_at"),
        ]
        constraints = [
            check_constraint("state_known", Q(state__in=TripState.values)),
            check_constraint(
                "gone_as_a_trip",
                ~Q(state__in=DEPARTED_STATES)
                | Q(sent_as__isnull=False, dispatched_at__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"Consignment {self.pk}"

    def stops_made(self) -> set[str]:
        """The stations whose planned drops have been reported."""
        return {drop.station for drop in self.actual_drops.all() if not drop.is_diverted}

    def stops_missed(self) -> set[str]:
        """The stations at which a tank was reported to have got nothing."""
        drops = self.actual_drops.all()
        served = {(drop.station, drop.tank) for drop in drops if drop.quantity}
        return {drop.station for drop in drops if (drop.station, drop.tank) not in served}


class ActualDrop(models.Model):
    """What a drop delivered. A trip under way has these for the stops that were reported."""

    consignment = models.ForeignKey(Consignment, models.CASCADE, related_name="actual_drops")
    compartment = models.PositiveSmallIntegerField()
    number = models.PositiveIntegerField(
        default=1, db_default=1, help_text="Among the drops of its compartment, from 1."
    )
    station = models.CharField(max_length=64)
    tank = models.CharField(max_length=64)
    order = models.CharField(
        max_length=64,
        blank=True,
        db_default="",
        db_index=True,
        help_text="The order that it serves, if any.",
    )
    planned = models.FloatField(default=0, db_default=0, help_text="0 if it was diverted.")
    quantity = models.FloatField()
    is_assumed = models.BooleanField(
        default=False, db_default=False, help_text="Nobody has reported its quantity."
    )
    is_diverted = models.BooleanField(
        default=False, db_default=False, help_text="The plan did not have this drop."
    )
    delivered_at = models.DateTimeField(db_index=True)

    class Meta:
        ordering = ["consignment_id", "compartment", "number"]
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(
                fields=["consignment", "compartment", "number"], name="actualdrop_once"
            ),
            *not_negative("quantity"),
        ]

    def __str__(self) -> str:
        return f"Compartment {self.compartment}" + (f", drop {self.number}" * (self.number > 1))

    @property
    def key(self) -> tuple[int, int]:
        """Its planned drop's key in `Trip.numbered_drops`."""
        return self.compartment, self.number
