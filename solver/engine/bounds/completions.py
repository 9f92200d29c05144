"""The least reduced cost of the rest of a trip, if neither cuts nor clocks counted.

A station may be repeated, though not right after the next one. So it never overstates the cost.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats, Ints
from solver.engine.bounds.network import Network, Prices, driving_cost
from solver.engine.jit import compiled, entry_point, inlined

_BEST, _SECOND = 0, 1


class Ways(NamedTuple):
    """By rank, compartments left and station: the two cheapest ways on by different stations."""

    cost: Floats
    following: Ints


class Completions(NamedTuple):
    """From before a station's visit, and from after it."""

    arriving: Ways
    leaving: Ways


@entry_point
def look_ahead(network: Network, prices: Prices) -> Completions:
    shape = 2, network.capacity + 1, len(network.km) - 1
    arriving = Ways(np.full(shape, np.inf), np.full(shape, -1))
    leaving = Ways(np.full(shape, np.inf), np.full(shape, -1))
    for left in range(network.capacity):
        for station in network.stations:
            _leave(network, arriving, leaving, left, station)
        for station in network.stations:
            _arrive(network, prices, arriving, leaving, left + 1, station)
    return Completions(arriving, leaving)


@inlined
def least_cost(ways: Ways, left: int, station: int, previous: int) -> float:
    """Of the ways that do not go straight back to the previous station."""
    rank = _SECOND if ways.following[_BEST, left, station] == previous else _BEST
    cost: float = ways.cost[rank, left, station]
    return cost


@compiled
def _leave(network: Network, arriving: Ways, leaving: Ways, left: int, station: int) -> None:
    _offer(leaving, left, station, driving_cost(network, station, len(network.km) - 1), -1)
    if left == 0:
        return
    to_beat = np.inf
    for following in network.stations:
        driving = driving_cost(network, station, following)
        if driving + arriving.cost[_BEST, left, following] < to_beat and following != station:
            cost = driving + least_cost(arriving, left, following, station)
            _offer(leaving, left, station, cost, following)
            to_beat = leaving.cost[_SECOND, left, station]


@compiled
def _arrive(
    network: Network, prices: Prices, arriving: Ways, leaving: Ways, left: int, station: int
) -> None:
    for visit in range(network.visit_starts[station], network.visit_starts[station + 1]):
        rest = left - network.visit_load[visit]
        if rest >= 0:
            for rank in (_BEST, _SECOND):
                cost = prices.visit[visit] + leaving.cost[rank, rest, station]
                _offer(arriving, left, station, cost, leaving.following[rank, rest, station])


@inlined
def _offer(ways: Ways, left: int, station: int, cost: float, following: int) -> None:
    is_other = following != ways.following[_BEST, left, station]
    if cost < ways.cost[_BEST, left, station]:
        if is_other:
            ways.cost[_SECOND, left, station] = ways.cost[_BEST, left, station]
            ways.following[_SECOND, left, station] = ways.following[_BEST, left, station]
        ways.cost[_BEST, left, station], ways.following[_BEST, left, station] = cost, following
    elif is_other and cost < ways.cost[_SECOND, left, station]:
        ways.cost[_SECOND, left, station], ways.following[_SECOND, left, station] = cost, following
