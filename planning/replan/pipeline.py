"""Plan now: build the scenario from the network and the committed trips, and queue its run.

`build_scenario` has the steps in order. `plans/proposals.py` takes over when the run has finished.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from core.transactions import consistent_read
from network.models import Network, Tank, VehicleType
from planning.datatypes.steadiness import Steadiness, change_price
from planning.datatypes.warnings import WarningData, WarningKind
from planning.models import (
    NightlySettings,
    Outage,
    Plan,
    PlanningSettings,
    RemovedStop,
    Replan,
    Trip,
)
from planning.models.replans import TripOutcome
from planning.replan.frozen_trips import list_frozen_trips, overdue_warnings
from planning.replan.live_state import CommittedTripRows, read_live_state
from planning.replan.scenario import compose_scenario
from planning.replan.trip_fitting import FittedTrips
from planning.scenarios.snapshot import RouterError
from solver import engine
from solver.choices import RunKind
from solver.engine import Method, Options, Scenario
from solver.models import Run
from solver.runs import fail_run, prepare_scenario, queue_run, require_queue_space


@dataclass(frozen=True)
class RunInput:
    scenario: Scenario
    start: Sequence[engine.Trip] = ()  # the trips that the search starts from
    replan: Replan | None = None  # unsaved, as its run is still to be made


def start_run(
    options: Options | None = None,
    *,
    fleet_to_size: VehicleType | None = None,
    user: User | None = None,
    on_created: Callable[[Run], None] = lambda run: None,
    is_nightly: bool = False,
) -> Run:
    """Queue a plan, or else a fleet sizing. The options default to the planning settings.

    Raises `DocumentError`, and queues nothing, if the network cannot be planned. If it is the
    router that fails, the run is stored as failed. `on_created` shares the run's transaction.
    Raises `QueueFullError`, except for a nightly run, which raises `RouterError` instead.
    """
    if not is_nightly:
        require_queue_space()
    options = options or PlanningSettings.load().solver_options
    kind = RunKind.FLEET_SIZING if fleet_to_size else RunKind.PLAN
    code, interactive = fleet_to_size.code if fleet_to_size else "", user is not None
    try:
        built = (
            build_fleet_sizing_scenario(options.method, interactive=interactive)
            if code
            else build_scenario(options, interactive=interactive)
        )
    except RouterError as error:
        if is_nightly:
            raise
        with transaction.atomic():
            name = Network.load().name
            run = fail_run(name, options, str(error), kind=kind, vehicle_type=code, user=user)
            on_created(run)
        return run
    scenario = prepare_scenario(built.scenario)
    with transaction.atomic():
        if not is_nightly:
            require_queue_space()
        run = queue_run(
            scenario, options, start=built.start, kind=kind, vehicle_type=code, user=user
        )
        if built.replan:
            built.replan.run = run
            built.replan.save()
        on_created(run)
    return run


def build_scenario(options: Options, *, interactive: bool = False) -> RunInput:
    """Build what a replan solves. Raises `DocumentError` if the network cannot be planned."""
    # 1. Read the plan in force first, so that a trip that is dispatched meanwhile is not missed.
    #    Likewise the tanks that wait for history, of which one may get it meanwhile.
    with consistent_read():
        sheets, waiting = Trip.objects.to_dispatch().read_sheets(), list(_waiting_tank_warnings())
    planned = [row.trip for row in sheets]

    # 2. Read the network, forecast its tanks, and read the dispatched trips. New trips can load
    #    once the solver has finished and the plan has been read.
    settings = PlanningSettings.load()
    notice = timedelta(minutes=settings.notice_minutes)
    lead = notice + timedelta(seconds=options.time_limit)
    state = read_live_state(lead, method=options.method, interactive=interactive)
    first_day = state.scenario.start_date

    # 3. Add the trips that must not change: those that load before then, and the pinned ones.
    committed = [*state.dispatched, *list_frozen_trips(state, planned, notice)]
    keys = {rows.committed.key for rows in committed}

    # 4. Compose the scenario from those, the other planned trips, the outages and removed stops.
    removed = RemovedStop.objects.filter(date__gte=first_day)
    scenario, fitted, start = compose_scenario(
        state,
        [rows.committed for rows in committed],
        [sheet for trip, sheet, _ in sheets if str(trip.consignment_id) not in keys],
        steadiness=_steadiness(settings),
        outages=Outage.objects.periods(first_day - timedelta(1)),
        removed=set(removed.values_list("station", "date")),
        method=options.method,
        next_plan_in=NightlySettings.load().time_to_next_plan(timezone.now()),
    )
    overdue = overdue_warnings(planned, state.now - notice, keys) if state.now else ()
    warnings = [*fitted.warnings, *overdue, *waiting]

    # 5. Record what this replan knew, for the approval of its plan.
    replan = Replan(
        is_live=state.now is not None,
        commitments=[outcome._asdict() for outcome in _outcomes(committed, fitted)],
        planned=[trip.consignment_id for trip in planned],
        warnings=[warning._asdict() for warning in warnings],
        stale_levels=state.stale_levels(),
    )
    return RunInput(scenario, start, replan)


def build_fleet_sizing_scenario(method: Method = "auto", *, interactive: bool = False) -> RunInput:
    """The present levels without the committed trips, which are tied to the present fleet.

    It has whole days, in which a lower bound can prove that no smaller fleet will do.
    """
    state = read_live_state(timedelta(), method=method, whole_days=True, interactive=interactive)
    return RunInput(state.scenario)


def next_scenario() -> Scenario:
    """What a run started now would solve. Raises `DocumentError`."""
    return build_scenario(PlanningSettings.load().solver_options).scenario


def _waiting_tank_warnings() -> Iterator[WarningData]:
    for tank in Tank.objects.waiting().select_related("station"):
        message = (
            f"Tank {tank} gets only what is ordered for it, since it lacked {tank.waits_for}."
            " Enter the figures or import its history, and plan again."
        )
        yield WarningData(WarningKind.TANK_WAITING, message, tank.station.code, tank.code)


def _steadiness(settings: PlanningSettings) -> Steadiness | None:
    if (plan := Plan.objects.in_force()) is None:
        return None
    trips = Trip.objects.listed_in(plan).count()
    price = change_price(settings.change_percent, plan.routing_cost + plan.fleet_cost, trips)
    return Steadiness(price, settings.firm_hours)


def _outcomes(rows: Sequence[CommittedTripRows], fitted: FittedTrips) -> Iterator[TripOutcome]:
    fixed_marks = {
        committed.key: replace(committed.spec, stops=tuple(trip.stops)).mark
        for committed, trip in zip(fitted.fixed, fitted.scenario.fixed_trips, strict=True)
    }
    counted = {committed.key for committed in fitted.counted}
    for committed, trip, fixed_trip in rows:
        owner = trip or fixed_trip
        yield TripOutcome(
            consignment=owner.consignment_id if owner else None,
            trip=trip.pk if trip else None,
            fixed_trip=fixed_trip.pk if fixed_trip else None,
            mark=committed.spec.mark,
            had_gone=committed.is_dispatched,
            fixed_as=fixed_marks.get(committed.key),
            is_counted=committed.key in counted,
        )
