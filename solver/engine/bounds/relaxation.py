"""A scenario with equal, full compartments, restated as needs to assign to trips."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats, Ints
from solver.engine.bounds.needs import (
    Need,
    compartments_due,
    compartments_fitting,
    holding_cost,
    levels_without_deliveries,
    list_needs,
    list_visits,
)
from solver.engine.bounds.rigs import (
    Rig,
    can_be_overloaded,
    compartment_size,
    gains_by_reloading,
    list_rigs,
)
from solver.engine.bounds.scope import has_bound, is_modelled
from solver.engine.bounds.shortest_paths import Roads, direct_roads
from solver.engine.bounds.sparse import SparseMatrix, starts_of, transposed
from solver.engine.control import Control
from solver.engine.documents.trip import Trip
from solver.engine.evaluation import evaluate
from solver.engine.evaluation.stock import deliveries_of
from solver.engine.problem import Problem

# Beyond these, the linear programme would not be solved in any useful time.
_MAX_NEEDS = 20_000
_MAX_STATION_NEEDS = 500
_MAX_VISITS = 500_000


class Visits(NamedTuple):
    """Every visit, sorted by slot. A slot is a day and a station: day * stations + station."""

    station: Ints
    day: Ints
    load: Ints
    holding: Floats
    slot_starts: Ints
    needs: SparseMatrix


@dataclass(frozen=True)
class Relaxation:
    """What is left to plan once some trips are kept. Its stations are those with a need.

    `places` gives their places in the problem. `constant_cost` is the routing cost of the kept
    trips, and the holding cost without any other. The last three arrays have a row for each day.
    """

    problem: Problem
    roads: Roads
    kept: Sequence[Trip]
    size: float
    rigs: list[Rig]
    places: Ints
    needs: list[Need]
    visits: Visits
    constant_cost: float
    visits_allowed: Ints
    kept_trips: Ints
    kept_vehicles: Ints

    @cached_property
    def is_exact(self) -> bool:
        """Whether it omits no rule, so that its solutions on the direct roads are valid plans."""
        if not is_modelled(self.problem):
            return False
        return bool(self.problem.loads_for.all()) and not any(
            can_be_overloaded(self.problem, rig, self.size)
            or gains_by_reloading(self.problem, rig.type_index)
            for rig in self.rigs
        )

    @cached_property
    def max_stops(self) -> int:
        return max(rig.max_stops for rig in self.rigs)

    def needs_of(self, visits: Iterable[int]) -> list[int]:
        return [need for visit in visits if visit >= 0 for need in self._needs_by_visit[visit]]

    def visits_with(self, need: int) -> Ints:
        starts, visits, _ = self._visits_by_need
        return visits[starts[need] : starts[need + 1]]

    @cached_property
    def _needs_by_visit(self) -> list[list[int]]:
        starts, needs = self.visits.needs.starts.tolist(), self.visits.needs.keys.tolist()
        return [needs[first:end] for first, end in pairwise(starts)]

    @cached_property
    def _visits_by_need(self) -> SparseMatrix:
        return transposed(self.visits.needs, len(self.needs))


def relax(problem: Problem, control: Control) -> Relaxation | None:
    """Build the relaxation on the direct roads. For a bound, replace them with the shortest.

    It is None if a field voids the bound, compartments differ, a tank must fall short, it is too
    large or time is up.
    """
    if not has_bound(problem):
        return None
    fixed = problem.scenario.fixed_trips
    return relax_around(problem, fixed, sum(evaluate(problem, fixed).routing_costs), control)


def relax_around(
    problem: Problem, kept: Sequence[Trip], routing_cost: float, control: Control
) -> Relaxation | None:
    """Like `relax`, for what is left to deliver beside kept trips of this routing cost."""
    if not has_bound(problem) or (size := compartment_size(problem)) is None:
        return None
    levels = levels_without_deliveries(problem, deliveries_of(problem, kept))
    due = compartments_due(problem, levels, size)
    fitting = compartments_fitting(problem, levels, size)
    if (due > fitting).any() or due[:, -1].sum() > _MAX_NEEDS:
        return None
    places = np.unique(np.array(problem.tank_station, int)[due[:, -1] > 0])
    rigs = list(list_rigs(problem, size))
    allowed = _visits_allowed(problem, kept)[:, places]
    by_station = [list_needs(problem.tanks_of[place], due, fitting) for place in places]
    capacity = max((rig.capacity for rig in rigs), default=0)
    if (listed := _list_visits(by_station, allowed, capacity, control)) is None:
        return None
    kept_trips, kept_vehicles = np.zeros((2, problem.days, len(problem.vehicle_types)), int)
    for trip in kept:
        kept_trips[trip.day - 1, problem.type_index_of(trip)] += 1
    for day, code, _ in {(trip.day, trip.vehicle_type, trip.vehicle) for trip in kept}:
        kept_vehicles[day - 1, problem.vehicle_type_index[code]] += 1
    return Relaxation(
        problem=problem,
        roads=direct_roads(problem),
        kept=kept,
        size=size,
        rigs=rigs,
        places=places,
        needs=[need for needs in by_station for need in needs],
        visits=_to_arrays(problem, size, listed, len(places)),
        constant_cost=routing_cost + holding_cost(problem, levels),
        visits_allowed=allowed,
        kept_trips=kept_trips,
        kept_vehicles=kept_vehicles,
    )


def _visits_allowed(problem: Problem, kept: Sequence[Trip]) -> Ints:
    allowed = (problem.is_open * problem.max_visits).T
    for trip in kept:
        for stop in trip.stops:
            allowed[trip.day - 1, problem.station_index[stop.station]] -= 1
    return np.asarray(allowed)


class _Listed(NamedTuple):
    day: int
    station: int
    needs: list[int]


def _list_visits(
    by_station: list[list[Need]], allowed: Ints, capacity: int, control: Control
) -> list[_Listed] | None:
    listed: list[_Listed] = []
    first = 0
    for station, needs in enumerate(by_station):
        if len(needs) > _MAX_STATION_NEEDS or control.should_stop():
            return None
        visits = list_visits(needs, allowed[:, station].tolist(), capacity)
        listed += (_Listed(day, station, [first + i for i in served]) for day, served in visits)
        if not visits or len(listed) > _MAX_VISITS:
            return None
        first += len(needs)
    return sorted(listed)


def _to_arrays(problem: Problem, size: float, listed: list[_Listed], stations: int) -> Visits:
    day = np.array([visit.day for visit in listed], int)
    station = np.array([visit.station for visit in listed], int)
    load = np.array([len(visit.needs) for visit in listed], int)
    needs = np.array([need for visit in listed for need in visit.needs], int)
    return Visits(
        station=station,
        day=day,
        load=load,
        holding=problem.scenario.holding_cost * size * load * (problem.days - day),
        slot_starts=starts_of(day * stations + station, problem.days * stations),
        needs=SparseMatrix(np.concatenate(([0], np.cumsum(load))), needs, np.ones_like(needs)),
    )
