"""The admin's pages for depots and stations, and the map of the network."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import path

from network.admin.base import RecordAdmin, RecordForm, RecordInline, optional
from network.admin.history import OwnsHistory
from network.admin.maps import map_of_network
from network.admin.tanks import TankForm
from network.models import Depot, Station, Tank

_IDENTITY: Any = (None, {"fields": ["code", "name", "lat", "lon", "x", "y"]})
_HOURS: Any = [("window_start", "window_end"), "closed_on"]


class PlaceForm(RecordForm):
    """Refuses a list of what is allowed beside the switch that allows all."""

    switches = {
        "products": "loads_all_products",
        "vehicle_types": "admits_all_vehicle_types",
        "depots": "supplied_by_all_depots",
    }

    def clean(self) -> None:
        super().clean()
        for name, switch in self.switches.items():
            if self.cleaned_data.get(name) and self.cleaned_data.get(switch):
                label = self.fields[switch].label
                self.add_error(name, f'Tick none of these, or switch off "{label}".')


class _PlaceAdmin(RecordAdmin):
    form = PlaceForm

    def render_change_form(self, request: HttpRequest, context: Any, **kwargs: Any) -> Any:
        is_editable = kwargs["add"] or self.has_change_permission(request, kwargs["obj"])
        context |= {"map": map_of_network(request.user), "is_editable": is_editable}
        return super().render_change_form(request, context, **kwargs)


@admin.register(Depot)
class DepotAdmin(_PlaceAdmin):
    list_display = ["code", "name", "loads", "load_minutes"]
    search_fields = ["code", "name"]
    fieldsets = [
        _IDENTITY,
        ("Loading", {"fields": ["load_minutes", "loads_all_products", "products"]}),
        optional("Opening hours", *_HOURS, "windows_by_day"),
    ]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("products")

    def loads(self, depot: Depot) -> str:
        if depot.loads_all_products:
            return "all products"
        return (
            ", ".join(product.code for product in depot.products.all()) or "nothing: it is a yard"
        )


class TankInline(RecordInline):
    model, form = Tank, TankForm
    fields = ["code", "product", "capacity", "stock", "demand", "safety_stock", "call_in", "in_use"]
    show_change_link = True

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        code, product, *others = self.fields
        return [code, product, "probes", *others] if hasattr(obj, "gauge") else self.fields

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).select_related("station", "product")

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        field: Any = super().formfield_for_foreignkey(db_field, request, **kwargs)
        if db_field.name == "product":
            field.choices = list(iter(field.choices))  # or each row would fetch them again
        return field


@admin.register(Station)
class StationAdmin(OwnsHistory, _PlaceAdmin):
    path_from_history = "tank__station"
    list_display = ["code", "name", "products", "window", "closed", "trailer_access", "in_use"]
    list_display_links = ["code", "name"]
    list_filter = ["tanks__product", "in_use", "trailer_access", "admits_all_vehicle_types"]
    search_fields = ["code", "name"]
    fieldsets = [
        _IDENTITY,
        ("Deliveries", {"fields": [*_HOURS, "service_minutes", "trailer_access", "in_use"]}),
        optional("For drivers", "address", "contact", "phone", "site_notes"),
        optional(
            "Visits and special days", "windows_by_day", "max_visits_per_day", "visits_by_day"
        ),
        optional(
            "Trucks and depots that may serve it",
            *("admits_all_vehicle_types", "vehicle_types", "supplied_by_all_depots", "depots"),
        ),
        optional(
            "Priority, smallest delivery and hours of trade", "priority", "min_drop", "hourly_sales"
        ),
        optional("Public holidays", "holiday_region"),
    ]
    inlines = [TankInline]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("tanks__product")

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view
        return [
            path("map/", view(self.map_view), name="network_station_map"),
            path("find/", view(self.find_view), name="network_station_find"),
            *super().get_urls(),
        ]

    def find_view(self, request: HttpRequest) -> HttpResponse:
        """Redirect to a station's page by its code, which is all that a plan has of it."""
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        code = request.GET.get("code", "")
        if station := Station.objects.filter(code=code).first():
            return redirect("admin:network_station_change", station.pk)
        messages.warning(request, f"The network has no station {code}.")
        return redirect("admin:network_station_changelist")

    def map_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        context = {"title": "Map", "map": map_of_network(request.user)}
        frame = self.admin_site.each_context(request)
        return TemplateResponse(request, "network/places/map.html", frame | context)

    @admin.display(description="tanks")
    def products(self, station: Station) -> str:
        return ", ".join(tank.product.code for tank in station.tanks.all())

    @admin.display(ordering="window_start")
    def window(self, station: Station) -> str:
        return f"{station.window_start} to {station.window_end}" if station.window_end else ""

    @admin.display(description="closed on")
    def closed(self, station: Station) -> str:
        return ", ".join(station.closed_on)
