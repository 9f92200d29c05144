"""The public way to check, time and cost trips that a caller supplies."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Self

from solver.engine.documents.plan import LateTank, Plan, Statistics
from solver.engine.documents.scenario import Scenario
from solver.engine.documents.trip import Drop, Stop, Trip
from solver.engine.errors import InvalidPlanError, Violation
from solver.engine.evaluation import rules
from solver.engine.evaluation.evaluator import Evaluation, evaluate, for_trip
from solver.engine.evaluation.landings import (
    Landing,
)
from solver.engine.evaluation.ledger import DrivenRoute, Ledger
from solver.engine.evaluation.report import write_plan
from solver.engine.evaluation.routes import Route, TripTimes, route_of
from solver.engine.evaluation.stock import (
    find_overfills,
    project_levels,
    room_from,
    trace_tank,
)
from solver.engine.evaluation.supply import liftings_of
from solver.engine.memory import without_collection
from solver.engine.problem import Problem


@dataclass(frozen=True)
class TankStock:
    """A tank's projected stock. Each list has an entry for each day."""

    delivered: list[float]
    peak: list[float]  # the day's highest level
    closing: list[float]
    unmet: list[float]
    shortfall: list[float]  # with what is unmet


@dataclass
class _Trial:
    """A trip that was tried in a builder. Callers mostly check, time and add the same in turn."""

    trip: Trip
    place: tuple[int, float]  # its position, and the earliest minute
    result: tuple[Route, int, DrivenRoute]
    violations: list[Violation] | None = None


