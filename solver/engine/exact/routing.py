"""One rig's trips of one day, as a flow through the stations in which the load only falls.

A node is a station and what is left on arriving there. As every stop takes a compartment, the
flow has no cycle, and each unit of it is a trip.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pulp
from pulp import LpVariable as Variable

from solver.engine.bounds.rigs import Rig
from solver.engine.problem import Problem


class Left(NamedTuple):
    """The compartments on board, and the stops that they may yet be shared among."""

    compartments: int
    stops: int

    def after(self, dropped: int) -> "Left":
        compartments = self.compartments - dropped
        return Left(compartments, min(compartments, self.stops - 1))


class Call(NamedTuple):
    station: int
    compartments: int


class _Leg(NamedTuple):
    origin: int
    destination: int
    left: Left


_EMPTY = Left(0, 0)


def count_legs(rig: Rig, stations: int) -> int:
    return stations**2 * len(_on_the_way(rig))


def _at_the_start(rig: Rig) -> list[Left]:
    return [Left(load, min(load, rig.most_stops)) for load in range(1, rig.capacity + 1)]


def _drops(left: Left) -> range:
    """The last stop takes all that is left."""
    return range(left.compartments if left.stops == 1 else 1, left.compartments + 1)


def _on_the_way(rig: Rig) -> list[Left]:
    found: set[Left] = set()
    newest = set(_at_the_start(rig))
    while newest := {left.after(n) for left in newest for n in _drops(left)} - found - {_EMPTY}:
        found |= newest
    return sorted(found)


class Routing:
    def __init__(
        self,
        problem: Problem,
        model: pulp.LpProblem,
        binary: Callable[[], Variable],
        rig: Rig,
        day: int,
        takes: Mapping[int, int],
    ) -> None:
        """`takes` is the most compartments for each station that the rig can serve that day."""
        self.rig, self.day = rig, day
        self._problem, self._model, self._home = problem, model, problem.home[rig.kind]
        self._stations = list(takes)
        self._legs = {leg: binary() for leg in self._list_legs()}
        self.calls: dict[Call, list[Variable]] = defaultdict(list)
        self._add_flow(binary, takes)

    @property
    def roads(self) -> dict[tuple[int, int], pulp.LpAffineExpression]:
        """Whether a trip drives from one place to another, with whatever load."""
        roads: dict[tuple[int, int], pulp.LpAffineExpression] = defaultdict(pulp.LpAffineExpression)
        for leg, used in self._legs.items():
            roads[leg.origin, leg.destination].addterm(used, 1)
        return roads

    @property
    def trips(self) -> pulp.LpAffineExpression:
        return pulp.lpSum(used for leg, used in self._legs.items() if leg.origin == self._home)

    @property
    def cost(self) -> pulp.LpAffineExpression:
        km, rate = self._problem.km, self.rig.cost_per_km
        return pulp.LpAffineExpression(
            (used, rate * float(km[leg.origin, leg.destination]))
            for leg, used in self._legs.items()
        )

    def solved_trips(self) -> Iterator[list[Call]]:
        driven = [leg for leg, used in self._legs.items() if used.value() > 0.5]
        onward = {leg.origin: leg for leg in driven}
        for leg in (leg for leg in driven if leg.origin == self._home):
            calls = []
            while leg.destination != self._home:
                arrived, leg = leg, onward[leg.destination]
                calls.append(Call(leg.origin, arrived.left.compartments - leg.left.compartments))
            yield calls

    def values_for(self, trips: Sequence[Sequence[Call]]) -> dict[Variable, float]:
        """The values of the legs' variables in a solution that drives these trips."""
        driven = set()
        for calls in trips:
            load = sum(call.compartments for call in calls)
            left, origin = Left(load, min(load, self.rig.most_stops)), self._home
            for station, compartments in calls:
                driven.add(_Leg(origin, station, left))
                left, origin = left.after(compartments), station
            driven.add(_Leg(origin, self._home, left))
        return {used: float(leg in driven) for leg, used in self._legs.items()}

    def _list_legs(self) -> Iterator[_Leg]:
        has_road, home = np.isfinite(self._problem.km), self._home
        at_the_start, on_the_way = _at_the_start(self.rig), _on_the_way(self.rig)
        for station in self._stations:
            if has_road[home, station]:
                yield from (_Leg(home, station, left) for left in at_the_start)
            for other in self._stations:
                if other != station and has_road[station, other]:
                    yield from (_Leg(station, other, left) for left in on_the_way)
            if has_road[station, home]:
                yield _Leg(station, home, _EMPTY)

    def _add_flow(self, binary: Callable[[], Variable], takes: Mapping[int, int]) -> None:
        """What arrives at a station makes a drop there, and what is left of it drives on."""
        arriving: dict[tuple[int, Left], dict[Variable, int]] = defaultdict(dict)
        leaving: dict[tuple[int, Left], dict[Variable, int]] = defaultdict(dict)
        for leg, used in self._legs.items():
            if leg.destination != self._home:
                arriving[leg.destination, leg.left][used] = 1
            if leg.origin != self._home:
                leaving[leg.origin, leg.left][used] = 1
        for (station, left), terms in arriving.items():
            for dropped in (n for n in _drops(left) if n <= takes[station]):
                drop = binary()
                terms[drop] = leaving[station, left.after(dropped)][drop] = -1
                self.calls[Call(station, dropped)].append(drop)
        for terms in (*arriving.values(), *leaving.values()):
            self._model += pulp.LpAffineExpression(terms) == 0
