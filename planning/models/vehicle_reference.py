"""The base of the records that name one vehicle: by its row, or by its number within its type."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q

from core.models import check_constraint
from network.fields import PositiveCountField
from network.models import Vehicle, VehicleType
from network.models.base import Record
from planning.datatypes.trips import numbered_vehicle_name


class VehicleReference(Record):
    vehicle_type = models.ForeignKey(VehicleType, models.CASCADE, related_name="+")
    vehicle = models.ForeignKey(Vehicle, models.CASCADE, null=True, blank=True, related_name="+")
    vehicle_number = PositiveCountField(
        null=True, blank=True, help_text="For a type whose vehicles have no names, from 1."
    )

    class Meta(Record.Meta):
        abstract = True
        constraints = [
            check_constraint(
                "one_vehicle",
                Q(vehicle__isnull=True) ^ Q(vehicle_number__isnull=True),
                "Give either a vehicle or its number.",
            )
        ]

    @property
    def vehicle_code(self) -> str:
        return self.vehicle.code if self.vehicle else ""

    @property
    def vehicle_name(self) -> str:
        number = self.vehicle_number or 0
        return self.vehicle_code or numbered_vehicle_name(self.vehicle_type.code, number)

    def clean(self) -> None:
        if not hasattr(self, "vehicle_type"):
            return
        vehicle_type, number = self.vehicle_type, self.vehicle_number
        if self.vehicle and self.vehicle.vehicle_type != vehicle_type:
            raise ValidationError({"vehicle": f"{self.vehicle} is not of type {vehicle_type}."})
        if number and vehicle_type.has_named_vehicles:
            cause = f"The vehicles of {vehicle_type} go by their names."
            raise ValidationError({"vehicle_number": cause})
        if (
            number
            and not vehicle_type.unlimited
            and number > (most := _largest_count(vehicle_type))
        ):
            raise ValidationError({"vehicle_number": f"{vehicle_type} has only {most} vehicles."})


def _largest_count(vehicle_type: VehicleType) -> int:
    week = vehicle_type.count if isinstance(vehicle_type.count, list) else [vehicle_type.count]
    return int(max([*week, *vehicle_type.exceptions.values_list("count", flat=True)]))
