"""Every route of the site, found in its URL configuration, as requests that can be sent."""

from itertools import product
from typing import NamedTuple

from django.urls import URLResolver, get_resolver, resolve
from django.utils.regex_helper import normalize

from network.spreadsheets.kinds import KINDS

# A view must refuse before it looks for its row. Only Django's history page looks first.
NO_ROW = "987654"
_SAMPLES = {
    "kind": list(KINDS),
    "file_format": ["csv"],
    "sheet": ["trips"],
    "table": ["days"],
    "button": ["dispatch", "recall", "start-loading", "pin", "unpin"],
    "app_label": ["access", "auth", "network", "planning", "solver"],
    "url": ["no/such/page"],
}


class Request(NamedTuple):
    method: str
    path: str
    name: str


def _routes(patterns, prefix=""):
    for pattern in patterns:
        regex = prefix + pattern.pattern.regex.pattern.removeprefix("^")
        if isinstance(pattern, URLResolver):
            yield from _routes(pattern.url_patterns, regex)
        else:
            yield regex, pattern


def _paths(regex, pattern):
    template, names = normalize(regex)[0]
    if (pattern.name or "").endswith("_history"):
        row = pattern.callback.model_admin.model.objects.order_by("pk").first()
        template, names = template % {"object_id": row.pk if row else 1}, []
    for values in product(*(_SAMPLES.get(name, [NO_ROW]) for name in names)):
        yield "/" + template % dict(zip(names, values, strict=True))


def _methods(view):
    if not hasattr(view, "cls"):
        return ["get", "post"]
    known = getattr(view, "actions", None) or dir(view.cls)
    return [method for method in ("get", "post", "put", "patch", "delete") if method in known]


def every_request():
    for regex, pattern in _routes(get_resolver().url_patterns):
        for path in _paths(regex, pattern):
            assert resolve(path).func is pattern.callback, f"Give {regex} a sample that reaches it."
            for method in _methods(pattern.callback):
                yield Request(method.upper(), path, pattern.name or "")
