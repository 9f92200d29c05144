"""The plans found so far, and what they say about each size of fleet."""

from collections.abc import Sequence
from itertools import pairwise

from solver.engine.documents.fleet_sizing import FleetSize
from solver.engine.documents.trip import Trip
from solver.engine.evaluation import Evaluation, evaluate
from solver.engine.fleet_sizing.roster import Roster
from solver.engine.problem import Problem


class Curve:
    """Every plan counts for every fleet that can drive it, so more vehicles never do worse."""

    def __init__(self, roster: Roster) -> None:
        self.roster = roster
        self.sizes: set[int] = set()
        self._problem = Problem(roster.scenario(roster.ample_size))
        self._plans: list[tuple[int, Evaluation]] = []

    def add(self, trips: Sequence[Trip], size: int | None = None) -> None:
        """Record a plan that was made for a size, or for any."""
        needed = self.roster.size_for(trips)
        self._plans.append((needed, evaluate(self._problem, trips)))
        self.sizes.add(needed if size is None else size)
        if self._rank(needed) < self._rank(self.best_size()):
            self.sizes.add(needed)

    @property
    def first_idle_size(self) -> int:
        """One vehicle more than any plan has found work for."""
        return max(needed for needed, _ in self._plans) + 1

    def point(self, size: int) -> FleetSize:
        plan = self._best_plan(size)
        owning = self.roster.vehicle_type.fleet_cost_per_day * self._problem.days * size
        costs = {"fleet": plan.costs.fleet + owning, "total": plan.costs.total + owning}
        return FleetSize(
            size=size,
            vehicles_used=plan.fleet_sizes[self.roster.kind],
            costs=plan.costs.model_copy(update={name: round(c, 6) for name, c in costs.items()}),
            shortfall=plan.shortfall,
            unmet=plan.unmet,
        )

    def best_size(self) -> int:
        return min(self.sizes, key=self._rank)

    def start_for(self, size: int) -> list[Trip]:
        """The plan of the nearest size, as far as this one can drive it."""
        nearest = min(self.sizes, key=lambda other: (abs(other - size), self._rank(other)))
        return self.roster.fitted(self._best_plan(nearest).trips, size)

    def untried(self) -> list[int]:
        """The sizes left to plan, the most telling first.

        The present size comes first. The best is then found by halving the gaps on either side
        of it, and the rest follow from the nearest outwards.
        """
        best, smallest = self.best_size(), self.roster.smallest_size
        gaps = [gap for gap in pairwise(sorted({smallest - 1, *self.sizes})) if best in gap]
        middles = [(a + b) // 2 for a, b in sorted(gaps, key=lambda gap: gap[0] - gap[1])]
        wanted = set(range(smallest, self.first_idle_size + 1))
        left = sorted(wanted - self.sizes, key=lambda size: (abs(size - best), size))
        first = [size for size in (self.roster.current_size, *middles) if size in left]
        return [size for size in dict.fromkeys([*first, *left]) if size is not None]

    def _best_plan(self, size: int) -> Evaluation:
        drivable = (plan for needed, plan in self._plans if needed <= size)
        return min(drivable, key=lambda plan: plan.rank)

    def _rank(self, size: int) -> tuple[float, float, float, int]:
        point = self.point(size)
        return point.unmet, point.shortfall, point.costs.total, size
