"""The pages of the forecast settings, of demand events and of the forecast's accuracy."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.utils import timezone
from unfold.admin import ModelAdmin
from unfold.widgets import UnfoldAdminSelectWidget

from core.public_holidays import countries
from network.admin.base import RecordAdmin, SingletonAdmin
from network.admin.places import PlaceForm
from planning.admin.base import PageAdmin
from planning.forecasting.network_replay import is_replay_due
from planning.models import DemandEvent, ForecastReplay, ForecastSettings
from planning.reports import forecast_accuracy
from solver.models import Worker

_MAX_NAMED = 5
_MIN_EFFECT = 0.03  # of a holiday that is worth listing


@admin.register(ForecastSettings)
class ForecastSettingsAdmin(SingletonAdmin):
    fieldsets = [
        (None, {"fields": ["safety_rule", "service_level", "stale_after_hours"]}),
        ("Public holidays", {"fields": ["country", "region"]}),
    ]

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if db_field.name != "country":
            return super().formfield_for_dbfield(db_field, request, **kwargs)
        # Not the model's choices, which would tie a migration to one version of the package.
        return forms.ChoiceField(
            choices=[("", "None"), *sorted(countries().items(), key=lambda choice: choice[1])],
            required=False,
            widget=UnfoldAdminSelectWidget,
            help_text="Whose public holidays change the sales.",
        )


@admin.register(ForecastReplay)
class ForecastAccuracyAdmin(PageAdmin):
    """One page, which shows what a worker or `forecast_accuracy` last stored."""

    def get_urls(self) -> list[Any]:
        return [self.route("", self.changelist_view, "changelist")]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        if not self.has_view_permission(request):
            raise PermissionDenied
        stored = ForecastReplay.load()
        context: dict[str, Any] = {
            "title": str(stored),
            "as_of": stored.as_of,
            "is_due": is_replay_due(timezone.now()),
            "has_worker": Worker.objects.alive().exists(),
            "nothing_to_judge": forecast_accuracy.NOTHING_TO_JUDGE,
        }
        if (report := stored.accuracy).get("days"):
            effects = sorted(report["holiday_effects"].items(), key=lambda effect: effect[1])
            context |= {
                "scope": forecast_accuracy.describe_scope(report),
                "headings": forecast_accuracy.HEADINGS,
                "legend": forecast_accuracy.LEGEND,
                "network_rows": forecast_accuracy.network_rows(report),
                "tank_rows": forecast_accuracy.tank_rows(report),
                "holidays": [
                    (day, f"{e - 1:+.0%}") for day, e in effects if abs(e - 1) >= _MIN_EFFECT
                ],
            }
        return self.render(request, "planning/outlooks/accuracy.html", context)


class DemandEventForm(PlaceForm):
    switches = {"stations": "at_all_stations", "products": "for_all_products"}


@admin.register(DemandEvent)
class DemandEventAdmin(RecordAdmin):
    form = DemandEventForm
    list_display = ["name", "first_day", "last_day", "change", "where", "what"]
    list_filter = ["first_day", "at_all_stations"]
    search_fields = ["name"]
    autocomplete_fields = ["stations"]
    fields = [
        *("name", ("first_day", "last_day"), "percent"),
        *("at_all_stations", "stations", "for_all_products", "products"),
    ]

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("stations", "products")

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name in self.autocomplete_fields:  # too many for a checkbox each
            return ModelAdmin.formfield_for_manytomany(self, db_field, request, **kwargs)
        return super().formfield_for_manytomany(db_field, request, **kwargs)

    @admin.display(ordering="percent")
    def change(self, event: DemandEvent) -> str:
        return f"{event.percent:+g}%"

    @admin.display(description="stations")
    def where(self, event: DemandEvent) -> str:
        return "all" if event.at_all_stations else _format_codes(event.stations.all())

    @admin.display(description="products")
    def what(self, event: DemandEvent) -> str:
        return "all" if event.for_all_products else _format_codes(event.products.all())


def _format_codes(rows: Any) -> str:
    codes = [row.code for row in rows]
    more = f" and {len(codes) - _MAX_NAMED} more" if len(codes) > _MAX_NAMED else ""
    return ", ".join(codes[:_MAX_NAMED]) + more or "none"
