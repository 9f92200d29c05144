"""A planner's edits of a plan's stops. Each edited trip is pinned, so that replans keep it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from django.contrib.auth.models import User

from core.formatting import format_quantity
from planning.datatypes.trips import quantities_by_tank
from planning.exceptions import InputError, NoChangeError, RefusedError
from planning.models import Order, Plan, PlanEdit, Trip
from planning.plans.compartments import (
    Destination,
    Load,
    assign_compartments,
    load_of,
    with_drops,
    without_drops,
)
from planning.plans.draft import PlanDraft
from planning.plans.optimistic import Pending, optimistic
from planning.plans.order_edits import with_present_terms
from planning.plans.placement import (
    NewTrip,
    best_draft,
    drafts_with_load,
    drafts_with_new_trip,
    drafts_with_stops,
    find_vehicle,
    stop_sequences,
)
from planning.plans.stop_pins import require_unpinned, stop_at
from planning.plans.ullage import describe_cuts, make_room
from planning.plans.undo import allow_stops, bar_stop, pending_edit
from planning.plans.validators import editable_plan, editable_trip
from solver.engine import TOLERANCE, Stop


class AskedDrop(NamedTuple):
    """What a tank is to get at a stop, from however many compartments."""

    tank: str
    quantity: float
    order: str | None = None


@optimistic
def remove_stop(
    trip: Trip, station: str, user: User | None = None, *, dry_run: bool = False
) -> Pending[PlanEdit]:
    """Take a stop out of a trip. Replans then send no new trip to its station that day."""
    trip = editable_trip(trip)
    original = PlanDraft.of(trip.route.plan)
    removed, day = stop_at(original, trip, station), trip.date_of_stop(station)
    require_unpinned([removed])
    description = f"Removed {station} from the {trip.spec()}."
    draft = _without_stop(original, trip, removed)
    pending = pending_edit(original, draft, description, user, pin=[trip], dry_run=dry_run)
    return pending.then(lambda edit: bar_stop(edit, station, day))


@optimistic
def move_stop(
    trip: Trip,
    station: str,
    to: Trip | NewTrip,
    user: User | None = None,
    *,
    position: int | None = None,
    dry_run: bool = False,
) -> Pending[PlanEdit]:
    """Move a stop within its trip, or to another. With no `position` it takes the best one."""
    trip = editable_trip(trip)
    original = PlanDraft.of(trip.route.plan)
    moved, target = stop_at(original, trip, station), target_row(original, to)
    draft = _without_stop(original, trip, moved)
    if (to.date if isinstance(to, NewTrip) else target.route.date) != trip.route.date:
        require_unpinned([moved])
    if target == trip:
        present = original.trip_of(trip).stops
        sequences = stop_sequences([stop for stop in present if stop is not moved], moved, position)
        sequences.sort(key=lambda stops: stops != present)  # so that a tie changes nothing
        drafts = drafts_with_stops(original, trip, sequences)
    else:
        drafts = drafts_with_further(draft, target, to, load_of([moved]), position)
    draft = best_draft(original, drafts, target)
    require_change(original, draft, f"{station} has that place already")
    result = draft.spec_of(target)
    description = f"Moved {station} from the {trip.spec()}. It is now in the {result}."
    aboard = original.trip_of(target).stops if target.pk else []
    if gain := total_of(result.stops) - total_of(aboard):
        description += quantity_remark(total_of([moved]), gain, draft.plan.unit)
    pending = pending_edit(original, draft, description, user, pin=[trip, target], dry_run=dry_run)
    return pending.then(lambda edit: allow_stops(edit, target, [station]))


@optimistic
def add_stop(
    plan: Plan,
    to: Trip | NewTrip,
    station: str,
    drops: Sequence[AskedDrop],
    user: User | None = None,
    *,
    position: int | None = None,
    dry_run: bool = False,
) -> Pending[PlanEdit]:
    """Add a stop to a trip, or a new trip with this stop. The tanks' later drops make room."""
    original = PlanDraft.of(editable_plan(plan))
    if isinstance(to, NewTrip):
        find_vehicle(original, to)
    target = target_row(original, to)
    aboard = original.trip_of(target).stops if target.pk else []
    if any(stop.station == station for stop in aboard):
        raise InputError("station", f"It calls at {station} already. Change its quantities there.")
    draft, load = _asked_load(original, station, drops, {})
    if not (load := {destination: q for destination, q in load.items() if q}):
        raise InputError("drops", "Enter a quantity for at least one tank.")

    def adjust(option: PlanDraft) -> PlanDraft:
        _require_quantities(option, option.trip_of(target).stops, load)
        return make_room(option, target, load)

    drafts = drafts_with_further(draft, target, to, load, position)
    draft = best_draft(original, drafts, target, adjust)
    amount = f"{format_quantity(sum(load.values()))} {plan.unit}"
    description = f"Added the {draft.spec_of(target)}, with {amount}."
    if target.pk:
        description = f"Added {station}, with {amount}, to the {target.spec()}."
    description += describe_cuts(original, draft, target, station)
    pending = pending_edit(original, draft, description, user, pin=[target], dry_run=dry_run)
    return pending.then(lambda edit: allow_stops(edit, target, [station]))


