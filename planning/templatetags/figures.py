"""Figures and statuses on the admin's pages."""

from collections.abc import Callable
from typing import Any

from django import template

from planning.models import Kpi
from planning.reports.comparison import Figure
from solver import wording

register = template.Library()

_NOTHING = 1e-9

# For the labels of runs, plans, trips, nights, alerts and outlooks. The rest are grey.
STATUS_TONES = {
    **dict.fromkeys(["optimal", "feasible", "finished", "approved", "completed"], "success"),
    **dict.fromkeys(["succeeded", "sent", "ok"], "success"),
    **dict.fromkeys(["queued", "running", "proposed", "dispatched"], "info"),
    **dict.fromkeys(["waiting", "planning", "pending", "could_go"], "info"),
    **dict.fromkeys(["pinned", "overdue", "should_go", "stale", "unconfirmed"], "warning"),
    **dict.fromkeys(["out of service", "shortfall", "failed", "errored"], "danger"),
    **dict.fromkeys(["must_go", "stuck", "impossible"], "danger"),
}


def _or_dash(spell: Callable[[float], str]) -> Callable[[Any], str]:
    return lambda figure: spell(figure) if isinstance(figure, int | float) else "\N{EN DASH}"


register.filter("money", _or_dash(wording.money))
register.filter("quantity", _or_dash(wording.quantity))
register.filter("stage_name", wording.stage_name)
register.filter("time_of_day", wording.time_of_day)
register.filter("percent", _or_dash(wording.percent))


@register.filter
def signed(figure: str) -> str:
    """For a change that has been spelt by another filter."""
    return figure if figure.startswith("-") else f"+{figure}"


@register.filter
def spelt_as(amount: float | None, measure: Figure | Kpi) -> str:
    if amount is None:
        return "\N{EN DASH}"
    if measure.unit == wording.SHARE:
        return wording.percent(amount)
    if "cost" in measure.name:
        return wording.money(amount)
    return f"{wording.quantity(amount)} {measure.unit}".strip()


@register.filter
def with_unit(kpi: Kpi) -> str:
    return spelt_as(kpi.value, kpi)


@register.filter
def change(figure: Figure) -> str:
    """From the first plan to the second. Empty if there is none."""
    if figure.change is None or abs(figure.change) < _NOTHING:
        return ""
    if figure.unit == wording.SHARE:
        return f"{100 * figure.change:+.2f} points"
    share = "" if figure.relative_change is None else f" ({figure.relative_change:+.1%})"
    return signed(spelt_as(figure.change, figure)) + share


@register.inclusion_tag("unfold/helpers/label.html")
def status_label(status: str) -> dict[str, Any]:
    return {"text": status.replace("_", " "), "variant": STATUS_TONES.get(status)}


@register.filter
def option_value(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return wording.quantity(value) if isinstance(value, float) else value
