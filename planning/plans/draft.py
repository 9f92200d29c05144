"""A plan's trips while they are being edited: change them, check them, and save them."""

import math
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from operator import ge
from typing import Any, NamedTuple, Self

from django.contrib.auth.models import User

from planning.choices import PlanState, TripState
from planning.datatypes.horizon import is_continuous, start_on
from planning.datatypes.trips import RouteKey, TripSpec, route_key, spec_of_document, with_stops
from planning.exceptions import RefusedError
from planning.models import Plan, PlanEdit, Replan, Trip
from planning.plans.effects import changes_between
from planning.plans.optimistic import Pending
from planning.plans.row_values import StoredTrip, stored_trips
from planning.plans.storage import PlanChange
from planning.plans.warnings import warn_of_run_outs
from planning.replan.deadlines import late_tanks_of
from planning.replan.violations import describe_violation
from solver import engine
from solver.engine import (
    TOLERANCE,
    Cause,
    PlanBuilder,
    Rule,
    Scenario,
    Shortfall,
    TripTimes,
    Violation,
    parse_document,
    to_clock,
    to_minutes,
)

_RULES_OF_TIME = Rule.TANK_CAPACITY, Rule.MAX_VISITS
RULES_OF_FREE_TRIPS = Rule.TANK_CAPACITY, Rule.QUANTITY_STEP, Rule.MIN_DROP


def scenario_of(plan: Plan) -> Scenario:
    """The run's scenario, with the edits' orders, and the fixed trips that they left alone."""
    scenario = plan.run.read_scenario()
    if plan.state == PlanState.STUDY:  # it is never edited
        return scenario
    if replan := Replan.objects.of_plan(plan):
        scenario = _with_orders(scenario, replan.edited_orders)
    trips = [each.to_document() for each in stored_trips(plan)]
    if _still_fixed(scenario, trips) is None:  # which avoids working out all distances
        return scenario
    return PlanDraft.of(plan).builder.scenario


def _with_orders(scenario: Scenario, edited: Mapping[str, Any]) -> Scenario:
    """The scenario with other terms for some orders, by code. None takes an order out."""
    orders = [order for order in scenario.orders if order.code not in edited]
    orders += (parse_document(engine.Order, data) for data in edited.values() if data)
    by_code = {order.code: order for order in orders}
    return scenario.model_copy(update={"orders": list(by_code.values())})


def _still_fixed(
    scenario: Scenario, trips: list[engine.Trip], also: Collection[int] = ()
) -> list[engine.Trip] | None:
    """The trips that are still fixed, and those of the indices `also`.

    None if they are the scenario's own fixed trips.
    """
    homes = {vehicle_type.code: vehicle_type.depot for vehicle_type in scenario.vehicle_types}

    def signature(trip: engine.Trip) -> Hashable:
        return trip.signature(homes[trip.vehicle_type])

    fixed = {signature(trip): _waits(trip) for trip in scenario.fixed_trips}
    kept = [t for i, t in enumerate(trips) if t.started or i in also or signature(t) in fixed]
    is_same = set(map(signature, kept)) == fixed.keys() and all(
        all(map(ge, _waits(trip), fixed[signature(trip)])) for trip in kept
    )
    return None if is_same else kept


def _waits(trip: engine.Trip) -> list[str]:
    return [trip.not_before or "", *(stop.not_before or "" for stop in trip.stops)]


def _by_route(trips: Iterable[engine.Trip]) -> dict[RouteKey, list[engine.Trip]]:
    routes = defaultdict(list)
    for trip in trips:
        routes[route_key(trip)].append(trip)
    return dict(routes)


def is_planned(row: Trip) -> bool:
    """Whether a draft's row, which may be new, is yet to be dispatched."""
    return not row.pk or row.state == TripState.PLANNED


class _Origin(NamedTuple):
    """What all drafts of a plan start from."""

    scenario: Scenario  # without the edits' orders
    stored: list[StoredTrip]
    trips: list[engine.Trip]


