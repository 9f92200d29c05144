"""What a new installation still lacks before it can plan."""

from typing import Any, NamedTuple

from django.urls import reverse

from network.exchange.kinds import KINDS
from network.exchange.permissions import may_import
from network.models import Depot, Station, Tank, VehicleType


class _Step(NamedTuple):
    name: str
    hint: str
    needed: Any  # the model of which it takes a row
    entered_in: Any  # the model whose form makes one
    spreadsheet: str


_STEPS = (
    _Step("depots", "Where trucks load.", Depot, Depot, "depots"),
    _Step(
        "stations and tanks",
        "One sheet of tanks brings their stations and products.",
        Tank,
        Station,
        "tanks",
    ),
    _Step("trucks", "Their depots, compartments and shifts.", VehicleType, VehicleType, "vehicles"),
)


def first_steps(user: Any) -> list[dict[str, Any]]:
    """Empty once all are taken."""
    is_done = [step.needed.objects.exists() for step in _STEPS]
    if all(is_done):
        return []
    return [
        {"name": step.name, "hint": step.hint, "is_done": done, **_ways(step, user)}
        for step, done in zip(_STEPS, is_done, strict=True)
    ]


def _ways(step: _Step, user: Any) -> dict[str, str]:
    name, kind, ways = step.entered_in._meta.model_name, KINDS[step.spreadsheet], {}
    if user.has_perm(f"network.add_{name}"):
        ways["add_url"] = reverse(f"admin:network_{name}_add")
    if may_import(user, kind):
        ways["import_url"] = reverse(f"admin:network_{kind.model._meta.model_name}_import")
    return ways
