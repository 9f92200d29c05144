"""Two plans side by side."""

import re
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.formats import date_format
from unfold.widgets import UnfoldAdminSelectWidget

from planning.admin.base import PageAdmin
from planning.choices import PlanState
from planning.models import Plan
from planning.reports.charts import Chart, Series
from planning.reports.comparison import compare_plans
from solver.labels import is_tight

_MAX_OFFERED = 100


class _PlanChoice(forms.ModelChoiceField):  # type: ignore[type-arg]
    widget = UnfoldAdminSelectWidget

    def label_from_instance(self, plan: Plan) -> str:
        return f"{plan}, {plan.state}, from {date_format(plan.start_date, 'j M')}: {plan.name:.40}"


class _PairForm(forms.Form):
    first = _PlanChoice(Plan.objects.all(), empty_label=None)
    second = _PlanChoice(Plan.objects.all(), empty_label=None)

    def offer_recent_plans(self) -> None:
        """List only recent plans and the chosen ones. Any other can still be named in the URL."""
        recent = list(Plan.objects.values_list("pk", flat=True)[:_MAX_OFFERED])
        chosen = [plan.pk for plan in self.cleaned_data.values()]
        for field in self.fields.values():
            field.queryset = Plan.objects.filter(pk__in=recent + chosen)  # type: ignore[attr-defined]


class PlanComparisonMixin(PageAdmin):
    actions = ["compare_selected"]

    def get_urls(self) -> list[Any]:
        return [self.route("compare/", self.compare, "compare"), *super().get_urls()]

    @admin.action(description="Compare the two selected plans", permissions=["view"])
    def compare_selected(self, request: HttpRequest, plans: QuerySet[Plan]) -> HttpResponse | None:
        chosen = plans.order_by("pk")[:3]
        if len(chosen) != 2:
            messages.error(request, "Select exactly two plans.")
            return None
        page = reverse("admin:planning_plan_compare")
        return redirect(f"{page}?first={chosen[0].pk}&second={chosen[1].pk}")

    def compare(self, request: HttpRequest) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        form = _PairForm(_default_pair(request.GET.get("second", "")) | request.GET.dict())
        context = comparison_context(**form.cleaned_data) if form.is_valid() else {}
        form.offer_recent_plans()
        context |= {"title": "Compare plans", "form": form, "has_two": Plan.objects.count() > 1}
        return self.render(request, "planning/comparison/page.html", context)


def _default_pair(asked: str) -> dict[str, Any]:
    """Return the plan asked for, or else the latest, and the plan that it replaces or follows."""
    plans = Plan.objects.all()
    second = plans.filter(pk=asked).first() if re.fullmatch("[0-9]{1,18}", asked) else None
    second = second or plans.exclude(state=PlanState.STUDY).first() or plans.first()
    if second is None:
        return {}
    before = plans.filter(Q(pk=second.replaces_id) if second.replaces_id else Q(pk__lt=second.pk))
    first = before.first() or plans.exclude(pk=second.pk).last() or second
    return {"first": first.pk, "second": second.pk}


def comparison_context(
    first: Plan, second: Plan, names: tuple[str, str] | None = None
) -> dict[str, Any]:
    pair, names = compare_plans(first, second), names or (str(first), str(second))
    before = [(day.date, day.first.delivered) for day in pair.days if day.first]
    after = [(day.date, day.second.delivered) for day in pair.days if day.second]
    series = [Series(names[0], before, "bars", "muted"), Series(names[1], after, "joined")]
    figures = {figure.name: figure for figure in pair.figures}
    has_tight_bounds = is_tight(first.gap) and is_tight(second.gap)
    headline = ("total_cost", "cost_per_1000", "shortfall", "unmet")
    return {
        "pair": pair,
        "figures": [f for f in pair.figures if f.name != "gap" or has_tight_bounds],
        "names": names,
        "sides": list(zip(names, (first, second), strict=True)),
        "headline": [
            figures[n] for n in headline if n in figures and figures[n].change is not None
        ],
        "delivered": Chart("Delivered on each day by the two plans", "Day", first.unit, series),
    }
