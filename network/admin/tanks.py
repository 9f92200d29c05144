from statistics import fmean

from django.contrib import admin
from django.utils.formats import date_format
from django.utils.timezone import localtime

from network.admin.base import PartInline, RecordAdmin
from network.admin.history import OwnsHistory
from network.models import Tank, TankDay


class TankDayInline(PartInline):
    model = TankDay


@admin.register(Tank)
class TankAdmin(OwnsHistory, RecordAdmin):
    list_display = [
        "__str__",
        "site",
        "product",
        "room",
        "stock",
        "entered",
        "daily_sales",
        "days_left",
    ]
    list_editable = ["stock"]
    list_filter = ["product"]
    list_select_related = ["station", "product"]
    search_fields = ["code", "station__code", "station__name"]
    autocomplete_fields = ["station"]
    inlines = [TankDayInline]
    path_from_history = "tank"

    @admin.display(description="stock entered", ordering="stock_entered_at")
    def entered(self, tank: Tank) -> str:
        return date_format(localtime(tank.stock_entered_at), "j M Y, H:i")

    @admin.display(description="station", ordering="station__name")
    def site(self, tank: Tank) -> str:
        return tank.station.name

    @admin.display(description="capacity", ordering="capacity")
    def room(self, tank: Tank) -> str:
        return f"{tank.capacity:,.10g}"

    @admin.display(description="mean daily sales")
    def daily_sales(self, tank: Tank) -> str:
        sales = _mean_sales(tank)
        return f"{sales:,.0f}" if sales >= 100 else f"{sales:.3g}"

    @admin.display(description="days of stock")
    def days_left(self, tank: Tank) -> str:
        sales = _mean_sales(tank)
        return f"{tank.stock / sales:,.1f}" if sales else ""


def _mean_sales(tank: Tank) -> float:
    return fmean(tank.demand if isinstance(tank.demand, list) else [tank.demand])