class PlanBuilder:
    """A list of trips in a scenario. It holds the scenario's fixed trips only if they are given.

    A vehicle drives its trips in the order of the list. A `position` is the index at which a trip
    would be inserted; None is the end. Days count from 1. `times`, `rank`, `late_tanks` and
    `to_plan` raise `InvalidPlanError` if the trips break a rule.
    """

    def __init__(self, scenario: Scenario, trips: Iterable[Trip] = ()) -> None:
        self._problem = Problem(scenario)
        self._reset(trips)

    @classmethod
    def for_problem(cls, problem: Problem, trips: Iterable[Trip] = ()) -> Self:
        """A builder that shares a problem. It is for the engine's own use, as `Problem` is."""
        builder = cls.__new__(cls)
        builder._problem = problem
        builder._reset(trips)
        return builder

    @property
    def scenario(self) -> Scenario:
        return self._problem.scenario

    @property
    def trips(self) -> list[Trip]:
        return list(self._trips)

    def with_trips(self, trips: Iterable[Trip], *, fixed_trips: list[Trip] | None = None) -> Self:
        """A builder for other trips, and other fixed trips if given. It reuses the distances."""
        problem = self._problem
        if fixed_trips is not None:
            problem = problem.with_fixed_trips(fixed_trips)
        return self.for_problem(problem, trips)

    def focused_on(self, stations: Iterable[str], other_trips: Sequence[Trip] = ()) -> Self:
        """A builder for the same trips that judges the tanks of these stations alone.

        It is for comparing plans that differ in a few routes, at a cost that hardly grows with
        the plan. Name all stations of those routes, and build on every route that calls at one.
        `other_trips` are the rest of the plan, which must keep the rules. It then finds the whole
        plan's violations, and its `rank` differs from the whole plan's by a constant.
        """
        return self.for_problem(self._problem.focused_on(stations, other_trips), self._trips)

    def signature(self, trip: Trip) -> Hashable:
        """A key that is equal for the same trip, whether or not it names its own depot."""
        return self._problem.signature(trip)

    def product_of(self, station: str, tank: str) -> str:
        """The code of the product that a tank takes."""
        return self._problem.tanks[self._problem.tank_index[station, tank]].product

    def available_vehicles(self, vehicle_type: str, day: int) -> Sequence[int] | None:
        """The numbers of the type's vehicles that can work that day; None if there is no limit."""
        type_index = self._problem.vehicle_type_index[vehicle_type]
        return self._problem.available_vehicles(type_index, day - 1)

    def km(self, origin: str, destination: str) -> float:
        """The distance between two depots or stations, by their codes. Infinite with no road."""
        depots, stations = self._problem.depot_index, self._problem.station_index
        rows = (
            depots[code] if code in depots else stations[code] for code in (origin, destination)
        )
        return float(self._problem.km.item(*rows))

    def route_with(self, trip: Trip) -> list[tuple[int, Trip]]:
        """The trips of the same vehicle, day and shift, each with its position."""
        members = self._members.get(route_of(self._problem, trip), [])
        return [(i, self._trips[i]) for i in members]

    def add(self, trip: Trip, position: int | None = None) -> None:
        """Insert a trip, even one that breaks a rule."""
        problem, position, ledger = self._problem, self._index(position), self._ledger
        if position < len(self._trips):
            for members in self._members.values():
                if members and members[-1] >= position:
                    members[:] = (i + (i >= position) for i in members)
        if not any(rules.unknown_references(problem, trip)):
            route, split, driven = self._drive_with(trip, position)
            self._members[route].insert(split, position)
            ledger.record(route, driven)
        self._trips.insert(position, trip)
        self._evaluation: Evaluation | None = None
        self._trial: _Trial | None = None

    def check_trip(
        self, trip: Trip, position: int | None = None, *, not_before: float = 0
    ) -> list[Violation]:
        """The rules that adding a trip would break, if it loads at minute `not_before` or later.

        They come in this order: vehicle, load, visits, times, tanks, orders, supply.
        `Violation.trip` is the trip's position, or else the index after insertion of another trip
        of its route whose way or times it changes.
        """
        position = self._index(position)
        if unknown := for_trip(position, rules.unknown_references(self._problem, trip)):
            return unknown
        trial = self._try(trip, position, not_before)
        if trial.violations is None:
            trial.violations = self._violations_with(trip, position, *trial.result)
        return list(trial.violations)

    def time_trip(
        self, trip: Trip, position: int | None = None, *, not_before: float = 0
    ) -> TripTimes:
        """The times that a trip would have if added. All that it names must be in the scenario."""
        _, split, driven = self._drive_with(trip, self._index(position), not_before)
        return driven.drives[split]

    def ullage(self, trip: Trip, station: str, tank: str, position: int | None = None) -> float:
        """How much more a trip that is not yet added could drop, leaving room for later drops.

        The drop is at the trip's last stop at that station, or else at a new last stop. It leaves
        the tank's ullage margin free. A call-in tank has infinite room.
        """
        problem, index = self._problem, self._problem.tank_index[station, tank]
        stops, probe = list(trip.stops), Drop(tank=tank, compartment=1, quantity=0)
        if at := [i for i, stop in enumerate(stops) if stop.station == station]:
            stops[at[-1]] = stops[at[-1]].model_copy(
                update={"drops": [*stops[at[-1]].drops, probe]}
            )
        else:
            stops.append(Stop(station=station, drops=[probe]))
        probing = trip.model_copy(update={"stops": stops})
        route, split, driven = self._drive_with(probing, self._index(position))
        *_, landing = (each for each in driven.landings[split] if each.tank == index)
        steps = trace_tank(problem, index, self._ledger.landings(index, {route: driven})).steps
        first = next((i for i, step in enumerate(steps) if step.landing is landing), None)
        if first is None:  # it is in the stock already, or after the horizon
            return math.inf if problem.has_landed(landing.moment) else 0.0
        return room_from(problem, steps[first:])

    @without_collection()
    def project_stock(self) -> dict[tuple[str, str], TankStock]:
        """Each tank's stock with the trips so far, by the codes of its station and itself."""
        routes = self._ledger.routes.values()
        landings = (each for route in routes for each in chain(*route.landings))
        levels = project_levels(self._problem, landings)
        arrays = levels.delivered, levels.peak, levels.closing, levels.unmet, levels.shortfall
        stocks = map(TankStock, *(array.tolist() for array in arrays))
        return dict(zip(self._problem.tank_index, stocks, strict=True))

    def violations(self) -> list[Violation]:
        """Every rule that the trips break as a whole plan."""
        try:
            self._evaluate()
        except InvalidPlanError as error:
            return error.violations
        return []

    def times(self) -> list[TripTimes]:
        """The times of each trip."""
        return list(self._evaluate().drives)

    def rank(self) -> tuple[float, ...]:
        """A sort key for plans of one scenario: the lower is the better. Use it only to compare."""
        return self._evaluate().rank

    def late_tanks(self) -> list[LateTank]:
        """The tanks that run dry before their next drop."""
        return list(self._evaluate().lateness.dry_tanks)

    def to_plan(
        self, method: str, *, lower_bound: float | None = None, statistics: Statistics | None = None
    ) -> Plan:
        """The plan of these trips, with its times, costs, shortfalls and KPIs."""
        return write_plan(self._problem, self._evaluate(), method, lower_bound, statistics)

    def _reset(self, trips: Iterable[Trip]) -> None:
        self._trips = list(trips)
        self._evaluation = self._trial = None

    @cached_property
    def _members(self) -> dict[Route, list[int]]:
        """The positions of each route's trips, but for those that name something unknown."""
        members = defaultdict(list)
        for position, trip in enumerate(self._trips):
            if not any(rules.unknown_references(self._problem, trip)):
                members[route_of(self._problem, trip)].append(position)
        return members

    @cached_property
    @without_collection()
    def _ledger(self) -> Ledger:
        """Built on demand, since evaluating a whole plan does not need it."""
        ledger = Ledger(self._problem)
        for route, members in self._members.items():
            if members:
                ledger.record(route, ledger.drive([self._trips[i] for i in members]))
        return ledger

    def _evaluate(self) -> Evaluation:
        self._evaluation = self._evaluation or evaluate(self._problem, self.trips)
        return self._evaluation

    def _index(self, position: int | None) -> int:
        if position is not None and not 0 <= position <= len(self._trips):
            raise IndexError(f"position {position} is not from 0 to {len(self._trips)}")
        return len(self._trips) if position is None else position

    def _drive_with(
        self, trip: Trip, position: int, not_before: float = 0
    ) -> tuple[Route, int, DrivenRoute]:
        """The trip's route, how many of its trips come first, and the route with the trip."""
        return self._try(trip, position, not_before).result

    def _try(self, trip: Trip, position: int, not_before: float) -> _Trial:
        """Drive a route with a further trip, unless that was the last thing tried."""
        trial = self._trial
        if trial is None or trial.trip is not trip or trial.place != (position, not_before):
            route = route_of(self._problem, trip)
            split = bisect_left(self._members[route], position)
            others = self._ledger.route(route).trips
            driven = self._ledger.drive(
                [*others[:split], trip, *others[split:]], {split: not_before}
            )
            trial = self._trial = _Trial(trip, (position, not_before), (route, split, driven))
        return trial

    def _violations_with(
        self, trip: Trip, position: int, route: Route, split: int, driven: DrivenRoute
    ) -> list[Violation]:
        problem = self._problem
        before, [is_fixed] = self._ledger.route(route), rules.fixed_flags(problem, [trip])
        visits = self._ledger.raised_visits({route: driven})
        found = for_trip(position, rules.route_violations(problem, route, driven.trips))
        if is_fixed:
            found += for_trip(position, rules.not_before_violations(problem, driven.trips))
        found += for_trip(position, rules.load_violations(problem, trip, is_fixed))
        found += for_trip(position, rules.visit_violations(problem, visits))
        members = self._members[route]
        if split and before.drives[split - 1] != driven.drives[split - 1]:
            known = list(rules.driving_violations(problem, route, before.drives[split - 1]))
            now = rules.driving_violations(problem, route, driven.drives[split - 1])
            found += for_trip(members[split - 1], (each for each in now if each not in known))
        onwards = [position, *(i + 1 for i in members[split:])]
        for i, drive in zip(onwards, driven.drives[split:], strict=True):
            found += for_trip(i, rules.driving_violations(problem, route, drive))
        found += for_trip(position, self._tank_violations(route, split, driven))
        found += for_trip(position, self._order_violations(driven.landings[split]))
        return found + for_trip(position, self._supply_violations(trip))

    def _tank_violations(
        self, route: Route, split: int, driven: DrivenRoute
    ) -> Iterator[Violation]:
        problem, changed = self._problem, list(driven.landings[split])
        if problem.is_continuous:  # the route's later drops may move
            were = list(chain(*self._ledger.route(route).landings[split:]))
            are = list(chain(*driven.landings[split + 1 :]))
            changed += (landing for landing in are if landing not in were)
            yield from rules.moved_landings(problem, were, are)
        for tank in dict.fromkeys(landing.tank for landing in changed):
            steps = trace_tank(problem, tank, self._ledger.landings(tank, {route: driven})).steps
            for overfill in find_overfills(problem, steps):
                yield rules.tank_violation(problem, overfill)

    def _order_violations(self, new: list[Landing]) -> Iterator[Violation]:
        for order in dict.fromkeys(each.order for each in new if each.order is not None):
            landings = [*self._ledger.landings(self._problem.orders[order].tank), *new]
            total = sum(each.quantity for each in landings if each.order == order)
            yield from rules.order_violations(self._problem, [(order, total)])

    def _supply_violations(self, trip: Trip) -> Iterator[Violation]:
        problem, lifted = self._problem, self._ledger.lifted
        if problem.has_supply_terms:
            known = list(rules.supply_violations(problem, lifted))
            found = rules.supply_violations(problem, lifted + liftings_of(problem, [trip]))
            yield from (violation for violation in found if violation not in known)
