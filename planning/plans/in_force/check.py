"""Check the plan in force as a whole, or some trips of it before they are dispatched."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from django.db.models import Q, Subquery

from core.transactions import consistent_read
from network.models import SupplyLimit, Tank
from planning.choices import TripState
from planning.clock import minute_on
from planning.datatypes.horizon import Horizon
from planning.forecasting.expected_times import ExpectedTimes, days_overdue, expected_times
from planning.forecasting.network_forecast import is_live
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Plan, Stop, Trip
from planning.plans.in_force.evaluation import RouteEvaluation
from planning.plans.in_force.findings import Finding, FindingKind
from planning.plans.in_force.levels import landings_soon, room_findings, update_outlooks
from planning.plans.in_force.places import PlaceCheck
from planning.plans.in_force.supply import supply_findings
from planning.plans.order_checks import unwanted_drops
from solver.engine import DocumentError, to_minutes
from solver.models import Run

_OVERDUE_AFTER = timedelta(minutes=15)


@dataclass
class PlanCheck:
    """What no longer holds in the plan in force, and in the trips under way."""

    findings: list[Finding] = field(default_factory=list)
    overdue: list[Trip] = field(default_factory=list)  # planned, and should have loaded by now
    late: dict[Trip, ExpectedTimes] = field(default_factory=dict)
    unchecked: list[str] = field(default_factory=list)  # sentences on what it could not see

    @cached_property
    def by_consignment(self) -> dict[int, list[Finding]]:
        found = defaultdict(list)
        for finding in self.findings:
            found[finding.trip.consignment_id].append(finding)
        return dict(found)

    @cached_property
    def blocked(self) -> set[Trip]:
        """The trips that cannot be dispatched."""
        return {finding.trip for finding in self.findings if finding.prevents_dispatch}


def check_plan_in_force() -> PlanCheck:
    """Check all unfinished trips, against the stored outlooks. Pages use `latest_report`."""
    return _Checker(None).run()


def check_trips(consignments: Collection[int], at: datetime | None = None) -> PlanCheck:
    """Check only these trips, to load now or at `at`. Forecast only the tanks that they fill."""
    return _Checker(set(consignments), at).run() if consignments else PlanCheck()


def _rows_to_read(plan: Plan | None, only: set[int] | None) -> list[Trip]:
    """The trips under way and of the plan in force: all, or those that bear on some of them."""
    own = Q(pk__in=Trip.objects.dispatched().values("pk"))
    if plan:
        own |= Q(pk__in=Trip.objects.left_to_load(plan).values("pk"))
        own |= Q(route__plan=plan, sequence__isnull=False)
    rows = Trip.objects.with_stops().prefetch_related("consignment__actual_drops").filter(own)
    if only is None:
        return list(rows)
    wanted = list(rows.filter(consignment__in=only).values_list("pk", "route", "route__date"))
    if not wanted:
        return []
    trips, routes, dates = zip(*wanted, strict=True)
    stations = Stop.objects.filter(trip__in=trips).values("station")
    calls = Stop.objects.filter(station__in=stations)
    bearing = Q(route__in=routes) | Q(pk__in=calls.values("trip"))
    if SupplyLimit.objects.exclude(last_day__lt=min(dates)).exists():  # earlier loads use it up
        bearing |= Q(route__date__lte=max(dates) + timedelta(1))
    return list(rows.filter(bearing))


class _Checker:
    @consistent_read()
    def __init__(self, only: set[int] | None, at: datetime | None = None) -> None:
        self._plan, self._only = Plan.objects.in_force(), only
        self.now, self.is_live = present_moment(), is_live()
        self._at = at or self.now
        self._rows = _rows_to_read(self._plan, only)
        self._unfinished = [
            trip
            for trip in self._rows
            if trip.state == TripState.PLANNED
            or (trip.state == TripState.DISPATCHED and trip.consignment.sent_as_id == trip.pk)
        ]
        self._wanted = [t for t in self._unfinished if only is None or t.consignment_id in only]
        self._planned = [trip for trip in self._unfinished if trip.state == TripState.PLANNED]
        self._late = expected_times({trip.route_id for trip in self._unfinished})
        self._check = PlanCheck()

    def run(self) -> PlanCheck:
        check, wanted, late = self._check, set(self._wanted), self._late
        if not wanted:
            return check
        found = list(self._room_findings())
        check.late = {trip: late[trip.pk] for trip in self._wanted if trip.pk in late}
        check.overdue = [
            trip for trip in self._planned if trip in wanted and self._is_overdue(trip)
        ]
        found += self._network_findings()
        found += supply_findings(self._planned, self._at)
        found += (Finding(d.trip, FindingKind.ORDER, str(d)) for d in unwanted_drops(self._planned))
        check.findings = [
            each._replace(prevents_dispatch=False) if each.trip.state != TripState.PLANNED else each
            for each in sorted(dict.fromkeys(found), key=lambda each: each.trip.loads_at())
            if each.trip in wanted
        ]
        return check

    def _is_overdue(self, trip: Trip) -> bool:
        delay = timedelta(minutes=times.delay if (times := self._check.late.get(trip)) else 0)
        return self.is_live and trip.loads_at() + delay + _OVERDUE_AFTER < self.now

    def _room_findings(self) -> Iterable[Finding]:
        wanted = set(self._wanted)
        landings = {
            key: own
            for key, own in landings_soon(self._unfinished, self._late, self.now).items()
            if any(landing.trip in wanted for landing in own)
        }
        if not self.is_live:  # no time passes, so only a stock that was entered since is news
            runs = Run.objects.filter(plan=self._plan).values("created_at")
            edited = Tank.objects.filter(stock_entered_at__gt=Subquery(runs[:1]))
            keys = set(edited.values_list("station__code", "code"))
            landings = {key: own for key, own in landings.items() if key in keys}
        if self._only is not None:
            update_outlooks(landings.keys())
        return room_findings(landings)

    def _network_findings(self) -> Iterator[Finding]:
        plans: Any = Plan.objects.filter(pk__in={trip.route.plan_id for trip in self._rows})
        clocks = plans.values_list("pk", "run__scenario__start_time", "run__scenario__time_model")
        clocks = {pk: (start or "00:00", model or "daily") for pk, start, model in clocks}
        continuous = {pk for pk, (_, model) in clocks.items() if model == "continuous"}
        places = PlaceCheck(self._wanted, continuous)
        for trip, put_off in days_overdue(self._wanted, self._at).items():
            yield from places.findings(trip, put_off)
        if self._plan:
            yield from places.excess_visits([t for t in self._rows if t.route.plan == self._plan])
        # A trip that waited for a closed place would make its route's later trips seem late.
        stopped = {trip for trip in self._wanted if any(places.findings(trip))}
        routes = {trip.route_id for trip in self._wanted}
        by_plan = defaultdict(list)
        for trip in self._rows:
            if trip.route_id in routes and trip not in stopped:
                by_plan[trip.route.plan].append(trip)
        for plan, rows in by_plan.items():
            if any(trip.state == TripState.PLANNED or trip in self._check.late for trip in rows):
                yield from self._evaluate(plan, rows, *clocks[plan.pk])

    def _evaluate(
        self, plan: Plan, rows: Sequence[Trip], start_time: str, time_model: Any
    ) -> Iterator[Finding]:
        try:
            horizon = Horizon(plan.start_date, start_time, plan.days)
            evaluation = RouteEvaluation(rows, horizon, time_model)
        except DocumentError as error:
            self._check.unchecked.append(f"Its hours could not be checked: {error.faults[0]}.")
            return
        if plan == self._plan:  # of an earlier plan, only parts of routes are here
            yield from evaluation.broken_rules()
        for trip in rows:
            if (minute := self._late_start(trip, self.now)) is not None:
                yield from evaluation.if_loaded_at(trip, minute)

    def _late_start(self, trip: Trip, now: datetime) -> float | None:
        """The minute at which a late trip loads, as long as that is still on its own day."""
        if trip in self._check.overdue:
            minute = minute_on(trip.route.date, now)
            return minute if now.date() <= trip.loads_at().date() else None
        times = self._check.late.get(trip)
        if times and not trip.consignment.stops_made() and times.loading < "48:00":
            return to_minutes(times.loading)
        return None
