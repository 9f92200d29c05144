"""Frozen trips: those that are not dispatched but that a replan must keep, as due or pinned."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import groupby

from django.db.models import Prefetch

from core.formatting import format_clock
from planning.choices import TripState
from planning.clock import clock_on, to_datetime
from planning.datatypes.horizon import present_day
from planning.datatypes.trips import CommitReason, CommittedTrip, TripSpec, numbered_vehicle_name
from planning.datatypes.warnings import WarningData, WarningKind
from planning.models import FixedDrop, FixedTrip, Trip
from planning.replan.live_state import CommittedTripRows, LiveState
from solver.engine import Drop, Scenario, Stop


def list_frozen_trips(
    state: LiveState, planned: Sequence[Trip], notice: timedelta
) -> list[CommittedTripRows]:
    """The due trips, a scenario file's fixed trips and the pins, in the order of their priority.

    `planned` has the trips of the plan in force that are not dispatched.
    """
    pins, due = {}, []
    pinned = Trip.objects.pinned_by_consignment().values()
    for trip in sorted(pinned, key=Trip.loads_at):
        started = None if state.now else trip.started or None
        committed = trip.to_committed(CommitReason.PINNED, started)
        pins[trip.consignment_id] = CommittedTripRows(committed, trip)
    last_day = state.scenario.start_date + timedelta(present_day(state.scenario) + 1)
    for trip in sorted((t for t in planned if t.route.date <= last_day), key=Trip.loads_at):
        if state.now and _is_due(trip, state.scenario, state.now - notice):
            pin = pins.pop(trip.consignment_id, None)
            due.append(
                _as_due(
                    trip, (pin.trip if pin else None) or trip, state.now, state.scenario.start_date
                )
            )
    from_file = list(_from_file(state.scenario, pins, {rows.committed.key for rows in due}))
    dispatched = {rows.committed.key for rows in state.dispatched}  # since `planned` was read
    return [
        _keep_driving_order(rows, state, notice)
        for rows in (*due, *from_file, *pins.values())
        if rows.committed.key not in dispatched
    ]


def _is_due(trip: Trip, scenario: Scenario, earliest: datetime) -> bool:
    """Whether the trip loads before a new plan could take over, and is not overdue."""
    is_night_work = trip.route.date < scenario.start_date
    is_too_soon = trip.loads_at() < to_datetime(scenario.start_date, scenario.start_time)
    return trip.loads_at() >= earliest and (is_too_soon or is_night_work)


def _as_due(trip: Trip, version: Trip, now: datetime, first_day: date) -> CommittedTripRows:
    """`version` is the trip itself, or its pinned version, which may be in a proposal."""
    is_pin = version.pinned_at and trip.route.date >= first_day
    reason = CommitReason.PINNED if is_pin else CommitReason.DUE
    started = clock_on(trip.route.date, max(now, trip.loads_at()))
    return CommittedTripRows(version.to_committed(reason, started), version)


def _from_file(
    scenario: Scenario, pins: dict[int, CommittedTripRows], due: set[str]
) -> Iterator[CommittedTripRows]:
    """A scenario file's fixed trips. One that a proposal has as a pin is taken out of `pins`."""
    last_day = scenario.start_date + timedelta(scenario.days - 1)
    rows = FixedTrip.objects.filter(date__range=(scenario.start_date, last_day))
    rows = rows.select_related("vehicle_type", "vehicle", "depot", "consignment")
    drops = FixedDrop.objects.select_related("tank__station", "tank__product")
    for row in rows.prefetch_related(Prefetch("drops", drops)):
        committed = _to_committed(row)
        if row.consignment and (row.consignment.state != TripState.PLANNED or committed.key in due):
            continue
        pin = pins.pop(row.consignment_id or 0, None)
        if pin and pin.committed.spec.mark != committed.spec.mark:
            yield pin._replace(fixed_trip=row)
        else:
            yield CommittedTripRows(committed, pin.trip if pin else None, row)


def _to_committed(row: FixedTrip) -> CommittedTrip:
    drops = list(row.drops.all())
    stops = tuple(
        Stop(
            station=station,
            drops=[
                Drop(
                    tank=drop.tank.code,
                    compartment=drop.compartment,
                    quantity=drop.quantity,
                    order=drop.order or None,
                )
                for drop in members
            ],
            not_before=not_before or None,
        )
        for (_, station, not_before), members in groupby(
            drops, lambda drop: (drop.stop, drop.tank.station.code, drop.not_before)
        )
    )
    code = row.vehicle_type.code
    name = row.vehicle.code if row.vehicle else numbered_vehicle_name(code, row.vehicle_number or 0)
    depot = row.depot.code if row.depot and row.depot_id != row.vehicle_type.depot_id else None
    return CommittedTrip(
        key=str(row.consignment_id or f"fixed {row.pk}"),
        reason=CommitReason.PINNED,
        spec=TripSpec(row.date, code, name, stops, row.shift, depot, row.not_before or None),
        products={(d.tank.station.code, d.tank.code): d.tank.product.code for d in drops},
        started=row.started or None,
    )


def _keep_driving_order(
    rows: CommittedTripRows, state: LiveState, notice: timedelta
) -> CommittedTripRows:
    """Keep a trip ahead of its vehicle's next one, even if that was dispatched first."""
    committed, trip, _ = rows
    if trip is None or (state.now and trip.loads_at() < state.now - notice):
        return rows
    if (follower := state.dispatched_after(trip)) is None:
        return rows
    # On day 1 the follower counts as started, so only a trip that does too can come before it.
    started, key = committed.started or trip.loading, str(follower.consignment_id)
    return rows._replace(committed=replace(committed, started=started, ahead_of=key))


def overdue_warnings(
    planned: Sequence[Trip], before: datetime, kept: set[str]
) -> Iterator[WarningData]:
    """Warn of the trips that were to load in the 24 hours up to `before`, and are not `kept`."""
    for trip in planned:
        is_recent = before - timedelta(1) <= trip.loads_at() < before
        if is_recent and str(trip.consignment_id) not in kept:
            message = (
                f"The {trip.spec()} was due to load at {format_clock(trip.loading)} and has not"
                " been dispatched, so its fuel is not counted on."
            )
            yield WarningData(WarningKind.TRIP_OVERDUE, message)
