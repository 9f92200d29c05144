"""The list of tank outlooks, and the page of one."""

from datetime import date, datetime, timedelta
from statistics import fmean
from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.formats import date_format
from unfold.decorators import display

from core.formatting import format_quantity
from network.models import Tank
from planning.admin.base import PageAdmin, require_permission
from planning.admin.dashboard import overview_context
from planning.admin.freshness import freshness_context
from planning.datatypes.outlook import ReadingFlag
from planning.forecasting.network_forecast import is_live
from planning.forecasting.projection import daily_periods, project
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.models import TankOutlook
from planning.templatetags.planning_tags import STATUS_TONES

_FLAG_LABELS = {
    ReadingFlag.NEGATIVE: "Below zero",
    ReadingFlag.TOO_HIGH: "More than the tank can hold",
    ReadingFlag.FUTURE: "Dated in the future",
    ReadingFlag.SPIKE: "A jump that no other reading confirms",
    ReadingFlag.STUCK: "The gauge was stuck",
}


@admin.register(TankOutlook)
class TankOutlookAdmin(PageAdmin):
    list_display = [
        *("tank_name", "station", "product", "urgency_label", "due", "runs_out"),
        *("holds", "daily_sales", "gauge_label"),
    ]
    list_filter = ["urgency", "gauge", "tank__product"]
    search_fields = ["tank__code", "tank__station__code", "tank__station__name"]
    list_before_template = "planning/outlooks/list_header.html"
    page_template = "planning/outlooks/detail.html"

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).select_related("tank__station", "tank__product")

    def get_urls(self) -> list[Any]:
        return [self.route("overview/", self.overview, "overview"), *super().get_urls()]

    def overview(self, request: HttpRequest) -> HttpResponse:
        """Render the overview's content again, for a page that was left open."""
        require_permission(request, "planning.view_tankoutlook")
        return render(request, "planning/dashboard/content.html", overview_context(request.user))

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return super().changelist_view(request, {"title": "Outlooks", **freshness_context()})

    def get_object(self, request: HttpRequest, object_id: str, from_field: Any = None) -> Any:
        if tank := self.admin_site.get_model_admin(Tank).get_object(request, object_id):
            refresh_outlooks(only=tank)
        return super().get_object(request, object_id, from_field)

    def page_context(self, request: HttpRequest, row: TankOutlook) -> dict[str, Any]:
        today = timezone.localdate(row.as_of)
        levels = (day.closing for day in project(row.level, daily_periods(row.demand)))
        dates = (today + timedelta(day) for day in range(len(row.demand)))
        return {
            "outlook": row,
            "is_live": is_live(),
            "usual_sales": fmean(row.usual_demand),
            "days": zip(dates, row.demand, levels, row.safety_stock, strict=True),
            "flagged": [
                (datetime.fromisoformat(bad["taken_at"]), bad["level"], _FLAG_LABELS[bad["flag"]])
                for bad in row.flagged_readings
            ],
        }

    @admin.display(description="tank", ordering="tank__station__code")
    def tank_name(self, outlook: TankOutlook) -> str:
        return str(outlook.tank)

    @admin.display(ordering="tank__station__name")
    def station(self, outlook: TankOutlook) -> str:
        return outlook.tank.station.name

    @admin.display(ordering="tank__product__code")
    def product(self, outlook: TankOutlook) -> str:
        return outlook.tank.product.code

    @display(description="urgency", label=STATUS_TONES)
    def urgency_label(self, outlook: TankOutlook) -> tuple[str, str]:
        return outlook.urgency, outlook.get_urgency_display()

    @admin.display(description="deliver by", ordering="deliver_by")
    def due(self, outlook: TankOutlook) -> str | None:
        return _format_date(outlook.deliver_by, "D j M")

    @admin.display(ordering="runs_out_at")
    def runs_out(self, outlook: TankOutlook) -> str | None:
        at = outlook.runs_out_at
        return _format_date(at and timezone.localtime(at), "D j M, H:i")

    @admin.display(description="level", ordering="level")
    def holds(self, outlook: TankOutlook) -> str:
        return f"{format_quantity(outlook.level)} ({outlook.level / outlook.tank.capacity:.0%})"

    def daily_sales(self, outlook: TankOutlook) -> str:
        return format_quantity(fmean(outlook.usual_demand))

    @display(description="gauge", ordering="gauge", label=STATUS_TONES)
    def gauge_label(self, outlook: TankOutlook) -> str:
        return outlook.gauge


def _format_date(when: date | None, pattern: str) -> str | None:
    return date_format(when, pattern).replace(" ", "\N{NO-BREAK SPACE}") if when else None
