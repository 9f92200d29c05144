"""Have the evaluator drive a plan's routes through the network as it is now."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.text import capfirst

from planning.choices import TripState
from planning.datatypes.horizon import Horizon
from planning.models import Trip
from planning.plans.in_force.findings import Finding, FindingKind
from planning.replan.insertion import TripDoesNotFitError, builder_for_fixed_trips, number_trip
from planning.replan.violations import describe_violation
from planning.scenarios.snapshot import take_snapshot
from solver import engine
from solver.engine import DAY_MINUTES, PlanBuilder, Rule, TimeModel, Violation, to_clock, to_minutes

# Levels, visits and orders have changed with each trip since the run, and have their own checks.
NOT_CHECKED = {
    Rule.TANK_CAPACITY,
    Rule.MAX_VISITS,
    Rule.NOT_ORDERED,
    Rule.STARTED,
    Rule.FIXED_TRIP,
}
_RULES_OF_HOURS = {Rule.WINDOW, Rule.SHIFT_END, Rule.AFTER_HORIZON}


class RouteEvaluation:
    """Whole routes of one plan, in its own horizon. If nothing has changed, so are their times.

    It reads only their stations, and asks no router. Raises `DocumentError`.
    """

    def __init__(self, rows: Sequence[Trip], horizon: Horizon, time_model: TimeModel) -> None:
        stations = {stop.station for row in rows for stop in row.stops.all()}
        self._empty = present_builder(horizon, time_model, stations)
        self._trips: dict[Trip, engine.Trip] = {}
        self._lost: list[Finding] = []
        for row in rows:
            try:
                self._trips[row] = _document(self._empty.scenario, row)
            except TripDoesNotFitError as error:
                self._lost.append(Finding(row, FindingKind.RULE, f"{capfirst(str(error))}."))

    def broken_rules(self) -> list[Finding]:
        """Each rule that a planned trip now breaks.

        A trip at fault can hold up the rest of its route, so that is driven again without it.
        """
        found, rows = list(self._lost), list(self._trips)
        while at_fault := self._first_at_fault(rows):
            for row, clauses in at_fault.items():
                found += (Finding(row, FindingKind.RULE, f"{capfirst(each)}.") for each in clauses)
                del self._trips[row]
            rows = list(self._trips)
        return [finding for finding in found if finding.trip.state == TripState.PLANNED]

    def if_loaded_at(self, row: Trip, minute: float) -> Iterator[Finding]:
        """The hours that a trip would miss if it loaded so late. It may still be dispatched."""
        if row not in self._trips:
            return
        trip = self._trips[row].model_copy(update={"started": None})
        for violation in self._empty.check_trip(trip, not_before=minute):
            if violation.rule in _RULES_OF_HOURS:
                message = f"Loading late, {describe_fault(self._empty, violation, trip, minute)}."
                yield Finding(row, FindingKind.LATE, message, prevents_dispatch=False)

    def _first_at_fault(self, rows: Sequence[Trip]) -> dict[Trip, list[str]]:
        """The first trip of each route that breaks a rule, with a clause for each rule."""
        violations = self._empty.with_trips(self._trips[row] for row in rows).violations()
        last = {row.route_id: row for row in rows}
        first: dict[int, Trip] = {}
        clauses = defaultdict(list)
        for violation in sorted(violations, key=lambda violation: violation.trip or 0):
            if violation.trip is None or violation.rule in NOT_CHECKED:
                continue
            row = rows[violation.trip]
            row = last[row.route_id] if violation.rule is Rule.MAX_TRIPS else row
            if first.setdefault(row.route_id, row) == row:
                start = to_minutes(row.loading)
                clauses[row].append(describe_fault(self._empty, violation, self._trips[row], start))
        return clauses


def present_builder(horizon: Horizon, time_model: TimeModel, stations: set[str]) -> PlanBuilder:
    """A builder with no trips, for these stations as they are now. Raises `DocumentError`."""
    scenario = take_snapshot(
        horizon.start_date, horizon.days, ask_router=False, time_model=time_model, stations=stations
    )
    return builder_for_fixed_trips(scenario.model_copy(update={"start_time": horizon.start_time}))


def describe_fault(
    empty: PlanBuilder, violation: Violation, trip: engine.Trip, start: float
) -> str:
    """A clause on a rule that a trip breaks if it loads from this minute on."""
    if violation.rule in _RULES_OF_HOURS:  # in continuous time, it waits for the next window
        times = empty.time_trip(trip, not_before=start)
        for stop, at in zip(trip.stops, times.stops, strict=True):
            if at.arrival // DAY_MINUTES < at.unloading // DAY_MINUTES < math.inf:
                clock = to_clock(at.arrival % DAY_MINUTES)
                return f"it reaches {stop.station} at {clock}, after its hours for deliveries"
    return describe_violation(empty, violation, trip)


def _document(scenario: engine.Scenario, row: Trip) -> engine.Trip:
    """The trip without its orders, for which it only waits as it was planned to."""
    trip, stops = number_trip(scenario, row.spec()), []
    for stop, stored in zip(trip.stops, row.stops.all(), strict=True):
        update: dict[str, Any] = {}
        if any(drop.order for drop in stop.drops):
            update["drops"] = [drop.model_copy(update={"order": None}) for drop in stop.drops]
            if stored.arrival < stored.unloading:  # stored times are rounded
                update["not_before"] = to_clock(to_minutes(stored.unloading) - 1)
        stops.append(stop.model_copy(update=update))
    return trip.model_copy(update={"stops": stops, "started": row.started or None})
