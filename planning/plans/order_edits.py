"""Bring a plan up to date with orders that came or changed after its run."""

import logging
from collections.abc import Mapping
from contextlib import suppress

from django.contrib.auth.models import User
from django.db import InterfaceError, OperationalError

from access.changelog import Action, log
from planning.exceptions import RefusedError
from planning.models import Order, Plan, Trip
from planning.models.orders import touching_orders
from planning.plans.draft import PlanDraft, is_planned
from planning.plans.optimistic import Pending, optimistic
from planning.plans.order_checks import UnwantedDrop, order_drops, unwanted_drops
from planning.scenarios.orders import order_data
from solver import engine
from solver.engine import parse_document

logger = logging.getLogger(__name__)

_MAX_ORDERS_NAMED = 10
_NOT_CUT = (
    "The change is saved, but the database was too busy to adjust the plan in force to it."
    " A trip with fuel that is no longer wanted cannot be dispatched. Plan again."
)


def withdraw_unwanted_drops(user: User | None = None) -> list[str]:
    """Cut the plan in force to the orders as they are. Return sentences on what was done.

    Call it after the transaction that changed the orders. A drop that would be too small for its
    compartment goes altogether, and a trip with nothing left is cancelled. If even that breaks a
    rule, the plan stays. Dispatch refuses a trip with unwanted fuel, then and in the meantime.
    """
    try:
        return _withdraw(user)
    except (InterfaceError, OperationalError):  # told of a failure, a caller would send it again
        logger.exception("The plan in force could not be cut to the orders")
        return [_NOT_CUT]


@optimistic
def _withdraw(user: User | None) -> Pending[list[str]]:
    with_orders = Trip.objects.to_dispatch().filter(stops__drops__order__gt="")
    unwanted = list(unwanted_drops(Trip.objects.with_stops().filter(pk__in=with_orders)))
    if not unwanted or (plan := Plan.objects.in_force()) is None:
        return Pending([])
    if listed := [each for each in unwanted if each.trip.route.plan_id == plan.pk]:
        others = _left_in_plan([each for each in unwanted if each.trip.route.plan_id != plan.pk])
        draft = PlanDraft.of(plan)
        for cuts in (listed, [each._replace(wanted=0) for each in listed]):
            with suppress(RefusedError):
                done = _cut(draft, cuts, user)
                return Pending([done.result, *others], done.steps)
    return Pending(_left_in_plan(unwanted))


def _left_in_plan(unwanted: list[UnwantedDrop]) -> list[str]:
    advice = "That trip cannot be dispatched as it is. Plan again."
    return [f"{each} {advice}" for each in unwanted]


def _cut(draft: PlanDraft, cuts: list[UnwantedDrop], user: User | None) -> Pending[str]:
    wanted, trips = {each.drop.pk: each.wanted for each in cuts}, {each.trip for each in cuts}
    rows = [row for row in draft.rows if row in trips]
    for row in rows:
        draft = _with_quantities(draft, row, wanted)
    draft = _with_lower_minimums(draft, {each.drop.order for each in cuts})
    emptied = [row for row in rows if row not in draft.rows]
    description = _describe(cuts) + "".join(
        f" Cancelled the {row.spec()}, which had nothing left to deliver." for row in emptied
    )
    edit = draft.to_pending(description, user)

    @touching_orders()
    def write() -> None:
        for row in emptied:
            row.mark_cancelled(user)
        edit.write()
        log(Action.EDITED, draft.plan, description, user=user)

    return Pending(f"{draft.plan}: {description}", (write,))


def _with_lower_minimums(draft: PlanDraft, codes: set[str]) -> PlanDraft:
    """Owe these orders only what is left of their drops, or the plan would report them unfilled."""
    if draft.replan is None:
        return draft
    return draft.with_orders(
        {
            order.code: order.model_copy(update={"min_quantity": _listed(draft, order.code)})
            for order in draft.scenario.orders
            if order.code in codes
        }
    )


def with_present_terms(draft: PlanDraft, order: Order) -> tuple[PlanDraft, float, float]:
    """The draft with an order as it is now, and the least and the most that it has yet to plan.

    The order must have its progress. It may have come or changed since the plan's run.
    """
    planned = _listed(draft, order.code, only_planned=True)
    counted = order_drops(Trip.objects.left_to_load(draft.plan)).get(order.code, [])
    coming = order.on_the_road + planned + sum(each.drop.quantity for each in counted)
    least, most = order.lacking(coming), max(0.0, round(order.remaining - coming, 6))
    if not most:
        raise RefusedError(f"Order {order} needs nothing more.")
    listed = _listed(draft, order.code)
    data = order_data(order, draft.plan.last_day)
    data |= {"quantity": listed + most, "min_quantity": listed + least}
    return draft.with_orders({order.code: parse_document(engine.Order, data)}), least, most


def _listed(draft: PlanDraft, code: str, *, only_planned: bool = False) -> float:
    """How much the draft's trips have for an order."""
    pairs = zip(draft.rows, draft.trips, strict=True)
    stops = (s for row, trip in pairs if is_planned(row) or not only_planned for s in trip.stops)
    return round(sum(d.quantity for stop in stops for d in stop.drops if d.order == code), 9)


def _with_quantities(draft: PlanDraft, row: Trip, wanted: Mapping[int, float]) -> PlanDraft:
    """The draft with new quantities, by drop id, for one trip. A drop of 0 is taken out."""
    stops = []
    for stored, stop in zip(row.stops.all(), draft.trip_of(row).stops, strict=True):
        drops = [
            drop.model_copy(update={"quantity": quantity})
            for stored_drop, drop in zip(stored.drops.all(), stop.drops, strict=True)
            if (quantity := wanted.get(stored_drop.pk, drop.quantity))
        ]
        if drops:
            stops.append(stop.model_copy(update={"drops": drops}))
    return draft.with_stops(row, stops)


def _describe(cuts: list[UnwantedDrop]) -> str:
    sentences = {
        each.drop.order: f"{'Cut' if each.wanted else 'Took out'} a drop for order"
        f" {each.drop.order}, which {each.cause}."
        for each in cuts
    }
    named = list(sentences.values())[:_MAX_ORDERS_NAMED]
    if more := len(sentences) - len(named):
        named.append(f"Likewise for {more:,} more.")
    return " ".join(named)
