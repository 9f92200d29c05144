"""Start a run on the network as it stands. Admin, API and commands all come through here."""

from django.contrib.auth.models import User

from network.models import VehicleType
from planning.models import PlanningSettings
from planning.snapshot import take_snapshot
from solver.engine import Options
from solver.models import Run, RunKind
from solver.runs import queue_run


def start_run(
    options: Options | None = None,
    *,
    fleet_to_size: VehicleType | None = None,
    user: User | None = None,
) -> Run:
    """Queue a plan, or else a fleet sizing. The options default to the planning settings.

    Raises `DocumentError`, and queues nothing, if the network cannot be planned.
    """
    return queue_run(
        take_snapshot(),
        options or PlanningSettings.load().solver_options,
        kind=RunKind.FLEET_SIZING if fleet_to_size else RunKind.PLAN,
        vehicle_type=fleet_to_size.code if fleet_to_size else "",
        user=user,
    )
