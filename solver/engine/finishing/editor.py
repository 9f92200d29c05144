"""Changes to the quantities and times of a valid plan, checked only where they have an effect."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from solver.engine.documents.fields import LAST_MINUTE
from solver.engine.documents.trip import Trip
from solver.engine.errors import Violation
from solver.engine.evaluation import Evaluation, rules
from solver.engine.evaluation.changes import Fate, is_kept
from solver.engine.evaluation.landings import Landing
from solver.engine.evaluation.ledger import DrivenRoute, Ledger
from solver.engine.evaluation.routes import Drive, Route, route_of
from solver.engine.evaluation.service import serving_minute
from solver.engine.evaluation.stock import project_tank
from solver.engine.evaluation.supply import liftings_of, supply_cost

# Rounding errors of this size, even in every tank of a plan, do not add up to its tolerance.
_NOISE = 1e-9


class DropIndex(NamedTuple):
    """Where a drop is in a plan. A new one has the index after its stop's last."""

    trip: int
    stop: int
    drop: int


class _TankScore(NamedTuple):
    """One tank's share of a plan's rank, with its orders'."""

    lacks: tuple[float, ...]  # in each, the lower is the better
    holding_cost: float


class Change(NamedTuple):
    """A change that breaks no rule, and leaves no tank or order shorter or later."""

    trips: Mapping[int, Trip]
    routes: dict[Route, DrivenRoute]
    scores: dict[int, _TankScore]
    extra_cost: float

    @property
    def is_free(self) -> bool:
        return self.extra_cost <= _NOISE


