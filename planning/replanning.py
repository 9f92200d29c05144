"""Start a run on the network as it stands. Admin, API and commands all come through here."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from network.models import Network, VehicleType
from planning.lifecycle.posing import pose_fleet_sizing, pose_replan
from planning.lifecycle.proposing import look_ahead, propose
from planning.lifecycle.situation import Situation
from planning.models import PlanningSettings
from planning.scenarios.snapshot import RouterError
from solver.engine import Options, Plan, Scenario
from solver.models import Run, RunKind
from solver.queue_limit import require_room
from solver.runs import fail_run, queue_run


def start_run(
    options: Options | None = None,
    *,
    fleet_to_size: VehicleType | None = None,
    user: User | None = None,
    on_created: Callable[[Run], None] = lambda run: None,
    is_nightly: bool = False,
) -> Run:
    """Queue a plan, or else a fleet sizing. The options default to the planning settings.

    Raises `DocumentError`, and queues nothing, if the network cannot be planned. If it is the
    router that fails, the run is stored as failed. `on_created` shares the run's transaction.
    Raises `QueueFullError`, but never for the night.
    """
    if not is_nightly:
        require_room()
    options = options or PlanningSettings.load().solver_options
    kind = RunKind.FLEET_SIZING if fleet_to_size else RunKind.PLAN
    code, hurried = fleet_to_size.code if fleet_to_size else "", user is not None
    try:
        posed = (
            pose_fleet_sizing(hurried=hurried) if code else pose_replan(options, hurried=hurried)
        )
    except RouterError as error:
        with transaction.atomic():
            name = Network.load().name
            run = fail_run(name, options, str(error), kind=kind, vehicle_type=code, user=user)
            on_created(run)
        return run
    with transaction.atomic():
        if not is_nightly:
            require_room()
        run = queue_run(
            posed.scenario, options, start=posed.start, kind=kind, vehicle_type=code, user=user
        )
        if posed.replan:
            posed.replan.run = run
            posed.replan.save()
        on_created(run)
    return run


def next_scenario() -> Scenario:
    """What a run started now would solve. Raises `DocumentError`."""
    return pose_replan(PlanningSettings.load().solver_options).scenario


def prepare_to_store(run: Run, **signal: object) -> object:
    return look_ahead(run)


def store_result(run: Run, result: object, prepared: Any = (), **signal: object) -> None:
    if isinstance(result, Plan):
        situation = dict(prepared).get(prepare_to_store)  # or what it raised
        propose(run, result, situation if isinstance(situation, Situation) else None)
