"""The serializer of the records that name one vehicle."""

from typing import Any, TypeVar

from rest_framework import serializers
from rest_framework.exceptions import ValidationError

from core.api.serializers import CleanModelSerializer
from network.api.fields import CodeRelatedField
from network.models import Vehicle, VehicleType
from network.validators import LARGEST_COUNT
from planning.models.vehicle_reference import VehicleReference

_Row = TypeVar("_Row", bound=VehicleReference)


class VehicleReferenceSerializer(CleanModelSerializer[_Row]):
    vehicle_type = CodeRelatedField(queryset=VehicleType.objects.all())
    vehicle = serializers.IntegerField(
        source="vehicle_number",
        required=False,
        allow_null=True,
        min_value=1,
        max_value=LARGEST_COUNT,
        help_text="Its number, for a type whose vehicles have no names.",
    )
    vehicle_code = serializers.CharField(required=False, allow_blank=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if (code := attrs.pop("vehicle_code", None)) is not None:
            vehicle_type = attrs.get("vehicle_type") or getattr(self.instance, "vehicle_type", None)
            attrs["vehicle"] = Vehicle.objects.filter(vehicle_type=vehicle_type, code=code).first()
            if code and not attrs["vehicle"]:
                raise ValidationError({"vehicle_code": f"{vehicle_type} has no such vehicle."})
        try:
            return super().validate(attrs)
        except ValidationError as error:
            names = {"vehicle": "vehicle_code", "vehicle_number": "vehicle"}  # as trips have them
            errors: Any = error.detail
            raise ValidationError({names.get(k, k): v for k, v in errors.items()}) from None
