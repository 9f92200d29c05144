"""Whether a proposal can still be driven, after all that has happened since its run began."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta

from django.db.models import Q
from django.utils import timezone

from core.formatting import format_clock, format_day
from core.transactions import consistent_read
from planning.choices import TripState
from planning.clock import clock_on, to_datetime
from planning.datatypes.horizon import Horizon
from planning.datatypes.trips import CommitReason, CommittedTrip
from planning.forecasting.network_forecast import is_live
from planning.models import Outage, Plan, PlanningSettings, RemovedStop, Replan, Trip
from planning.models.trips import SheetRow, TripQuerySet
from planning.plans.level_check import LevelCheck
from planning.plans.storage import PlanContents
from planning.replan.dispatched_trips import fit_around_dispatched
from planning.replan.fitting import Fitting
from planning.replan.insertion import TripDoesNotFitError, make_trip
from planning.replan.live_state import LiveState, read_live_state
from solver import engine
from solver.engine import DocumentError, Rule
from solver.models import Run

# A trip that could have been driven this long ago is still accepted.
_GRACE = timedelta(minutes=15)
_MINUTE = timedelta(minutes=1)
_RULES_OF_THE_WAY_HOME = Rule.NO_ROAD, Rule.SHIFT_END, Rule.MAX_DRIVING


def conflicts_with_trips(plan: Plan) -> list[str]:
    """Reasons to refuse a plan, from changes to trips, pins, stops and outages. This is quick."""
    listed, counted = Trip.objects.listed_in(plan), Trip.objects.counted_by(plan)
    cancelled = Q(consignment__state=TripState.CANCELLED)
    return [
        *_missing_trips(plan),
        *(
            f"It counts on the {trip.spec()}, which has been cancelled."
            for trip in (*listed.filter(cancelled), *counted.filter(cancelled))
        ),
        *_outages(plan, listed.planned(), counted.planned()),
        *_removed_stops(plan),
    ]


def _missing_trips(plan: Plan) -> Iterator[str]:
    replan = Replan.objects.of_plan(plan)
    outcomes = replan.outcomes if replan else []
    allowed_for = {o.consignment for o in outcomes if o.had_gone or o.is_counted}
    since = to_datetime(plan.start_date) if replan and replan.is_live else plan.run.created_at
    left = Trip.objects.dispatched(completed_since=since).exclude(
        consignment__in=allowed_for - {None}
    )
    pins = Trip.objects.filter(route__plan__run__lte=plan.run_id).pinned_by_consignment()
    listed = Trip.objects.listed_in(plan).filter(
        consignment__in=[*pins, *(t.consignment_id for t in left)]
    )
    listed_marks = {(trip.consignment_id, trip.spec().mark) for trip in listed}
    for trip in left:
        if (trip.consignment_id, (spec := trip.spec()).mark) not in listed_marks:
            yield f"It lacks the {spec}, which has been {trip.state}."
    # The plan already warns of pins that it released. Pins in later proposals are not its concern.
    seen = listed_marks | {(outcome.consignment, outcome.mark) for outcome in outcomes}
    loading = {trip.consignment_id: trip.loading for trip in listed}
    for consignment, trip in pins.items():
        if (consignment, (spec := trip.spec()).mark) not in seen:
            yield f"It lacks the {spec}, which has been pinned in plan {trip.route.plan_id}."
        elif trip.not_before > loading.get(consignment, trip.not_before):
            yield f"It loads the {spec} before {format_clock(trip.not_before)}, its pinned time."


def _outages(plan: Plan, *trips: TripQuerySet) -> Iterator[str]:
    outages = Outage.objects.periods(plan.start_date - timedelta(1))
    names = {outage.vehicle for outage in outages}
    of_those = Q(route__vehicle_code__in=names) | Q(
        route__vehicle_code="", route__vehicle_type__in={o.vehicle_type for o in outages}
    )
    for spec in (row.sheet.spec for some in trips for row in some.filter(of_those).read_sheets()):
        if any(outage.covers(spec.vehicle_type, spec.vehicle, spec.date) for outage in outages):
            yield f"It has the {spec}, when {spec.vehicle} is out of service."


def _removed_stops(plan: Plan) -> Iterator[str]:
    earlier = RemovedStop.objects.filter(Q(plan=None) | Q(plan__run__lt=plan.run_id))
    removed = set(earlier.filter(date__gte=plan.start_date).values_list("station", "date"))
    stations = {station for station, _ in removed}
    for trip in Trip.objects.listed_in(plan).filter(stops__station__in=stations).distinct():
        is_movable = trip.state == TripState.PLANNED and not trip.pinned_at and not trip.started
        for stop in trip.stops.all():
            if is_movable and stop.station in stations:
                when = trip.date_of_stop(stop.station)
                if (stop.station, when) in removed:
                    day = format_day(when)
                    yield f"It calls at {stop.station} on {day}, where a planner removed the stop."


def _live_state(run: Run, *, ask_router: bool) -> LiveState:
    """Read the live state in a run's own terms. It takes a forecast. Raises `DocumentError`."""
    data = run.stored_scenario
    return read_live_state(
        timedelta(),
        whole_days=data.get("time_model") != "continuous",
        plan=Horizon(
            date.fromisoformat(data["start_date"]), data.get("start_time", "00:00"), data["days"]
        ),
        interactive=True,
        ask_router=ask_router,
    )


