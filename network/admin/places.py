from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from network.admin.base import RecordAdmin, RecordInline
from network.admin.forms import RecordForm
from network.admin.history import OwnsHistory
from network.models import Depot, Station, Tank

_POSITION: Any = (
    "Position",
    {
        "fields": [("lat", "lon"), ("x", "y")],
        "description": "Latitude and longitude, or else x and y: the same kind for every place.",
    },
)


class PlaceForm(RecordForm):
    """A list of what is allowed would be ignored beside the switch that allows everything."""

    switches = {"products": "loads_all_products", "vehicle_types": "admits_all_vehicle_types"}

    def clean(self) -> None:
        super().clean()
        for name, switch in self.switches.items():
            if self.cleaned_data.get(name) and self.cleaned_data.get(switch):
                label = self.fields[switch].label
                self.add_error(name, f'Tick none of these, or switch off "{label}".')


@admin.register(Depot)
class DepotAdmin(RecordAdmin):
    form = PlaceForm
    list_display = ["code", "name", "loads", "load_minutes"]
    search_fields = ["code", "name"]
    fieldsets = [
        (None, {"fields": ["code", "name", "load_minutes", "loads_all_products", "products"]}),
        _POSITION,
    ]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("products")

    def loads(self, depot: Depot) -> str:
        if depot.loads_all_products:
            return "all products"
        return ", ".join(product.code for product in depot.products.all()) or "nothing"


class TankInline(RecordInline):
    model = Tank
    fields = ["code", "product", "capacity", "stock", "demand", "safety_stock"]
    show_change_link = True


@admin.register(Station)
class StationAdmin(OwnsHistory, RecordAdmin):
    path_from_history = "tank__station"
    form = PlaceForm
    list_display = ["code", "name", "products", "window", "closed", "trailer_access"]
    list_display_links = ["code", "name"]
    list_filter = ["tanks__product", "trailer_access", "admits_all_vehicle_types"]
    search_fields = ["code", "name"]
    fieldsets = [
        (None, {"fields": ["code", "name"]}),
        _POSITION,
        (
            "Deliveries",
            {
                "fields": [
                    ("window_start", "window_end"),
                    *("closed_on", "service_minutes", "max_visits_per_day", "trailer_access"),
                    *("admits_all_vehicle_types", "vehicle_types"),
                ]
            },
        ),
    ]
    inlines = [TankInline]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("tanks__product")

    @admin.display(description="tanks")
    def products(self, station: Station) -> str:
        return ", ".join(tank.product.code for tank in station.tanks.all())

    @admin.display(ordering="window_start")
    def window(self, station: Station) -> str:
        return f"{station.window_start} to {station.window_end}" if station.window_end else ""

    @admin.display(description="closed on")
    def closed(self, station: Station) -> str:
        return ", ".join(station.closed_on)
