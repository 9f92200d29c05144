"""Top-up: fill the spare room on a plan's early trips, and let later trips carry that much less.

No stop changes and no level falls. The model's cost does not gain from it, but the next plan does.
"""

import math
from functools import cached_property
from typing import NamedTuple

from solver.engine.documents.fields import DAY_MINUTES, to_minutes
from solver.engine.documents.trip import Drop, Trip
from solver.engine.evaluation.landings import Landing, landing_day
from solver.engine.evaluation.rules import load_violations
from solver.engine.evaluation.stock import Step, trace_tank, ullage_after
from solver.engine.finishing.editor import Change, DropIndex, PlanEditor
from solver.engine.finishing.loads import (
    PARTS,
    compartment_size,
    compartment_total,
    drops_of,
    empty_compartments,
    round_down,
    spare_load,
    with_drop,
)
from solver.engine.problem import TOLERANCE, Problem

# Less than this share of a compartment is not worth unloading.
_SMALLEST_SHARE = 0.25


def top_up(editor: PlanEditor, until: str) -> None:
    """Top up the trips that load before `until`, a clock time from day 1."""
    plan = editor.original
    delivered = sum(landing.quantity for landing in plan.landings)
    freight = (plan.costs.routing + plan.costs.fleet) / delivered if delivered else math.inf
    early = [
        i
        for i, (trip, drive) in enumerate(zip(plan.trips, plan.drives, strict=True))
        if editor.may_reload(i) and (trip.day - 1) * DAY_MINUTES + drive.loading < to_minutes(until)
    ]
    for trip in sorted(early, key=lambda i: plan.trips[i].day):
        _fill_used_compartments(editor, trip, freight)
        _fill_empty_compartments(editor, trip, freight)


def _fill_used_compartments(editor: PlanEditor, trip: int, freight: float) -> None:
    """Raise the drops, first for the tank that will need more soonest."""
    drops = [each for each in drops_of(editor, trip) if each[2].order is None]
    for at, tank, drop in sorted(
        drops, key=lambda each: _Extra(editor, *each).days_until_needed(0)
    ):
        extra = _Extra(editor, at, tank, drop)
        if extra.most > TOLERANCE and extra.cost_per_unit <= freight:
            extra.apply()


def _fill_empty_compartments(editor: PlanEditor, trip: int, freight: float) -> None:
    """Give each empty compartment, largest first, to a tank at one of the trip's stops."""
    problem = editor.problem
    for compartment in empty_compartments(problem, editor.trips[trip]):
        extras = [
            _Extra(
                editor,
                DropIndex(trip, i, len(stop.drops)),
                tank,
                Drop(tank=problem.tanks[tank].code, compartment=compartment, quantity=0),
            )
            for i, stop in enumerate(editor.trips[trip].stops)
            for tank in problem.tanks_of[problem.station_index[stop.station]]
            if not problem.is_call_in[tank]
        ]
        for extra in sorted(extras, key=lambda each: each.days_until_needed(each.most)):
            if extra.is_loadable and extra.cost_per_unit <= freight and extra.apply():
                break


class _LaterDrop(NamedTuple):
    """A later landing in the same tank. `at` is None if it cannot shrink."""

    step: Step
    at: DropIndex | None


