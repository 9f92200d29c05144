"""The admin's pages for tanks."""

from datetime import datetime
from statistics import fmean
from typing import Any

from django.contrib import admin
from django.db.models import OuterRef
from django.http import HttpRequest
from django.utils.formats import date_format
from django.utils.timezone import localdate

from network.admin.base import PartInline, RecordAdmin, RecordForm, optional
from network.admin.history import OwnsHistory
from network.models import InTransit, Reading, Tank, TankDay
from network.models.tanks import AWAITED_FIELDS


class TankDayInline(PartInline):
    model = TankDay


class InTransitInline(PartInline):
    """What a scenario file gave. It can be deleted, but not added or changed."""

    model = InTransit

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_change_permission = has_add_permission


class TankForm(RecordForm):
    """A new tank whose stock or demand is left empty waits for its history."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, flag in AWAITED_FIELDS.items():
            if getattr(self.instance, flag):
                self.initial[name] = None

    def clean(self) -> None:
        super().clean()
        tank, given = self.instance, self.cleaned_data
        for name, flag in AWAITED_FIELDS.items():
            may_wait = getattr(tank, flag) or (tank.pk is None and not given.get("call_in"))
            if name in given and may_wait:
                setattr(tank, flag, given[name] is None)


class WaitingFilter(admin.SimpleListFilter):
    title, parameter_name = "waiting for history", "waiting"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return [("yes", "Yes")]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        return queryset.filter(pk__in=Tank.objects.waiting()) if self.value() else queryset


@admin.register(Tank)
class TankAdmin(OwnsHistory, RecordAdmin):
    form = TankForm
    list_display = [
        "__str__",
        "station_name",
        "product",
        "tank_capacity",
        "stock",
        "entered",
        "daily_sales",
        "last_reading",
    ]
    list_editable = ["stock"]
    list_filter = ["product", "call_in", "in_use", WaitingFilter]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "station",
                    "code",
                    "product",
                    "capacity",
                    "stock",
                    "demand",
                    "safety_stock",
                    "safety_rule",
                ]
            },
        ),
        optional("Probes of the gauge", "probes"),
        optional("Call-in, or out of use", "call_in", "in_use"),
        optional("Ullage margin and holding cost", "ullage_margin", "holding_cost"),
    ]
    search_fields = ["code", "station__code", "station__name"]
    autocomplete_fields = ["station"]
    path_from_history = "tank"

    def get_inlines(self, request: HttpRequest, obj: Any) -> Any:
        has_fuel_coming = obj and obj.in_transit.exists()
        return [TankDayInline, InTransitInline] if has_fuel_coming else [TankDayInline]

    def get_queryset(self, request: HttpRequest) -> Any:
        last = Reading.objects.filter(tank=OuterRef("pk")).order_by("-taken_at")[:1]
        tanks = super().get_queryset(request).select_related("station", "product")
        return tanks.annotate(read_at=last.values("taken_at"), last_level=last.values("level"))

    @admin.display(description="stock entered", ordering="stock_entered_at")
    def entered(self, tank: Tank) -> str:
        return "" if tank.stock_unknown else _format_day(tank.stock_entered_at)

    @admin.display(description="station", ordering="station__name")
    def station_name(self, tank: Tank) -> str:
        return tank.station.name

    @admin.display(description="capacity", ordering="capacity")
    def tank_capacity(self, tank: Tank) -> str:
        return f"{tank.capacity:,.10g}" if tank.capacity else ""

    @admin.display(description="mean daily sales")
    def daily_sales(self, tank: Tank) -> str:
        if not (tank.in_use and tank.station.in_use):
            return "out of use"
        if tank.call_in:
            return "call-in"
        if tank.waits_for:
            return f"not planned: needs {tank.waits_for}"
        sales = fmean(tank.demand if isinstance(tank.demand, list) else [tank.demand])
        return f"{sales:,.0f}" if sales >= 100 else f"{sales:.3g}"

    def last_reading(self, tank: Any) -> str | None:
        return tank.read_at and f"{tank.last_level:,.10g} on {_format_day(tank.read_at)}"


def _format_day(moment: datetime) -> str:
    day = localdate(moment)
    is_this_year = day.year == localdate().year
    return date_format(day, "j M" if is_this_year else "j M Y")
