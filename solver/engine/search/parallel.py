"""How the chains of one search work together, one on each core."""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from solver.engine.arrays import Ints
from solver.engine.control import Control
from solver.engine.documents.trip import Trip
from solver.engine.problem import Problem
from solver.engine.search.chain import Chain, Rank, rank
from solver.engine.search.convert import to_tables
from solver.engine.search.cooling import Phase
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.records import columns
from solver.engine.search.references import reference
from solver.engine.search.solution import Shape, Solution, available_vehicles, supply_limits


class Chains:
    """The chains of one search.

    On a small network each improves a plan of its own, and now and then all go on from the best of
    these. A large one is divided: a chain changes only its own stations' stops on its own routes,
    with its share of the idle trucks and the supply, so the changes never collide.
    """

    def __init__(
        self,
        problem: Problem,
        data: ProblemData,
        shape: Shape,
        trips: Sequence[Trip],
        threads: int,
        seed: int,
    ) -> None:
        parameters = data.parameters
        reloads = any(each.max_trips > 1 for each in problem.vehicle_types)
        size = (
            parameters.stations_per_part_with_reloads if reloads else parameters.stations_per_part
        )
        parts = min(threads, len(problem.stations) // size)
        self.divides = parts > 1 and _has_routes_for(problem, data, parts)
        self._data, self._rng = data, np.random.default_rng(seed)
        self._available, self._limits = available_vehicles(problem, data), supply_limits(problem)
        self.members = [
            Chain(problem, data, shape, rng)
            for rng in self._rng.spawn(parts if self.divides else threads)
        ]
        # Between iterations the copy for undoing one is free, and another table would be large.
        spare = self.members[0].solution.saved
        to_tables(problem, data, trips, spare)
        self._shared = reference(spare)
        self._withheld = [np.zeros_like(self._limits) for _ in self.members]
        self._steps = 0
        self.members[0].adopt(self._shared)

    @property
    def leader(self) -> Chain:
        return min(self.members, key=lambda chain: rank(chain.best.score))

    @property
    def best(self) -> Rank:
        return rank(self.leader.best.score)

    @property
    def may_overload(self) -> bool:
        """Whether plans on the way may have more in a metered compartment than it holds.

        With a tank short, no price would end that. Nor would all parts of a divided plan often be
        free of it at once.
        """
        has_meters = columns(self._data.vehicles)["is_metered"].any()
        return bool(has_meters and self.best.deficit == 0 and not self.divides)

    @property
    def iterations(self) -> int:
        return sum(chain.iterations for chain in self.members)

    def lead_from_best(self) -> Chain:
        """Have the chain that keeps the best plan go on from it, undivided, and return it."""
        leader = self.leader
        self._undivide()
        leader.adopt(leader.best_reference)
        return leader

    def return_to_best(self) -> None:
        """Have all go on from the best plan."""
        leader = self.leader
        self._undivide()
        # A plan that is divided is shared out from the first chain.
        for chain in self.members[: 1 if self.divides else None]:
            chain.adopt(leader.best_reference)

    def step(self, pool: Executor, phase: Phase, control: Control, iterations: int) -> None:
        """Anneal for so many iterations in each chain, or until the control says stop."""
        if self.divides:
            self.join()
            self._divide()

        def anneal(chain: Chain) -> None:
            chain.enter(phase)
            chain.anneal(control, iterations)

        list(pool.map(anneal, self.members))
        self._steps += 1
        is_due = self._steps % self._data.parameters.steps_per_comparison == 0
        if not self.divides and phase.compares_chains and is_due:
            ahead = min(self.members, key=Chain.current_rank)
            for chain in self.members:
                chain.adopt(ahead.plan_reference)

    def join(self) -> None:
        """Put a divided plan together again, as the first chain's solution."""
        if self.divides and not self.members[0].solution.owns_route.all():
            for chain in self.members:
                chain.copy_own_routes(self._shared)
            self._undivide()
            self.members[0].adopt(self._shared)

    def _undivide(self) -> None:
        for chain, withheld in zip(self.members, self._withheld, strict=True):
            solution = chain.solution
            solution.owns_station[:] = solution.owns_route[:] = True
            columns(solution.usage)["available"] = self._available
            solution.supply_left[:] += withheld
            withheld[:] = 0

    def _divide(self) -> None:
        """Share out the first chain's plan."""
        whole, parts = self.members[0], len(self.members)
        station_owners, route_owners = self._draw_owners(whole.solution)
        working = columns(whole.solution.usage)["working"].copy()
        idle, turns = self._available - working, self._rng.integers(parts, size=working.shape)
        left = np.nan_to_num(whole.solution.supply_left, posinf=0)
        # A small rest is of use only undivided, so each goes to one part.
        supply_owners = self._rng.integers(parts, size=(*left.shape[:2], 1))
        for part, chain in enumerate(self.members):
            solution = chain.solution
            solution.owns_station[:] = station_owners == part
            solution.owns_route[:] = route_owners == part
            columns(solution.usage)["available"] = (
                working + (idle + (turns + part) % parts) // parts
            )
            self._withheld[part][:] = left * (supply_owners != part)
            solution.supply_left[:] -= self._withheld[part]
        for chain in reversed(self.members):
            chain.adopt(whole.plan_reference)

    def _draw_owners(self, solution: Solution) -> tuple[Ints, Ints]:
        """A part for each station and each route, by strips of a random direction."""
        data, rng, parts = self._data, self._rng, len(self.members)
        stations = len(data.stations)
        pole, opposite = rng.choice(stations, 2, replace=False)
        position = data.km[pole, :stations] - data.km[opposite, :stations]
        station_owners = np.empty(stations, int)
        station_owners[np.argsort(position, kind="stable")] = (
            np.arange(stations) * parts // stations
        )

        visits = columns(solution.plan.stops)[: data.first_route_stop]
        visits = visits[["place", "route"]][rng.permutation(np.flatnonzero(visits["is_used"]))]
        route_owners = np.arange(len(solution.owns_route)) % parts
        route_owners[visits["route"]] = station_owners[visits["place"]]
        # A station that only one part visits goes with its routes.
        visitors = np.zeros((stations, parts), bool)
        visitors[visits["place"], route_owners[visits["route"]]] = True
        has_one = visitors.sum(axis=1) == 1
        station_owners[has_one] = visitors[has_one].argmax(axis=1)
        if data.is_continuous:  # two parts could not both count on its levels
            station_owners[visitors.sum(axis=1) > 1] = parts
        return station_owners, route_owners


def _has_routes_for(problem: Problem, data: ProblemData, parts: int) -> bool:
    """Whether the fleet is so large that each part gets several routes a day."""
    trucks = available_vehicles(problem, data).sum(axis=0).mean()
    return bool(trucks >= data.parameters.routes_per_part * parts)
