"""Approve or reject a proposal."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from access.changelog import Action, log, unlogged
from core.preconditions import conditional_write
from planning.choices import OPEN_STATES, PlanState
from planning.exceptions import RefusedError
from planning.models import FixedTrip, Order, Plan, RemovedStop, Replan
from planning.models.orders import touching_orders
from planning.plans.approval_checks import conflicts_with_network, conflicts_with_trips
from planning.plans.order_checks import conflicts_with_orders
from solver.models import Run


def approve_plan(plan: Plan, user: User | None = None) -> None:
    """Put a proposal in force, superseding the plan in force and all earlier proposals.

    Raises `RefusedError` if it conflicts with what has happened since its run began.
    """
    if not _awaits_approval(plan):
        return
    edits = plan.edits.count()
    plan.run = Run.objects.defer("progress_history", "start_trips", "result").get(pk=plan.run_id)
    # Outside the lock, which the forecast would hold for too long.
    if reasons := conflicts_with_network(plan):
        raise RefusedError(*reasons)
    with conditional_write():
        if not _awaits_approval(plan):
            return
        if plan.edits.count() != edits:
            raise RefusedError(f"{plan} was edited just now. Look at it again.")
        _put_in_force(plan, user)


@transaction.atomic
def approve_new_plan(plan: Plan, conflicts: list[str]) -> None:
    """Approve a plan as it is stored. `conflicts` are those with the network, found just before."""
    if _awaits_approval(plan):
        if conflicts:
            raise RefusedError(*conflicts)
        _put_in_force(plan, None)


def _awaits_approval(plan: Plan) -> bool:
    """False if the plan is already approved. Raises `RefusedError` if it cannot be."""
    plan.refresh_from_db()
    if plan.state == PlanState.APPROVED:
        return False
    if plan.state == PlanState.STUDY:
        raise RefusedError(f"{plan} is a study, not a plan of the network.")
    if plan.state == PlanState.REJECTED:
        raise RefusedError(f"{plan} was rejected.")
    current = Plan.objects.in_force()
    if current and current.run_id > plan.run_id:
        raise RefusedError(f"A newer plan, {current.pk}, has been approved.")
    if plan.state == PlanState.SUPERSEDED:
        raise RefusedError(f"{plan} has been superseded.")
    if reasons := [*conflicts_with_trips(plan), *conflicts_with_orders(plan)]:
        raise RefusedError(*reasons)
    return True


@touching_orders()
def _put_in_force(plan: Plan, user: User | None) -> None:
    plan.replaces = Plan.objects.in_force()
    Plan.objects.filter(state__in=OPEN_STATES, run__lt=plan.run_id).update(
        state=PlanState.SUPERSEDED
    )
    plan.state, plan.refusal = PlanState.APPROVED, ""
    plan.approved_at, plan.approved_by = timezone.now(), user
    plan.save()
    Plan.objects.filter(state=PlanState.PROPOSED).update(replaces=plan)
    if replan := Replan.objects.of_plan(plan):
        with unlogged():
            FixedTrip.objects.filter(pk__in=[o.fixed_trip for o in replan.outcomes]).delete()
    notes = ["Automatically."] if user is None else []
    notes += [f"In the place of plan {plan.replaces.pk}."] if plan.replaces else []
    log(Action.APPROVED, plan, " ".join(notes), user=user)


@conditional_write()
def reject_plan(plan: Plan, user: User | None = None) -> None:
    """Reject a proposal, and with it the edits that were made in it."""
    plan.refresh_from_db()
    if plan.state == PlanState.REJECTED:
        return
    if plan.state != PlanState.PROPOSED:
        raise RefusedError(f"{plan} is {plan.state}. Only a proposal can be rejected.")
    plan.state, plan.rejected_at, plan.rejected_by = PlanState.REJECTED, timezone.now(), user
    plan.save()
    with unlogged():
        RemovedStop.objects.filter(plan=plan).delete()
        reversals = filter(None, plan.edits.values_list("reversal", flat=True))
        pins = [code for reversal in reversals for code in reversal.get("pinned", [])]
        Order.objects.filter(is_pin=True, code__in=pins).delete()
    log(Action.REJECTED, plan, user=user)
