"""What pages say about the age of what workers have stored, and how soon they look again."""

from typing import Any

from planning.forecasting.network_forecast import is_live
from planning.forecasting.outlook_age import outlook_age
from planning.plans.in_force.report import CheckReport
from solver.models import Worker

_SECONDS_IF_BEHIND, _SECONDS_OTHERWISE = 4, 30


def freshness_context(check: CheckReport | None = None) -> dict[str, Any]:
    age, has_worker = outlook_age(), Worker.objects.alive().exists()
    is_behind = age.waiting or (check is not None and not check.is_current)
    return {
        "outlook_age": age,
        "has_worker": has_worker,
        "is_live": is_live(),
        "refresh_seconds": _SECONDS_IF_BEHIND if is_behind and has_worker else _SECONDS_OTHERWISE,
    }
