"""Store a run's plan as a proposal, whose trips inherit consignments and pins."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from django.db import transaction
from django.db.models import Q

from planning.choices import PlanState, TripState
from planning.datatypes.trips import TripSpec, spec_of_document
from planning.exceptions import RefusedError
from planning.models import (
    Consignment,
    FixedTrip,
    Plan,
    PlanningSettings,
    PlanWarning,
    Replan,
    Study,
    Trip,
)
from planning.models.replans import TripOutcome
from planning.plans.approval import approve_plan
from planning.plans.approval_checks import live_state_for_approval
from planning.plans.storage import store_plan, warn_of_run_outs
from planning.replan.live_state import LiveState
from solver import engine
from solver.models import Run

logger = logging.getLogger(__name__)

_PROPOSALS_SEARCHED = 3  # where nobody approves, one is added every night


def prepare_approval(run: Run) -> LiveState | None:
    """Read the live state for an automatic approval. It is slow, so do it before the lock."""
    is_replan = Replan.objects.filter(run=run).exists()
    if is_replan and PlanningSettings.load().approve_automatically:
        return live_state_for_approval(run, ask_router=False)
    return None


@transaction.atomic
def propose_plan(run: Run, document: engine.Plan, live_state: LiveState | None = None) -> Plan:
    """Store a finished run's plan. Approve a replan's too, if the settings say so."""
    if Study.objects.filter(run=run).exists():
        return store_plan(run, document, state=PlanState.STUDY)
    if (replan := Replan.objects.filter(run=run).first()) is None:
        return store_plan(run, document)
    scenario = run.read_scenario()
    specs = [spec_of_document(scenario, trip) for trip in document.trips]
    matcher = ConsignmentMatcher(replan, specs)
    plan = store_plan(run, document, matcher.rows, replaces=Plan.objects.in_force())
    matcher.link_fixed_trips()
    if replan.is_live:
        warn_of_run_outs(plan, scenario, document.trips)
    PlanWarning.objects.bulk_create(PlanWarning(plan=plan, **data) for data in replan.warnings)
    if PlanningSettings.load().approve_automatically:
        _approve_automatically(plan, live_state)
    return plan


def _approve_automatically(plan: Plan, live_state: LiveState | None) -> None:
    """Approve the plan, or else leave it as a proposal with the reason."""
    try:
        with transaction.atomic():
            approve_plan(plan, ask_router=False, live_state=live_state)
            return
    except RefusedError as refusal:
        plan.refusal = str(refusal)
    except Exception as error:
        logger.exception("%s could not be checked", plan)
        plan.refusal = f"An internal error, of which the log has more. {type(error).__name__}"
    plan.save(update_fields=["refusal"])


class ConsignmentMatcher:
    """Match a new plan's trips to earlier ones.

    `rows` has an unsaved row for each trip, with the consignment and the pin that it inherits.
    """

    def __init__(self, replan: Replan, specs: Sequence[TripSpec]) -> None:
        self._replan, self._specs = replan, specs
        self._outcomes = self._match_outcomes()
        # Since the run began, a trip may have been edited away and its consignment pruned.
        ids = [outcome.consignment for outcome in self._outcomes if outcome]
        known = set(Consignment.objects.filter(pk__in=ids).values_list("pk", flat=True))
        self.rows = [Trip() for _ in specs]
        for row, outcome in zip(self.rows, self._outcomes, strict=True):
            if outcome and outcome.consignment and outcome.consignment in known:
                row.consignment_id = outcome.consignment
        self._match_earlier_trips()
        self._inherit_pins()

    def _match_outcomes(self) -> list[TripOutcome | None]:
        """For each trip, the outcome of the committed trip that it is, if any."""
        waiting: dict[str | None, list[TripOutcome]] = defaultdict(list)
        for outcome in self._replan.outcomes:
            waiting[outcome.fixed_as].append(outcome)
        return [waiting[spec.mark].pop(0) if waiting[spec.mark] else None for spec in self._specs]

    def _match_earlier_trips(self) -> None:
        """Match identical trips first, then a vehicle's trips to the same stations that day."""
        proposals = Plan.objects.filter(state=PlanState.PROPOSED)[:_PROPOSALS_SEARCHED]
        is_open = Q(route__plan__state=PlanState.APPROVED) | Q(route__plan__in=proposals)
        # A trip that was planned when the run began can match, whatever its state is now.
        is_to_do = Q(consignment__state=TripState.PLANNED) | Q(consignment__in=self._replan.planned)
        earlier = Trip.objects.filter(is_open, is_to_do).order_by("route__plan__state", "-id")
        candidates = [(trip.consignment_id, trip.spec()) for trip in earlier.with_stops()]
        taken = {o.consignment for o in self._replan.outcomes if o.fixed_as or o.is_counted}
        for key_of in map(attrgetter, ("mark", "itinerary")):
            by_key = defaultdict(list)
            for consignment, spec in candidates:
                by_key[key_of(spec)].append(consignment)
            for row, spec in zip(self.rows, self._specs, strict=True):
                free = [pk for pk in by_key[key_of(spec)] if pk not in taken]
                if free and row.consignment_id is None:
                    row.consignment_id = free[0]
                    taken.add(free[0])

    def _inherit_pins(self) -> None:
        pins = Trip.objects.pinned_by_consignment()
        from_file = set(FixedTrip.objects.values_list("pk", flat=True))
        for row, spec, outcome in zip(self.rows, self._specs, self._outcomes, strict=True):
            pin = pins.get(row.consignment_id)
            if pin and pin.spec().mark in (spec.mark, outcome and outcome.mark):
                row.pinned_at = pin.pinned_at
            elif outcome and outcome.fixed_trip in from_file:
                row.pinned_at = self._replan.run.created_at

    def link_fixed_trips(self) -> None:
        """Give each of a file's fixed trips its consignment. Call it once the rows are saved."""
        links = [
            FixedTrip(pk=outcome.fixed_trip, consignment_id=row.consignment_id)
            for row, outcome in zip(self.rows, self._outcomes, strict=True)
            if outcome and outcome.fixed_trip
        ]
        FixedTrip.objects.bulk_update(links, ["consignment"])
