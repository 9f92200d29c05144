"""What a new installation still lacks before it can plan."""

from typing import Any

from django.urls import reverse

from network.exchange.kinds import KINDS
from network.exchange.permissions import may_import
from network.models import Depot, Product, Station, Tank, VehicleType

# In the order in which a new network is entered.
_PARTS = (Product, Depot, VehicleType, Station, Tank)


def first_steps(user: Any) -> list[dict[str, Any]]:
    """Empty once the network has one of each."""
    steps = [_step(model, user) for model in _PARTS]
    return [] if all(step["is_done"] for step in steps) else steps


def _step(model: Any, user: Any) -> dict[str, Any]:
    name = model._meta.model_name
    kind = next((kind for kind in KINDS.values() if model in (kind.model, *kind.also_shows)), None)
    step = {"name": model._meta.verbose_name_plural, "is_done": model.objects.exists()}
    if user.has_perm(f"network.add_{name}"):
        step["add_url"] = reverse(f"admin:network_{name}_add")
    if kind and may_import(user, kind):
        step["import_url"] = reverse(f"admin:network_{kind.model._meta.model_name}_import")
    return step
