"""Fleet sizing: plan the network with several numbers of one vehicle type, and find the best."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise

from solver.engine.control import Control, Progress
from solver.engine.documents.fields import WEEKDAYS, on_day
from solver.engine.documents.fleet_sizing import FleetSize, FleetSizing
from solver.engine.documents.options import Options
from solver.engine.documents.scenario import Scenario
from solver.engine.documents.trip import Trip
from solver.engine.errors import DocumentError, Fault, UnsupportedError
from solver.engine.evaluation import Evaluation, evaluate
from solver.engine.memory import explaining_memory_errors
from solver.engine.methods import solve
from solver.engine.problem import Problem
from solver.engine.validation import build_problem

# With more sizes, each would get too little time for their costs to be comparable.
_MAX_SIZES_PLANNED = 16
# The share of the remaining time for each of the two plans from which all others start.
_FIRST_PLANS_SHARE = 0.2
_SHORTEST_TIME_LIMIT = 0.01


class Fleet:
    """The vehicles of one type that work on each day, at any size of the fleet.

    Vehicles of a type are alike, so a fleet is a count for each day. A smaller fleet loses its last
    vehicles. A larger one gains vehicles that have the days off that all others have.
    """

    def __init__(self, problem: Problem, type_index: int) -> None:
        self.problem, self.type_index = problem, type_index
        self.vehicle_type = vehicle_type = problem.vehicle_types[type_index]
        self.current_size: int | None = None
        if vehicle_type.vehicles is not None:
            self.current_size = len(vehicle_type.vehicles)
        elif vehicle_type.count is not None:
            self.current_size = max(vehicle_type.count)
        # In continuous time, a night shift can make the visits of two days.
        max_visits = int(problem.max_visits.max(axis=1).sum()) * (2 if problem.is_continuous else 1)
        # Each working vehicle makes a visit, so a fleet of this size is never short of one.
        self.ample_size = (self.current_size or 0) + max_visits
        self.smallest_size = self.size_for(problem.scenario.fixed_trips)

    def count(self, size: int, day: int) -> int:
        """How many vehicles of a fleet of this size can work on the day."""
        own = self.problem.available_vehicles(self.type_index, day)
        if own is None or not self.current_size:
            return size
        added = 0 if self._is_day_off(day) else max(0, size - self.current_size)
        return bisect_left(own, size + 1) + added

    def size_for(self, trips: Sequence[Trip]) -> int:
        """The smallest fleet that can drive the trips."""
        working = self._working(trips).items()

        def is_enough(size: int) -> bool:
            return all(len(numbers) <= self.count(size, day - 1) for (day, _), numbers in working)

        return bisect_left(range(self.ample_size), True, key=is_enough)

    def scenario(self, size: int, *, fleet_cost_per_day: float = 0) -> Scenario:
        """The scenario with this fleet. It is paid for already, unless a cost is given."""
        scenario = self.problem.scenario
        counts = [self.count(size, day) for day in range(scenario.days)]
        types = list(scenario.vehicle_types)
        types[self.type_index] = self.vehicle_type.model_copy(
            update={"count": counts, "vehicles": None, "fleet_cost_per_day": fleet_cost_per_day}
        )
        fixed_trips = self.fit_trips(scenario.fixed_trips, size)
        fields = {"vehicle_types": types, "fixed_trips": fixed_trips, "plan_in_force": None}
        return scenario.model_copy(update=fields)

    def fit_trips(self, trips: Sequence[Trip], size: int) -> list[Trip]:
        """Renumber each shift's vehicles from 1, and drop the trips that the fleet cannot drive."""
        working, kept = self._working(trips), []
        for trip in trips:
            if trip.vehicle_type != self.vehicle_type.code:
                kept.append(trip)
                continue
            rank = working[trip.day, trip.shift or 1].index(trip.vehicle)
            if rank < self.count(size, trip.day - 1):
                kept.append(trip.model_copy(update={"vehicle": rank + 1}))
        return kept

    def _working(self, trips: Sequence[Trip]) -> dict[tuple[int, int], list[int]]:
        """The numbers of the vehicles at work, by day and shift."""
        vehicles = defaultdict(set)
        for trip in trips:
            if trip.vehicle_type == self.vehicle_type.code:
                vehicles[trip.day, trip.shift or 1].add(trip.vehicle)
        return {shift: sorted(numbers) for shift, numbers in vehicles.items()}

    def _is_day_off(self, day: int) -> bool:
        if self.vehicle_type.count is not None:
            return on_day(self.vehicle_type.count, day) == 0
        # A weekday off applies to the whole fleet; a date off is one truck's outage.
        weekday = WEEKDAYS[self.problem.dates[day].weekday()]
        return all(weekday in vehicle.unavailable for vehicle in self.vehicle_type.vehicles or [])


