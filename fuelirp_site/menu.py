"""The admin's menu, grouped by task. The pages of one entry are shown as tabs."""

from typing import Any, NamedTuple

from django.apps import apps
from django.contrib import admin
from django.http import HttpRequest
from django.urls import reverse

from network.admin.base import SingletonAdmin
from planning.admin.drivers import DRIVE
from planning.dispatch.drivers import driver_of


class _Page(NamedTuple):
    title: str
    model: str
    view: str = "changelist"

    @property
    def link(self) -> str:
        return reverse(f"admin:{self.model.replace('.', '_')}_{self.view}")

    @property
    def model_admin(self) -> Any:
        return admin.site.get_model_admin(apps.get_model(self.model))


_MENU = {
    "Today": {
        ("Orders", "receipt_long"): [_Page("Orders", "planning.order")],
        ("Outlooks", "trending_down"): [
            _Page("Outlooks", "planning.tankoutlook"),
            _Page("Demand events", "planning.demandevent"),
            _Page("Accuracy", "planning.forecastreplay"),
        ],
        ("Readings", "speed"): [
            _Page("Readings", "network.reading"),
            _Page("Deliveries", "network.delivery"),
            _Page("Daily sales", "network.dailysales"),
            _Page("Gauges", "network.gauge"),
        ],
        ("Outages and retains", "car_crash"): [
            _Page("Outages", "planning.outage"),
            _Page("Retains", "planning.retain"),
        ],
        ("Supply", "oil_barrel"): [
            _Page("Limits", "network.supplylimit"),
            _Page("Prices", "network.price"),
        ],
        ("Nights", "bedtime"): [
            _Page("Nights", "planning.night"),
            _Page("Alerts", "planning.alert"),
        ],
    },
    "Plans": {
        ("Plans", "route"): [
            _Page("Plans", "planning.plan"),
            _Page("Fixed trips", "planning.fixedtrip"),
            _Page("Removed stops", "planning.removedstop"),
        ],
        ("Report", "bar_chart"): [_Page("Operations report", "planning.operationsreport")],
        ("What-ifs", "compare_arrows"): [_Page("What-ifs", "planning.whatif")],
        ("Runs", "timer"): [_Page("Runs", "solver.run")],
    },
    "Network": {
        ("Map", "map"): [_Page("Map", "network.station", "map")],
        ("Stations", "local_gas_station"): [_Page("Stations", "network.station")],
        ("Tanks", "propane_tank"): [
            _Page("Tanks", "network.tank"),
            _Page("Products", "network.product"),
        ],
        ("Fleet and depots", "local_shipping"): [
            _Page("Vehicle types", "network.vehicletype"),
            _Page("Vehicles", "network.vehicle"),
            _Page("Drivers", "planning.driver"),
            _Page("Depots", "network.depot"),
        ],
    },
    "Settings": {
        ("Planning", "tune"): [
            _Page("Planning settings", "planning.planningsettings"),
            _Page("Forecast settings", "planning.forecastsettings"),
            _Page("Nightly settings", "planning.nightlysettings"),
        ],
        ("Network and roads", "hub"): [
            _Page("Network settings", "network.network"),
            _Page("Road settings", "network.roadsettings"),
            _Page("Travel matrix", "network.travelmatrix"),
        ],
        ("Access", "person"): [
            _Page("Users", "auth.user"),
            _Page("Groups", "auth.group"),
            _Page("Tokens", "access.token"),
            _Page("Failed logins", "access.failedlogin"),
        ],
        ("Change log", "history"): [_Page("Change log", "access.change")],
    },
}
_ENTRIES = [pages for entries in _MENU.values() for pages in entries.values()]


def navigation(request: HttpRequest) -> list[dict[str, Any]]:
    here = _current_page(request)
    groups: dict[str, list[dict[str, Any]]] = {
        heading: [
            {"title": title, "icon": icon, "link": allowed[0].link, "active": here in pages}
            for (title, icon), pages in entries.items()
            if (allowed := _allowed(request, pages))
        ]
        for heading, entries in _MENU.items()
    }
    groups["Today"].insert(0, {"title": "Overview", "icon": "home", "link": reverse("admin:index")})
    if request.user.has_perm(DRIVE) and driver_of(request.user):
        link = reverse("admin:planning_driver_my_trips")
        groups["Today"].insert(1, {"title": "My trips", "icon": "local_shipping", "link": link})
    return [{"title": heading, "items": items} for heading, items in groups.items()]


def tabs(request: HttpRequest) -> list[dict[str, Any]]:
    here = _current_page(request)
    pages = _allowed(request, next((pages for pages in _ENTRIES if here in pages), []))
    if here is None or len(pages) < 2:
        return []
    model = {"name": here.model, "detail": isinstance(here.model_admin, SingletonAdmin)}
    items = [{"title": page.title, "link": page.link, "active": page == here} for page in pages]
    return [{"models": [model], "items": items}]


def _allowed(request: HttpRequest, pages: list[_Page]) -> list[_Page]:
    return [page for page in pages if page.model_admin.has_view_or_change_permission(request)]


def _current_page(request: HttpRequest) -> _Page | None:
    above = (page for pages in _ENTRIES for page in pages if request.path.startswith(page.link))
    return max(above, key=lambda page: len(page.link), default=None)
