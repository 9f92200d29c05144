"""Keep an edit from putting new work where the network, as it is now, forbids it.

A plan's scenario has the network as it was when its run began. What a trip had before the edit is
not judged here, so that a trip which no longer holds can be mended step by step.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.text import capfirst

from core.formatting import format_day
from planning.datatypes.horizon import Horizon, is_continuous
from planning.datatypes.trips import quantities_by_tank, route_key
from planning.exceptions import RefusedError
from planning.models import Trip
from planning.plans.draft import PlanDraft, is_planned
from planning.plans.in_force.evaluation import NOT_CHECKED, describe_fault, present_builder
from planning.plans.in_force.places import Places
from planning.plans.in_force.supply import Limits, describe_shortage
from planning.replan.insertion import TripDoesNotFitError, number_trip, vehicle_type_of
from solver import engine
from solver.engine import DAY_MINUTES, TOLERANCE, DocumentError, PlanBuilder, to_clock


class _Work(NamedTuple):
    """Where and on which dates a trip loads and unloads."""

    loading: tuple[str, date]
    drops: dict[tuple[str, str, date], float]  # by station, tank and date


class PresentNetwork:
    """Checks drafts of one plan against `original`, and reads the network once for them all.

    With `whole_trips`, what a trip had before is judged too: it must be fit to dispatch.
    """

    def __init__(self, original: PlanDraft, *, whole_trips: bool = False) -> None:
        self._original, self._whole_trips = original, whole_trips
        stations = original.scenario.stations
        self._products = {(s.code, t.code): t.product for s in stations for t in s.tanks}
        self._places, self._limits = Places(), Limits(original.plan.start_date)
        self._builder: PlanBuilder | None = None
        self._expected: set[str] = set()

    def expect(self, stations: Iterable[str]) -> None:
        """Have these stations read with the next that is needed, instead of one by one."""
        self._expected.update(stations)

    def require_allowed(self, draft: PlanDraft, row: Trip) -> None:
        """Raise `RefusedError` if the network forbids what a checked draft asks of a trip."""
        self.require_open(draft.only([route_key(draft.trip_of(row))]), row)
        if self._original.replan is None:
            return
        reasons = [*self._shortages(draft, row), *self._excess_visits(draft, row)]
        if reasons := reasons or self._new_faults(draft, row):
            raise RefusedError(*reasons)

    def require_open(self, route: PlanDraft, row: Trip) -> None:
        """The quick part, on a trip's route alone: its places, and its depot's own limits."""
        if self._original.replan is None:  # the plan is not the network's
            return
        before = self._before(row)
        reasons = list(self._closures(_work(route, row), _work(before, row) if before else None))
        old = self._loads(before, row) if before else {}
        for (depot, product, day), quantity in self._loads(route, row).items():
            left = self._limits.left(depot, product, day)
            if quantity > max(left, old.get((depot, product, day), 0)) + TOLERANCE:
                reasons.append(describe_shortage(depot, product, day, left, route.plan.unit))
        if reasons:
            raise RefusedError(*dict.fromkeys(reasons))

    def _before(self, row: Trip) -> PlanDraft | None:
        """The trip's route before the edit, if the work that it had then is exempt."""
        if self._whole_trips or row not in self._original.rows:
            return None
        return self._original.only([route_key(self._original.trip_of(row))])

    def _closures(self, work: _Work, before: _Work | None = None) -> Iterator[str]:
        old = before.drops if before else {}
        more = [key for key, q in work.drops.items() if q > old.get(key, 0) + TOLERANCE]
        if more or not before or work.loading != before.loading:
            yield from (message for _, message in self._places.of_loading(*work.loading))
        for station, tank, day in more:
            products = {tank: self._products[station, tank]}
            yield from (message for _, message in self._places.of_stop(station, day, products))

    def _loads(self, draft: PlanDraft, *rows: Trip) -> dict[tuple[str, str, date], float]:
        """What these trips load, by depot, product and date."""
        loads: dict[tuple[str, str, date], float] = defaultdict(float)
        for trip in map(draft.trip_of, rows):
            depot, day = _depot(draft, trip), draft.plan.date_of(trip.day)
            for tank, quantity in quantities_by_tank(trip.stops).items():
                loads[depot, self._products[tank], day] += quantity
        return dict(loads)

    def _shortages(self, draft: PlanDraft, row: Trip) -> Iterator[str]:
        """Where a trip would take fuel that the plan's other trips need."""
        own = {k: q for k, q in self._loads(draft, row).items() if self._limits.has(*k[:2])}
        if not own:
            return
        before = self._loads(self._original, *filter(is_planned, self._original.rows))
        others = self._loads(draft, *filter(is_planned, draft.without(row).rows))
        for key, quantity in own.items():
            left = self._limits.left(*key, also=others)
            most = max(left, before.get(key, 0) - others.get(key, 0))
            if quantity > most + TOLERANCE:
                verb = "will, after the other trips, have"
                yield describe_shortage(*key, left, draft.plan.unit, verb)

    def _excess_visits(self, draft: PlanDraft, row: Trip) -> Iterator[str]:
        for station, day in dict.fromkeys((s, d) for s, _, d in _work(draft, row).drops):
            visits = _visits(draft, station, day)
            most = self._places.most_visits(station, day)
            if 0 < most < visits and visits > _visits(self._original, station, day):
                yield f"{station} takes no further visit on {format_day(day)}."

    def _new_faults(self, draft: PlanDraft, row: Trip) -> list[str]:
        """The other rules that the trip's route breaks, such as a window that has changed."""
        key = route_key(draft.trip_of(row))
        try:
            if not (faults := self._faults(draft.only([key]))):
                return []
            known = self._faults(self._original.only([key]))
        except DocumentError:  # as at a dispatch, the hours then go unchecked
            return []
        return [
            sentence
            for fault, sentence in faults.items()
            if fault not in known or (self._whole_trips and fault[0] == id(row))
        ]

    def _faults(self, route: PlanDraft) -> dict[tuple[object, ...], str]:
        """A sentence by trip, rule and station. A trip to a closed place would hold up the rest."""
        rows = [row for row in route.rows if not any(self._closures(_work(route, row)))]
        empty = self._builder_for({stop.station for r in rows for stop in route.trip_of(r).stops})
        faults: dict[tuple[object, ...], str] = {}
        driven = []
        for row in rows:
            try:
                driven.append((row, _document(empty.scenario, route, row)))
            except TripDoesNotFitError as error:
                if is_planned(row):
                    faults[id(row), None, None] = f"{capfirst(str(error))}."
        for violation in empty.with_trips(trip for _, trip in driven).violations():
            if violation.trip is None or violation.rule in NOT_CHECKED:
                continue
            row, trip = driven[violation.trip]
            if is_planned(row):
                start = route.times_of(row).loading
                clause = describe_fault(empty, violation, trip, start)
                sentence = f"The {route.spec_of(row)}: {clause}."
                faults[id(row), violation.rule, violation.station] = sentence
        return faults

    def _builder_for(self, stations: set[str]) -> PlanBuilder:
        known = {s.code for s in self._builder.scenario.stations} if self._builder else set()
        if self._builder is None or not stations <= known:
            plan, scenario = self._original.plan, self._original.scenario
            horizon = Horizon(plan.start_date, scenario.start_time, plan.days)
            self.expect(stations)
            self._builder = present_builder(horizon, scenario.time_model, self._expected)
        return self._builder