@dataclass(frozen=True)
class PlanDraft:
    """A plan's trips with some changes. `rows` has the row of each; a new trip's is unsaved."""

    plan: Plan
    replan: Replan | None  # None for a plan that is not the network's
    empty: PlanBuilder  # the scenario with no trips; all drafts share its distances
    rows: list[Trip]
    trips: list[engine.Trip]
    edited_orders: Mapping[str, Any]  # as in `Replan`
    origin: _Origin
    # A part of a plan has the stations whose tanks it judges, and maybe the plan's other trips.
    focus: tuple[Collection[str], list[engine.Trip]] | None = None

    @classmethod
    def of(cls, plan: Plan) -> Self:
        stored, replan = stored_trips(plan), Replan.objects.of_plan(plan)
        rows, trips = [each.row for each in stored], [each.to_document() for each in stored]
        # Edits are ranked by cost alone, without the run's price on changing the plan before it.
        scenario = plan.run.read_scenario().model_copy(update={"plan_in_force": None})
        edited = replan.edited_orders if replan else {}
        empty = PlanBuilder(_with_orders(scenario, edited))
        return cls(plan, replan, empty, rows, trips, edited, _Origin(scenario, stored, trips))

    @property
    def scenario(self) -> Scenario:
        return self.empty.scenario

    @property
    def is_live(self) -> bool:
        return self.replan is not None and self.replan.is_live

    def with_edited_orders(self, edited: Mapping[str, Any]) -> Self:
        """The draft with these `edited_orders` in the place of its own."""
        if edited == self.edited_orders:
            return self
        if self.replan is None:
            raise RefusedError(f"{self.plan} was not made from the network, and takes no orders.")
        scenario = _with_orders(self.origin.scenario, edited)
        return replace(self, empty=PlanBuilder(scenario), edited_orders=edited)

    def with_orders(self, orders: Mapping[str, engine.Order | None]) -> Self:
        """The draft with new terms for orders, by code. None takes an order out."""
        terms = {code: order and order.to_json_data() for code, order in orders.items()}
        return self.with_edited_orders({**self.edited_orders, **terms})

    def routes(self) -> dict[RouteKey, list[tuple[Trip, engine.Trip]]]:
        routes = defaultdict(list)
        for row, trip in zip(self.rows, self.trips, strict=True):
            routes[route_key(trip)].append((row, trip))
        return dict(routes)

    def only(self, routes: Collection[RouteKey], stations: Collection[str] = ()) -> Self:
        """A draft of some routes alone. It judges no tanks but those of `stations`."""
        kept = [i for i, trip in enumerate(self.trips) if route_key(trip) in routes]
        rows, trips = [self.rows[i] for i in kept], [self.trips[i] for i in kept]
        return replace(self, rows=rows, trips=trips, focus=(stations, []))

    def calling_at(self, stations: Iterable[str]) -> Self:
        """The part that decides these stations' levels and visits, and is quick to check.

        If they include the `changed_stations`, it breaks the same rules as the whole draft, and two
        drafts' parts differ in cost and rank as the drafts do.
        """
        if (stations := frozenset(stations)) not in self._parts:
            calling = (t for t in self.trips if any(stop.station in stations for stop in t.stops))
            routes = set(map(route_key, calling))
            others = [trip for trip in self.trips if route_key(trip) not in routes]
            self._parts[stations] = replace(self.only(routes), focus=(stations, others))
        return self._parts[stations]

    @cached_property
    def _parts(self) -> dict[frozenset[str], Self]:
        return {}

    @cached_property
    def changed_stations(self) -> frozenset[str]:
        """Those of the routes and the orders that differ from the stored plan's."""
        before, after = _by_route(self.origin.trips), _by_route(self.trips)
        routes = [key for key in before | after if before.get(key) != after.get(key)]
        trips = [trip for key in routes for trip in (*before.get(key, ()), *after.get(key, ()))]
        stations = {stop.station for trip in trips for stop in trip.stops}
        if self.replan and (earlier := self.replan.edited_orders) != self.edited_orders:
            old = {o.code: o for o in _with_orders(self.origin.scenario, earlier).orders}
            new = {o.code: o for o in self.scenario.orders}
            orders = (*old.values(), *new.values())
            stations |= {o.station for o in orders if old.get(o.code) != new.get(o.code)}
        return frozenset(stations)

    def index_of(self, row: Trip) -> int:
        for i, each in enumerate(self.rows):  # comparing models is slow, and mostly not needed
            if each is row:
                return i
        return self.rows.index(row)

    def trip_of(self, row: Trip) -> engine.Trip:
        return self.trips[self.index_of(row)]

    def spec_of(self, row: Trip) -> TripSpec:
        """A row's trip as it is in this draft."""
        return spec_of_document(self.scenario, self.trip_of(row))

    def times_of(self, row: Trip) -> TripTimes:
        """A row's times in this draft, whether or not its trips keep the rules."""
        trip = self.trip_of(row)
        route = self.only([route_key(trip)])
        return self.empty.with_trips(route.without(row).trips).time_trip(trip, route.index_of(row))

    def is_free(self, row: Trip) -> bool:
        """Whether an edit of another trip may change this one: it is neither pinned nor begun."""
        return is_planned(row) and not (row.pinned_at or self.trip_of(row).started)

    def has_landed(self, row: Trip) -> bool:
        """Whether the scenario's stocks already have some of a stored trip's fuel."""
        scenario, first = self.scenario, row.stops.all()[0]
        is_early = to_minutes(first.unloading) < start_on(scenario, row.route.date)
        return is_continuous(scenario) and is_early

    def without_waits(self, row: Trip) -> Self:
        """The draft with no late start in a trip's route, but for trips that are dispatched."""
        route = route_key(self.trip_of(row))
        trips = [
            trip.model_copy(update={"not_before": None})
            if route_key(trip) == route and is_planned(other)
            else trip
            for other, trip in zip(self.rows, self.trips, strict=True)
        ]
        return self if trips == self.trips else replace(self, trips=trips)

    def with_stops(self, row: Trip, stops: list[engine.Stop]) -> Self:
        """The draft with other stops for a trip. A trip that has none is removed."""
        if not stops:
            return self.without(row)
        return self.with_changes(row, stops=stops)

    def with_changes(self, row: Trip, **fields: object) -> Self:
        trips = list(self.trips)
        trips[self.index_of(row)] = self.trip_of(row).model_copy(update=fields)
        return replace(self, trips=trips)

    def without(self, row: Trip) -> Self:
        i = self.index_of(row)
        rows, trips = self.rows, self.trips
        return replace(self, rows=rows[:i] + rows[i + 1 :], trips=trips[:i] + trips[i + 1 :])

    def with_trip(self, i: int, row: Trip, trip: engine.Trip) -> Self:
        rows, trips = self.rows, self.trips
        return replace(self, rows=[*rows[:i], row, *rows[i:]], trips=[*trips[:i], trip, *trips[i:]])

    @cached_property
    def builder(self) -> PlanBuilder:
        """A builder with the trips, whether or not they keep the rules.

        An edited fixed trip is no longer fixed, unless it needs a fixed trip's freedom from a rule.
        """
        scenario, trips = self.scenario, self.trips
        fixed = _still_fixed(scenario, trips)
        empty = self.empty.focused_on(*self.focus) if self.focus else self.empty
        builder = empty.with_trips(trips, fixed_trips=fixed)
        if fixed is None or not any(v.rule in RULES_OF_FREE_TRIPS for v in builder.violations()):
            return builder
        outcomes = self.replan.outcomes if self.replan else []
        were_fixed = {o.consignment for o in outcomes if o.fixed_as and o.consignment}
        also = [i for i, row in enumerate(self.rows) if row.consignment_id in were_fixed]
        return empty.with_trips(trips, fixed_trips=_still_fixed(scenario, trips, also))

    def checked(self) -> Self:
        """The draft as it can be driven. Raises `RefusedError` with every rule that it breaks.

        With less work before it, a stop can come too soon for its tank's room, or on a day whose
        visit is taken. Such a stop waits until its planned time.
        """
        draft = self
        while violations := draft.calling_at(draft.changed_stations).builder.violations():
            early = {v.station for v in violations if v.station and v.rule in _RULES_OF_TIME}
            if (trips := draft._at_planned_times(early)) == draft.trips:
                raise self.calling_at(self.changed_stations).refusal()
            draft = replace(draft, trips=trips)
        return draft

    def _at_planned_times(self, stations: set[str]) -> list[engine.Trip]:
        """The trips, with their stops at these stations no earlier than in the stored plan."""
        if not stations or not is_continuous(self.scenario):
            return self.trips
        rows = [each.row for each in self.origin.stored]
        stored = replace(self, rows=rows, trips=self.origin.trips).calling_at(stations)
        if stored.builder.violations():  # under orders that the edit has changed
            return self.trips
        planned = {
            (row.pk, stop.station): math.ceil(times.unloading - TOLERANCE)
            for row, trip, drive in zip(
                stored.rows, stored.trips, stored.builder.times(), strict=True
            )
            for stop, times in zip(trip.stops, drive.stops, strict=True)
            if stop.station in stations
        }
        trips = list(self.trips)
        for i, (row, trip) in enumerate(zip(self.rows, self.trips, strict=True)):
            if not any((row.pk, stop.station) in planned for stop in trip.stops):
                continue
            route = [each for each in self.trips[:i] if route_key(each) == route_key(trip)]
            drive, stops = self.empty.with_trips(route).time_trip(trip), list(trip.stops)
            for j, (stop, times) in enumerate(zip(stops, drive.stops, strict=True)):
                if math.ceil(times.unloading - TOLERANCE) < (
                    at := planned.get((row.pk, stop.station), 0)
                ):
                    stops[j] = stop.model_copy(update={"not_before": to_clock(at)})
            trips[i] = with_stops(trip, stops)
        return trips

    def refusal(self) -> RefusedError:
        """The error for a draft that breaks rules."""
        return RefusedError(*dict.fromkeys(map(self._sentence, self.builder.violations())))

    def _sentence(self, violation: Violation) -> str:
        clause = describe_violation(self.builder, violation)
        if violation.trip is None:
            return f"With this change, {clause}."
        return f"The {spec_of_document(self.scenario, self.trips[violation.trip])}: {clause}."

    def preview(self, description: str, user: User | None = None) -> tuple[PlanEdit, engine.Plan]:
        """The unsaved edit that a checked draft would be, and the plan's document after it."""
        if (builder := self.builder).violations():
            raise self.refusal()
        before, solved = self.plan.document, self.plan.run.result
        # The bound holds only with the run's fixed trips, and if a live scenario's aims are met.
        is_as_solved = builder.scenario is self.scenario and not self.edited_orders
        document = builder.to_plan(
            solved["method"],
            lower_bound=solved.get("lower_bound") if is_as_solved and not self.is_live else None,
        )
        shortfalls = list(map(_as_edited, document.shortfalls))
        document = document.model_copy(update={"shortfalls": shortfalls})
        data = document.to_json_data()
        if statistics := solved.get("statistics"):
            data["statistics"] = statistics
        edit = PlanEdit(
            plan=self.plan,
            created_by=user,
            document=data,
            **changes_between(before, data, description),
        )
        return edit, document

    def to_pending(self, description: str, user: User | None) -> Pending[PlanEdit]:
        """Check the draft, and work out all that writing it to its plan takes."""
        draft, plan = self.checked(), self.plan
        edit, document = draft.preview(description, user)
        change = PlanChange(plan, self.origin.stored, document, self.rows)
        late = late_tanks_of(draft.builder) if self.is_live else None

        def write() -> None:
            change.save()
            plan.edits.filter(document__isnull=False).update(document=None)
            edit.save()
            if self.replan and self.replan.edited_orders != self.edited_orders:
                Replan.objects.filter(pk=self.replan.pk).update(edited_orders=self.edited_orders)
            if late is not None:
                warn_of_run_outs(plan, late)

        return Pending(edit, (write,))


def _as_edited(shortfall: Shortfall) -> Shortfall:
    """Replace the cause that the solver ran out of time, which is not true of an edited plan."""
    if shortfall.cause != Cause.OUT_OF_TIME:
        return shortfall
    reason = "The plan was edited, and a truck that could serve it is free. Plan again."
    return shortfall.model_copy(update={"cause": None, "reason": reason})
