"""The fleet's side of the linear programme: counts of trips and vehicles, and what ties them."""

from itertools import product
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats, Ints
from solver.engine.bounds.relaxation import Relaxation


class Limits(NamedTuple):
    """The range of each counter."""

    least: Floats
    most: Floats

    def split(self, counter: int, value: float) -> tuple["Limits", "Limits"]:
        """The two ranges that leave out a fractional value, and no whole one."""
        most, least = self.most.copy(), self.least.copy()
        most[counter], least[counter] = np.floor(value), np.ceil(value)
        return Limits(self.least, most), Limits(least, self.most)


class Link(NamedTuple):
    """The counters times their factors add up to at most `limit`."""

    factors: dict[int, int]
    limit: float


class Counters:
    """By day and vehicle type, new trips and working vehicles; each type's fleet; all new trips."""

    def __init__(self, relaxation: Relaxation) -> None:
        problem = relaxation.problem
        kinds, shape = problem.vehicle_types, relaxation.kept_trips.shape
        self.trips: Ints = np.arange(relaxation.kept_trips.size).reshape(shape)
        vehicles = self.trips + self.trips.size
        fleets = np.arange(len(kinds)) + 2 * self.trips.size
        self.total = total = int(fleets[-1]) + 1

        self.cost = np.zeros(total + 1)
        self.cost[vehicles] = [kind.cost_per_shift for kind in kinds]
        self.cost[fleets] = [kind.fleet_cost_per_day * problem.days for kind in kinds]
        plenty = len(relaxation.orders) + len(relaxation.kept)
        self.limits = Limits(np.zeros(total + 1), np.full(total + 1, float(plenty)))
        self.limits.least[vehicles] = relaxation.kept_vehicles

        summed = {**dict.fromkeys(self.trips.ravel().tolist(), 1), total: -1}
        self.links = [Link(summed, 0), Link({i: -factor for i, factor in summed.items()}, 0)]
        for day, kind in product(range(problem.days), range(len(kinds))):
            trips, working = int(self.trips[day, kind]), int(vehicles[day, kind])
            if (available := problem.available_vehicles(kind, day)) is not None:
                self.limits.most[working] = min(plenty, len(available))
            shifts = {trips: 1, working: -kinds[kind].max_trips}
            self.links.append(Link(shifts, -int(relaxation.kept_trips[day, kind])))
            self.links.append(Link({working: 1, int(fleets[kind]): -1}, 0))

        reloading = vehicles[:, [kind.max_trips > 1 for kind in kinds]].ravel()
        self.paid = [int(i) for i in (*fleets, *reloading) if self.cost[i] > 0]