def _depot(draft: PlanDraft, trip: engine.Trip) -> str:
    return trip.depot or vehicle_type_of(draft.scenario, trip.vehicle_type).depot


def _work(draft: PlanDraft, row: Trip) -> _Work:
    trip, times = draft.trip_of(row), draft.times_of(row)

    def date_at(minute: float) -> date:
        days = min(minute, engine.LAST_MINUTE) // DAY_MINUTES * is_continuous(draft.scenario)
        return draft.plan.date_of(trip.day) + timedelta(days)

    drops = {
        (station, tank, date_at(at.unloading)): quantity
        for stop, at in zip(trip.stops, times.stops, strict=True)
        for (station, tank), quantity in quantities_by_tank([stop]).items()
    }
    return _Work((_depot(draft, trip), date_at(times.loading)), drops)


def _visits(draft: PlanDraft, station: str, day: date) -> int:
    part = draft.calling_at([station])
    return sum(
        is_planned(row) or station not in row.consignment.stops_missed()
        for row in part.rows
        if any((code, when) == (station, day) for code, _, when in _work(part, row).drops)
    )


def _document(scenario: engine.Scenario, route: PlanDraft, row: Trip) -> engine.Trip:
    """A draft's trip in the present scenario. That has no orders, so it keeps its waits."""
    trip, stops = number_trip(scenario, route.spec_of(row)), []
    for stop, at in zip(trip.stops, route.times_of(row).stops, strict=True):
        drops = [drop.model_copy(update={"order": None}) for drop in stop.drops]
        waits = drops != stop.drops and at.arrival < at.unloading
        not_before = to_clock(int(at.unloading)) if waits else stop.not_before
        stops.append(stop.model_copy(update={"drops": drops, "not_before": not_before}))
    return trip.model_copy(update={"stops": stops, "started": route.trip_of(row).started})
