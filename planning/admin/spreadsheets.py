"""A plan's trips and drops, to download."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import re_path

from planning.admin.pages import PageAdmin
from planning.reports.spreadsheets import FILE_PATTERN, download_plan


class PlanExportMixin(PageAdmin):
    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.export_view)
        route = re_path(rf"^(?P<key>[0-9]+)/{FILE_PATTERN}$", view, name="planning_plan_export")
        return [route, *super().get_urls()]

    def export_view(
        self, request: HttpRequest, key: str, sheet: str, file_format: str
    ) -> HttpResponse:
        plan = self.visible_row(request, key)
        return download_plan(plan, sheet, file_format)
