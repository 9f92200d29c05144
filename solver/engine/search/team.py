"""The chains of one search, and how they work together."""

from collections.abc import Sequence
from concurrent.futures import Executor

import numpy as np

from solver.engine.control import Control
from solver.engine.documents.trip import Trip
from solver.engine.problem import Problem
from solver.engine.search.chain import Chain, Rank, rank
from solver.engine.search.cooling import Season
from solver.engine.search.dividing import divide, give_all, join
from solver.engine.search.facts import Facts
from solver.engine.search.state import Plan, available_vehicles, shape_of
from solver.engine.search.transcribing import to_tables

# A truck that reloads crosses the borders between parts, which holds a part back. Dividing then
# pays only on a larger network.
_STATIONS_PER_PART, _STATIONS_PER_PART_WITH_RELOADS = 60, 200
_STEPS_PER_COMPARISON = 4


class Team:
    """On a large network each chain improves a part of one plan. On a small one each improves a
    plan of its own, and now and then all go on from the best of these."""

    def __init__(
        self, problem: Problem, facts: Facts, trips: Sequence[Trip], threads: int, seed: int
    ) -> None:
        reloads = any(kind.max_trips > 1 for kind in problem.vehicle_types)
        part_size = _STATIONS_PER_PART_WITH_RELOADS if reloads else _STATIONS_PER_PART
        parts = min(threads, len(problem.stations) // part_size)
        self.divides = parts > 1
        self._facts, self._available = facts, available_vehicles(problem)
        self._dice = np.random.default_rng(seed)
        shape = shape_of(problem, facts, len(trips))
        self.chains = [
            Chain(problem, facts, shape, dice)
            for dice in self._dice.spawn(parts if self.divides else threads)
        ]
        self._shared = to_tables(problem, shape, trips)
        self._steps = 0
        self.chains[0].adopt(self._shared)

    @property
    def leader(self) -> Chain:
        return min(self.chains, key=lambda chain: rank(chain.best.score))

    @property
    def best(self) -> Rank:
        return rank(self.leader.best.score)

    @property
    def iterations(self) -> int:
        return sum(chain.iterations for chain in self.chains)

    def return_to_best(self) -> Chain:
        """Have all go on from the best plan, whole, and return the chain that keeps it."""
        leader = self.leader
        for chain in self.chains:
            give_all(chain.state, self._available)
        self._adopt(leader.best.plan)
        return leader

    def step(self, pool: Executor, season: Season, control: Control, iterations: int) -> None:
        """Anneal for so many iterations in each chain, or until the control says stop."""
        states = [chain.state for chain in self.chains]
        if self.divides:
            join(states[:1] if states[0].owns_route.all() else states, self._shared)
            divide(self._facts, self._shared, states, self._available, self._dice)

        def anneal(chain: Chain) -> None:
            if self.divides:
                chain.adopt(self._shared)
            chain.enter(season)
            chain.anneal(control, iterations)

        list(pool.map(anneal, self.chains))
        self._steps += 1
        if not self.divides and season.compares_chains and self._steps % _STEPS_PER_COMPARISON == 0:
            self._adopt(min(states, key=lambda state: rank(state.score)).plan)

    def finish_cycle(self) -> None:
        if self.divides:
            join([chain.state for chain in self.chains], self._shared)
            self.chains[0].adopt(self._shared)

    def _adopt(self, plan: Plan) -> None:
        for chain in self.chains:
            chain.adopt(plan)
