"""Distances and times that no trip can beat by calling at further stations on its way."""

from typing import NamedTuple

import numpy as np

from solver.engine.control import Control
from solver.engine.problem import Problem
from solver.engine.travel import Floats


class Roads(NamedTuple):
    km: Floats
    minutes: Floats | None


def direct_roads(problem: Problem) -> Roads:
    return Roads(problem.km, problem.minutes)


def shortest_roads(problem: Problem, control: Control) -> Roads | None:
    """The shortest and the quickest ways by any stations, or None if stopped before the end."""
    if problem.scenario.travel.km is None:  # straight lines are the shortest already
        return direct_roads(problem)
    km = problem.km.copy()
    minutes = None if problem.minutes is None else problem.minutes.copy()
    for station in range(len(problem.stations)):
        if control.should_stop():
            return None
        for matrix in (km, minutes):
            if matrix is not None:
                np.minimum(matrix, matrix[:, station, None] + matrix[station], out=matrix)
    return Roads(km, minutes)


def round_trips(problem: Problem, matrix: Floats, home: int) -> Floats:
    """For each station, the least that a trip which calls there adds up to in this matrix."""
    stations = len(problem.stations)
    return _from_depot(matrix, home, stations) + _from_depot(matrix.T, home, stations)


def _from_depot(matrix: Floats, home: int, stations: int) -> Floats:
    """Dijkstra's algorithm."""
    least, is_settled = matrix[home, :stations].copy(), np.zeros(stations, bool)
    for _ in range(stations):
        nearest = np.where(is_settled, np.inf, least).argmin()
        is_settled[nearest] = True
        np.minimum(least, least[nearest] + matrix[nearest, :stations], out=least)
    return least
