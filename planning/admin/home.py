"""The admin's first page."""

from typing import Any

from django.http import HttpRequest

from network.models import Depot, Network, Product, Station, Tank, VehicleType
from planning.forecasting import is_live
from planning.lifecycle import plan_in_force
from planning.models import Plan, PlanningSettings, PlanState
from solver.models import Run, Worker

# In the order in which a new network is entered.
_PARTS = (Product, Depot, VehicleType, Station, Tank)


def add_home_context(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    parts = [
        {
            "opts": model._meta,
            "name": model._meta.verbose_name_plural,
            "count": model.objects.count(),
        }
        for model in _PARTS
        if request.user.has_perm(f"network.view_{model._meta.model_name}")
    ]
    return context | {
        "title": "Overview",
        "network": Network.load(),
        "planning": PlanningSettings.load(),
        "parts": parts,
        "next_part": next((part for part in parts if not part["count"]), None),
        "is_live": is_live(),
        "plans": [
            ("In force", plan_in_force()),
            ("Waiting for approval", Plan.objects.filter(state=PlanState.PROPOSED).first()),
        ],
        "runs": Run.objects.without_documents()[:5],
        "has_worker": Worker.objects.alive().exists(),
    }
