"""The places that a stop or a trip could take in a draft, and the best of them."""

import math
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from typing import NamedTuple

from django.utils import timezone

from core.formatting import format_day
from planning.choices import TripState
from planning.clock import minute_on
from planning.datatypes.horizon import start_on
from planning.datatypes.trips import route_key, shifts_of, vehicle_number
from planning.exceptions import InputError, RefusedError
from planning.forecasting.expected_times import late_return
from planning.models import Trip
from planning.plans.compartments import Load, assign_compartments
from planning.plans.draft import PlanDraft, is_planned
from planning.plans.present_network import PresentNetwork
from planning.plans.validators import require_in_service
from planning.replan.insertion import vehicle_type_of
from solver import engine
from solver.engine import Rule, Stop, VehicleType, to_clock, to_minutes


class NewTrip(NamedTuple):
    """The truck and the day for a trip."""

    date: date
    vehicle_type: str
    vehicle: int | str  # its number in the plan's scenario, or its name
    shift: int | None = None  # None tries each, as it does for the depot
    depot: str | None = None


def stop_sequences(stops: list[Stop], new: Stop, position: int | None) -> list[list[Stop]]:
    """The stops with the new one at `position`, counted from 1, or else at each place in turn."""
    places = range(len(stops) + 1)
    if position is not None and position - 1 not in places:
        raise InputError("position", f"Must be from 1 to {len(places)}.")
    return [[*stops[:i], new, *stops[i:]] for i in places if position in (None, i + 1)]


def drafts_with_load(
    draft: PlanDraft, target: Trip, stops: list[Stop], load: Load, position: int | None = None
) -> Iterator[PlanDraft]:
    """The drafts in which a trip has these stops, and a further load for one station."""
    vehicle_type = draft.trip_of(target).vehicle_type
    [new] = assign_compartments(draft.scenario, load, vehicle_type, stops)
    # A trip that already stops there unloads it all in one stop.
    drops = [drop for stop in stops if stop.station == new.station for drop in stop.drops]
    joined = Stop(station=new.station, drops=[*new.drops, *drops])
    others = [stop for stop in stops if stop.station != new.station]
    return drafts_with_stops(draft, target, stop_sequences(others, joined, position))


def drafts_with_stops(
    draft: PlanDraft, target: Trip, sequences: list[list[Stop]]
) -> Iterator[PlanDraft]:
    """The drafts with each sequence of a trip's stops, at its planned start and its earliest.

    A trip that has grown may also need the route's other trips to start sooner.
    """
    for each in (draft,) if (early := draft.without_waits(target)) is draft else (draft, early):
        yield from (each.with_stops(target, stops) for stops in sequences)


def find_vehicle(draft: PlanDraft, new: NewTrip, field: str = "") -> tuple[VehicleType, int]:
    """Check the truck and the day. An `InputError`'s field has the prefix `field`."""
    plan, fleet = draft.plan, {each.code: each for each in draft.scenario.vehicle_types}
    if not plan.start_date <= new.date <= plan.last_day:
        raise InputError(f"{field}date", f"Must be from {plan.start_date} to {plan.last_day}.")
    if (found := fleet.get(new.vehicle_type)) is None:
        cause = f"The plan's fleet has no type {new.vehicle_type}."
        raise InputError(f"{field}vehicle_type", cause)
    name, depots = new.vehicle, found.loads_at or [found.depot]
    if (number := name if isinstance(name, int) else vehicle_number(found, name)) is None:
        cause = f"The plan's fleet has no {found.code} called {name}."
        raise InputError(f"{field}vehicle_code", cause)
    if new.shift is not None and not 1 <= new.shift <= len(shifts_of(found)):
        raise InputError(f"{field}shift", f"That truck has no shift {new.shift}.")
    if new.depot not in (None, *depots):
        raise InputError(f"{field}depot", f"That truck loads at {' or '.join(depots)}.")
    return found, number


