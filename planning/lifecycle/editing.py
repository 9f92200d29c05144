"""A planner's changes to a plan's stops. The trips that they touch are pinned, so they last."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.contrib.auth.models import User
from django.utils import timezone

from planning.commitments.fleet import number_of
from planning.commitments.ledger import MisfitError
from planning.commitments.loads import quantities, spell_date
from planning.commitments.stowing import stow
from planning.lifecycle.pinning import drop_pins, pin_time, require_planned
from planning.lifecycle.practicable import require_practicable
from planning.lifecycle.refusing import InputError, RefusedError, one_at_a_time
from planning.lifecycle.revising import Draft
from planning.lifecycle.rows import afresh, load_of
from planning.models import PlanEdit, RemovedStop, Trip, TripState
from solver.engine.documents import trip as documents
from solver.wording import quantity


class NewTrip(NamedTuple):
    date: date
    vehicle_type: str
    vehicle: int | str  # its number in the plan's scenario, or its name


@one_at_a_time()
def remove_stop(
    trip: Trip, station: str, user: User | None = None, *, dry_run: bool = False
) -> PlanEdit:
    """Take a stop out of a trip. Replans then leave its station alone that day."""
    trip = _editable(trip)
    draft, removed = _take_out(Draft.of(trip.route.plan), trip, station)
    description = f"Removed {removed.station} from the {load_of(trip)}."
    edit = _finish(draft, [trip], description, user, dry_run)
    if not dry_run:
        RemovedStop.objects.get_or_create(
            station=removed.station,
            date=trip.route.date,
            defaults={"plan": draft.plan, "created_by": user},
        )
    return edit


@one_at_a_time()
def move_stop(
    trip: Trip,
    station: str,
    to: Trip | NewTrip,
    user: User | None = None,
    *,
    position: int | None = None,
    dry_run: bool = False,
) -> PlanEdit:
    """Move a stop within its trip, or to another. With no `position` it takes the best one."""
    trip = _editable(trip)
    original = Draft.of(trip.route.plan)
    draft, moved = _take_out(original, trip, station)
    if isinstance(to, NewTrip):
        target = Trip()
        drafts = _with_new_trip(draft, target, to, moved)
    elif (target := _editable(to)).route.plan_id != trip.route.plan_id:
        raise InputError("to_trip", f"{target} is in another plan.")
    elif target == trip:
        stops = [stop for stop in original.trip_of(trip).stops if stop is not moved]
        drafts = (original.with_stops(trip, order) for order in _orders(stops, moved, position))
    else:
        drafts = _with_stop(draft, target, moved, position)
    draft = _best(drafts, target)
    now = draft.trip_of(target)
    day = draft.problem.dates[now.day - 1]
    where = str(target).lower() if target.pk else "a new trip"
    description = f"Moved {moved.station} from the {load_of(trip)} to {where} on {spell_date(day)}."
    if change := _total(now.stops) - _total(original.trip_of(target).stops if target.pk else []):
        description += _quantity_remark(_total([moved]), change, draft.plan.unit)
    edit = _finish(draft, [trip, target], description, user, dry_run)
    if not dry_run:
        RemovedStop.objects.filter(station=moved.station, date=day).delete()
    return edit


def _editable(trip: Trip) -> Trip:
    trip = afresh(trip)
    if not (plan := trip.route.plan).is_open:
        raise RefusedError(f"{plan} is {plan.state}, and stays as it is.")
    require_planned(trip)
    return trip


def _take_out(draft: Draft, trip: Trip, station: str) -> tuple[Draft, documents.Stop]:
    stops = list(draft.trip_of(trip).stops)
    if (taken := next((stop for stop in stops if stop.station == station), None)) is None:
        raise InputError("station", f"{trip} does not call at {station}.")
    stops.remove(taken)
    return draft.with_stops(trip, stops), taken


def _orders(
    stops: list[documents.Stop], new: documents.Stop, position: int | None
) -> list[list[documents.Stop]]:
    places = range(len(stops) + 1)
    if position is not None and position - 1 not in places:
        raise InputError("position", f"Must be from 1 to {len(places)}.")
    return [[*stops[:i], new, *stops[i:]] for i in places if position in (None, i + 1)]


def _with_stop(
    draft: Draft, target: Trip, moved: documents.Stop, position: int | None
) -> Iterator[Draft]:
    trip = draft.trip_of(target)
    drops = _stowed(draft, moved, trip.vehicle_type, trip.stops)
    # A trip that already calls there unloads it all in one stop.
    others = [stop for stop in trip.stops if stop.station != moved.station]
    drops += [drop for stop in trip.stops if stop.station == moved.station for drop in stop.drops]
    joined = documents.Stop(station=moved.station, drops=drops)
    return (draft.with_stops(target, order) for order in _orders(others, joined, position))


def _with_new_trip(draft: Draft, row: Trip, new: NewTrip, moved: documents.Stop) -> Iterator[Draft]:
    """The new trip at each place in its vehicle's day that is still open, the last first."""
    problem = draft.problem
    if new.date not in problem.dates:
        raise InputError(
            "to_new_trip.date", f"Must be from {problem.dates[0]} to {problem.dates[-1]}."
        )
    if new.vehicle_type not in problem.kind_index:
        raise InputError(
            "to_new_trip.vehicle_type", f"The plan's fleet has no type {new.vehicle_type}."
        )
    kind = problem.vehicle_types[problem.kind_index[new.vehicle_type]]
    number = new.vehicle if isinstance(new.vehicle, int) else number_of(kind, new.vehicle)
    if number is None:
        raise InputError(
            "to_new_trip.vehicle_code", f"The plan's fleet has no {kind.code} called {new.vehicle}."
        )
    stop = documents.Stop(station=moved.station, drops=_stowed(draft, moved, kind.code, []))
    day = problem.dates.index(new.date) + 1
    trip = documents.Trip(day=day, vehicle_type=kind.code, vehicle=number, stops=[stop])
    yield draft.with_trip(len(draft.trips), row, trip)
    for i, other in reversed(list(enumerate(draft.trips))):
        if (other.day, other.vehicle_type, other.vehicle) == (day, kind.code, number):
            if other.started or draft.rows[i].state != TripState.PLANNED:
                return
            yield draft.with_trip(i, row, trip)


