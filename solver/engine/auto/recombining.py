"""Improve a plan by solving one region of it at a time to optimality, over all of its days."""

import math

import numpy as np

from solver.engine.auto.record import Record
from solver.engine.bounds.loading import to_trips
from solver.engine.bounds.relaxation import relax
from solver.engine.bounds.roads import direct_roads
from solver.engine.bounds.tree import Tree
from solver.engine.control import Control
from solver.engine.documents.trip import Trip
from solver.engine.evaluation.evaluate import essence

_FIRST_DROPS = 48
_STEPS_PER_REGION = 10
_GROWTH = 1.25


class Recombiner:
    """Regions take turns around stations that none has covered, and grow when a round is vain."""

    def __init__(self, record: Record, seed: int) -> None:
        self._record = record
        self._problem = record.problem
        self._dice = np.random.default_rng(seed)
        self._fixed = {essence(trip) for trip in self._problem.scenario.fixed_trips}
        self._drops = float(_FIRST_DROPS)
        self._is_stale = np.ones(len(self._problem.stations), bool)

    def run(self, control: Control, regions: float = math.inf) -> None:
        """It needs a plan without shortfall, and ends early once the region is the whole plan."""
        self._record.stage = "recombination"
        while (
            regions > 0 and math.isfinite(self._record.cost_to_beat) and not control.should_stop()
        ):
            if not self._is_stale.any():
                self._drops *= _GROWTH
                self._is_stale[:] = True
            if not self._improve_around(self._dice.choice(np.flatnonzero(self._is_stale)), control):
                return
            regions -= 1

    def _improve_around(self, centre: int, control: Control) -> bool:
        """Whether there is any use in trying again."""
        problem, best = self._problem, self._record.best
        free = [trip for trip in best.trips if not self._fixed or essence(trip) not in self._fixed]
        region = self._nearest(free, centre)
        freed = set(map(id, region))
        kept = [trip for trip in best.trips if id(trip) not in freed]
        relaxation = relax(problem, direct_roads(problem), kept, control)
        is_improved = False
        if relaxation is not None and relaxation.orders:
            tree = Tree(relaxation, best.costs.total)
            while not (
                tree.is_finished or tree.steps == _STEPS_PER_REGION or control.should_stop()
            ):
                tree.step(control, diving=tree.steps == 0)
            if tree.best is not None:
                trips = to_trips(relaxation, tree.best)
                is_improved = self._record.offer_if_valid(trips, "recombination")
        core = region[: len(region) // 3]
        self._is_stale[[centre, *(s for trip in core for s in self._stations(trip))]] = False
        return is_improved or len(region) < len(free)

    def _nearest(self, trips: list[Trip], centre: int) -> list[Trip]:
        """The trips that call nearest to the centre, as many as make up a region."""
        km = self._problem.km
        apart = np.minimum(km[centre], km[:, centre]) * self._dice.uniform(1, 1.5, len(km))
        distances = apart.tolist()
        ranked = sorted(trips, key=lambda trip: min(distances[s] for s in self._stations(trip)))
        drops = np.cumsum([sum(len(stop.drops) for stop in trip.stops) for trip in ranked])
        return ranked[: drops.searchsorted(self._drops) + 1]

    def _stations(self, trip: Trip) -> list[int]:
        return [self._problem.station_index[stop.station] for stop in trip.stops]
