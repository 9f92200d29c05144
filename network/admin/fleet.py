"""The admin's pages for vehicle types and vehicles."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from unfold.forms import PaginationInlineFormSet

from network.admin.base import PartInline, RecordAdmin, RecordForm, RecordInline, optional
from network.display_units import KM_PER_MILE, display_units
from network.models import Compartment, FleetDay, Vehicle, VehicleType
from network.models.fleet import DriverLimits
from network.validators import validate_compartment_count

_WORK_FIELDS = ["max_trips", "max_stops", "speed_kmh", "max_payload_kg", "min_fill"]
_COST_FIELDS = ["cost_per_km", "trailer_cost_per_km", "cost_per_shift", "fleet_cost_per_day"]
# The label of each field that has km in its unit, and the factor that gives it in miles.
_IN_MILES = {
    "speed_kmh": ("Speed (mph)", 1 / KM_PER_MILE),
    "cost_per_km": ("Cost per mile", KM_PER_MILE),
    "trailer_cost_per_km": ("Trailer cost per mile", KM_PER_MILE),
}


class CompartmentFormSet(PaginationInlineFormSet):
    def clean(self) -> None:
        super().clean()
        if any(self.errors):
            return
        kept = [f for f in self.forms if f.cleaned_data and not f.cleaned_data.get("DELETE")]
        towed = sum(form.cleaned_data["on_trailer"] for form in kept)
        validate_compartment_count(len(kept) - towed, on_trailer=False)
        validate_compartment_count(towed, on_trailer=True)
        if hasattr(self.instance, "loading_depots"):  # the type's own form has read them
            self.instance.check_loading(self.instance.loading_depots, has_trailer=towed > 0)


class CompartmentForm(RecordForm):
    def clean(self) -> None:
        super().clean()
        if "products" in self.changed_data:
            self.instance.holds_all_products = not self.cleaned_data.get("products")


class CompartmentInline(PartInline):
    model = Compartment
    form = CompartmentForm
    formset = CompartmentFormSet
    fields = ["size", "on_trailer", "products"]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("products")


class VehicleInline(RecordInline):
    model = Vehicle
    verbose_name_plural = "named vehicles"
    hide_title = True


class FleetDayInline(PartInline):
    model = FleetDay


class VehicleTypeForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._in_miles = _IN_MILES.keys() & self.fields if display_units().has_miles else set()
        for name in self._in_miles:
            self.fields[name].label, factor = _IN_MILES[name]
            if stored := getattr(self.instance, name):
                self.initial[name] = float(f"{stored * factor:.6g}")

    def clean(self) -> None:
        super().clean()
        given, changed = self.cleaned_data, self.changed_data
        for name in self._in_miles & given.keys():
            stored = getattr(self.instance, name)  # not rounded, as the shown figure is
            given[name] = given[name] / _IN_MILES[name][1] if name in changed else stored
        if "depot" in given:
            self.instance.loading_depots = given.get("loads_at", [])
        gets_meter = "metered" in changed and given.get("metered")
        if gets_meter and "min_fill" not in changed and given.get("min_fill") == 1:
            given["min_fill"] = 0  # with full compartments only, a meter would be of little use


@admin.register(VehicleType)
class VehicleTypeAdmin(RecordAdmin):
    form = VehicleTypeForm
    list_display = ["code", "depot", "fleet", "sizes", "shift", "driving_cost", "shift_cost"]
    list_filter = ["depot", "unlimited"]
    list_select_related = ["depot"]
    search_fields = ["code", "vehicles__code"]
    fieldsets = [
        (None, {"fields": ["code", "depot", "count", "unlimited"]}),
        ("Work", {"fields": [("shift_start", "shift_end"), *_WORK_FIELDS]}),
        ("Costs", {"fields": _COST_FIELDS}),
        optional(
            "More shifts, breaks and driving time",
            "extra_shifts",
            "driver_rules",
            *DriverLimits._fields,
        ),
        optional(
            "Other depots, meter and unloading rate", "loads_at", "metered", "unload_per_minute"
        ),
    ]
    inlines = [CompartmentInline, VehicleInline, FleetDayInline]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("compartments", "vehicles")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """Lock the count if the named vehicles' forms, which would refuse one, are read-only."""
        if obj and obj.vehicles.exists() and not request.user.has_perm("network.change_vehicle"):
            return ["count", "unlimited"]
        return []

    @admin.display(description="vehicles")
    def fleet(self, vehicle_type: VehicleType) -> str:
        if vehicle_type.unlimited:
            return "unlimited"
        if vehicle_type.has_named_vehicles:
            return str(len(vehicle_type.vehicles.all()) or "none yet")
        week = vehicle_type.count
        return ", ".join(f"{count:.0f}" for count in (week if isinstance(week, list) else [week]))

    @admin.display(description="compartments")
    def sizes(self, vehicle_type: VehicleType) -> str:
        truck, trailer = (
            " / ".join(f"{size:,.10g}" for size in vehicle_type.sizes(on_trailer=towed))
            for towed in (False, True)
        )
        return f"{truck}, trailer {trailer}" if trailer else truck

    @admin.display(description="driving cost", ordering="cost_per_km")
    def driving_cost(self, vehicle_type: VehicleType) -> str:
        units = display_units()
        rate = units.rate(round(vehicle_type.cost_per_km * units.km_per_unit, 3))
        return f"{rate}/{units.distance_unit}"

    @admin.display(description="cost per shift", ordering="cost_per_shift")
    def shift_cost(self, vehicle_type: VehicleType) -> str:
        return display_units().money(vehicle_type.cost_per_shift)

    def shift(self, vehicle_type: VehicleType) -> str:
        return ", ".join(f"{start} to {end}" for start, end in vehicle_type.shifts)


@admin.register(Vehicle)
class VehicleAdmin(RecordAdmin):
    list_display = ["code", "vehicle_type", "days_off"]
    list_filter = ["vehicle_type", "vehicle_type__depot"]
    list_select_related = ["vehicle_type"]
    search_fields = ["code"]

    @admin.display(description="unavailable")
    def days_off(self, vehicle: Vehicle) -> str:
        return ", ".join(vehicle.unavailable)
