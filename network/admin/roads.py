from typing import Any

from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST

from network.admin.base import SingletonAdmin
from network.models import RoadSettings
from network.roads.fetching import road_status, start_fetching


@admin.register(RoadSettings)
class RoadSettingsAdmin(SingletonAdmin):
    fieldsets = [
        ("Router", {"fields": ["router_url", "time_factor", "snap_metres"]}),
        ("Map", {"fields": ["tile_url", "tile_attribution"]}),
    ]
    change_form_outer_before_template = "network/road_status.html"

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("status/", view(self.status), name="network_roadsettings_status"),
            path("fetch/", view(require_POST(self.fetch)), name="network_roadsettings_fetch"),
            *super().get_urls(),
        ]

    def render_change_form(self, request: HttpRequest, context: Any, **kwargs: Any) -> Any:
        return super().render_change_form(request, context | {"status": road_status()}, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        start_fetching()

    def status(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return render(request, self.change_form_outer_before_template, {"status": road_status()})

    def fetch(self, request: HttpRequest) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        start_fetching(refresh="refresh" in request.POST)
        return redirect("admin:network_roadsettings_change", 1)
