"""A plan's trips while they are being edited: change them, check them, and save them."""

import math
from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from operator import ge
from typing import Self

from django.contrib.auth.models import User

from planning.choices import PlanState, TripState
from planning.datatypes.horizon import is_continuous, start_on
from planning.datatypes.trips import TripSpec, route_key, spec_of_document, with_stops
from planning.exceptions import RefusedError
from planning.models import Plan, PlanEdit, Replan, Trip
from planning.plans.storage import rewrite_plan, warn_of_run_outs
from planning.replan.violations import describe_violation
from solver import engine
from solver.engine import (
    TOLERANCE,
    Cause,
    PlanBuilder,
    Rule,
    Scenario,
    Shortfall,
    Violation,
    parse_document,
    to_clock,
    to_minutes,
)

_RULES_OF_TIME = Rule.TANK_CAPACITY, Rule.MAX_VISITS
_RULES_OF_FREE_TRIPS = Rule.TANK_CAPACITY, Rule.QUANTITY_STEP, Rule.MIN_DROP


def scenario_of(plan: Plan) -> Scenario:
    """The run's scenario, with only those fixed trips that edits have not changed."""
    scenario = _run_scenario(plan)
    if plan.state == PlanState.STUDY:  # it is never edited
        return scenario
    trips = [row.to_document() for row in Trip.objects.listed_in(plan)]
    if _still_fixed(scenario, trips) is None:  # which avoids working out all distances
        return scenario
    return PlanDraft.of(plan).builder.scenario


def _run_scenario(plan: Plan) -> Scenario:
    """The run's scenario. An order whose drops were withdrawn needs only what is left of them."""
    scenario = parse_document(Scenario, plan.run.scenario)
    replan = Replan.objects.of_plan(plan) if scenario.orders else None
    least = replan.order_minimums if replan else {}
    orders = [
        order.model_copy(update={"min_quantity": least[order.code]})
        if order.code in least
        else order
        for order in scenario.orders
    ]
    return scenario.model_copy(update={"orders": orders})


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


