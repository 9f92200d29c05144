"""Start a what-if: two runs of one scenario, with the changes and without."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from django.contrib.auth.models import User
from django.db import transaction

from planning.exceptions import InputError, RefusedError
from planning.models import Plan, PlanningSettings, WhatIf
from planning.plans.draft import scenario_of
from planning.replan.pipeline import build_scenario
from planning.studies.runs import start_study
from planning.studies.what_ifs.changes import Changes, resize_fleet, scale_demand
from planning.studies.what_ifs.depot_move import move_depot
from planning.studies.what_ifs.fixed_trips import keep_common_fixed_trips
from solver.engine import Depot, DocumentError, Options, Scenario, VehicleType, parse_scenario
from solver.models import Run
from solver.runs import prepare_scenario, require_queue_space
from solver.scenario_data import to_data

_Part = TypeVar("_Part", Depot, VehicleType)
_MAX_NAME_LENGTH = 200


class WhatIfScenarios(NamedTuple):
    baseline: Scenario
    changed: Scenario
    description: str
    notes: list[str]


def start_what_if(
    changes: Changes,
    *,
    plan: Plan | None = None,
    options: Options | None = None,
    user: User | None = None,
    on_created: Callable[[Run], None] = lambda run: None,
) -> WhatIf:
    """Queue the plan's scenario, or else the network's, as it is and with the changes.

    The plan itself is no fair baseline: it may have had another time limit, a warm start or edits.
    Raises `InputError`, `RefusedError` or `QueueFullError`, and then queues nothing.
    `on_created` gets the changed run, and shares its transaction.
    """
    require_queue_space()
    options = options or PlanningSettings.load().solver_options
    try:
        scenario = scenario_of(plan) if plan else build_scenario(options, interactive=True).scenario
    except DocumentError as error:
        raise RefusedError("The network cannot be planned yet.", *str(error).splitlines()) from None
    baseline, changed, description, notes = apply_changes(scenario, changes)
    try:
        before = prepare_scenario(_named(baseline, "Baseline", description))
        after = prepare_scenario(_named(changed, "What-if", description))
    except DocumentError as error:
        raise RefusedError("The what-if cannot be planned.", *str(error).splitlines()) from None
    with transaction.atomic():
        what_if = WhatIf.objects.create(
            created_by=user,
            plan=plan,
            description=description,
            changes=changes.model_dump(exclude_defaults=True),
            notes=notes,
            baseline_run=start_study(before, options, user=user),
            changed_run=start_study(after, options, user=user),
        )
        on_created(what_if.changed_run)
    return what_if


def apply_changes(scenario: Scenario, changes: Changes) -> WhatIfScenarios:
    """Build both scenarios. A fixed trip that the changes break is released in both."""
    baseline = changed = scenario = scenario.model_copy(update={"plan_in_force": None})
    phrases, notes = [], list[str]()
    if changes.site or changes.depot:
        depot = _chosen(scenario.depots, changes.depot, "depot")
        baseline, changed, notes = move_depot(scenario, depot, changes.site)
        site = ", ".join(f"{figure:.10g}" for figure in changes.site.values())
        phrases.append(f"depot {depot.code} at {site}")
    if change := changes.vehicle_change:
        vehicle_type = _chosen(scenario.vehicle_types, changes.vehicle_type, "vehicle_type")
        changed = resize_fleet(changed, vehicle_type, change)
        phrases.append(f"{abs(change)} {vehicle_type.code} {'more' if change > 0 else 'fewer'}")
    elif changes.vehicle_type:
        raise InputError("vehicle_change", "Say how many more or fewer: -1 for one fewer.")
    if changes.demand_percent:
        changed = scale_demand(changed, changes.demand_percent)
        phrases.append(f"demand {changes.demand_percent:+g}%")
    if not phrases:
        raise InputError("", "Change the demand, the number of vehicles or a depot's site.")
    baseline, changed, released = keep_common_fixed_trips(baseline, changed)
    if changed.in_transit:  # with fewer sales, it may no longer fit
        try:
            parse_scenario(to_data(changed))
        except DocumentError as error:
            raise InputError("demand_percent", f"With this change, {error.faults[0]}.") from None
    return WhatIfScenarios(baseline, changed, "; ".join(reversed(phrases)), [*notes, *released])


def _chosen(parts: Sequence[_Part], code: str | None, field: str) -> _Part:
    matching = [part for part in parts if code in (None, part.code)]
    if len(matching) != 1:
        known = ", ".join(part.code for part in parts) or "none"
        raise InputError(field, f"Choose one that the scenario has: {known}.")
    return matching[0]


def _named(scenario: Scenario, role: str, description: str) -> Scenario:
    return scenario.model_copy(update={"name": f"{role}: {description}"[:_MAX_NAME_LENGTH]})
