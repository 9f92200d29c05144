"""The filters and tags of planning's pages: figures, statuses, charts and product marks."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from django import template
from django.http import HttpRequest
from django.utils.html import format_html

from core.formatting import format_clock, format_percent, format_quantity, with_sign
from network.display_units import display_units
from network.models import Network, Product, Station, Tank
from planning.models import Kpi, Order, Plan, Trip
from planning.plans.in_force.check import PlanCheck
from planning.plans.in_force.findings import Finding
from planning.plans.in_force.order_risks import RiskCheck, by_urgency
from planning.reports.charts import Chart
from planning.reports.comparison import Figure
from planning.reports.tank_charts import tank_panels
from solver.labels import SHARE, is_tight, stage_name

register = template.Library()

_TOLERANCE = 1e-9

# For the labels of runs, plans, trips, nights, alerts and outlooks. The rest are grey.
STATUS_TONES = {
    **dict.fromkeys(["optimal", "feasible", "finished", "approved", "completed"], "success"),
    **dict.fromkeys(["succeeded", "sent", "ok", "delivered"], "success"),
    **dict.fromkeys(["queued", "running", "proposed", "dispatched"], "info"),
    **dict.fromkeys(["waiting", "planning", "pending", "could_go"], "info"),
    **dict.fromkeys(
        ["pinned", "overdue", "late", "should_go", "stale", "unconfirmed", "open"], "warning"
    ),
    **dict.fromkeys(["out of service", "shortfall", "failed", "errored"], "danger"),
    **dict.fromkeys(["must_go", "stuck", "impossible", "broke down", "blocked"], "danger"),
    "doubtful": "warning",
}
_PATTERNS = 8  # as in marks.css


def _or_dash(formatter: Callable[[float], str]) -> Callable[[Any], str]:
    return lambda figure: formatter(figure) if isinstance(figure, int | float) else "\N{EN DASH}"


register.filter("money", _or_dash(lambda amount: display_units().money(amount)))
register.filter("distance", _or_dash(lambda km: display_units().distance(km)))
register.filter("whole_percent", _or_dash("{:.0%}".format))
register.filter("quantity", _or_dash(format_quantity))
register.filter("stage_name", stage_name)
register.filter("is_tight", is_tight)
register.simple_tag(display_units, name="display_units")
register.filter("time_of_day", format_clock)
register.filter("signed", with_sign)
register.filter("percent", _or_dash(format_percent))


@register.filter
def format_as(amount: float | None, measure: Figure | Kpi) -> str:
    """Format an amount in the unit of a KPI or of a compared figure."""
    if amount is None:
        return "\N{EN DASH}"
    if measure.unit == SHARE:
        return format_percent(amount)
    if "cost" in measure.name:
        return display_units().money(amount)
    unit = measure.unit
    if unit.endswith("km") and (units := display_units()).has_miles:
        amount = amount / units.km_per_unit if unit == "km" else amount * units.km_per_unit
        unit = unit.removesuffix("km") + units.distance_unit
    return f"{format_quantity(amount)} {unit}".strip()


@register.filter
def label_of(measure: Figure | Kpi) -> str:
    label = measure.label
    return label.replace("per km", "per mile") if display_units().has_miles else label


@register.filter
def with_unit(kpi: Kpi) -> str:
    return format_as(kpi.value, kpi)


@register.filter
def change(figure: Figure) -> str:
    """Format the change from the first plan to the second, or return "" if there is none."""
    if figure.change is None or abs(figure.change) < _TOLERANCE:
        return ""
    if figure.unit == SHARE:
        return f"{100 * figure.change:+.2f} points"
    share = "" if figure.relative_change is None else f" ({figure.relative_change:+.1%})"
    return with_sign(format_as(figure.change, figure)) + share


@register.inclusion_tag("unfold/helpers/label.html")
def status_label(status: str) -> dict[str, Any]:
    return {"text": status.replace("_", " "), "variant": STATUS_TONES.get(status)}


@register.inclusion_tag("unfold/helpers/label.html")
def late_label(minutes: int) -> dict[str, Any]:
    return {"text": f"{duration(minutes)} late", "variant": "warning"}


@register.filter
def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    return " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (rest, "min")) if count)


@register.filter
def findings_of(check: PlanCheck | None, trip: Trip) -> list[Finding]:
    return check.by_consignment.get(trip.consignment_id, []) if check else []


@register.simple_tag
def day_in(plan: Plan, trip: Trip) -> int:
    return plan.day_of(trip.route.date)


@register.inclusion_tag("unfold/helpers/label.html")
def plan_status_label(plan: Plan) -> dict[str, Any]:
    return {"text": plan.get_status_display(), "variant": STATUS_TONES[plan.status]}


@register.filter
def option_value(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return format_quantity(value) if isinstance(value, float) else value


@register.inclusion_tag("planning/includes/chart.html")
def chart(chart: Chart, with_table: bool = True) -> dict[str, Any]:
    if chart.is_money:
        chart = replace(chart, currency=display_units().currency)
    return {"chart": chart, "with_table": with_table}


@register.filter
def pattern(code: str, request: HttpRequest) -> str:
    """Return a product's CSS class, the same on every page. It takes one query per request."""
    if (codes := vars(request).get("_product_codes")) is None:
        products = Product.objects.order_by("pk").values_list("code", flat=True)
        codes = vars(request)["_product_codes"] = list(products)
    if code not in codes:  # an old plan may name a deleted product
        codes.append(code)
    return f"pattern pattern-{codes.index(code) % _PATTERNS}"


@register.filter
def product(code: str, request: HttpRequest) -> str:
    mark = pattern(code, request)
    return format_html('<span class="product"><i class="{}"></i>{}</span>', mark, code)


@register.inclusion_tag("planning/outlooks/tank_charts.html", takes_context=True)
def tank_charts(context: Any, owner: Station | Tank | None) -> dict[str, Any]:
    request, panels = context["request"], []
    if owner and request.user.has_perm("planning.view_tankoutlook"):
        key = "pk" if isinstance(owner, Tank) else "station"
        panels = tank_panels(Tank.objects.filter(**{key: owner.pk}), request.user)
    return {
        "panels": panels,
        "request": request,
        "perms": context["perms"],
        "opts": context["opts"],
    }


@register.inclusion_tag("planning/orders/of_station.html", takes_context=True)
def station_orders(context: Any, station: Station | None) -> dict[str, Any]:
    if not (station and context["request"].user.has_perm("planning.view_order")):
        return {}
    orders = list(Order.objects.outstanding().to_list().filter(tank__station=station))
    reasons = dict(RiskCheck(orders).risks()) if orders else {}
    return {
        "station": station,
        "tanks": station.tanks.in_use().select_related("product"),
        "orders": [(order, order, reasons.get(order)) for order in sorted(orders, key=by_urgency)],
        "unit": Network.load().unit,
        "perms": context["perms"],
    }
