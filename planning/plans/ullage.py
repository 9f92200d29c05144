"""Make room in a tank for fuel that an edit adds, by cutting what other trips bring to it."""

import math
from collections.abc import Callable, Iterable

from core.formatting import format_day, format_quantity
from planning.datatypes.trips import route_key
from planning.exceptions import RefusedError
from planning.models import Trip
from planning.plans.compartments import (
    Destination,
    assign_compartments,
    load_of,
    with_drops,
    without_drops,
)
from planning.plans.draft import PlanDraft
from solver.engine import TOLERANCE


def make_room(
    draft: PlanDraft, target: Trip, tanks: Iterable[Destination], *, earlier_too: bool = False
) -> PlanDraft:
    """Cut the tanks' later drops as far as the target trip's need, and if asked the earlier ones.

    Drops for orders stay, and so do trips that are pinned or have begun. Raises `RefusedError`
    if the tank has no room when the target comes, whatever is cut.
    """
    for station, code in dict.fromkeys(each[:2] for each in tanks):
        draft = _make_room_in(draft, target, Destination(station, code), earlier_too)
    return draft


def _make_room_in(
    draft: PlanDraft, target: Trip, tank: Destination, earlier_too: bool
) -> PlanDraft:
    if _excess(draft, target, tank) <= TOLERANCE:
        return draft
    times = {
        i: _unloading(draft, row, tank.station)
        for i, (row, trip) in enumerate(zip(draft.rows, draft.trips, strict=True))
        if row == target or (tank in load_of(trip.stops) and draft.is_free(row))
    }
    rows = [draft.rows[i] for i in sorted(times, key=times.__getitem__)]
    earlier, later = rows[: rows.index(target)], rows[rows.index(target) + 1 :]

    def excess_without_later(each: PlanDraft) -> float:
        for row in later:
            each = _cut(each, row, tank, math.inf)
        return _excess(each, target, tank)

    if earlier_too:
        draft = _cut_in_turn(draft, reversed(earlier), tank, excess_without_later)
    if (excess := excess_without_later(draft)) > TOLERANCE:
        amount = f"{format_quantity(excess)} {draft.plan.unit}"
        raise RefusedError(
            f"On {format_day(draft.spec_of(target).date)}, that is {amount} more than tank"
            f" {tank.tank} of {tank.station} has room for."
        )
    return _cut_in_turn(draft, later, tank, lambda each: _excess(each, target, tank))


def _cut_in_turn(
    draft: PlanDraft,
    rows: Iterable[Trip],
    tank: Destination,
    excess_of: Callable[[PlanDraft], float],
) -> PlanDraft:
    for row in rows:
        if (excess := excess_of(draft)) <= TOLERANCE:
            break
        draft = _cut(draft, row, tank, excess)
    return draft


def _unloading(draft: PlanDraft, row: Trip, station: str) -> tuple[int, float]:
    trip, before = draft.trip_of(row), draft.trips[: draft.index_of(row)]
    route = draft.empty.with_trips(each for each in before if route_key(each) == route_key(trip))
    pairs = zip(trip.stops, route.time_trip(trip).stops, strict=True)
    return trip.day, next(times.unloading for stop, times in pairs if stop.station == station)


def _excess(draft: PlanDraft, target: Trip, tank: Destination) -> float:
    """By how much the target's drop, or a later one, would overfill the tank."""
    part = draft.calling_at([tank.station])
    builder, position = part.empty.with_trips(part.without(target).trips), part.index_of(target)
    return -builder.ullage(part.trip_of(target), tank.station, tank.tank, position)


def _cut(draft: PlanDraft, row: Trip, tank: Destination, excess: float) -> PlanDraft:
    """Take at least so much off a trip's load for the tank: all of it, if too little would stay."""
    trip = draft.trip_of(row)
    rest, stops = without_drops(trip.stops, [tank]), None
    # In round figures, and a little more, since a smaller drop also moves its route's times.
    quantity = load_of(trip.stops)[tank]
    grain = 10 ** (math.floor(math.log10(max(quantity, TOLERANCE))) - 2)
    if excess < quantity and (left := (math.floor((quantity - excess) / grain) - 1) * grain) > 0:
        try:
            [new] = assign_compartments(draft.scenario, {tank: left}, trip.vehicle_type, rest)
        except RefusedError:
            return draft.with_stops(row, rest)
        stops = with_drops(trip.stops, [tank], new)
        [least] = (s.min_drop for s in draft.scenario.stations if s.code == tank.station)
        at_station = sum(q for to, q in load_of(stops).items() if to.station == tank.station)
        if load_of([new])[tank] > left + TOLERANCE or at_station < least:
            stops = None
    return draft.with_stops(row, stops or rest)


def describe_cuts(before: PlanDraft, after: PlanDraft, target: Trip, station: str) -> str:
    """Sentences on what other trips bring less to a station, each with a space before it."""
    text = ""
    for row, trip in zip(before.rows, before.trips, strict=True):
        if row == target or all(stop.station != station for stop in trip.stops):
            continue
        now = load_of(after.trip_of(row).stops) if row in after.rows else {}
        name, when = row.route.vehicle_name, format_day(row.route.date)
        if trip.day == after.trip_of(target).day and all(to.station != station for to in now):
            text += f" It takes the place of that day's stop by {name}."
            continue
        for destination, old in load_of(trip.stops).items():
            if (new := now.get(destination, 0)) < old - TOLERANCE:
                what = f"{format_quantity(old)} {before.plan.unit} for {destination.tank}"
                done = f"are cut to {format_quantity(new)}" if new else "are taken out"
                text += f" The {what} on {when}, by {name}, {done}."
    return text
