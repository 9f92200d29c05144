"""Serializer fields for the network's values."""

from collections.abc import Mapping
from typing import Any

from django.db import models
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from core.api.serializers import StrictFloatField
from network import validators
from network.models import Product

_NUMBER = {"type": "number", "minimum": 0}
_CLOCK = {"type": "string", "pattern": validators.CLOCK_PATTERN}
_PERIOD = {"type": "array", "items": _CLOCK, "minItems": 2, "maxItems": 2}


class CodeRelatedField(serializers.SlugRelatedField[Any]):
    """A reference by the customer's code."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"slug_field": "code", **kwargs})

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class CodesOrAllField(serializers.ListField):
    """The codes to which something is limited, or null for no limit.

    The model keeps this as a many-to-many field of the same name, and a flag that means "all".
    """

    def __init__(self, model: type[models.Model], flag: str, **kwargs: Any) -> None:
        self.flag = flag
        child = CodeRelatedField(queryset=model._default_manager.all())
        super().__init__(child=child, source="*", required=False, allow_null=True, **kwargs)

    def to_representation(self, row: Any) -> Any:
        if getattr(row, self.flag):
            return None
        return super().to_representation(getattr(row, str(self.field_name)).all())

    def to_internal_value(self, data: Any) -> Any:
        rows = [] if data is None else super().to_internal_value(data)
        return {self.flag: data is None, self.field_name: rows}


@extend_schema_field(
    {"oneOf": [_NUMBER, {"type": "array", "items": _NUMBER, "minItems": 7, "maxItems": 7}]}
)
class WeekJsonField(serializers.JSONField):
    """The model's validators check it."""


@extend_schema_field({"type": "array", "items": {"type": "string"}})
class DayNamesJsonField(serializers.JSONField):
    """The model's validators check it."""


@extend_schema_field({"type": "array", "items": _NUMBER, "minItems": 24, "maxItems": 24})
class HourlySalesJsonField(serializers.JSONField):
    """The model's validators check it."""


@extend_schema_field({"type": "object", "additionalProperties": _PERIOD})
class WindowsByDayJsonField(serializers.JSONField):
    """The model's validators check it."""


@extend_schema_field({"type": "object", "additionalProperties": {"type": "integer", "minimum": 0}})
class CountsByDayJsonField(serializers.JSONField):
    """The model's validators check it."""


@extend_schema_field({"type": "array", "items": _PERIOD})
class PeriodsJsonField(serializers.JSONField):
    """The model's validators check it."""


@extend_schema_field(
    {"type": "array", "items": {"type": "integer", "minimum": 1, "maximum": validators.MAX_PROBE}}
)
class ProbesJsonField(serializers.JSONField):
    """The model's validators check it."""


class CompartmentProductsField(serializers.ListField):
    """For each compartment, the trailer's too, the products that it may hold, or null for all."""

    def __init__(self, **kwargs: Any) -> None:
        product = CodeRelatedField(queryset=Product.objects.all())
        child = serializers.ListField(child=product, allow_null=True)
        super().__init__(child=child, required=False, allow_null=True, **kwargs)

    def get_attribute(self, instance: Any) -> Any:
        held = instance.compartment_products()
        return held if any(products is not None for products in held) else None


class CompartmentSizesField(serializers.ListField):
    """The compartments of a truck, or of its trailer."""

    def __init__(self, *, on_trailer: bool, **kwargs: Any) -> None:
        self.on_trailer = on_trailer
        size = StrictFloatField(
            max_value=validators.LARGEST_AMOUNT,
            validators=[validators.validate_finite, validators.validate_positive],
        )
        super().__init__(child=size, max_length=validators.MAX_COMPARTMENTS, **kwargs)

    def get_attribute(self, instance: Any) -> Any:
        return instance.sizes(on_trailer=self.on_trailer)


def read_option_fields(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return a serializer field for each read option."""
    fields: dict[str, Any] = {}
    for name, option in options.items():
        common = {"required": False, "help_text": option["help"]}
        if choices := list(option["choices"]):
            fields[name] = serializers.ChoiceField(choices, **common)
        else:
            fields[name] = serializers.CharField(**common)
    return fields
