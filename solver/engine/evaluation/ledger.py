"""Running totals of a list of trips, kept by route so that a change to one route is quick."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import chain
from typing import NamedTuple

from solver.engine.documents.trip import Trip
from solver.engine.evaluation import rules
from solver.engine.evaluation.landings import (
    Landing,
    count_visits,
    landings_in_transit,
    landings_of,
)
from solver.engine.evaluation.routes import Drive, Route, drive_route
from solver.engine.evaluation.stock import group_by_tank
from solver.engine.evaluation.supply import liftings_of
from solver.engine.problem import Problem


class DrivenRoute(NamedTuple):
    """A route's trips, with all that depends on their times."""

    trips: list[Trip]
    drives: list[Drive]
    landings: list[list[Landing]]  # by trip
    by_tank: dict[int, list[Landing]]
    visits: Counter[tuple[int, int]]


class Ledger:
    """The routes so far, with their visits, their landings and what they lift at the depots."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.routes: dict[Route, DrivenRoute] = {}
        self.visits: Counter[tuple[int, int]] = Counter()
        self.lifted = liftings_of(problem, [])
        self._numbers: dict[Route, int] = {}
        self._serving: dict[int, set[Route]] = defaultdict(set)
        self._in_transit = group_by_tank(landings_in_transit(problem))

    def route(self, route: Route) -> DrivenRoute:
        """A route as it stands, which may have no trips."""
        return self.routes.get(route) or DrivenRoute([], [], [], {}, Counter())

    def drive(
        self, trips: list[Trip], not_before: Mapping[int, float] | None = None
    ) -> DrivenRoute:
        """Time a route without recording it. The arguments are those of `drive_route`."""
        return self.with_drives(trips, drive_route(self.problem, trips, not_before))

    def with_drives(self, trips: list[Trip], drives: list[Drive]) -> DrivenRoute:
        """Like `drive`, for a route whose times are known."""
        problem = self.problem
        parts = zip(trips, drives, rules.fixed_flags(problem, trips), strict=True)
        landings = [landings_of(problem, *each) for each in parts]
        by_tank = dict(group_by_tank(chain(*landings)))
        return DrivenRoute(trips, drives, landings, by_tank, count_visits(problem, trips, drives))

    def record(self, route: Route, driven: DrivenRoute) -> None:
        """Add a route, or replace it."""
        before = self.route(route)
        self.visits.subtract(before.visits)
        self.visits.update(driven.visits)
        if self.problem.has_supply_terms:
            self.lifted += liftings_of(self.problem, driven.trips)
            self.lifted -= liftings_of(self.problem, before.trips)
        self.routes[route] = driven
        self._numbers.setdefault(route, len(self._numbers))
        for tank in driven.by_tank:
            self._serving[tank].add(route)

    def routes_serving(self, tank: int) -> set[Route]:
        return self._serving[tank]

    def landings(
        self, tank: int, changed: Mapping[Route, DrivenRoute] | None = None
    ) -> list[Landing]:
        """A tank's landings with its fuel in transit, if some routes were changed."""
        changed = changed or {}
        # The evaluator's order, which decides between drops at the same moment.
        last = len(self._numbers)
        routes = sorted({*self._serving[tank], *changed}, key=lambda r: self._numbers.get(r, last))
        groups = ((changed.get(r) or self.routes[r]).by_tank.get(tank, ()) for r in routes)
        return [*chain(*groups), *self._in_transit[tank]]

    def raised_visits(self, changed: Mapping[Route, DrivenRoute]) -> dict[tuple[int, int], int]:
        """The numbers of visits that would rise if some routes were changed."""
        more: Counter[tuple[int, int]] = Counter()
        for route, driven in changed.items():
            more.update(driven.visits)
            more.subtract(self.route(route).visits)
        return {key: self.visits[key] + count for key, count in more.items() if count > 0}
