from datetime import date

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q

from core.models import check_constraint
from network.models.base import RecordQuerySet
from network.validators import validate_text
from planning.datatypes.trips import OutagePeriod
from planning.models.vehicle_reference import VehicleReference


class OutageQuerySet(RecordQuerySet["Outage"]):
    def periods(self, since: date) -> list[OutagePeriod]:
        """The outages that have not ended before a date, as plain values."""
        # A type may have been made unlimited since. Its vehicle numbers then mean nothing.
        outages = self.exclude(last_day__lt=since).filter(vehicle_type__unlimited=False)
        return [
            OutagePeriod(
                outage.vehicle_type.code,
                outage.vehicle_name,
                outage.first_day,
                outage.last_day or date.max,
            )
            for outage in outages.select_related("vehicle_type", "vehicle")
        ]


class Outage(VehicleReference):
    """A breakdown or a repair. Regular days off belong to the vehicle, or to its type's count."""

    first_day = models.DateField()
    last_day = models.DateField(null=True, blank=True, help_text="Empty until further notice.")
    reason = models.CharField(max_length=200, blank=True, validators=[validate_text])

    objects = OutageQuerySet.as_manager()  # type: ignore[misc, assignment]

    class Meta:
        ordering = ["-first_day", "-id"]
        constraints = [
            *VehicleReference.Meta.constraints,
            check_constraint(
                "days_in_order",
                Q(last_day__isnull=True) | Q(last_day__gte=F("first_day")),
                "The last day is before the first.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.vehicle_name} out of service from {self.first_day}"

    def clean(self) -> None:
        if hasattr(self, "vehicle_type") and self.vehicle_type.unlimited:
            cause = "An unlimited type always has another vehicle. Cancel the trip instead."
            raise ValidationError({"vehicle_type": cause})
        super().clean()
