"""Check a list of trips against every rule of the model, and cost them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from solver.engine.arrays import Floats
from solver.engine.documents.plan import Costs
from solver.engine.documents.trip import Trip
from solver.engine.errors import Fault, InvalidPlanError, Violation
from solver.engine.evaluation import rules
from solver.engine.evaluation.changes import Match, match_trips
from solver.engine.evaluation.landings import Landing, count_visits, landings_of
from solver.engine.evaluation.routes import Drive, Route, drive_route, group_routes
from solver.engine.evaluation.service import (
    Fulfilment,
    Lateness,
    measure_fulfilment,
    measure_lateness,
)
from solver.engine.evaluation.stock import Levels, project_levels
from solver.engine.evaluation.supply import liftings_of, supply_cost
from solver.engine.memory import without_collection
from solver.engine.problem import Problem

_DIGITS = 6


@dataclass(frozen=True)
class Evaluation:
    """The times, levels and costs of valid trips. `drives` and `routing_costs` follow `trips`."""

    problem: Problem = field(repr=False, compare=False)
    trips: Sequence[Trip]
    drives: list[Drive]
    routes: dict[Route, list[int]]  # the indices of each one's trips
    landings: list[Landing]
    levels: Levels
    fulfilment: Fulfilment
    lifted: Floats

    @cached_property
    def routing_costs(self) -> list[float]:
        pairs = zip(self.trips, self.drives, strict=True)
        return [drive.km * _cost_per_km(self.problem, trip) for trip, drive in pairs]

    @cached_property
    def fleet_sizes(self) -> list[int]:
        """For each vehicle type, the most vehicles at work in any one shift."""
        sizes = [0] * len(self.problem.vehicle_types)
        routes = [*self.routes, *group_routes(self.problem, self.problem.other_trips)]
        working = Counter((route.type_index, route.day, route.shift) for route in routes)
        for (type_index, _, _), count in working.items():
            sizes[type_index] = max(sizes[type_index], count)
        return sizes

    @cached_property
    def costs(self) -> Costs:
        problem, types = self.problem, self.problem.vehicle_types
        owned = zip(types, self.fleet_sizes, strict=True)
        parts = {
            "routing": sum(self.routing_costs),
            "holding": self.levels.holding_cost,
            "fleet": sum(each.fleet_cost_per_day * problem.days * size for each, size in owned)
            + sum(types[route.type_index].cost_per_shift for route in self.routes),
            "supply": supply_cost(problem, self.lifted),
        }
        parts["total"] = sum(parts.values())
        return Costs(**{name: round(cost, _DIGITS) for name, cost in parts.items()})

    @cached_property
    def matches(self) -> list[Match]:
        """What became of each trip of the plan in force."""
        return match_trips(self.problem, self.trips, self.drives)

    @property
    def change_price(self) -> float:
        """The price of the changes to the plan in force. It ranks plans, but is no cost."""
        return round(sum(each.planned.price * each.fate.value for each in self.matches), _DIGITS)

    @cached_property
    def lateness(self) -> Lateness:
        return measure_lateness(self.problem, self.landings)

    @property
    def minutes_late(self) -> float:
        """The tanks' minutes after `serve_by`, plus the orders' after `latest`."""
        return round(self.lateness.minutes + sum(self.fulfilment.minutes_late.values()), _DIGITS)

    @property
    def unmet(self) -> float:
        """Lost sales, plus what the orders lack."""
        return self._total(self.levels.unmet, weighted=False)

    @property
    def shortfall(self) -> float:
        """The tanks' shortfalls, plus what the orders lack."""
        return self._total(self.levels.shortfall, weighted=False)

    @property
    def weighted_unmet(self) -> float:
        return self._total(self.levels.unmet, weighted=True)

    @property
    def weighted_shortfall(self) -> float:
        return self._total(self.levels.shortfall, weighted=True)

    @property
    def deficit(self) -> float:
        """The weighted shortfall, plus what the closing stocks lack beyond it."""
        return round(self.weighted_shortfall + float(self.levels.closing_lack.sum()), _DIGITS)

    @property
    def serves_all(self) -> bool:
        """Whether no tank or order is short or late, so that only the cost could improve."""
        return not any(self.rank[:-1]) and not self.shortfall

    @cached_property
    def rank(self) -> tuple[float, ...]:
        """The sort key of plans: the lower is the better."""
        late = len(self.lateness.dry_tanks), self.minutes_late
        cost = self.costs.total + self.change_price
        return self.weighted_unmet, *late, self.weighted_shortfall, self.deficit, cost

    def _total(self, by_tank_and_day: Floats, *, weighted: bool) -> float:
        by_tank = by_tank_and_day.sum(axis=1)
        for order, quantity in self.fulfilment.lacking.items():
            by_tank[self.problem.orders[order].tank] += quantity
        if weighted:
            by_tank *= self.problem.tank_priority
        return round(float(by_tank.sum()), _DIGITS)


