"""Save a planner's edit with all that it takes to undo it, and undo the last one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NamedTuple

from django.contrib.auth.models import User

from access.changelog import Action, log, unlogged
from network.models import Tank
from planning.choices import OPEN_STATES, TripState
from planning.exceptions import RefusedError
from planning.models import Consignment, Order, Plan, PlanEdit, RemovedStop, Route, Trip
from planning.models.orders import touching_orders
from planning.plans.draft import PlanDraft, is_planned
from planning.plans.optimistic import Pending, optimistic
from planning.plans.order_checks import unwanted_drops
from planning.plans.pins import pin_time, remove_pins
from planning.plans.present_network import PresentNetwork
from planning.plans.validators import editable_plan, reload_trip, require_in_service
from solver import engine
from solver.engine import parse_document


def pending_edit(
    original: PlanDraft,
    draft: PlanDraft,
    description: str,
    user: User | None,
    *,
    pin: Sequence[Trip] = (),
    dry_run: bool = False,
) -> Pending[PlanEdit]:
    """Check a draft, which is to be saved with some of its trips pinned. A dry run is not saved."""
    draft = draft.checked()
    if dry_run:
        return Pending(draft.preview(description, user)[0])
    pending = _logged(original, draft, description, user)
    pending.result.reversal = _reversal(original, draft, pin)
    return pending.then(lambda _: _pin(pin))


def _pin(trips: Sequence[Trip]) -> None:
    """Pin those of the trips that still exist."""
    for row in Trip.objects.filter(pk__in=[trip.pk for trip in trips]):
        row.pinned_at = pin_time(row)
        row.save(update_fields=["pinned_at"])


def _logged(
    original: PlanDraft, draft: PlanDraft, description: str, user: User | None
) -> Pending[PlanEdit]:
    """A planner's edit: it is logged, and the trips that it takes out are deleted."""
    pending, taken_out = draft.to_pending(description, user), _taken_out(original, draft)

    @touching_orders()
    def write() -> None:
        log(Action.EDITED, draft.plan, pending.write().description, user=user)
        for row in taken_out:
            remove_pins(row.consignment_id)
            Trip.objects.filter(pk=row.pk).delete()
            Route.objects.filter(pk=row.route_id, trips=None).delete()

    return Pending(pending.result, (write,))


def _taken_out(original: PlanDraft, draft: PlanDraft) -> list[Trip]:
    kept = {row.pk for row in draft.rows}
    return [row for row in original.rows if row.pk not in kept]


def _reversal(original: PlanDraft, draft: PlanDraft, pin: Sequence[Trip]) -> dict[str, Any]:
    """The routes that an edit changes, as they were, in the stored form."""
    before, after = original.routes(), draft.routes()
    changed = [
        key
        for key in before | after
        if before.get(key) != after.get(key) or any(row in pin for row, _ in after[key])
    ]
    trips = [
        {
            "consignment": row.consignment_id,
            "trip": trip.to_json_data(),
            "was_planned": is_planned(row),
            "pinned_at": row.pinned_at and row.pinned_at.isoformat(),
            "is_repinned": row in pin or row not in draft.rows,
        }
        for key in changed
        for row, trip in before.get(key, [])
    ]
    orders = dict(original.edited_orders)
    return {"routes": changed, "trips": trips, "orders": orders}


def record(edit: PlanEdit, name: str, *values: object) -> None:
    """Add what comes with an edit to one of the lists of its reversal."""
    reversal: Any = edit.reversal
    reversal.setdefault(name, []).extend(values)
    if edit.pk:
        edit.save(update_fields=["reversal"])


def bar_stop(edit: PlanEdit, station: str, day: date) -> None:
    """Keep replans from calling at a station on a day."""
    with unlogged():
        defaults = {"plan": edit.plan, "created_by": edit.created_by}
        _, is_new = RemovedStop.objects.get_or_create(station=station, date=day, defaults=defaults)
    if is_new:
        record(edit, "barred", [station, day.isoformat()])


def allow_stops(edit: PlanEdit, trip: Trip, stations: Sequence[str]) -> None:
    """Let replans call again where an edit has sent a trip."""
    for row in RemovedStop.objects.filter(station__in=stations):
        if reload_trip(trip).date_of_stop(row.station) == row.date:
            record(edit, "allowed", [row.station, row.date.isoformat()])
            row.delete()


def edit_to_undo(plan: Plan) -> PlanEdit | None:
    """The last edit that still stands, if it can be undone."""
    standing = plan.edits.filter(undoes=None, undone_by=None).defer("document")
    last = standing.last() if plan.is_open else None
    return last if last and last.reversal else None


