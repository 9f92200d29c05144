"""Who may ask what. It is stated here afresh, and takes nothing from the code that it checks."""

from typing import NamedTuple

ADMINISTRATOR = {"administrator"}
DISPATCHER = {"dispatcher", *ADMINISTRATOR}
VIEWER = {"viewer", *DISPATCHER}
DRIVER = {"driver", *DISPATCHER}  # each for the truck that they are given
ANY_USER = {"integration", "no group", *DRIVER, *VIEWER}
ANYBODY = {"anonymous", *ANY_USER}


class Rule(NamedTuple):
    read: set[str]
    write: set[str]
    delete: set[str]


# A subject is a model's name in the admin, and the first step of a path in the API.
_RULES = [
    (
        Rule(VIEWER | {"integration"}, DISPATCHER | {"integration"}, DISPATCHER),
        "reading readings delivery deliveries order orders",
    ),
    (
        Rule(VIEWER, DISPATCHER, DISPATCHER),
        "dailysales daily-sales run runs plan plans routes trips whatif what-ifs alert alerts"
        " fixedtrip fixed-trips outage outages removedstop removed-stops demandevent demand-events"
        " price prices supplylimit supply-limits limits retain retains driver drivers",
    ),
    (
        Rule(VIEWER, DISPATCHER, ADMINISTRATOR),
        "product products depot depots station stations tank tanks"
        " vehicletype vehicle-types vehicle vehicles",
    ),
    (
        Rule(VIEWER, ADMINISTRATOR, ADMINISTRATOR),
        "network network-settings planningsettings planning-settings forecastsettings"
        " forecast-settings nightlysettings nightly-settings roadsettings road-settings roads"
        " travelmatrix gauge gauges",
    ),
    (Rule(DRIVER, DRIVER, set()), "my-trips driver-trips"),
    (Rule(VIEWER, set(), set()), "tankoutlook outlooks forecastreplay night nights change changes"),
    (Rule(VIEWER, set(), set()), "operationsreport reports"),
    (Rule(set(), DISPATCHER | {"integration"}, set()), "gauge-polls"),
    (Rule(ADMINISTRATOR, ADMINISTRATOR, ADMINISTRATOR), "user group token failedlogin"),
]
_RULE_OF = {subject: rule for rule, subjects in _RULES for subject in subjects.split()}

# Admin pages that only show. Any other counts as a form or a button, whatever the method.
_SHOWING = {"changelist", "history", "export", "progress", "status", "map", "find", "overview"}
_SHOWING |= {"check", "compare", "trip_sheet", "day_sheets"}
# The models whose "change" page only shows.
_WITHOUT_FORM = {"plan", "run", "night", "tankoutlook", "whatif", "retain"}

_BY_PATH = {
    "/healthz": ANYBODY,
    "/admin/login/": ANYBODY,
    "/": ANYBODY,  # it only leads to the admin
    "/api/": ANYBODY,  # it says that there is no such route
    "/metrics": VIEWER,
    **dict.fromkeys(["/api/v1/", "/api/v1/schema/", "/api/v1/docs/"], ANY_USER),
}
# The admin's frame, which shows a user only what their permissions allow.
_FRAME = {"index", "app_list", "search", "jsi18n", "logout", "view_on_site", "autocomplete", ""}
_FRAME |= {"password_change", "password_change_done"}


def who_may(request):
    if request.path in _BY_PATH:
        return _BY_PATH[request.path]
    steps = request.path.strip("/").split("/")
    if steps[0] == "admin" and request.name in _FRAME:
        return ANY_USER
    subject, deed = _in_admin(request, steps) if steps[0] == "admin" else _in_api(request, steps)
    if subject in ("order", "orders") and steps[-1] in ("offers", "fit"):
        subject = "plan"  # which these show or edit
    assert subject in _RULE_OF, f"State who may ask {request.path}."
    return getattr(_RULE_OF[subject], deed)


def _in_admin(request, steps):
    if steps[3:4] == ["my-trips"]:
        return "my-trips", "write"
    page = request.name.split("_", 2)[-1]
    is_look = request.method == "GET" or steps[2] in _WITHOUT_FORM
    is_read = page in _SHOWING or (page == "change" and is_look)
    return steps[2], "read" if is_read else "delete" if page == "delete" else "write"


def _in_api(request, steps):
    first, second, *_ = [*steps[2:], "", ""]
    subject = second.removesuffix(".csv") if first in ("imports", "exports") else first
    return subject, {"GET": "read", "DELETE": "delete"}.get(request.method, "write")