class _Extra:
    """More fuel in one drop, which may be a new one, and as much less in the tank's later drops."""

    def __init__(self, editor: PlanEditor, at: DropIndex, tank: int, drop: Drop) -> None:
        self._editor, self._at, self._tank, self._drop = editor, at, tank, drop
        self._problem = problem = editor.problem
        self._trip = trip = editor.trips[at.trip]
        self._size = compartment_size(problem, trip, drop.compartment)
        minute = editor.drive(at.trip).stops[at.stop].unloading
        self._day = day = landing_day(problem, trip.day - 1, minute)
        moment = (trip.day - 1) * DAY_MINUTES + minute
        # An empty landing, after all others of its moment, shows the level that the extra meets.
        mark = Landing(tank, day, moment, 0.0, False, trip.day - 1)
        steps = trace_tank(problem, tank, [*editor.ledger.landings(tank), mark]).steps
        first = next(i for i, step in enumerate(steps) if step.landing is mark)
        self._step, *self._later_steps = steps[first:]

    @cached_property
    def most(self) -> float:
        """The largest extra, as far as the truck, the depot and the tank go."""
        drop = self._drop
        most = min(spare_load(self._editor, self._trip, drop.compartment, self._tank), self._room())
        return round_down(self._problem, drop.quantity + most, self._size) - drop.quantity

    @property
    def is_loadable(self) -> bool:
        """Whether a new drop is large enough, and its product may be in this compartment."""
        trip = with_drop(self._trip, self._at, self._drop, self.most)
        is_enough = self.most >= self._size * _SMALLEST_SHARE
        return is_enough and not any(load_violations(self._problem, trip))

    @property
    def cost_per_unit(self) -> float:
        """What it costs to buy the extra fuel now, and to hold it until it is needed."""
        problem, trip, tank = self._problem, self._trip, self._tank
        at = problem.depot_row(problem.depot_of(trip)), problem.tank_product[tank], trip.day - 1
        days = max(0.0, self.days_until_needed(self.most))
        return float(problem.premium[at] + problem.holding_cost[tank] * days)

    def days_until_needed(self, quantity: float) -> float:
        """The mean number of days until an extra quantity would be needed."""
        problem, tank = self._problem, self._tank
        daily = max(problem.demand[tank, problem.first_day :].mean(), problem.capacity[tank] / 1e6)
        spare = self._step.before + quantity / 2 - problem.safety_stock[tank, self._day]
        return float(spare / daily)

    def apply(self) -> bool:
        """Add as much as the times allow too. Return whether that is anything."""
        return self._editor.apply_largest(self._attempt, PARTS)

    @cached_property
    def _later(self) -> list[_LaterDrop]:
        editor = self._editor
        flexible = {  # by identity, as two landings can be equal
            id(editor.landing(at)): at
            for route in editor.ledger.routes_serving(self._tank)
            for trip in editor.members[route]
            for at, tank, drop in drops_of(editor, trip)
            if tank == self._tank and drop.order is None and editor.may_reload(trip)
        }
        return [_LaterDrop(step, flexible.get(id(step.landing))) for step in self._later_steps]

    def _room(self) -> float:
        """The extra that leaves room for the later drops, once they are as small as they may be."""
        room, freed = ullage_after(self._problem, self._step), 0.0
        trips: dict[int, Trip] = {}
        for step, at in self._later:
            if at:
                freed += self._shrink(trips, at, math.inf)
            if step.landing.quantity:
                sold = step.lost - self._step.lost
                room = min(room, ullage_after(self._problem, step) + sold + freed)
        return room

    def _attempt(self, parts: int) -> Change | None:
        drop = self._drop
        quantity = round_down(self._problem, drop.quantity + self.most * parts / PARTS, self._size)
        if quantity <= drop.quantity or (
            not drop.quantity and quantity < self._size * _SMALLEST_SHARE
        ):
            return None
        trips = {self._at.trip: with_drop(self._trip, self._at, drop, quantity)}
        surplus, lost = quantity - drop.quantity, self._step.lost
        for step, at in self._later:
            surplus, lost = surplus - (step.lost - lost), step.lost
            if at and surplus > TOLERANCE:
                surplus -= self._shrink(trips, at, surplus)
        return self._editor.propose(trips)

    def _shrink(self, trips: dict[int, Trip], at: DropIndex, most: float) -> float:
        """Take up to `most` from a drop. Put its trip into `trips`, and return what was taken."""
        trip = trips.get(at.trip, self._editor.trips[at.trip])
        drop = trip.stops[at.stop].drops[at.drop]
        quantity = max(drop.quantity - most, _least_quantity(self._problem, trip, at))
        if step := self._problem.scenario.quantity_step:
            quantity = round(math.ceil((quantity - TOLERANCE / 2) / step) * step, 9)
        if quantity >= drop.quantity:
            return 0.0
        trips[at.trip] = with_drop(trip, at, drop, quantity)
        return drop.quantity - quantity


def _least_quantity(problem: Problem, trip: Trip, at: DropIndex) -> float:
    """How small a drop may become, given the others in its compartment and at its stop."""
    stop = trip.stops[at.stop]
    drop = stop.drops[at.drop]
    size = compartment_size(problem, trip, drop.compartment)
    min_fill = size * problem.vehicle_type_of(trip).min_fill
    min_drop = problem.stations[problem.station_index[stop.station]].min_drop
    return max(
        size * _SMALLEST_SHARE,
        min_fill - (compartment_total(trip, drop.compartment) - drop.quantity),
        min_drop - (sum(each.quantity for each in stop.drops) - drop.quantity),
    )
