"""Brings outlooks and plans to the network's pages, whose own code knows of neither."""

from typing import Any

from django import template

from network.models import Station, Tank
from planning.admin.tank_charts import tank_panels

register = template.Library()


@register.inclusion_tag("planning/tank_charts.html", takes_context=True)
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