def conflicts_with_network(
    plan: Plan, unsaved: PlanContents | None = None, *, ask_router: bool = True
) -> list[str]:
    """Reasons to refuse a plan, from the time that has passed, readings and network edits.

    For a plan that is not stored yet, give its contents.
    """
    if (replan := Replan.objects.of_plan(plan)) is None:
        return []
    today = timezone.localdate()
    if plan.start_date > today and is_live():
        return [_other_start(plan, today)]
    try:
        state = _live_state(plan.run, ask_router=ask_router)
    except DocumentError as error:
        return [f"The network cannot be planned now: {fault}." for fault in error.faults]
    first_day = state.scenario.start_date
    if plan.last_day < (today if state.now else first_day):
        return [f"Its last day, {format_day(plan.last_day)}, has passed."]
    if plan.start_date > first_day and not state.now:
        return [_other_start(plan, first_day)]
    return _conflicts_in_driving(plan, unsaved, replan, state)


def _conflicts_in_driving(
    plan: Plan, unsaved: PlanContents | None, replan: Replan, state: LiveState
) -> list[str]:
    """Fit the dispatched trips as a replan fits them, and then add the plan's others."""
    with consistent_read():
        contents = unsaved or PlanContents.read(plan)
        certain, to_drive = _split_trips(plan, contents.trips, state)
    last = {_route(row): row for row, _, _ in to_drive}
    left_early = defaultdict(list)  # by route
    for row, _, _ in contents.trips:
        if row.state != TripState.PLANNED:
            left_early[_route(row)].append(row)

    def add_own_trips(fitting: Fitting) -> list[str]:
        check, reasons = LevelCheck(contents, replan, fitting.builder, state.outlooks), []
        for row, sheet, products in to_drive:
            position = _position(fitting, row, left_early[_route(row)], state)
            started = _started(row, state, position is not None)
            key = str(row.consignment_id)
            planned = CommittedTrip(key, CommitReason.DUE, sheet.spec, products, started)
            try:
                trip = make_trip(fitting.builder, planned.spec, planned.started, position)
                _require_drivable(fitting, planned, trip, position, last[_route(row)] == row)
            except TripDoesNotFitError as error:
                reasons.append(f"The {planned.spec} can no longer be driven, as {error}.")
                continue
            check.note_drops(trip, position)
            fitting.add(planned, trip, position)
        return reasons or list(check.reasons())

    outages = Outage.objects.periods(state.scenario.start_date - timedelta(1))
    is_now = state.now is not None
    return fit_around_dispatched(state.scenario, certain, outages, add_own_trips, is_live=is_now)[1]


