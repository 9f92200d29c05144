"""A run's plan becomes a proposal, whose trips carry on from those of earlier plans."""

import logging
from collections import defaultdict
from datetime import timedelta

from django.db import transaction
from django.db.models import Q

from planning.lifecycle.approving import approve
from planning.lifecycle.in_force import pinned_trips, plan_in_force
from planning.lifecycle.refusing import RefusedError, one_at_a_time
from planning.lifecycle.rows import load_in, load_of, whole
from planning.lifecycle.warning import warn_of_run_outs
from planning.models import (
    FixedTrip,
    Plan,
    PlanningSettings,
    PlanState,
    PlanWarning,
    Replan,
    Trip,
    TripState,
)
from planning.models.consignments import Outcome
from planning.storing import store_plan
from solver import engine
from solver.engine.documents.parsing import parse
from solver.models import Run

logger = logging.getLogger(__name__)

_PROPOSALS_SEARCHED = 3  # where nobody approves, one is added every night


@one_at_a_time()
def propose(run: Run, document: engine.Plan) -> Plan:
    if (replan := Replan.objects.filter(run=run).first()) is None:
        return store_plan(run, document)
    scenario = parse(engine.Scenario, run.scenario)
    lineage = _Lineage(replan)
    rows = [
        lineage.row_for(
            load_in(trip, scenario.start_date + timedelta(trip.day - 1), trip.vehicle_code).mark
        )
        for trip in document.trips
    ]
    plan = store_plan(run, document, rows)
    lineage.link_fixed_trips()
    plan.replaces = plan_in_force()
    plan.save(update_fields=["replaces"])
    if replan.is_live:
        warn_of_run_outs(plan, scenario, document.trips)
    PlanWarning.objects.bulk_create(PlanWarning(plan=plan, **note) for note in replan.warnings)
    if PlanningSettings.load().approve_automatically:
        _approve_automatically(plan)
    return plan


def _approve_automatically(plan: Plan) -> None:
    """Whatever stops this, the plan stays as a proposal."""
    try:
        with transaction.atomic():
            approve(plan, ask_router=False)
            return
    except RefusedError as refusal:
        plan.refusal = str(refusal)
    except Exception as error:
        logger.exception("%s could not be checked", plan)
        plan.refusal = f"An internal error, of which the log has more. {type(error).__name__}"
    plan.save(update_fields=["refusal"])


class _Lineage:
    """Gives each trip the consignment that it was fixed for, or else that of its twin."""

    def __init__(self, replan: Replan) -> None:
        self.made_at = replan.run.created_at
        self.pins = pinned_trips()
        self.waiting = set(FixedTrip.objects.values_list("pk", flat=True))
        self.from_file: dict[int, Trip] = {}
        self.fixed: dict[str, list[Outcome]] = defaultdict(list)
        taken = set()
        for outcome in replan.outcomes:
            if outcome.fixed_as:
                self.fixed[outcome.fixed_as].append(outcome)
            if outcome.fixed_as or outcome.is_counted:
                taken.add(outcome.consignment)
        # Since the run began, a planner may have edited a trip away.
        self.known = set(
            Trip.objects.filter(consignment__in=taken).values_list("consignment", flat=True)
        )
        # What was still to do when the run began is the same work, whatever has become of it.
        plans = Plan.objects.filter(state=PlanState.PROPOSED)[:_PROPOSALS_SEARCHED]
        is_open = Q(route__plan__state=PlanState.APPROVED) | Q(route__plan__in=plans)
        is_to_do = Q(consignment__state=TripState.PLANNED) | Q(consignment__in=replan.planned)
        twins = whole().filter(is_open, is_to_do)
        self.twins: dict[str, list[int]] = defaultdict(list)
        for twin in twins.order_by("route__plan__state", "-route__plan", "route", "sequence"):
            self.twins[load_of(twin).mark].append(twin.consignment_id)
        self.taken = taken

    def row_for(self, mark: str) -> Trip:
        outcome = self.fixed[mark].pop(0) if self.fixed[mark] else None
        if outcome and outcome.consignment in self.known:
            consignment = outcome.consignment
        else:
            consignment = next((pk for pk in self.twins[mark] if pk not in self.taken), None)
            self.taken.add(consignment)
        row = Trip(consignment_id=consignment)
        pin = self.pins.get(consignment or 0)
        if pin and load_of(pin).mark in (mark, outcome and outcome.mark):
            row.pinned_at = pin.pinned_at
        if outcome and outcome.fixed_trip in self.waiting:
            row.pinned_at = row.pinned_at or self.made_at
            self.from_file[outcome.fixed_trip] = row
        return row

    def link_fixed_trips(self) -> None:
        """For when the rows are saved."""
        links = [
            FixedTrip(pk=pk, consignment_id=row.consignment_id)
            for pk, row in self.from_file.items()
        ]
        FixedTrip.objects.bulk_update(links, ["consignment"])
