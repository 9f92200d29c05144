"""Schemathesis's hooks for a server with the demo and its first plan.

Made-up codes only ever meet a 404 or a 400. So three cases in four go to a row that exists, with a
sound body in which one field is made up.
"""

import json
import os
import random

import schemathesis

from tests.solver.engine.builders import scenario_data

# The site would call, or write to, whatever these name.
_OUTSIDE = {"router_url", "tile_url", "recipients", "host"}
_ADDRESSES = {
    "products": "diesel",
    "depots": "west",
    "stations": "S001",
    "tanks": "S001/T1",
    "outlooks": "S002/T1",
    "vehicle-types": "semi",
    "vehicles": "semi/SEMI-01",
    **json.loads(os.environ.get("FUZZ_IDS", "{}")),
}
_TANK, _PLACE = {"station": "S001", "tank": "T1"}, {"lat": 52.6, "lon": -1.3}
_BODIES = {
    "depots": _PLACE,
    "stations": _PLACE,
    "tanks": {"station": "S001", "product": "diesel", "capacity": 9000, "stock": 1, "demand": 1},
    "vehicle-types": {"depot": "west", "compartments": [9000], "cost_per_km": 1},
    "vehicles": {"vehicle_type": "semi"},
    "outages": {"vehicle_type": "semi", "vehicle_code": "SEMI-02", "first_day": "2027-01-04"},
    "gauges": {"station": "S001", "polled_by_workers": False},
    "gauge-polls": {"station": "S001", "error": "The console stayed silent."},
    "readings": _TANK | {"taken_at": "2026-01-05T06:00Z", "level": 1},
    "deliveries": _TANK | {"delivered_at": "2026-01-05T06:00Z", "quantity": 1},
    "daily-sales": _TANK | {"date": "2026-01-05", "quantity": 1},
    "demand-events": {
        "name": "x",
        "first_day": "1900-01-01",
        "last_day": "8999-12-31",
        "percent": 1,
    },
    "runs": {"scenario": scenario_data()},
    "what-ifs": {"plan": _ADDRESSES.get("plans", 1), "changes": {"demand_percent": 20}},
    "move-stop": {"station": _ADDRESSES.get("stop"), "dry_run": True},
    "remove-stop": {"station": _ADDRESSES.get("stop"), "dry_run": True},
}
_draw = random.Random(1)


@schemathesis.hook
def before_call(context, case, kwargs):
    collection = case.path.split("/")[3]
    if case.method == "DELETE":
        _spare(case, _ADDRESSES.get(collection))
    elif _draw.random() < 0.75:
        _aim(case, collection)
    for row in case.body if isinstance(case.body, list) else [case.body]:
        for name in _OUTSIDE if isinstance(row, dict) else ():
            row.pop(name, None)


def _spare(case, needed):
    for name, value in (case.path_parameters or {}).items():
        if isinstance(needed, str) and str(value).replace("%2F", "/").startswith(needed):
            case.path_parameters[name] = "spared"


def _aim(case, collection):
    address = _ADDRESSES.get(collection, 1)
    for name in {"id", "code", "codes", "other"} & (case.path_parameters or {}).keys():
        case.path_parameters[name] = address
    for name in ("If-Match", "Idempotency-Key"):
        (case.headers or {}).pop(name, None)
    sound = _BODIES.get(case.path.split("/")[-2]) or _BODIES.get(collection, {})
    if isinstance(address, str):
        new = f"new{_draw.randrange(20)}"
        sound = sound | {"code": address.split("/")[-1] if case.path_parameters else new}
    if isinstance(case.body, list):
        case.body = [_with_one_field(sound, row) for row in case.body[:1]]
    elif case.media_type == "application/json":
        case.body = _with_one_field(sound, case.body)


def _with_one_field(sound, made_up):
    if not isinstance(made_up, dict) or not (names := sorted(made_up.keys() - {"code"})):
        return sound
    name = _draw.choice(names)
    return sound | {name: made_up[name]}
