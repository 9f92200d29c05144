from datetime import timedelta
from typing import Any

from django.contrib import admin
from django.db.models import Count
from django.http import HttpRequest
from unfold.decorators import display

from planning.admin.pages import PageAdmin
from planning.models import Kpi, Plan, Shortfall, Trip
from planning.templatetags.figures import STATUS_TONES
from solver.wording import money, percent


@admin.register(Plan)
class PlanAdmin(PageAdmin):
    list_display = ["__str__", "name", "start_date", "outcome", "cost", "gap_share", "created_at"]
    list_filter = ["status", "method"]
    search_fields = ["name"]
    page_template = "planning/plan.html"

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
        days = _days(row)
        asked = (day for day in days if str(day["number"]) == request.GET.get("day"))
        shown = next(asked, None) or next((day for day in days if day["trips"]), days[0])
        trips = Trip.objects.filter(route__plan=row, route__day=shown["number"])
        kpis = list(row.kpis.all())
        return {
            "plan": row,
            "short_tanks": _short_tanks(row),
            "kpis": {kpi.name: kpi for kpi in kpis if not kpi.product},
            "products": _by_product(kpis),
            "days": days,
            "shown_day": shown,
            "trips": trips.select_related("route").prefetch_related("stops__drops"),
        }


def _days(plan: Plan) -> list[dict[str, Any]]:
    totals = plan.routes.values("day").annotate(count=Count("trips"))
    trips = {total["day"]: total["count"] for total in totals.order_by()}
    return [
        {"number": day, "date": plan.start_date + timedelta(day - 1), "trips": trips.get(day, 0)}
        for day in range(1, plan.days + 1)
    ]


def _short_tanks(plan: Plan) -> list[dict[str, Any]]:
    """A line for each tank and cause, the earliest first."""
    spells: dict[tuple[str, str, str], list[Shortfall]] = {}
    for shortfall in plan.shortfalls.all():
        key = shortfall.station, shortfall.tank, shortfall.cause
        spells.setdefault(key, []).append(shortfall)
    return [
        {
            "first": spell[0],
            "days": len(spell),
            "deepest": max(day.quantity for day in spell),
            "unmet": sum(day.unmet for day in spell),
        }
        for spell in spells.values()
    ]


def _by_product(kpis: list[Kpi]) -> list[tuple[str, dict[str, float]]]:
    products: dict[str, dict[str, float]] = {}
    for kpi in kpis:
        if kpi.product:
            products.setdefault(kpi.product, {})[kpi.name] = kpi.value
    return list(products.items())
