"""The live state: the network, its tanks' outlooks and the dispatched trips, as they are now."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial
from typing import NamedTuple

from django.utils import timezone

from core.transactions import consistent_read
from network.models import VehicleType
from planning.choices import TripState
from planning.clock import clock_on, to_datetime
from planning.datatypes.horizon import Horizon, live_horizon, moment_at
from planning.datatypes.trips import (
    CommitReason,
    CommittedTrip,
    TankKey,
    TripSpec,
    quantities_by_tank,
    shifts_of,
)
from planning.forecasting.due_drops import ExpectedDrop, undelivered_quantities
from planning.forecasting.expected_times import ExpectedTimes, expected_times
from planning.forecasting.network_forecast import (
    by_codes,
    forecast_all,
    is_live,
    tanks_to_forecast,
)
from planning.forecasting.stored_checkpoints import latest_outlooks
from planning.models import FixedTrip, ForecastSettings, PlanningSettings, Trip
from planning.replan.margins import LOOK_AHEAD_DAYS
from planning.replan.outlooks import Outlooks
from planning.replan.scenario import NetworkState, network_state
from planning.replan.whole_days import WHOLE_DAY_METHODS
from planning.scenarios.snapshot import take_snapshot
from solver.engine import Method, Scenario, to_minutes

# A night shift's trip that leaves later than this uses up the next day's shift.
_MAX_NIGHT_DELAY = timedelta(hours=12)


class CommittedTripRows(NamedTuple):
    """A committed trip, and the rows that it came from."""

    committed: CommittedTrip
    trip: Trip | None = None
    fixed_trip: FixedTrip | None = None


@dataclass(frozen=True)
class LiveState(NetworkState):
    dispatched: list[CommittedTripRows]  # in the order in which they left

    def stale_levels(self) -> list[tuple[str, str, str]]:
        """The tanks whose level was last known too long ago, with its time, the oldest first."""
        if self.now is None:
            return []
        since = self.now - timedelta(hours=ForecastSettings.load().stale_after_hours)
        stale = sorted(
            (outlook.known_at, *key)
            for key, outlook in self.outlooks.items()
            if outlook.known_at and outlook.known_at < since
        )
        return [(station, tank, at.isoformat()) for at, station, tank in stale]

    def dispatched_after(self, trip: Trip) -> Trip | None:
        """The vehicle's next trip in that shift which is dispatched, but has yet to load."""
        route = trip.route.date, trip.route.vehicle_type, trip.route.vehicle_name, trip.route.shift
        later = (
            row
            for _, row, _ in self.dispatched
            if row
            and row.state == TripState.DISPATCHED
            and (row.route.date, row.route.vehicle_type, row.route.vehicle_name, row.route.shift)
            == route
            and row.loads_at() > max(trip.loads_at(), self.now or trip.loads_at())
        )
        return min(later, key=Trip.loads_at, default=None)


def read_live_state(
    lead: timedelta,
    *,
    method: Method = "auto",
    whole_days: bool = False,
    plan: Horizon | None = None,
    interactive: bool = False,
    ask_router: bool = True,
) -> LiveState:
    """Read the live state, in which new trips can load `lead` from now. Raises `DocumentError`.

    It is in continuous time, unless the method or the caller needs `whole_days`. To check a
    `plan`, it starts no earlier than that, and ends with it. If a request is waiting for it, it is
    `interactive`, and carries forward the stored forecasts of a large network.
    """
    read = partial(take_snapshot, interactive=interactive, ask_router=ask_router, method=method)
    if not is_live():
        scenario = read(days=plan.days if plan else None)
        trips = Trip.objects.dispatched().filter(route__date__gte=scenario.start_date)
        dispatched = [
            CommittedTripRows(trip.to_committed(CommitReason.UNDER_WAY, trip.loading), trip)
            for trip in sorted(trips, key=Trip.loads_at)
        ]
        return LiveState(scenario, None, {}, dispatched)
    now, whole_days = timezone.localtime(), whole_days or method in WHOLE_DAY_METHODS
    start, last_day = now + lead, now.date() + timedelta(PlanningSettings.load().days - 1)
    if plan:
        start = max(start, to_datetime(plan.start_date, plan.start_time))
        last_day = plan.start_date + timedelta(plan.days - 1)
    shifts = None if whole_days else [s for row in VehicleType.objects.all() for s in row.shifts]
    first_day, start_time, days = live_horizon(now.date(), start, last_day, shifts)
    scenario = read(first_day, days, time_model="daily" if whole_days else "continuous")
    scenario = scenario.model_copy(update={"start_time": start_time})
    outlooks, rows = _read_outlooks_and_trips(now, first_day, days + LOOK_AHEAD_DAYS, interactive)
    state = network_state(scenario, outlooks, now)
    dispatched = list(_commit_dispatched_trips(rows, scenario, outlooks, now))
    return LiveState(state.scenario, now, state.outlooks, dispatched)


@consistent_read()
def _read_outlooks_and_trips(
    now: datetime, first_day: date, days: int, interactive: bool
) -> tuple[Outlooks, list[Trip]]:
    """Read the outlooks and the dispatched trips together, so that each trip's fuel counts once."""
    trips = Trip.objects.dispatched(completed_since=to_datetime(first_day))
    rows = list(trips.prefetch_related("consignment__actual_drops"))
    forecast = latest_outlooks if interactive else forecast_all
    return by_codes(forecast(tanks_to_forecast(now), now, days)), rows


