from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from unfold.decorators import display

from planning.admin.comparing import comparison_context
from planning.admin.pages import PageAdmin, posted, require
from planning.admin.what_if_form import WhatIfForm
from planning.lifecycle import InputError, RefusedError
from planning.models import Plan, WhatIf
from planning.models.plans import PlanStatus
from planning.templatetags.figures import STATUS_TONES, signed
from planning.what_ifs import start_what_if
from solver.models import Run, RunStatus, Worker
from solver.queue_limit import QueueFullError
from solver.runs import reap_silent
from solver.wording import money

_NAMES = ("As it is", "What if")


@admin.register(WhatIf)
class WhatIfAdmin(PageAdmin):
    list_display = ["__str__", "description", "state", "cost_change", "created_at", "created_by"]
    list_filter = ["created_at"]
    search_fields = ["description"]
    list_before_template = "planning/what_if_buttons.html"
    page_template = "planning/what_if.html"

    def get_queryset(self, request: HttpRequest) -> Any:
        return WhatIf.objects.with_runs()

    def get_urls(self) -> list[Any]:
        return [
            self.route("new/", self.ask, "new"),
            self.route("<int:object_id>/progress/", self.progress, "progress"),
            *super().get_urls(),
        ]

    @display(description="status", label=STATUS_TONES)
    def state(self, what_if: WhatIf) -> str:
        return what_if.status

    @admin.display(description="change in cost")
    def cost_change(self, what_if: WhatIf) -> str | None:
        if what_if.status != RunStatus.FINISHED:
            return None
        before, after = (run.plan for run in what_if.runs)
        remark = (
            ", with shortfalls" if PlanStatus.SHORTFALL in (before.status, after.status) else ""
        )
        return signed(money(after.total_cost - before.total_cost)) + remark

    def ask(self, request: Any) -> HttpResponse:
        require(request, "planning.add_whatif")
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
        return self.render(request, "planning/what_if_form.html", context)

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
        return render(request, "planning/what_if_progress.html", _progress(what_if))


def _progress(what_if: WhatIf) -> dict[str, Any]:
    return {
        "what_if": what_if,
        "runs": list(zip(_NAMES, what_if.runs, strict=True)),
        "lacks_worker": what_if.is_active and not Worker.objects.alive().exists(),
    }
