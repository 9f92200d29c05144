"""Filling up the orders that a plan serves with less than their quantity."""

from collections.abc import Iterator

from solver.engine.control import Control
from solver.engine.documents.trip import Drop, Trip
from solver.engine.evaluation.stock import room_from, trace_tank
from solver.engine.finishing.editor import Change, DropIndex, PlanEditor
from solver.engine.finishing.loads import (
    PARTS,
    compartment_size,
    drops_of,
    empty_compartments,
    round_down,
    spare_load,
    with_drop,
)
from solver.engine.problem import TOLERANCE, Problem


def fill_orders(editor: PlanEditor, control: Control) -> None:
    """Raise the orders' drops, and then add empty compartments, wherever that costs nothing."""
    problem = editor.problem
    drops = [
        (at, drop)
        for trip in range(len(editor.trips) if problem.orders else 0)
        if control.has_time_for(editor.trips[trip].day - 1) and not editor.is_fixed[trip]
        for at, tank, drop in drops_of(editor, trip)
        if drop.order is not None and not _costs_more(problem, editor.trips[trip], tank)
    ]

    def in_time() -> Iterator[tuple[DropIndex, Drop]]:
        return (each for each in drops if control.has_time_for(editor.trips[each[0].trip].day - 1))

    for at, drop in in_time():
        _raise(editor, at, at, drop)
    for at, drop in in_time():
        for compartment in empty_compartments(problem, editor.trips[at.trip]):
            last = at._replace(drop=len(editor.trips[at.trip].stops[at.stop].drops))
            new = drop.model_copy(update={"compartment": compartment, "quantity": 0.0})
            _raise(editor, at, last, new)


def _costs_more(problem: Problem, trip: Trip, tank: int) -> bool:
    """Whether any more fuel for a call-in tank has a price at the trip's depot."""
    at = problem.depot_row(problem.depot_of(trip)), problem.tank_product[tank], trip.day - 1
    return bool(problem.is_call_in[tank] and problem.premium[at] > TOLERANCE)


def _raise(editor: PlanEditor, present: DropIndex, at: DropIndex, drop: Drop) -> None:
    """Raise a drop as far as it goes. `present` is a drop that its stop has for the order now."""
    problem, trip = editor.problem, editor.trips[at.trip]
    index = problem.order_index[str(drop.order)]
    order = problem.orders[index]
    landings = editor.ledger.landings(order.tank)
    wanted = order.quantity - sum(each.quantity for each in landings if each.order == index)
    if wanted <= TOLERANCE:
        return
    steps = trace_tank(problem, order.tank, landings).steps
    landing = editor.landing(present)
    room = room_from(problem, steps[[step.landing for step in steps].index(landing) :])
    most = min(wanted, room, spare_load(editor, trip, drop.compartment, order.tank))
    size = compartment_size(problem, trip, drop.compartment)

    def attempt(parts: int) -> Change | None:
        more = most * parts / PARTS
        quantity = drop.quantity + more
        if more < wanted - TOLERANCE:
            quantity = round_down(problem, quantity, size)
        change = editor.propose({at.trip: with_drop(trip, at, drop, quantity)})
        return change if change and change.is_free and quantity > drop.quantity else None

    if most > TOLERANCE:
        editor.apply_largest(attempt, PARTS)