def _commit_dispatched_trips(
    trips: Sequence[Trip], network: Scenario, outlooks: Outlooks, now: datetime
) -> Iterator[CommittedTripRows]:
    """Give each trip its real day and start, and the fuel that the levels do not show yet."""
    trips = sorted(trips, key=lambda trip: (_began(trip), trip.loads_at()))
    unseen = _unseen_fuel([t for t in trips if t.state == TripState.DISPATCHED], outlooks, now)
    late = expected_times({trip.route_id for trip in trips})
    night_shifts = {
        (vehicle_type.code, number)
        for vehicle_type in network.vehicle_types
        for number, (_, end) in enumerate(shifts_of(vehicle_type), 1)
        if end > "24:00"
    }
    for trip in trips:
        is_completed, day = trip.state == TripState.COMPLETED, _working_day(trip, night_shifts)
        reason = CommitReason.COMPLETED if is_completed else CommitReason.UNDER_WAY
        delay = timezone.localtime(_began(trip)) - trip.loads_at()
        committed = trip.to_committed(reason, clock_on(day, _began(trip)), delay)
        committed = replace(
            committed,
            spec=_on_day(committed.spec, day),
            unseen=None if day > timezone.localdate(now) else unseen.get(trip.pk, {}),
            made=frozenset(trip.consignment.stops_made()),
            missed=frozenset(trip.consignment.stops_missed()),
        )
        if committed.made and not is_completed and day == trip.route.date and trip.pk in late:
            committed = _held_up(committed, late[trip.pk])
        yield CommittedTripRows(committed, trip)


def _held_up(trip: CommittedTrip, times: ExpectedTimes) -> CommittedTrip:
    """A trip whose reported stops show it to be late. The others come no sooner than expected."""
    due = {code: at.unloading for code, at in times.stops.items() if code not in trip.made}
    stops = tuple(
        stop.model_copy(update={"not_before": due.get(stop.station, stop.not_before)})
        for stop in trip.spec.stops
    )

    def moment(clock: str) -> datetime:
        return moment_at(trip.spec.date, to_minutes(clock))

    return replace(
        trip,
        spec=replace(trip.spec, stops=stops),
        unloads_at={**trip.unloads_at, **{code: moment(clock) for code, clock in due.items()}},
        returns_at=moment(times.arrival),
    )


def _on_day(spec: TripSpec, day: date) -> TripSpec:
    """A trip that is driven on another day has no reason to wait for its planned times."""
    if day == spec.date:
        return spec
    stops = tuple(stop.model_copy(update={"not_before": None}) for stop in spec.stops)
    return replace(spec, date=day, stops=stops, not_before=None)


def expected_at(trip: Trip, clock: str) -> datetime:
    """A planned time of a dispatched trip, moved by how late the trip left."""
    return _began(trip) + (to_datetime(trip.route.date, clock) - trip.loads_at())


def _began(trip: Trip) -> datetime:
    """When loading began. A trip may be dispatched well before that."""
    consignment, loading = trip.consignment, trip.loads_at()
    if consignment.completed_at:
        loading = min(loading, consignment.completed_at - trip.duration())
    return max(consignment.dispatched_at or loading, loading)


def _working_day(trip: Trip, night_shifts: Collection[tuple[str, int]]) -> date:
    """The day whose shift the trip uses up: its own, unless it was driven on another."""
    day, began = trip.route.date, _began(trip)
    if completed_at := trip.consignment.completed_at:
        day = min(day, timezone.localdate(completed_at))
    is_night = trip.arrival > "24:00" or (trip.route.vehicle_type, trip.route.shift) in night_shifts
    if is_night and began < trip.loads_at() + _MAX_NIGHT_DELAY:
        return day
    return max(day, timezone.localdate(began))


def _unseen_fuel(
    trips: Sequence[Trip], outlooks: Outlooks, now: datetime
) -> dict[int, dict[TankKey, float]]:
    """By trip id and tank, the fuel under way that the tank's level does not include."""
    expected: dict[TankKey, dict[int, ExpectedDrop]] = defaultdict(dict)
    for trip in trips:
        since = min(trip.consignment.dispatched_at or now, trip.loads_at())
        ends = {stop.station: expected_at(trip, stop.departure) for stop in trip.stops.all()}
        made = trip.consignment.stops_made()
        to_make = (stop for stop in trip.spec().stops if stop.station not in made)
        for key, quantity in quantities_by_tank(to_make).items():
            expected[key][trip.pk] = ExpectedDrop(since, ends[key[0]], quantity)
    unseen: dict[int, dict[TankKey, float]] = defaultdict(dict)
    for key, drops in expected.items():
        parts = [drop.quantity for drop in drops.values()]  # a call-in tank shows none of it
        if key in outlooks:
            parts = undelivered_quantities(list(drops.values()), outlooks[key], now)
        for pk, part in zip(drops, parts, strict=True):
            unseen[pk][key] = part
    return unseen
