"""The built-in groups. Every `migrate` gives each exactly the permissions that its rule allows."""

from collections.abc import Callable
from typing import Any

from django.apps import apps as installed_apps
from django.contrib.auth.management import create_permissions
from django.db import DEFAULT_DB_ALIAS

from access.changelog import unlogged

_DOMAIN_APPS = ("network", "planning", "solver")
_APPS = (*_DOMAIN_APPS, "access", "auth")
_FEEDS = ("reading", "delivery", "order")
_PLANNING = ("run", "plan", "whatif", "fixedtrip", "outage", "demandevent", "alert")
_DAILY_WORK = (*_FEEDS, "dailysales", "price", "supplylimit", "driver", *_PLANNING)
_NETWORK = ("product", "depot", "station", "tank", "vehicletype", "vehicle")


def _viewer(app: str, model: str, verb: str) -> bool:
    return verb == "view" and (app in _DOMAIN_APPS or model == "change")


def _dispatcher(app: str, model: str, verb: str) -> bool:
    edits_network = model in _NETWORK and verb in ("add", "change")
    return _viewer(app, model, verb) or edits_network or model in _DAILY_WORK


def _administrator(app: str, model: str, verb: str) -> bool:
    return model != "permission"


def _integration(app: str, model: str, verb: str) -> bool:
    return model in _FEEDS and verb in ("view", "add", "change")


def _driver(app: str, model: str, verb: str) -> bool:
    return (model, verb) == ("driver", "drive")


ROLES: dict[str, Callable[[str, str, str], bool]] = {
    "viewer": _viewer,
    "dispatcher": _dispatcher,
    "administrator": _administrator,
    "integration": _integration,
    "driver": _driver,
}


def update_roles(apps: Any = installed_apps, using: str = DEFAULT_DB_ALIAS, **signal: Any) -> None:
    try:
        groups, permissions = (
            apps.get_model("auth", name).objects.using(using) for name in ("Group", "Permission")
        )
    except LookupError:  # migrated only in part
        return
    for label in _APPS:  # Django creates some apps' permissions only after this receiver has run
        create_permissions(installed_apps.get_app_config(label), 0, using=using, apps=apps)
    known = permissions.filter(content_type__app_label__in=_APPS).values_list(
        "pk", "content_type__app_label", "content_type__model", "codename"
    )
    with unlogged():
        for name, allows in ROLES.items():
            groups.get_or_create(name=name)[0].permissions.set(
                key for key, app, model, code in known if allows(app, model, code.split("_")[0])
            )