@dataclass(frozen=True)
class PlanDraft:
    """A plan's trips with some changes. `rows` has the row of each; a new trip's is unsaved."""

    plan: Plan
    empty: PlanBuilder  # the run's scenario with no trips; all drafts share its distances
    rows: list[Trip]
    trips: list[engine.Trip]

    @classmethod
    def of(cls, plan: Plan) -> Self:
        rows = list(Trip.objects.listed_in(plan))
        empty = PlanBuilder(_run_scenario(plan))
        return cls(plan, empty, rows, [row.to_document() for row in rows])

    def trip_of(self, row: Trip) -> engine.Trip:
        return self.trips[self.rows.index(row)]

    def spec_of(self, row: Trip) -> TripSpec:
        """A row's trip as it is in this draft, which must keep the rules."""
        return spec_of_document(self.empty.scenario, self.trip_of(row))

    def has_landed(self, row: Trip) -> bool:
        """Whether the scenario's stocks already have some of a stored trip's fuel."""
        scenario, first = self.empty.scenario, row.stops.all()[0]
        is_early = to_minutes(first.unloading) < start_on(scenario, row.route.date)
        return is_continuous(scenario) and is_early

    def without_waits(self, row: Trip) -> Self:
        """The draft with no late start in a trip's route, but for trips that are dispatched."""
        route = route_key(self.trip_of(row))
        trips = [
            trip.model_copy(update={"not_before": None})
            if route_key(trip) == route and (not other.pk or other.state == TripState.PLANNED)
            else trip
            for other, trip in zip(self.rows, self.trips, strict=True)
        ]
        return self if trips == self.trips else replace(self, trips=trips)

    def with_stops(self, row: Trip, stops: list[engine.Stop]) -> Self:
        """The draft with other stops for a trip. A trip that has none is removed."""
        if not stops:
            return self.without(row)
        trips = list(self.trips)
        trips[self.rows.index(row)] = with_stops(self.trip_of(row), stops)
        return replace(self, trips=trips)

    def without(self, row: Trip) -> Self:
        i = self.rows.index(row)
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
        scenario, trips = self.empty.scenario, self.trips
        fixed = _still_fixed(scenario, trips)
        builder = self.empty.with_trips(trips, fixed_trips=fixed)
        if fixed is None or not any(v.rule in _RULES_OF_FREE_TRIPS for v in builder.violations()):
            return builder
        outcomes = replan.outcomes if (replan := Replan.objects.of_plan(self.plan)) else []
        were_fixed = {o.consignment for o in outcomes if o.fixed_as and o.consignment}
        also = [i for i, row in enumerate(self.rows) if row.consignment_id in were_fixed]
        return self.empty.with_trips(trips, fixed_trips=_still_fixed(scenario, trips, also))

    def checked(self) -> Self:
        """The draft as it can be driven. Raises `RefusedError` with every rule that it breaks.

        With less work before it, a stop can come too soon for its tank's room, or on a day whose
        visit is taken. Such a stop waits until its planned time.
        """
        draft = self
        while violations := draft.builder.violations():
            early = {v.station for v in violations if v.rule in _RULES_OF_TIME}
            if (trips := draft._at_planned_times(early)) == draft.trips:
                raise RefusedError(*dict.fromkeys(map(self._sentence, self.builder.violations())))
            draft = replace(draft, trips=trips)
        return draft

    def _at_planned_times(self, stations: set[str | None]) -> list[engine.Trip]:
        """The trips, with their stops at these stations no earlier than in the stored plan."""
        if not stations or not is_continuous(self.empty.scenario):
            return self.trips
        rows = list(Trip.objects.listed_in(self.plan))
        stored = replace(self, rows=rows, trips=[row.to_document() for row in rows])
        planned = {
            (row.pk, stop.station): math.ceil(times.unloading - TOLERANCE)
            for row, trip, drive in zip(rows, stored.trips, stored.builder.times(), strict=True)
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

    def _sentence(self, violation: Violation) -> str:
        clause = describe_violation(self.builder, violation)
        if violation.trip is None:
            return f"With this change, {clause}."
        return f"The {spec_of_document(self.empty.scenario, self.trips[violation.trip])}: {clause}."

    def save(self, description: str, user: User | None, *, dry_run: bool = False) -> PlanEdit:
        """Write the draft to its plan, and return the edit. A dry run saves nothing."""
        draft = self.checked()
        builder = draft.builder
        before, solved = (
            parse_document(engine.Plan, d) for d in (self.plan.document, self.plan.run.result)
        )
        replan = Replan.objects.of_plan(self.plan)
        is_live = replan is not None and replan.is_live
        # The bound holds only with the run's fixed trips, and if a live scenario's aims are met.
        is_as_solved = not (replan and replan.order_minimums)
        bound_holds = builder.scenario is self.empty.scenario and is_as_solved and not is_live
        bound = solved.lower_bound if bound_holds else None
        document = builder.to_plan(solved.method, lower_bound=bound, statistics=solved.statistics)
        document = document.model_copy(
            update={"shortfalls": list(map(_as_edited, document.shortfalls))}
        )
        edit = PlanEdit(
            plan=self.plan,
            created_by=user,
            description=description,
            cost_change=round(document.costs.total - before.costs.total, 6),
            shortfall_change=round(_shortfall(document) - _shortfall(before), 6),
            document=document.to_json_data(),
        )
        if not dry_run:
            rewrite_plan(self.plan, document, self.rows)
            self.plan.edits.update(document=None)
            edit.save()
            if is_live:
                warn_of_run_outs(self.plan, builder.scenario, draft.trips)
        return edit


def _as_edited(shortfall: Shortfall) -> Shortfall:
    """Replace the cause that the solver ran out of time, which is not true of an edited plan."""
    if shortfall.cause != Cause.OUT_OF_TIME:
        return shortfall
    reason = "The plan was edited, and a truck that could serve it is free. Plan again."
    return shortfall.model_copy(update={"cause": None, "reason": reason})


def _shortfall(document: engine.Plan) -> float:
    return sum(shortfall.quantity for shortfall in document.shortfalls)
