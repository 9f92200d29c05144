"""A figure of two plans, spelt in its own unit."""

from django import template
from django.db.models import Q

from planning.models import Plan, WhatIf
from planning.reports.comparison import Figure
from planning.templatetags.figures import signed
from solver import wording

register = template.Library()

_NOTHING = 1e-9


@register.filter
def spelt_as(amount: float | None, figure: Figure) -> str:
    if amount is None:
        return "\N{EN DASH}"
    if figure.unit == wording.SHARE:
        return wording.percent(amount)
    if "cost" in figure.name:
        return wording.money(amount)
    return f"{wording.quantity(amount)} {figure.unit}".strip()


@register.filter
def change(figure: Figure) -> str:
    """Empty if there is none."""
    if figure.change is None or abs(figure.change) < _NOTHING:
        return ""
    if figure.unit == wording.SHARE:
        return f"{100 * figure.change:+.2f} points"
    share = "" if figure.relative_change is None else f" ({figure.relative_change:+.1%})"
    return signed(spelt_as(figure.change, figure)) + share


@register.filter
def what_if(plan: Plan) -> WhatIf | None:
    """The one that a plan is a part of."""
    return WhatIf.objects.filter(Q(baseline_run=plan.run_id) | Q(changed_run=plan.run_id)).first()
