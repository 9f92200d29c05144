"""The list of the fuel that was left on trucks, and the page that accounts for it."""

from datetime import datetime
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from core.formatting import format_quantity
from planning.admin.base import PageAdmin, posted, require_permission, show_refusal, showing_errors
from planning.admin.fuel_forms import DispositionForm
from planning.admin.trip_links import card_url
from planning.dispatch.retains import account_for, undo_last_disposition
from planning.exceptions import RefusedError
from planning.models import Retain
from solver.engine import TOLERANCE

_RUN = "planning.run_trips"


class _OnBoardFilter(admin.SimpleListFilter):
    title, parameter_name = "fuel", "on_board"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("yes", "Still on board"), ("no", "Accounted for")]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        lookup = {"yes": "on_board__gt", "no": "on_board__lte"}.get(self.value() or "")
        return queryset.filter(**{lookup: TOLERANCE}) if lookup else queryset


@admin.register(Retain)
class RetainAdmin(PageAdmin):
    list_display = ["vehicle", "compartment", "product", "since", "left", "still_on_board"]
    list_filter = [_OnBoardFilter, "product"]
    list_before_template = "planning/retains/list_header.html"
    page_template = "planning/retains/detail.html"

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return request.user.has_perm("planning.view_plan")

    def get_queryset(self, request: HttpRequest) -> Any:
        return Retain.objects.with_balance()

    def get_urls(self) -> list[Any]:
        return [
            self.route("<int:object_id>/account-for/", require_POST(self.record), "account_for"),
            self.route("<int:object_id>/undo/", require_POST(self.undo), "undo"),
            *super().get_urls(),
        ]

    def page_context(self, request: HttpRequest, row: Retain) -> dict[str, Any]:
        return self._context(row, DispositionForm(row, None))

    def record(self, request: Any, object_id: str) -> HttpResponse:
        require_permission(request, _RUN)
        retain = self.visible_row(request, object_id)
        if (form := DispositionForm(retain, posted(request))).is_valid():
            with showing_errors(form):
                account_for(retain, user=request.user, **form.report())
                messages.success(request, "It is recorded.")
                return redirect("admin:planning_retain_change", retain.pk)
        return self.render(request, self.page_template, self._context(retain, form))

    def undo(self, request: Any, object_id: str) -> HttpResponse:
        require_permission(request, _RUN)
        retain = self.visible_row(request, object_id)
        try:
            undo_last_disposition(retain, request.user)
            messages.success(request, "That fuel counts as on board again.")
        except RefusedError as refusal:
            show_refusal(request, "It cannot be undone.", refusal.reasons)
        return redirect("admin:planning_retain_change", retain.pk)

    def _context(self, retain: Retain, form: DispositionForm) -> dict[str, Any]:
        plan = retain.trip.route.plan
        return {
            "original": retain,
            "title": str(retain),
            "retain": retain,
            "is_open": retain.on_board > TOLERANCE,
            "unit": plan.unit,
            "trip_url": card_url(plan, retain.trip),
            "dispositions": retain.dispositions.select_related("created_by"),
            "form": form,
        }

    @admin.display(description="vehicle")
    def vehicle(self, retain: Retain) -> str:
        return retain.vehicle_name

    @admin.display(description="trip ended", ordering="consignment__completed_at")
    def since(self, retain: Retain) -> datetime | None:
        return retain.consignment.completed_at

    @admin.display(description="retained", ordering="retained")
    def left(self, retain: Retain) -> str:
        return f"{format_quantity(retain.retained)} {retain.trip.route.plan.unit}"

    @admin.display(description="still on board")
    def still_on_board(self, retain: Retain) -> str | None:
        if retain.on_board <= TOLERANCE:
            return None
        return f"{format_quantity(retain.on_board)} {retain.trip.route.plan.unit}"