class PlanEditor:
    """A plan that is being changed.

    A trip may get another `not_before`, and other drops at its stops. It keeps its vehicle, depot
    and trailer, and each stop keeps its orders and its `not_before`. A trip that is kept from the
    plan in force stays as it is.
    """

    def __init__(self, plan: Evaluation) -> None:
        self.original, self.problem, self.trips = plan, plan.problem, list(plan.trips)
        self.is_fixed = rules.fixed_flags(self.problem, self.trips)
        self.kept = {each.trip: each.planned for each in plan.matches if each.fate is Fate.KEPT}
        self.members = plan.routes
        self._scores: dict[int, _TankScore | None] = {}

    @cached_property
    def ledger(self) -> Ledger:
        """Built on first use, since many plans need no change."""
        ledger, plan = Ledger(self.problem), self.original
        for route, members in self.members.items():
            trips, drives = [plan.trips[i] for i in members], [plan.drives[i] for i in members]
            ledger.record(route, ledger.with_drives(trips, drives))
        return ledger

    def may_reload(self, index: int) -> bool:
        """Whether a trip may be given other quantities."""
        return not self.is_fixed[index] and index not in self.kept

    def drive(self, index: int, change: Change | None = None) -> Drive:
        """A trip's times as they are, or as a change to it would make them."""
        route = route_of(self.problem, self.trips[index])
        driven = change.routes[route] if change else self.ledger.routes[route]
        return driven.drives[self.members[route].index(index)]

    def landing(self, at: DropIndex) -> Landing:
        trip = self.trips[at.trip]
        route = route_of(self.problem, trip)
        landings = self.ledger.routes[route].landings[self.members[route].index(at.trip)]
        return landings[sum(len(stop.drops) for stop in trip.stops[: at.stop]) + at.drop]

    def propose(self, trips: Mapping[int, Trip]) -> Change | None:
        """The change that replaces some trips, by index; None if it does any harm."""
        problem, ledger = self.problem, self.ledger
        changed = {route_of(problem, trip) for trip in trips.values()}
        routes = {route: self._drive(route, trips) for route in changed}
        if self.kept and self._changes_kept_trip(routes):
            return None
        more = liftings_of(problem, trips.values())
        more -= liftings_of(problem, (self.trips[i] for i in trips))
        if any(self._violations(trips, routes)) or any(
            rules.supply_violations(problem, ledger.lifted + more)
        ):
            return None
        scores, extra_cost = {}, supply_cost(problem, more)
        for tank in self._changed_tanks(routes):
            if tank not in self._scores:
                self._scores[tank] = self._score(tank, ledger.landings(tank))
            old, new = self._scores[tank], self._score(tank, ledger.landings(tank, routes))
            if not old or not new or _is_worse(new, old):
                return None
            scores[tank] = new
            extra_cost += new.holding_cost - old.holding_cost
        return Change(trips, routes, scores, extra_cost)

    def apply(self, change: Change) -> None:
        for i, trip in change.trips.items():
            self.trips[i] = trip
        for route, driven in change.routes.items():
            self.ledger.record(route, driven)
        self._scores.update(change.scores)

    def apply_largest(self, attempt: Callable[[int], Change | None], most: int) -> bool:
        """Apply the change for `most`, or else for the largest number from 1 that bisection finds.

        Return whether there was one.
        """
        best, low, high, middle = None, 0, most + 1, most
        while high - low > 1:
            if change := attempt(middle):
                best, low = change, middle
            else:
                high = middle
            middle = (low + high) // 2
        if best:
            self.apply(best)
        return best is not None

    def _drive(self, route: Route, changed: Mapping[int, Trip]) -> DrivenRoute:
        before = self.ledger.routes[route]
        trips = [changed.get(i, self.trips[i]) for i in self.members[route]]
        is_delayed = [t.not_before for t in trips] != [t.not_before for t in before.trips]
        if is_delayed or self.problem.vehicle_types[route.type_index].unload_per_minute:
            return self.ledger.drive(trips)
        return self.ledger.with_drives(trips, before.drives)

    def _changes_kept_trip(self, routes: Mapping[Route, DrivenRoute]) -> bool:
        return any(
            i in self.kept and not is_kept(self.problem, self.kept[i], trip, drive)
            for route, driven in routes.items()
            for i, trip, drive in zip(self.members[route], driven.trips, driven.drives, strict=True)
        )

    def _violations(
        self, trips: Mapping[int, Trip], routes: Mapping[Route, DrivenRoute]
    ) -> Iterator[Violation]:
        for route, driven in routes.items():
            for drive in driven.drives:
                yield from rules.driving_violations(self.problem, route, drive)
        for i, trip in trips.items():
            yield from rules.load_violations(self.problem, trip, self.is_fixed[i])
        yield from rules.visit_violations(self.problem, self.ledger.raised_visits(routes))

    def _changed_tanks(self, routes: Mapping[Route, DrivenRoute]) -> set[int]:
        return {
            tank
            for route, driven in routes.items()
            for tank, landings in driven.by_tank.items()
            if landings != self.ledger.routes[route].by_tank.get(tank)
        }

    def _score(self, tank: int, landings: list[Landing]) -> _TankScore | None:
        """None if the landings overfill the tank or one of its orders."""
        problem = self.problem
        levels = project_tank(problem, tank, landings)
        delivered: dict[int, float] = defaultdict(float)
        late: dict[int, float] = defaultdict(float)
        for landing in landings:
            if (order := landing.order) is not None:
                delivered[order] += landing.quantity
                late[order] = max(late[order], landing.moment - problem.orders[order].latest)
        if levels.overfills or any(rules.order_violations(problem, delivered.items())):
            return None
        served = 0.0
        if deadline := problem.deadlines.get(tank):
            first = min((serving_minute(problem, each) for each in landings), default=math.inf)
            served = min(max(first, deadline.serve_by), LAST_MINUTE + 1)
        stock = (
            float(lack.sum()) for lack in (levels.unmet, levels.shortfall, levels.closing_lack)
        )
        lacks = *stock, served, sum(late.values()), -sum(delivered.values())
        return _TankScore(lacks, levels.holding_cost)


def _is_worse(new: _TankScore, old: _TankScore) -> bool:
    return any(a > b + _NOISE for a, b in zip(new.lacks, old.lacks, strict=True))
