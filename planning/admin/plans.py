"""The list of plans, and the views that approve, reject and export one."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import re_path
from django.views.decorators.http import require_POST
from unfold.decorators import display

from core.formatting import format_percent
from network.display_units import display_units
from planning.admin.base import require_permission, show_refusal, status_column
from planning.admin.plan_comparison import PlanComparisonMixin
from planning.admin.plan_edits import PlanEdits
from planning.admin.plan_page import check_context, plan_context
from planning.admin.trip_actions import TripActions
from planning.admin.trip_batches import TripBatches
from planning.admin.trip_completion import TripCompletion
from planning.admin.trip_sheets import TripSheets
from planning.exceptions import RefusedError
from planning.models import Plan, RemovedStop
from planning.plans.approval import approve_plan, reject_plan
from planning.reports.spreadsheets import FILE_PATTERN, download_plan
from planning.templatetags.planning_tags import STATUS_TONES
from solver.labels import is_tight


@admin.register(Plan)
class PlanAdmin(
    PlanComparisonMixin, TripSheets, TripBatches, TripCompletion, PlanEdits, TripActions
):
    list_display = [
        *(
            "__str__",
            "name",
            "start_date",
            "state_label",
            "status_label",
            "cost",
            "gap_share",
            "created_at",
        )
    ]
    list_filter = ["state", "status", "method"]
    search_fields = ["name"]
    page_template = "planning/plans/detail.html"
    state_label = status_column("state")

    def get_urls(self) -> list[Any]:
        export = self.admin_site.admin_view(self.export)
        return [
            re_path(rf"^(?P<key>[0-9]+)/{FILE_PATTERN}$", export, name="planning_plan_export"),
            self.route("<int:object_id>/check/", self.plan_check, "check"),
            self.route("<int:object_id>/approve/", require_POST(self.approve), "approve"),
            self.route("<int:object_id>/reject/", require_POST(self.reject), "reject"),
            self.route("<int:object_id>/allow/<int:pk>/", require_POST(self.allow_stop), "allow"),
            *super().get_urls(),
        ]

    def export(self, request: HttpRequest, key: str, sheet: str, file_format: str) -> HttpResponse:
        return download_plan(self.visible_row(request, key), sheet, file_format)

    def plan_check(self, request: HttpRequest, object_id: str) -> HttpResponse:
        """Render the panel on what no longer holds again, for a page that was left open."""
        context = check_context(self.visible_row(request, object_id))
        return render(request, "planning/plans/check.html", context)

    def approve(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return self._decide(request, object_id, approve_plan, "approved")

    def reject(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return self._decide(request, object_id, reject_plan, "rejected")

    def _decide(
        self, request: Any, object_id: str, decide: Callable[[Plan, Any], None], done: str
    ) -> HttpResponse:
        require_permission(request, "planning.approve_plan")
        plan = self.visible_row(request, object_id)
        try:
            decide(plan, request.user)
            messages.success(request, f"{plan} is {done}.")
        except RefusedError as refusal:
            show_refusal(request, f"{plan} cannot be {done}.", refusal.reasons)
        return redirect("admin:planning_plan_change", plan.pk)

    def allow_stop(self, request: HttpRequest, object_id: str, pk: int) -> HttpResponse:
        require_permission(request, "planning.change_plan")
        plan = self.visible_row(request, object_id)
        RemovedStop.objects.filter(pk=pk).delete()
        messages.success(request, "The next replan may call there again.")
        return redirect("admin:planning_plan_change", plan.pk)

    @display(description="status", ordering="status", label=STATUS_TONES)
    def status_label(self, plan: Plan) -> tuple[str, str]:
        return plan.status, plan.get_status_display()

    @admin.display(description="total cost", ordering="total_cost")
    def cost(self, plan: Plan) -> str:
        return display_units().money(plan.total_cost)

    @admin.display(description="most left to save", ordering="gap")
    def gap_share(self, plan: Plan) -> str | None:
        return format_percent(plan.gap or 0) if is_tight(plan.gap) else None

    def page_context(self, request: HttpRequest, row: Plan) -> dict[str, Any]:
        return plan_context(row, request.GET)
