"""Store a run's plan as a proposal, whose trips inherit consignments and pins."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from django.db import transaction
from django.db.models import Q

from core.transactions import consistent_read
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
from planning.plans.approval import approve_new_plan
from planning.plans.approval_checks import conflicts_with_network
from planning.plans.optimistic import planning_version
from planning.plans.storage import NewPlan
from planning.plans.warnings import run_out_warning
from planning.replan.deadlines import late_tanks
from solver import engine
from solver.models import Run

logger = logging.getLogger(__name__)

_PROPOSALS_SEARCHED = 3  # where nobody approves, one is added every night
_INTERNAL_ERROR = "An internal error, of which the log has more."


class Proposal:
    """A finished run's plan, worked out without the write lock and ready to be stored.

    If the settings have replans approved automatically, it is checked against the network too.
    """

    def __init__(self, run: Run, document: engine.Plan) -> None:
        self._run, self._document = run, document
        self._replan = replan = Replan.objects.filter(run=run).first()
        self._conflicts: list[str] | None = None  # None if it is left to a planner
        if replan is None:
            is_study = Study.objects.filter(run=run).exists()
            self._new = NewPlan(
                run, document, state=PlanState.STUDY if is_study else PlanState.PROPOSED
            )
            return
        scenario = run.read_scenario()
        self._specs = [spec_of_document(scenario, trip) for trip in document.trips]
        self._late = late_tanks(scenario, document.trips) if replan.is_live else []
        self._match(replan)
        if PlanningSettings.load().approve_automatically:
            self._conflicts = self._check()
            self._match_again_if_outdated(replan)  # now, and so mostly not under the lock

    @consistent_read()
    def _match(self, replan: Replan) -> None:
        self._version, self._matcher = planning_version(), ConsignmentMatcher(replan, self._specs)
        in_force = Plan.objects.in_force()
        self._new = new = NewPlan(self._run, self._document, self._matcher.rows, replaces=in_force)
        new.warnings += (run_out_warning(new.plan, tank) for tank in self._late)
        new.warnings += (PlanWarning(plan=new.plan, **data) for data in replan.warnings)

    def _match_again_if_outdated(self, replan: Replan) -> None:
        if planning_version() != self._version:
            self._match(replan)

    def _check(self) -> list[str]:
        try:
            return conflicts_with_network(self._new.plan, self._new.contents(), ask_router=False)
        except Exception as error:
            logger.exception("The plan of %s could not be checked", self._run)
            return [f"{_INTERNAL_ERROR} {type(error).__name__}"]

    @transaction.atomic
    def save(self) -> Plan:
        """Store it, and approve it or else note why not, if that is to be automatic."""
        if self._replan is None:
            return self._new.save()
        self._match_again_if_outdated(self._replan)
        plan = self._new.save()
        self._matcher.link_fixed_trips()
        if self._conflicts is None:
            return plan
        try:
            approve_new_plan(plan, self._conflicts)
        except RefusedError as refusal:
            plan.refusal = str(refusal)
        except Exception as error:
            logger.exception("%s could not be approved", plan)
            plan.refusal = f"{_INTERNAL_ERROR} {type(error).__name__}"
        if plan.refusal:
            plan.save(update_fields=["refusal"])
        return plan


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
        consignments = Consignment.objects.in_bulk(
            {row.consignment_id for row in self.rows} - {None}
        )
        for row in self.rows:
            if row.consignment_id:
                row.consignment = consignments[row.consignment_id]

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
        candidates = [(row.consignment_id, sheet.spec) for row, sheet, _ in earlier.read_sheets()]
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