def drafts_with_new_trip(
    draft: PlanDraft, row: Trip, new: NewTrip, stops: list[Stop]
) -> Iterator[PlanDraft]:
    """The drafts with a further trip: in each shift and from each depot that `new` allows."""
    vehicle_type, number = find_vehicle(draft, new)
    for shift in [new.shift] if new.shift else range(1, len(shifts_of(vehicle_type)) + 1):
        for depot in [new.depot] if new.depot else vehicle_type.loads_at or [vehicle_type.depot]:
            trip = engine.Trip(
                day=draft.plan.day_of(new.date),
                vehicle_type=vehicle_type.code,
                vehicle=number,
                shift=shift if shift > 1 else None,
                depot=None if depot == vehicle_type.depot else depot,
                stops=stops,
            )
            yield from drafts_with_trip(draft, row, trip)


def drafts_with_trip(draft: PlanDraft, row: Trip, trip: engine.Trip) -> Iterator[PlanDraft]:
    """The drafts with a further trip at each place in its route, after those that have left."""
    yield draft.with_trip(len(draft.trips), row, trip)
    for i, other in reversed(list(enumerate(draft.trips))):
        if route_key(other) == route_key(trip):
            if other.started or not is_planned(draft.rows[i]):
                break
            yield draft.with_trip(i, row, trip)


def best_draft(
    original: PlanDraft,
    drafts: Iterable[PlanDraft],
    target: Trip,
    adjust: Callable[[PlanDraft], PlanDraft] = lambda draft: draft,
) -> PlanDraft:
    """The best draft that keeps the rules, and those of the present network, from now on.

    `adjust` may change or refuse each. If none is left, raise the shortest `RefusedError`.
    """
    valid, refusals = [], []
    for option in drafts:
        try:
            valid.append(adjust(from_now(option, target)).checked())
        except RefusedError as refusal:
            refusals.append(refusal)
    network, forbidden = PresentNetwork(original), []
    stations = frozenset[str]().union(*(draft.changed_stations for draft in valid))
    for draft in sorted(valid, key=lambda draft: draft.calling_at(stations).builder.rank()):
        require_in_service(spec := draft.spec_of(target), spec.date)
        try:
            network.require_allowed(draft, target)
        except RefusedError as refusal:
            forbidden.append(refusal)
        else:
            return draft
    raise min(forbidden or refusals, key=lambda refusal: len(refusal.reasons))


def from_now(draft: PlanDraft, target: Trip) -> PlanDraft:
    """The draft with a trip put off until its truck is really free. Refuses if that is too late.

    The scenario's own clock stopped when its run began.
    """
    if not draft.is_live:
        return draft
    spec, builder = draft.spec_of(target), draft.empty.with_trips([])
    free_from = minute_on(spec.date, timezone.now())
    route = draft.routes()[route_key(draft.trip_of(target))]
    if free_from <= 0 and all(is_planned(row) for row, _ in route):
        return draft
    departed = []
    for row, trip in route:
        if not is_planned(row):
            departed.append(row)
            if row.state == TripState.DISPATCHED:
                free_from = max(free_from, late_return(departed) or to_minutes(row.arrival))
        else:
            ready = free_from + (0 if builder.trips else _minutes_to_depot(draft, trip))
            if builder.time_trip(trip).loading < ready - 1:  # stored times are rounded
                found = builder.check_trip(trip, not_before=ready)
                if late := [each for each in found if each.rule in (Rule.WINDOW, Rule.SHIFT_END)]:
                    too_late = f"It is too late for that on {format_day(spec.date)}"
                    raise RefusedError(f"{too_late}: from now on, {spec.vehicle} {late[0].cause}.")
                free_from = builder.time_trip(trip, not_before=ready).arrival
                if row == target and ready <= engine.LAST_MINUTE:
                    draft = draft.with_changes(row, not_before=to_clock(math.ceil(ready)))
        builder.add(trip)
    return draft


def _minutes_to_depot(draft: PlanDraft, first: engine.Trip) -> float:
    """At most how long a shift's first trip takes from home to where it loads."""
    if first.depot is None or first.started:
        return 0
    start, _ = shifts_of(vehicle_type_of(draft.scenario, first.vehicle_type))[
        (first.shift or 1) - 1
    ]
    leaves = max(to_minutes(start), start_on(draft.scenario, draft.plan.date_of(first.day)))
    minutes = draft.empty.time_trip(first.model_copy(update={"not_before": None})).loading - leaves
    return minutes if 0 < minutes < math.inf else 0