@optimistic
def set_quantities(
    trip: Trip,
    station: str,
    drops: Sequence[AskedDrop],
    user: User | None = None,
    *,
    dry_run: bool = False,
) -> Pending[PlanEdit]:
    """Change what some tanks get at a stop. 0 is nothing. The tanks' later drops make room."""
    trip = editable_trip(trip)
    original = PlanDraft.of(trip.route.plan)
    stop, planned = stop_at(original, trip, station), original.trip_of(trip)
    require_unpinned([stop])
    before = load_of([stop])
    draft, asked = _asked_load(original, station, drops, before)
    if not (
        changed := {to: q for to, q in asked.items() if abs(q - before.get(to, 0)) > TOLERANCE}
    ):
        raise NoChangeError("those are its quantities already")
    if not any((before | changed).values()):
        raise InputError("drops", "That leaves nothing to deliver. Remove the stop instead.")
    stops = without_drops(planned.stops, changed)
    if load := {to: quantity for to, quantity in changed.items() if quantity}:
        [new] = assign_compartments(draft.scenario, load, planned.vehicle_type, stops)
        _require_quantities(draft, [new], load)
        stops = with_drops(planned.stops, changed, new)
    drafts = drafts_with_stops(draft, trip, [stops])
    draft = best_draft(original, drafts, trip, lambda option: make_room(option, trip, load))
    changes = ", ".join(
        f"{to.tank} from {format_quantity(before.get(to, 0))} to {format_quantity(quantity)}"
        f" {draft.plan.unit}"
        for to, quantity in changed.items()
    )
    description = f"Changed {station} in the {trip.spec()}: {changes}."
    description += describe_cuts(original, draft, trip, station)
    return pending_edit(original, draft, description, user, pin=[trip], dry_run=dry_run)


def target_row(draft: PlanDraft, to: Trip | NewTrip) -> Trip:
    """The draft's row of the trip that is to get a stop, or a row for a new one."""
    if isinstance(to, NewTrip):
        find_vehicle(draft, to, "to_new_trip.")
        return Trip()
    if (target := editable_trip(to)).route.plan_id != draft.plan.pk:
        raise InputError("to_trip", f"{target} is in another plan.")
    return target


def drafts_with_further(
    draft: PlanDraft, target: Trip, to: Trip | NewTrip, load: Load, position: int | None = None
) -> Iterator[PlanDraft]:
    """The drafts in which a trip, or a new one, takes a further load to one station."""
    if not isinstance(to, NewTrip):
        return drafts_with_load(draft, target, draft.trip_of(target).stops, load, position)
    stops = assign_compartments(draft.scenario, load, to.vehicle_type, [])
    return drafts_with_new_trip(draft, target, to, stops)


def require_change(original: PlanDraft, draft: PlanDraft, cause: str) -> None:
    """Raise `NoChangeError` if every truck does the same as before, whatever the times."""

    def work(each: PlanDraft) -> object:
        return {
            key: [(trip.depot, [load_of([stop]) for stop in trip.stops]) for _, trip in route]
            for key, route in each.routes().items()
        }

    if work(original) == work(draft):
        raise NoChangeError(cause)


def total_of(stops: Sequence[Stop]) -> float:
    return round(sum(quantities_by_tank(stops).values()), 6)


def quantity_remark(before: float, after: float, unit: str) -> str:
    if abs(after - before) < 1e-5:
        return ""
    new, old = format_quantity(after), format_quantity(before)
    return f" Its compartments take {new} {unit} instead of {old}."


def _without_stop(draft: PlanDraft, trip: Trip, taken: Stop) -> PlanDraft:
    return draft.with_stops(trip, [stop for stop in draft.trip_of(trip).stops if stop is not taken])


def _asked_load(
    draft: PlanDraft, station: str, drops: Sequence[AskedDrop], present: Load
) -> tuple[PlanDraft, dict[Destination, float]]:
    """The draft with the orders that these drops serve, and their load. `present` is the stop's."""
    if (found := next((s for s in draft.scenario.stations if s.code == station), None)) is None:
        raise InputError("station", f"The plan has no station {station}.")
    tanks, load = {tank.code: tank for tank in found.tanks}, dict[Destination, float]()
    for i, (tank, quantity, code) in enumerate(drops):
        if tank not in tanks:
            raise InputError(f"drops[{i}].tank", f"The plan has no tank {tank} at {station}.")
        if code is None and tanks[tank].call_in and quantity:
            code = _order_for(station, tank, present, f"drops[{i}].quantity")
        if (destination := Destination(station, tank, code)) in load:
            raise InputError(f"drops[{i}].tank", f"{tank} is given twice.")
        load[destination] = quantity
        if code and (more := quantity - present.get(destination, 0)) > TOLERANCE:
            orders = Order.objects.outstanding().filter(tank__station__code=station)
            if (order := orders.filter(tank__code=tank, code=code).first()) is None:
                raise InputError(f"drops[{i}].order", f"{tank} has no open order {code}.")
            draft, _, most = with_present_terms(draft, order)
            if more > most + TOLERANCE:
                cause = f"Order {code} needs only {format_quantity(most)} more."
                raise InputError(f"drops[{i}].quantity", cause)
    return draft, load


def _order_for(station: str, tank: str, present: Load, field: str) -> str:
    """The order that a drop into a call-in tank serves: the stop's own, or else the oldest open."""
    own = (to.order for to in present if to.tank == tank)
    orders = Order.objects.outstanding().filter(tank__station__code=station, tank__code=tank)
    codes = orders.order_by("state", "pk").values_list("code", flat=True)
    if (code := next(own, None) or codes.first()) is None:
        raise InputError(field, f"{tank} takes only what is ordered, and has no open order.")
    return code


def _require_quantities(
    draft: PlanDraft, stops: Sequence[Stop], asked: Mapping[Destination, float]
) -> None:
    loaded = load_of(stops)
    for to, quantity in asked.items():
        if abs(loaded[to] - quantity) > TOLERANCE:
            raise RefusedError(
                f"That truck cannot take {format_quantity(quantity)} {draft.plan.unit} for"
                f" {to.tank}. With its compartments and payload, the nearest is"
                f" {format_quantity(loaded[to])}."
            )