def _stowed(
    draft: Draft, stop: documents.Stop, vehicle_type: str, aboard: list[documents.Stop]
) -> list[documents.Drop]:
    kind = draft.problem.vehicle_types[draft.problem.kind_index[vehicle_type]]
    try:
        return stow(stop, kind, {drop.compartment for call in aboard for drop in call.drops})
    except MisfitError as error:
        raise RefusedError(f"That trip is short of compartments: {error}.") from None


def _best(drafts: Iterator[Draft], target: Trip) -> Draft:
    """The best draft that keeps the rules. If none does, the first one's faults are the refusal."""
    sound, refusals = [], []
    for draft in drafts:
        try:
            rank = draft.evaluate().rank
            require_practicable(draft, target)
            sound.append((rank, draft))
        except RefusedError as refusal:
            refusals.append(refusal)
    if not sound:
        raise refusals[0]
    return min(sound, key=lambda option: option[0])[1]


def _total(stops: list[documents.Stop]) -> float:
    return round(sum(quantities(stops).values()), 6)


def _quantity_remark(before: float, after: float, unit: str) -> str:
    if abs(after - before) < 1e-5:
        return ""
    return f" Its compartments take {quantity(after)} {unit} instead of {quantity(before)}."


def _finish(
    draft: Draft, touched: list[Trip], description: str, user: User | None, dry_run: bool
) -> PlanEdit:
    for row in draft.rows:
        if row in touched:
            row.pinned_at = pin_time(row) if row.pk else timezone.now()
    edit = draft.save(description, user, dry_run=dry_run)
    if not dry_run and (source := touched[0]) not in draft.rows:
        drop_pins(source.consignment_id)
        source.delete()
        draft.plan.routes.filter(trips=None).delete()
    return edit
