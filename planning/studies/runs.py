"""Start a run on a scenario other than the network's."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction

from planning.models import Study
from solver.choices import RunKind
from solver.engine import Options, Scenario, Trip
from solver.models import Run
from solver.runs import PreparedScenario, queue_run, require_queue_space


@transaction.atomic
def start_study(
    scenario: Scenario | PreparedScenario,
    options: Options,
    *,
    start: Sequence[Trip] = (),
    kind: RunKind = RunKind.PLAN,
    vehicle_type: str = "",
    user: User | None = None,
) -> Run:
    """Queue a run whose plan can never be approved. Raises `QueueFullError`."""
    require_queue_space()
    run = queue_run(scenario, options, start=start, kind=kind, vehicle_type=vehicle_type, user=user)
    Study.objects.create(run=run)
    return run