@optimistic
def undo_edit(
    plan: Plan, user: User | None = None, *, edit_id: int | None = None
) -> Pending[PlanEdit]:
    """Undo the last edit that still stands, with a new edit. Give its id to be sure which it is."""
    plan = editable_plan(plan)
    if (edit := edit_to_undo(plan)) is None:
        if plan.edits.filter(undoes=None, undone_by=None).exists():
            raise RefusedError("The last edit came from a cancellation or a changed order.")
        raise RefusedError(f"{plan} has no edit to undo.")
    if edit_id not in (None, edit.pk):
        raise RefusedError(f"That is not the last edit any more. The last is: {edit}")
    reversal: Any = edit.reversal
    original = PlanDraft.of(plan)
    draft, restored, pins = _restored(original, reversal)
    network, checked = PresentNetwork(original), draft.checked()
    for row in restored:
        require_in_service(spec := draft.spec_of(row), spec.date)
        network.require_allowed(checked, row)
    pending = _logged(original, checked, f"Undid this: {edit}", user)
    pending.result.undoes = edit

    def restore(_: PlanEdit) -> None:
        for row, earlier in pins:
            _restore_pin(row, earlier)
        _restore_stops(plan, reversal, user)
        trips = Trip.objects.with_stops().filter(pk__in=[row.pk for row in restored])
        if reasons := list(map(str, unwanted_drops(trips))):
            raise RefusedError(*reasons)

    return pending.then(restore)


class _Restored(NamedTuple):
    draft: PlanDraft  # as it was before an edit
    rows: list[Trip]  # those whose trips differ from the present
    pins: list[tuple[Trip, str | None]]  # the rows that the edit pinned, with their earlier times


def _restored(draft: PlanDraft, reversal: Any) -> _Restored:
    keys, earlier = set(map(tuple, reversal["routes"])), reversal["trips"]
    present = {row.consignment_id: row for row in draft.only(keys).rows}
    had_left = {each["consignment"] for each in earlier if not each["was_planned"]}
    for row in present.values():
        if not is_planned(row) and row.consignment_id not in had_left:
            raise RefusedError(f"The {row.spec()} has been {row.state} since.")
    kept = draft.only(draft.routes().keys() - keys)
    rows, trips, restored, pins = list(kept.rows), list(kept.trips), [], []
    for each in earlier:
        row = present.get(each["consignment"]) or _new_row(each["consignment"])
        trip = parse_document(engine.Trip, each["trip"])
        if each["is_repinned"]:
            pins.append((row, each["pinned_at"]))
        if not row.pk or draft.trip_of(row) != trip:
            restored.append(row)
        rows.append(row)
        trips.append(trip)
    draft = replace(draft, rows=rows, trips=trips).with_edited_orders(reversal["orders"])
    return _Restored(draft, restored, pins)


def _new_row(consignment: int) -> Trip:
    """A row for a trip that an edit took out. Its consignment may have been pruned, or sent."""
    known = Consignment.objects.filter(pk=consignment).first()
    if known and known.state != TripState.PLANNED:
        raise RefusedError(f"A trip that it took out has been {known.state} in another plan.")
    return Trip(consignment=known) if known else Trip()


def _restore_pin(row: Trip, earlier: str | None) -> None:
    if row.pinned_at:  # later proposals have inherited the edit's pin
        versions = Trip.objects.filter(consignment=row.consignment_id, pinned_at=row.pinned_at)
        versions.filter(route__plan__state__in=OPEN_STATES).update(pinned_at=None)
    row.pinned_at = datetime.fromisoformat(earlier) if earlier else None
    row.save(update_fields=["pinned_at"])


def _restore_stops(plan: Plan, reversal: Any, user: User | None) -> None:
    """Take back what an edit did to removed stops and pinned stops."""
    for station, day in reversal.get("barred", []):
        RemovedStop.objects.filter(station=station, date=day).delete()
    for station, day in reversal.get("allowed", []):
        defaults = {"plan": plan, "created_by": user}
        RemovedStop.objects.get_or_create(station=station, date=day, defaults=defaults)
    Order.objects.filter(is_pin=True, code__in=reversal.get("pinned", [])).delete()
    for fields in reversal.get("unpinned", []):
        if Tank.objects.filter(pk=fields["tank_id"]).exists():
            Order.objects.get_or_create(code=fields["code"], defaults=fields)