class CostCurve:
    """The best plan found for each fleet size. A plan counts for every larger fleet too."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet
        self.sizes: set[int] = set()
        self._problem = Problem(fleet.scenario(fleet.ample_size))
        self._plans: list[tuple[int, Evaluation]] = []

    def add(self, trips: Sequence[Trip], size: int | None = None) -> None:
        """Record a plan that was made for a size, or for any."""
        needed = self.fleet.size_for(trips)
        self._plans.append((needed, evaluate(self._problem, trips)))
        self.sizes.add(needed if size is None else size)
        if self._rank(needed) < self._rank(self.best_size()):
            self.sizes.add(needed)

    @property
    def first_idle_size(self) -> int:
        """One vehicle more than any plan has found work for."""
        return max(needed for needed, _ in self._plans) + 1

    def point(self, size: int) -> FleetSize:
        """The costs and the shortfall of a size's best plan, with the cost of owning the fleet."""
        plan = self._best_plan(size)
        owning = self.fleet.vehicle_type.fleet_cost_per_day * self._problem.days * size
        costs = {"fleet": plan.costs.fleet + owning, "total": plan.costs.total + owning}
        return FleetSize(
            size=size,
            vehicles_used=plan.fleet_sizes[self.fleet.type_index],
            costs=plan.costs.model_copy(update={name: round(c, 6) for name, c in costs.items()}),
            shortfall=plan.shortfall,
            unmet=plan.unmet,
        )

    def best_size(self) -> int:
        return min(self.sizes, key=self._rank)

    def start_for(self, size: int) -> list[Trip]:
        """A warm start: the trips of the nearest size's plan that this size can drive."""
        nearest = min(self.sizes, key=lambda other: (abs(other - size), self._rank(other)))
        return self.fleet.fit_trips(self._best_plan(nearest).trips, size)

    def untried(self) -> list[int]:
        """The sizes left to plan, the most informative first.

        The present size comes first. The best is then found by halving the gaps on either side of
        it, and the rest follow from the nearest outwards.
        """
        best, smallest = self.best_size(), self.fleet.smallest_size
        gaps = [gap for gap in pairwise(sorted({smallest - 1, *self.sizes})) if best in gap]
        middles = [(a + b) // 2 for a, b in sorted(gaps, key=lambda gap: gap[0] - gap[1])]
        wanted = set(range(smallest, self.first_idle_size + 1))
        left = sorted(wanted - self.sizes, key=lambda size: (abs(size - best), size))
        first = [size for size in (self.fleet.current_size, *middles) if size in left]
        return [size for size in dict.fromkeys([*first, *left]) if size is not None]

    def _best_plan(self, size: int) -> Evaluation:
        drivable = (plan for needed, plan in self._plans if needed <= size)
        return min(drivable, key=lambda plan: plan.rank)

    def _rank(self, size: int) -> tuple[float, ...]:
        plan, total = self._best_plan(size), self.point(size).costs.total
        orders_late = round(sum(plan.fulfilment.minutes_late.values()), 6)
        return plan.weighted_unmet, orders_late, plan.weighted_shortfall, total, size


def size_fleet(
    scenario: Scenario,
    options: Options | None = None,
    *,
    vehicle_type: str | None = None,
    on_progress: Callable[[Progress], None] = lambda progress: None,
    stop_requested: Callable[[], bool] = lambda: False,
) -> FleetSizing:
    """The cost and the shortfall at each size of one vehicle type's fleet, and the best size.

    `vehicle_type` can be left out if the scenario has only one. The time limit is for all sizes
    together. Once `stop_requested` returns true, the sizes planned so far are returned.

    Raises `DocumentError` for an unknown vehicle type, and otherwise what `solve` raises.
    """
    options = options or Options()
    if options.method == "thesis":
        cause = "the thesis method cannot plan with too few vehicles; use the auto method"
        raise UnsupportedError([Fault("method", cause)])
    control = Control(options.time_limit, on_progress, stop_requested)
    with explaining_memory_errors(scenario):
        problem = build_problem(scenario)
        fleet = Fleet(problem, _find_type(problem, vehicle_type))
        curve = _trace_curve(fleet, options, control)
    return FleetSizing(
        format="fuelirp.fleet-sizing/1",
        scenario=scenario.name,
        unit=scenario.unit,
        start_date=scenario.start_date,
        days=scenario.days,
        method=options.method,
        vehicle_type=fleet.vehicle_type.code,
        fleet_cost_per_day=fleet.vehicle_type.fleet_cost_per_day,
        current_size=fleet.current_size,
        best_size=curve.best_size(),
        sizes=[curve.point(size) for size in sorted(curve.sizes)],
        seconds=round(control.elapsed, 3),
    )


def _find_type(problem: Problem, code: str | None) -> int:
    known = problem.vehicle_type_index
    if code is None and len(known) == 1:
        return 0
    if code in known:
        return known[code]
    cause = "is required" if code is None else f"unknown vehicle type {code!r}"
    listed = ", ".join(known) or "no vehicle type"
    raise DocumentError([Fault("vehicle_type", f"{cause}; the scenario has {listed}")])


def _trace_curve(fleet: Fleet, options: Options, control: Control) -> CostCurve:
    curve = CostCurve(fleet)

    def plan(stage: str, scenario: Scenario, share: float, start: Sequence[Trip]) -> list[Trip]:
        if curve.sizes:
            best = curve.point(curve.best_size())
            control.report(stage, cost=best.costs.total, shortfall=best.shortfall)
        else:
            control.report(stage)
        seconds = max(_SHORTEST_TIME_LIMIT, control.remaining * share)
        limited = options.model_copy(update={"time_limit": seconds})
        return solve(scenario, limited, start=start, stop_requested=control.stop_requested).trips

    # Paying for each vehicle used, the solver picks a size itself: a first guess at the best.
    price = fleet.vehicle_type.fleet_cost_per_day
    paid = fleet.scenario(fleet.ample_size, fleet_cost_per_day=price)
    trips = plan("any fleet", paid, _FIRST_PLANS_SHARE, ())
    curve.add(trips)
    # Every plan is kept, so memory can end the work as time does.
    with suppress(MemoryError):
        # With free vehicles it shows the size beyond which more only stand idle.
        if price and not control.should_stop():
            free = fleet.scenario(fleet.ample_size)
            curve.add(plan("any fleet", free, _FIRST_PLANS_SHARE, trips))

        for runs_left in range(_MAX_SIZES_PLANNED, 0, -1):
            untried = curve.untried()
            if not untried or control.should_stop():
                break
            size, share = untried[0], 1 / min(runs_left, len(untried))
            trips = plan(f"fleet of {size}", fleet.scenario(size), share, curve.start_for(size))
            curve.add(trips, size)

    if not control.stop_requested():
        # From here to the present size, a vehicle only adds its price, which takes no planning.
        first = curve.first_idle_size
        idle = range(first, max(first, fleet.current_size or 0) + 1)
        curve.sizes.update(idle[:_MAX_SIZES_PLANNED], idle[-1:])
    return curve
