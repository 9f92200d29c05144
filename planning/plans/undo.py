"""Save a planner's edit with all that it takes to undo it, and undo the last one."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from access.changelog import Action, log, unlogged
from network.models import Tank
from planning.choices import OPEN_STATES, TripState
from planning.exceptions import RefusedError
from planning.models import Consignment, Order, Plan, PlanEdit, RemovedStop, Trip
from planning.models.orders import touching_orders
from planning.plans.draft import PlanDraft, is_planned
from planning.plans.order_checks import unwanted_drops
from planning.plans.pins import pin_time, remove_pins
from planning.plans.present_network import PresentNetwork
from planning.plans.validators import editable_plan, reload_trip, require_in_service
from solver import engine
from solver.engine import parse_document


def save_edit(
    original: PlanDraft,
    draft: PlanDraft,
    description: str,
    user: User | None,
    *,
    pin: Sequence[Trip] = (),
    dry_run: bool = False,
) -> PlanEdit:
    """Check and save a draft, and pin some of its trips. A dry run only returns the edit."""
    draft = draft.checked()
    if dry_run:
        return draft.preview(description, user)[0]
    reversal = _reversal(original, draft, pin)
    for row in draft.rows:
        if row in pin:
            row.pinned_at = pin_time(row) if row.pk else timezone.now()
    edit = _write(original, draft, description, user)
    edit.reversal = reversal
    edit.save(update_fields=["reversal"])
    return edit


@touching_orders()
def _write(original: PlanDraft, draft: PlanDraft, description: str, user: User | None) -> PlanEdit:
    edit = draft.save(description, user)
    log(Action.EDITED, draft.plan, edit.description, user=user)
    for row in original.rows:
        if row not in draft.rows:
            remove_pins(row.consignment_id)
            Trip.objects.filter(pk=row.pk).delete()
    draft.plan.routes.filter(trips=None).delete()
    return edit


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


def record(edit: PlanEdit, name: str, value: object) -> None:
    """Add something that came with a saved edit to one of the lists of its reversal."""
    reversal: Any = edit.reversal
    reversal.setdefault(name, []).append(value)
    edit.save(update_fields=["reversal"])


def bar_stop(edit: PlanEdit, station: str, day: date) -> None:
    """Keep replans from calling at a station on a day."""
    with unlogged():
        defaults = {"plan": edit.plan, "created_by": edit.created_by}
        _, is_new = RemovedStop.objects.get_or_create(station=station, date=day, defaults=defaults)
    if is_new:
        record(edit, "barred", [station, day.isoformat()])


def allow_stops(edit: PlanEdit, trip: Trip, stations: Sequence[str]) -> None:
    """Let replans call again where an edit has sent a trip. A dry run's edit changes nothing."""
    for row in RemovedStop.objects.filter(station__in=stations) if edit.pk else ():
        if reload_trip(trip).date_of_stop(row.station) == row.date:
            record(edit, "allowed", [row.station, row.date.isoformat()])
            row.delete()


def edit_to_undo(plan: Plan) -> PlanEdit | None:
    """The last edit that still stands, if it can be undone."""
    standing = plan.edits.filter(undoes=None, undone_by=None).defer("document")
    last = standing.last() if plan.is_open else None
    return last if last and last.reversal else None


@transaction.atomic
def undo_edit(plan: Plan, user: User | None = None, *, edit_id: int | None = None) -> PlanEdit:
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
    draft, restored = _restored(original, reversal)
    network, checked = PresentNetwork(original), draft.checked()
    for row in restored:
        require_in_service(spec := draft.spec_of(row), spec.date)
        network.require_allowed(checked, row)
    undo = _write(original, draft, f"Undid this: {edit}", user)
    undo.undoes = edit
    undo.save(update_fields=["undoes"])
    _restore_stops(plan, reversal, user)
    trips = Trip.objects.with_stops().filter(pk__in=[row.pk for row in restored])
    if reasons := list(map(str, unwanted_drops(trips))):
        raise RefusedError(*reasons)
    return undo


def _restored(draft: PlanDraft, reversal: Any) -> tuple[PlanDraft, list[Trip]]:
    """The draft as it was before an edit, and the rows whose trips differ from the present."""
    keys, earlier = set(map(tuple, reversal["routes"])), reversal["trips"]
    present = {row.consignment_id: row for row in draft.only(keys).rows}
    had_left = {each["consignment"] for each in earlier if not each["was_planned"]}
    for row in present.values():
        if not is_planned(row) and row.consignment_id not in had_left:
            raise RefusedError(f"The {row.spec()} has been {row.state} since.")
    kept = draft.only(draft.routes().keys() - keys)
    rows, trips, restored = list(kept.rows), list(kept.trips), []
    for each in earlier:
        row = present.get(each["consignment"]) or _new_row(each["consignment"])
        trip = parse_document(engine.Trip, each["trip"])
        if each["is_repinned"]:
            _restore_pin(row, each["pinned_at"])
        if not row.pk or draft.trip_of(row) != trip:
            restored.append(row)
        rows.append(row)
        trips.append(trip)
    return replace(draft, rows=rows, trips=trips).with_edited_orders(reversal["orders"]), restored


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
