"""Serializers of the network's records."""

from collections import Counter
from operator import itemgetter
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from rest_framework import serializers

from core.api.serializers import CleanModelSerializer, SingletonSerializer
from network import fields
from network.api.fields import (
    CodeRelatedField,
    CodesOrAllField,
    CompartmentProductsField,
    CompartmentSizesField,
    CountsByDayJsonField,
    DayNamesJsonField,
    HourlySalesJsonField,
    PeriodsJsonField,
    ProbesJsonField,
    WeekJsonField,
    WindowsByDayJsonField,
)
from network.models import (
    Depot,
    FleetDay,
    Network,
    Product,
    Station,
    Tank,
    TankDay,
    Vehicle,
    VehicleType,
)
from network.models.fleet import DriverLimits
from network.models.places import validate_station_count
from network.validators import validate_one_for_each_compartment

_Model = TypeVar("_Model", bound=models.Model)
_PLACE = ["code", "name", "lat", "lon", "x", "y"]
_HOURS = ["window_start", "window_end", "windows_by_day", "closed_on"]


class _Serializer(CleanModelSerializer[_Model]):
    serializer_related_field = CodeRelatedField
    serializer_field_mapping = {
        **CleanModelSerializer.serializer_field_mapping,
        fields.WeekField: WeekJsonField,
        fields.DayNamesField: DayNamesJsonField,
        fields.HourlySalesField: HourlySalesJsonField,
        fields.WindowsByDayField: WindowsByDayJsonField,
        fields.CountsByDayField: CountsByDayJsonField,
        fields.PeriodsField: PeriodsJsonField,
        fields.ProbesField: ProbesJsonField,
    }
    parts: tuple[str, ...] = ()  # lists of rows that are replaced as a whole

    def save(self, **kwargs: Any) -> _Model:
        """Save the row and replace its parts. The view holds the transaction."""
        data = self.validated_data
        parts = {name: data.pop(name) for name in self.parts if name in data}
        row = super().save(**kwargs)
        for name, values in parts.items():
            self.replace_parts(row, name, values)
        return row

    def replace_parts(self, row: _Model, name: str, values: list[Any]) -> None:
        related = getattr(row, name)
        related.all().delete()
        for value in values:
            related.create(**value)

    def holds(self, name: str, value: Any) -> bool:
        if name not in self.parts:
            return super().holds(name, value)
        field = self.fields[name]
        given = sorted(value, key=itemgetter("date")) if name == "exceptions" else value
        stored = field.get_attribute(self.instance)
        if stored is None or given is None:
            return stored is given
        return bool(field.to_representation(stored) == field.to_representation(given))

    def validate_exceptions(self, exceptions: list[dict[str, Any]]) -> list[dict[str, Any]]:
        for day, count in Counter(exception["date"] for exception in exceptions).items():
            if count > 1:
                raise ValidationError(f"{day} is listed more than once.", "unique")
        return exceptions


class _DaySerializer(_Serializer[_Model]):
    """An exception is always given whole, even in a PATCH of its owner."""

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if missing := [n for n, field in self.fields.items() if field.required and n not in attrs]:
            cause = self.error_messages["required"]
            raise serializers.ValidationError(dict.fromkeys(missing, cause), "required")
        return super().validate(attrs)


class _OwnedSerializer(_Serializer[_Model]):
    def check_row(self, row: Any, attrs: dict[str, Any]) -> None:
        owner = getattr(row, row.listed_by)
        siblings = type(row).objects.filter(**{row.listed_by: owner}).exclude(pk=row.pk)
        if siblings.filter(code=row.code).exists():
            message = f"{owner.code} already has a {row._meta.verbose_name} of this code."
            raise ValidationError({"code": ValidationError(message, "unique")})
        super().check_row(row, attrs)


class NetworkSerializer(SingletonSerializer[Network]):
    class Meta:
        model = Network
        fields = [
            "name",
            "unit",
            "currency",
            "distance_unit",
            "start_date",
            "start_time",
            "detour_factor",
            "quantity_step",
            "time_model",
            "updated_at",
        ]


class ProductSerializer(_Serializer[Product]):
    class Meta:
        model = Product
        fields = ["code", "kg_per_unit", "not_with", "updated_at"]

    def validate_not_with(self, products: list[Product]) -> list[Product]:
        if self.instance in products:
            raise ValidationError("Must not name the product itself.")
        return products


class _PlaceSerializer(_Serializer[_Model]):
    @classmethod
    def check_together(cls, new: dict[int, dict[str, Any]]) -> None:
        """Refuse new places that mix degrees with x and y, which no stored place may reveal."""
        first = {
            name: min(indexes)
            for name in ("lat", "x")
            if (indexes := [i for i, place in new.items() if place.get(name) is not None])
        }
        if len(first) > 1:
            (earlier, _), (later, name) = sorted((index, name) for name, index in first.items())
            cause = f"Row {earlier} has the other kind of position, and places need the same."
            faults: Any = {later: {name: cause}}
            raise serializers.ValidationError(faults)


class DepotSerializer(_PlaceSerializer[Depot]):
    products = CodesOrAllField(
        Product, "loads_all_products", help_text="Null if it loads them all."
    )

    class Meta:
        model = Depot
        fields = [*_PLACE, "products", "load_minutes", *_HOURS, "updated_at"]


