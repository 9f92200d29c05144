"""The form that starts a what-if, and the pages that show one."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import capfirst
from unfold import widgets

from core.formatting import with_sign
from network.admin.maps import map_of, map_of_network
from network.display_units import display_units
from network.form_fields import NumberInput
from network.models import Depot, VehicleType
from planning.admin.base import PageAdmin, posted, require_permission, status_column
from planning.admin.plan_comparison import comparison_context
from planning.choices import PlanStatus
from planning.exceptions import InputError, RefusedError
from planning.models import Plan, PlanningSettings, WhatIf
from planning.studies.what_ifs.changes import Changes
from planning.studies.what_ifs.runs import start_what_if
from solver.choices import RunStatus
from solver.engine import DocumentError, parse_document
from solver.models import Run, Worker
from solver.options import override_options
from solver.runs import QueueFullError, reap_silent

_NUMBER: dict[str, Any] = {"required": False, "widget": widgets.UnfoldAdminIntegerFieldWidget}
_CHOICE: dict[str, Any] = {"required": False, "widget": widgets.UnfoldAdminSelectWidget}
_NAMES = ("As it is", "What if")


class WhatIfForm(forms.Form):
    """Once it is valid, `changes` and `options` hold what was entered."""

    demand_percent = NumberInput(
        label="Change (%)", help_text="20 for 20% more sales at every tank.", **_NUMBER
    )
    vehicle_type = forms.ChoiceField(**_CHOICE)
    vehicle_change = forms.IntegerField(
        label="Vehicles more or fewer", help_text="-1 for one fewer, on every day.", **_NUMBER
    )
    depot = forms.ChoiceField(**_CHOICE)
    lat = NumberInput(label="New latitude", **_NUMBER)
    lon = NumberInput(label="New longitude", **_NUMBER)
    x = NumberInput(label="New x (km)", **_NUMBER)
    y = NumberInput(label="New y (km)", **_NUMBER)
    time_limit = NumberInput(
        label="Time limit (s)",
        help_text="For each of the two runs: one with the changes, and one without.",
        widget=widgets.UnfoldAdminIntegerFieldWidget,
    )

    def __init__(self, data: Any, plan: Plan | None, user: Any) -> None:
        self.options = PlanningSettings.load().solver_options
        super().__init__(data, initial={"time_limit": self.options.time_limit})
        if plan:
            scenario = plan.run.stored_scenario
            depots, types = scenario["depots"], scenario["vehicle_types"]
            self.map = map_of(depots, scenario["stations"])
        else:
            depots, types = list(Depot.objects.values()), list(VehicleType.objects.values("code"))
            self.map = map_of_network(user)
        for name, parts in (("depot", depots), ("vehicle_type", types)):
            self.fields[name].choices = [(p["code"], p["code"]) for p in parts]  # type: ignore[attr-defined]
        is_flat = any(depot.get("x") is not None for depot in depots)
        for name in ("lat", "lon") if is_flat else ("x", "y"):
            del self.fields[name]
        self.position_fields = [self[name] for name in (("x", "y") if is_flat else ("lat", "lon"))]

    def clean(self) -> None:
        given = {
            name: value for name, value in self.cleaned_data.items() if value not in ("", None)
        }
        # A select always has a value. Ignore it unless its numbers are filled in.
        if not given.get("vehicle_change"):
            given.pop("vehicle_type", None)
        if not any(field.name in given for field in self.position_fields):
            given.pop("depot", None)
        try:
            if "time_limit" in given:
                self.options = override_options(
                    self.options, {"time_limit": given.pop("time_limit")}
                )
            self.changes = parse_document(Changes, given)
        except DocumentError as error:
            for place, cause in error.faults:
                self.refuse(place, f"{capfirst(cause)}.")

    def refuse(self, field: str, message: str) -> None:
        self.add_error(field if field in self.fields else None, message)


@admin.register(WhatIf)
class WhatIfAdmin(PageAdmin):
    list_display = ["__str__", "description", "state", "cost_change", "created_at", "created_by"]
    list_filter = ["created_at"]
    search_fields = ["description"]
    list_before_template = "planning/what_ifs/buttons.html"
    page_template = "planning/what_ifs/detail.html"
    state = status_column(sortable=False)

    def get_queryset(self, request: HttpRequest) -> Any:
        return WhatIf.objects.with_runs()

    def get_urls(self) -> list[Any]:
        return [
            self.route("new/", self.create_view, "new"),
            self.route("<int:object_id>/progress/", self.progress, "progress"),
            *super().get_urls(),
        ]

    @admin.display(description="change in cost")
    def cost_change(self, what_if: WhatIf) -> str | None:
        if what_if.status != RunStatus.FINISHED:
            return None
        before, after = (run.plan for run in what_if.runs)
        remark = (
            ", with shortfalls" if PlanStatus.SHORTFALL in (before.status, after.status) else ""
        )
        return with_sign(display_units().money(after.total_cost - before.total_cost)) + remark

    def create_view(self, request: Any) -> HttpResponse:
        require_permission(request, "planning.add_whatif")
        plans: Any = self.admin_site.get_model_admin(Plan)
        plan = plans.visible_row(request, request.GET["plan"]) if "plan" in request.GET else None
        form = WhatIfForm(posted(request), plan, request.user)
        if form.is_valid():
            try:
                new = start_what_if(
                    form.changes, plan=plan, options=form.options, user=request.user
                )
                return redirect("admin:planning_whatif_change", new.pk)
            except InputError as error:
                form.refuse(error.field, str(error))
            except (RefusedError, QueueFullError) as refusal:
                for reason in str(refusal).splitlines():
                    form.add_error(None, reason)
        context = {"title": "What if", "form": form, "plan": plan}
        return self.render(request, "planning/what_ifs/form.html", context)

    def page_context(self, request: HttpRequest, row: WhatIf) -> dict[str, Any]:
        if row.status != RunStatus.FINISHED:
            return _progress(row)
        before, after = (run.plan for run in row.runs)
        return {"what_if": row, **comparison_context(before, after, _NAMES)}

    def progress(self, request: HttpRequest, object_id: str) -> HttpResponse:
        what_if = self.visible_row(request, object_id)
        if not what_if.is_active:
            return HttpResponse(headers={"HX-Refresh": "true"})
        reap_silent(Run.objects.filter(pk__in=[run.pk for run in what_if.runs]))
        return render(request, "planning/what_ifs/progress.html", _progress(what_if))


def _progress(what_if: WhatIf) -> dict[str, Any]:
    return {
        "what_if": what_if,
        "runs": list(zip(_NAMES, what_if.runs, strict=True)),
        "lacks_worker": what_if.is_active and not Worker.objects.alive().exists(),
    }
