"""A planner's edits of a whole trip: its truck and its time. The trip is then pinned."""

from collections.abc import Iterator

from django.contrib.auth.models import User

from core.formatting import format_clock, format_day
from planning.datatypes.trips import shifts_of
from planning.exceptions import InputError, NoChangeError, RefusedError
from planning.forecasting.expected_times import expected_times
from planning.models import PlanEdit, Trip
from planning.plans.compartments import assign_compartments, load_of
from planning.plans.draft import PlanDraft
from planning.plans.edits import quantity_remark, require_change, total_of
from planning.plans.optimistic import Pending, optimistic
from planning.plans.placement import (
    NewTrip,
    best_draft,
    drafts_with_new_trip,
    drafts_with_trip,
    find_vehicle,
)
from planning.plans.stop_pins import require_unpinned
from planning.plans.undo import allow_stops, pending_edit
from planning.plans.validators import editable_trip
from planning.replan.insertion import vehicle_type_of
from solver.engine import DAY_MINUTES, to_clock, to_minutes


@optimistic
def reassign_trip(
    trip: Trip, to: NewTrip, user: User | None = None, *, dry_run: bool = False
) -> Pending[PlanEdit]:
    """Give a trip to another truck, shift or day. It takes the best place in that route."""
    trip, original = _open(trip)
    vehicle_type, number = find_vehicle(original, to)
    planned = original.trip_of(trip)
    route, unchanged = trip.route, f"{trip.route.vehicle_name} has that trip already"
    asked = to.date, to.vehicle_type, number, to.shift or route.shift
    is_same_route = asked == (route.date, route.vehicle_type, route.vehicle, route.shift)
    if is_same_route and to.depot in (None, trip.loading_depot):
        raise NoChangeError(unchanged)
    if to.date != trip.route.date:
        require_unpinned(planned.stops)
    stops = [stop.model_copy(update={"not_before": None}) for stop in planned.stops]
    if vehicle_type.code != planned.vehicle_type:
        stops = assign_compartments(original.scenario, load_of(stops), vehicle_type.code, [])

    def drafts() -> Iterator[PlanDraft]:
        for draft in drafts_with_new_trip(original.without(trip), trip, to, stops):
            yield draft
            if (early := draft.without_waits(trip)) is not draft:
                yield early

    draft = best_draft(original, drafts(), trip)
    require_change(original, draft, unchanged)
    result = draft.spec_of(trip)
    description = f"Gave the {trip.spec()} to {result.vehicle}"
    description += f", shift {result.shift}" if vehicle_type.shifts else ""
    description += f", on {format_day(to.date)}" if to.date != trip.route.date else ""
    depot = result.depot or vehicle_type.depot
    description += f". It loads at {depot} at {_loading(draft, trip)}."
    description += quantity_remark(total_of(planned.stops), total_of(stops), draft.plan.unit)
    pending = pending_edit(original, draft, description, user, pin=[trip], dry_run=dry_run)
    if to.date == route.date:
        return pending
    return pending.then(lambda edit: allow_stops(edit, trip, [stop.station for stop in stops]))


@optimistic
def set_trip_time(
    trip: Trip, loading: str | None, user: User | None = None, *, dry_run: bool = False
) -> Pending[PlanEdit]:
    """Have a trip load at a time, as HH:MM, or with None as early as it can.

    If the time needs it, the trip takes another place among its truck's trips, or another shift.
    """
    trip, original = _open(trip)
    planned = original.trip_of(trip)
    shift, clock = _in_shift(original, trip, loading) if loading else (trip.route.shift, None)
    if clock == trip.loading and trip.pk not in expected_times([trip.route_id]):
        raise NoChangeError(f"it loads at {format_clock(trip.loading)} already")

    def on_time(option: PlanDraft) -> PlanDraft:
        option = option.checked()
        if clock and (actual := _loading(option, trip)) != format_clock(clock):
            name = trip.route.vehicle_name
            raise RefusedError(f"{name} cannot load then. The first time after it is {actual}.")
        return option

    in_place = [original.with_changes(trip, not_before=clock)] * (shift == trip.route.shift)
    changes = {"not_before": clock, "shift": shift if shift > 1 else None, "started": None}
    elsewhere = drafts_with_trip(original.without(trip), trip, planned.model_copy(update=changes))
    try:
        draft = best_draft(original, in_place or elsewhere, trip, on_time)
    except RefusedError as refusal:
        if not (clock and in_place):
            raise
        try:
            draft = best_draft(original, elsewhere, trip, on_time)
        except RefusedError:
            raise refusal from None
    if (new := _loading(draft, trip)) == (old := format_clock(trip.loading)):
        raise NoChangeError(f"it cannot load before {old}")
    description = f"Set the {trip.spec()} to load at {new} instead of {old}."
    return pending_edit(original, draft, description, user, pin=[trip], dry_run=dry_run)


def _open(trip: Trip) -> tuple[Trip, PlanDraft]:
    trip = editable_trip(trip)
    draft = PlanDraft.of(trip.route.plan)
    if draft.has_landed(trip):
        cause = "This plan's levels already have that trip's fuel, as it was about to load"
        raise RefusedError(f"{cause}. Plan again first.")
    return trip, draft


def _in_shift(draft: PlanDraft, trip: Trip, clock: str) -> tuple[int, str]:
    """The truck's shift at a time, and that time on the trip's day. It may be after midnight."""
    shifts = shifts_of(vehicle_type_of(draft.scenario, trip.route.vehicle_type))
    for minute in (to_minutes(clock), to_minutes(clock) + DAY_MINUTES):
        for number, (start, end) in enumerate(shifts, 1):
            if to_minutes(start) <= minute < to_minutes(end):
                return number, to_clock(minute)
    hours = " and ".join(f"from {format_clock(a)} to {format_clock(b)}" for a, b in shifts)
    raise InputError("loading", f"{trip.route.vehicle_name} works {hours}.")


def _loading(draft: PlanDraft, trip: Trip) -> str:
    """When a trip of a checked draft loads, as it is shown."""
    return format_clock(to_clock(draft.times_of(trip).loading))