class StationSerializer(_PlaceSerializer[Station]):
    vehicle_types = CodesOrAllField(
        VehicleType, "admits_all_vehicle_types", help_text="Null if all are allowed."
    )
    depots = CodesOrAllField(
        Depot, "supplied_by_all_depots", help_text="Null if all may supply it."
    )
    tanks = CodeRelatedField(many=True, read_only=True)

    class Meta:
        model = Station
        fields = [
            *_PLACE,
            *_HOURS,
            *("service_minutes", "vehicle_types", "depots", "trailer_access"),
            *("max_visits_per_day", "visits_by_day", "min_drop", "priority", "hourly_sales"),
            "holiday_region",
            *("address", "contact", "phone", "site_notes", "in_use", "tanks", "updated_at"),
        ]

    @classmethod
    def check_together(cls, new: dict[int, dict[str, Any]]) -> None:
        super().check_together(new)
        try:
            validate_station_count(len(new))
        except ValidationError as error:
            raise serializers.ValidationError(error.message, error.code) from None


class TankDaySerializer(_DaySerializer[TankDay]):
    class Meta:
        model = TankDay
        fields = ["date", "demand", "safety_stock"]


class TankSerializer(_OwnedSerializer[Tank]):
    exceptions = TankDaySerializer(many=True, required=False)
    parts = ("exceptions",)

    class Meta:
        model = Tank
        fields = [
            *("station", "code", "product", "capacity", "stock", "stock_entered_at", "demand"),
            *("call_in", "in_use", "ullage_margin", "holding_cost", "probes"),
            *("safety_stock", "safety_rule", "stock_unknown", "demand_unknown"),
            *("exceptions", "updated_at"),
        ]

    def changes_nothing(self) -> bool:
        return not self._enters_stock() and super().changes_nothing()

    def update(self, tank: Tank, attrs: dict[str, Any]) -> Tank:
        if self._enters_stock():
            tank.enter_stock(attrs["stock"])
        if self.context["request"].method == "PATCH" and "demand" in attrs:
            attrs.setdefault("demand_unknown", False)
        return super().update(tank, attrs)

    def _enters_stock(self) -> bool:
        """Whether a PATCH enters a stock. It counts even if it equals the last one entered."""
        sent, is_patch = self.initial_data, self.context["request"].method == "PATCH"
        return is_patch and "stock" in sent and "stock_entered_at" not in sent


class FleetDaySerializer(_DaySerializer[FleetDay]):
    class Meta:
        model = FleetDay
        fields = ["date", "count"]


class VehicleTypeSerializer(_Serializer[VehicleType]):
    compartments = CompartmentSizesField(on_trailer=False, allow_empty=False)
    trailer_compartments = CompartmentSizesField(on_trailer=True, required=False)
    compartment_products = CompartmentProductsField(
        help_text="For each compartment, the trailer's too: its products, or null for all."
    )
    exceptions = FleetDaySerializer(many=True, required=False)
    vehicles = CodeRelatedField(many=True, read_only=True)
    parts = ("compartments", "trailer_compartments", "compartment_products", "exceptions")

    class Meta:
        model = VehicleType
        fields = [
            *("code", "depot", "count", "exceptions", "unlimited", "vehicles", "compartments"),
            *("trailer_compartments", "min_fill", "max_payload_kg", "max_stops", "max_trips"),
            *("shift_start", "shift_end", "speed_kmh", "cost_per_km", "trailer_cost_per_km"),
            *("cost_per_shift", "fleet_cost_per_day", "loads_at", "extra_shifts", "driver_rules"),
            *DriverLimits._fields,
            *("unload_per_minute", "metered", "compartment_products", "updated_at"),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs.get("metered") and self.instance is None:
            attrs.setdefault("min_fill", 0)  # as in a scenario
        return super().validate(attrs)

    def check_row(self, row: VehicleType, attrs: dict[str, Any]) -> None:
        super().check_row(row, attrs)
        exceptions = attrs.get("exceptions", row.exceptions.all() if row.pk else [])
        row.check_parts(vehicles=row.vehicles.count() if row.pk else 0, exceptions=len(exceptions))
        truck, trailer = (
            attrs.get(name, row.sizes(on_trailer=towed) if row.pk else [])
            for name, towed in (("compartments", False), ("trailer_compartments", True))
        )
        loads_at = attrs.get("loads_at", row.loads_at.all() if row.pk else [])
        row.check_loading(loads_at, has_trailer=bool(trailer))
        if (held := attrs.get("compartment_products")) is not None:
            try:
                validate_one_for_each_compartment(held, len(truck) + len(trailer))
            except ValidationError as error:
                raise ValidationError({"compartment_products": error}) from None

    def replace_parts(self, row: VehicleType, name: str, values: list[Any]) -> None:
        if name == "exceptions":
            super().replace_parts(row, name, values)
        elif name == "compartment_products":
            row.set_compartment_products(values or [])
        else:
            row.set_compartments(values, on_trailer=name == "trailer_compartments")


class VehicleSerializer(_OwnedSerializer[Vehicle]):
    class Meta:
        model = Vehicle
        fields = ["vehicle_type", "code", "unavailable", "updated_at"]