def _route(row: Trip) -> object:
    """A key for a trip's route, which may be unsaved."""
    return row.route.plan_id, row.route.key


def _require_drivable(
    fitting: Fitting, planned: CommittedTrip, trip: engine.Trip, position: int | None, is_last: bool
) -> None:
    """Raise `TripDoesNotFitError` if a trip breaks a rule. `LevelCheck` sees to the ullage."""
    cause = fitting.violation(planned, trip, position, [Rule.TANK_CAPACITY])
    if cause and not is_last:  # the way home is checked with the last trip of its route
        rest = fitting.violation(
            planned, trip, position, [Rule.TANK_CAPACITY, *_RULES_OF_THE_WAY_HOME]
        )
        if rest or not _is_reached(fitting, trip, position):
            raise TripDoesNotFitError(rest or cause)
    elif cause or not _is_reached(fitting, trip, position):
        raise TripDoesNotFitError(cause or "no road leads to its depot")


def _is_reached(fitting: Fitting, trip: engine.Trip, position: int | None) -> bool:
    return fitting.builder.time_trip(trip, position).stops[-1].unloading < math.inf


def _other_start(plan: Plan, usual: date) -> str:
    return (
        f"It starts on {format_day(plan.start_date)}, but plans now start on {format_day(usual)}."
    )


def _split_trips(
    plan: Plan, listed: list[SheetRow], state: LiveState
) -> tuple[list[CommittedTrip], list[SheetRow]]:
    """The trips that happen whatever is approved, and the plan's own that are yet to be driven."""
    own = {str(row.consignment_id): sheet.spec for row, sheet, _ in listed}
    certain, to_drive = [], []
    for trip, _, _ in state.dispatched:
        spec = own.get(trip.key)  # which may wait longer than the one that was dispatched
        certain.append(replace(trip, spec=spec) if spec and spec.mark == trip.spec.mark else trip)
    overdue = _GRACE + timedelta(minutes=PlanningSettings.load().notice_minutes)
    counted = Trip.objects.left_to_load(plan).read_sheets()
    for number, each in enumerate((*counted, *listed)):
        if (row := each.trip).state != TripState.PLANNED:
            continue
        is_night_work = row.route.date < state.scenario.start_date
        grace = overdue if number < len(counted) else _GRACE
        if state.now and is_night_work and row.loads_at() >= state.now - grace:
            certain.append(each.to_committed(CommitReason.DUE))
        else:
            to_drive.append(each)
    return certain, to_drive


def _position(fitting: Fitting, row: Trip, left: list[Trip], state: LiveState) -> int | None:
    """A trip's place before those of its route that were dispatched early, and have yet to load."""
    later = {str(t.consignment_id) for t in left if (t.sequence or 0) > (row.sequence or 0)}
    for position, trip in enumerate(fitting.fixed if later else []):
        if trip.key in later and trip.reason is CommitReason.UNDER_WAY:
            loads_at = to_datetime(trip.spec.date, trip.started or "00:00")
            if not state.now or loads_at > state.now or row.started:
                return position
    return None


def _started(row: Trip, state: LiveState, is_ahead: bool) -> str | None:
    """The loading time of a trip that must count as started to keep its place or its time."""
    # Stored times are rounded, and a trip that loaded any later might miss a window.
    planned = to_datetime(row.route.date, row.started) if row.started else row.loads_at() - _MINUTE
    if not state.now:
        return clock_on(row.route.date, planned) if row.started or is_ahead else None
    start, earliest = (
        to_datetime(state.scenario.start_date, state.scenario.start_time),
        state.now - _GRACE,
    )
    has_left = row.leaves_home and earliest <= to_datetime(row.route.date, row.leaves_home) < start
    if row.started or is_ahead or has_left or row.loads_at() < start:
        return clock_on(row.route.date, max(planned, earliest))
    return None
