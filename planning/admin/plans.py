from collections.abc import Callable
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST
from unfold.decorators import display

from planning import lifecycle
from planning.admin.comparing import PlanComparing
from planning.admin.pages import require, say_no
from planning.admin.plan_page import plan_context
from planning.admin.spreadsheets import PlanExportMixin
from planning.admin.trip_actions import TripActions
from planning.admin.trip_sheets import TripSheets
from planning.models import Plan, RemovedStop
from planning.templatetags.figures import STATUS_TONES
from solver.wording import money, percent


@admin.register(Plan)
class PlanAdmin(PlanComparing, PlanExportMixin, TripSheets, TripActions):
    list_display = [
        *("__str__", "name", "start_date", "standing", "outcome", "cost", "gap_share", "created_at")
    ]
    list_filter = ["state", "status", "method"]
    search_fields = ["name"]
    page_template = "planning/plan.html"

    def get_urls(self) -> list[Any]:
        return [
            self.route("<int:object_id>/approve/", require_POST(self.approve), "approve"),
            self.route("<int:object_id>/reject/", require_POST(self.reject), "reject"),
            self.route("<int:object_id>/allow/<int:pk>/", require_POST(self.allow_stop), "allow"),
            *super().get_urls(),
        ]

    def approve(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return self._decide(request, object_id, lifecycle.approve, "approved")

    def reject(self, request: HttpRequest, object_id: str) -> HttpResponse:
        return self._decide(request, object_id, lifecycle.reject, "rejected")

    def _decide(
        self, request: Any, object_id: str, decide: Callable[[Plan, Any], None], done: str
    ) -> HttpResponse:
        require(request, "planning.approve_plan")
        plan = self.visible_row(request, object_id)
        try:
            decide(plan, request.user)
            messages.success(request, f"{plan} is {done}.")
        except lifecycle.RefusedError as refusal:
            say_no(request, f"{plan} cannot be {done}.", refusal.reasons)
        return redirect("admin:planning_plan_change", plan.pk)

    def allow_stop(self, request: HttpRequest, object_id: str, pk: int) -> HttpResponse:
        require(request, "planning.change_plan")
        plan = self.visible_row(request, object_id)
        RemovedStop.objects.filter(pk=pk).delete()
        messages.success(request, "The next replan may call there again.")
        return redirect("admin:planning_plan_change", plan.pk)

    @display(description="state", ordering="state", label=STATUS_TONES)
    def standing(self, plan: Plan) -> str:
        return plan.state

    @display(description="status", ordering="status", label=STATUS_TONES)
    def outcome(self, plan: Plan) -> str:
        return plan.status

    @admin.display(description="total cost", ordering="total_cost")
    def cost(self, plan: Plan) -> str:
        return money(plan.total_cost)

    @admin.display(description="gap", ordering="gap")
    def gap_share(self, plan: Plan) -> str | None:
        return None if plan.gap is None else percent(plan.gap)

    def page_context(self, request: HttpRequest, row: Plan) -> dict[str, Any]:
        return plan_context(row, request.GET)
