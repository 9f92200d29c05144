"""The admin's menu. It follows the work, not the apps."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse

_MENU = {
    "Planning": [
        ("Plans", "route", "planning.plan"),
        ("Runs", "timer", "solver.run"),
        ("Fixed trips", "push_pin", "planning.fixedtrip"),
    ],
    "Network": [
        ("Stations", "local_gas_station", "network.station"),
        ("Tanks", "propane_tank", "network.tank"),
        ("Depots", "warehouse", "network.depot"),
        ("Vehicle types", "local_shipping", "network.vehicletype"),
        ("Vehicles", "badge", "network.vehicle"),
        ("Products", "water_drop", "network.product"),
    ],
    "Settings": [
        ("Planning settings", "tune", "planning.planningsettings"),
        ("Network settings", "hub", "network.network"),
        ("Travel matrix", "grid_on", "network.travelmatrix"),
        ("Users", "person", "auth.user"),
        ("Groups", "group", "auth.group"),
    ],
}


def navigation(request: HttpRequest) -> list[dict[str, Any]]:
    home = {"title": "Overview", "icon": "home", "link": reverse("admin:index")}
    groups = [
        {"title": title, "items": [_item(*entry) for entry in entries]}
        for title, entries in _MENU.items()
    ]
    return [{"items": [home]}, *groups]


def _item(title: str, icon: str, model: str) -> dict[str, Any]:
    app, name = model.split(".")
    return {
        "title": title,
        "icon": icon,
        "link": reverse(f"admin:{app}_{name}_changelist"),
        "permission": lambda request: any(
            request.user.has_perm(f"{app}.{verb}_{name}") for verb in ("view", "change")
        ),
    }