@without_collection()
def evaluate(
    problem: Problem,
    trips: Sequence[Trip],
    *,
    list_name: str = "trips",
    earlier: Evaluation | None = None,
) -> Evaluation:
    """Cost the trips, or raise `InvalidPlanError` with every rule that they break.

    A route that is unchanged from an `earlier` evaluation is not driven and checked again.
    """
    trips = list(trips)
    if earlier is not None and earlier.problem is problem and earlier.trips == trips:
        return earlier
    found: list[Violation] = []
    for i, trip in enumerate(trips):
        found += for_trip(i, rules.unknown_references(problem, trip))
    _raise_if_any(found, list_name)

    routes, is_fixed = group_routes(problem, trips), rules.fixed_flags(problem, trips)
    drive_of: dict[int, Drive] = {}
    landings: list[Landing] = []
    for route, members in routes.items():
        driven = [trips[i] for i in members]
        if earlier is not None and (known := _known_drives(earlier, problem, route, driven)):
            drive_of.update(zip(members, known, strict=True))
        else:
            found += for_trip(members[0], rules.route_violations(problem, route, driven))
            for i, drive in zip(members, drive_route(problem, driven), strict=True):
                drive_of[i] = drive
                found += for_trip(i, rules.load_violations(problem, trips[i], is_fixed[i]))
                found += for_trip(i, rules.driving_violations(problem, route, drive))
        for i in members:
            landings += landings_of(problem, trips[i], drive_of[i], is_fixed[i])
    drives = [drive_of[i] for i in range(len(trips))]
    levels, fulfilment = project_levels(problem, landings), measure_fulfilment(problem, landings)
    lifted = liftings_of(problem, [*trips, *problem.other_trips])
    found += rules.visit_violations(problem, count_visits(problem, trips, drives))
    found += (rules.tank_violation(problem, overfill) for overfill in levels.overfills)
    found += rules.order_violations(problem, enumerate(fulfilment.delivered))
    found += rules.supply_violations(problem, lifted)
    found += rules.fixed_trip_violations(problem, trips)
    found += rules.landed_violations(problem, landings)
    _raise_if_any(found, list_name)
    return Evaluation(problem, trips, drives, routes, landings, levels, fulfilment, lifted)


def _known_drives(
    earlier: Evaluation, problem: Problem, route: Route, trips: list[Trip]
) -> list[Drive] | None:
    members = earlier.routes.get(route, [])
    if earlier.problem is problem and [earlier.trips[i] for i in members] == trips:
        return [earlier.drives[i] for i in members]
    return None


def for_trip(trip: int, violations: Iterable[Violation]) -> list[Violation]:
    """The violations, marked with the index of their trip."""
    return [replace(violation, trip=trip) for violation in violations]


def _raise_if_any(violations: list[Violation], list_name: str) -> None:
    if violations:
        places = (list_name if v.trip is None else f"{list_name}[{v.trip}]" for v in violations)
        raise InvalidPlanError(map(Fault, places, (v.cause for v in violations)), violations)


def _cost_per_km(problem: Problem, trip: Trip) -> float:
    vehicle_type = problem.vehicle_type_of(trip)
    extra = vehicle_type.trailer_cost_per_km
    return vehicle_type.cost_per_km + (extra if extra and rules.tows_trailer(problem, trip) else 0)
