"""Figures and statuses on the admin's pages."""

from collections.abc import Callable
from typing import Any

from django import template

from planning.models import Kpi
from solver import wording

register = template.Library()

STATUS_TONES = {
    **dict.fromkeys(["optimal", "feasible", "finished", "approved", "completed"], "success"),
    **dict.fromkeys(["queued", "running", "proposed", "dispatched"], "info"),
    **dict.fromkeys(["pinned", "overdue"], "warning"),
    **dict.fromkeys(["out of service", "shortfall", "failed", "errored"], "danger"),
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
def with_unit(kpi: Kpi) -> str:
    if kpi.unit == wording.SHARE:
        return wording.percent(kpi.value)
    return f"{wording.quantity(kpi.value)} {kpi.unit}" if kpi.unit else wording.quantity(kpi.value)


@register.inclusion_tag("unfold/helpers/label.html")
def status_label(status: str) -> dict[str, Any]:
    return {"text": status, "variant": STATUS_TONES.get(status)}


@register.filter
def option_value(value: object) -> object:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return wording.quantity(value) if isinstance(value, float) else value
