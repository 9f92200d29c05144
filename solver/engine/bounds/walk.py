"""Find a rig's trips of one day that have a low reduced cost.

A depth-first walk adds one visit at a time, and turns back where no completion promises a gain.
"""

from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats, Ints
from solver.engine.bounds.completions import Completions, least_cost
from solver.engine.bounds.network import NO_VISIT, Network, Prices, driving_cost
from solver.engine.jit import compiled, entry_point, inlined


class Goal(NamedTuple):
    """For each first station, find the best trip below `limit` within so many steps."""

    limit: float
    most_steps: int
    may_repeat: bool


class Found(NamedTuple):
    """By first station: the best trip found, and a reduced cost that none of its trips is below."""

    visits: Ints
    reduced_cost: Floats
    floor: Floats


class _Stack(NamedTuple):
    """Visits that are yet to be tried, each with the state of the trip once it is made."""

    visit: Ints
    depth: Ints
    left: Ints
    cost: Floats
    clock: Floats
    promise: Floats


@entry_point
def find_trips(
    network: Network,
    prices: Prices,
    completions: Completions,
    goal: Goal,
    firsts: Ints,
    found: Found,
) -> None:
    size = (network.visit_starts[-1] - network.visit_starts[0] + 1) * network.most_stops
    whole, real = np.empty((3, size), np.int64), np.empty((3, size))
    stack = _Stack(whole[0], whole[1], whole[2], real[0], real[1], real[2])
    path = np.full(network.most_stops, NO_VISIT)
    weights = prices.charged.offset.copy()
    for first in firsts:
        _walk(network, prices, completions, goal, first, found, stack, path, weights)


@compiled
def _walk(
    network: Network,
    prices: Prices,
    completions: Completions,
    goal: Goal,
    first: int,
    found: Found,
    stack: _Stack,
    path: Ints,
    weights: Ints,
) -> None:
    depot, limit = len(network.km) - 1, goal.limit
    start = _State(depot, 0, network.capacity, prices.trip, network.departure)
    top = _push_visits(network, prices, completions, start, first, limit, stack, 0)
    length = steps = 0
    while top > 0 and steps < goal.most_steps:
        top -= 1
        if stack.promise[top] >= limit:
            continue
        length = _shorten(prices, path, weights, length, stack.depth[top])
        visit = path[length] = stack.visit[top]
        length += 1
        penalty = _weigh(prices, visit, weights)
        if stack.promise[top] + penalty >= limit:
            continue
        steps += 1
        station = network.visit_station[visit]
        state = _State(
            station, length, stack.left[top], stack.cost[top] + penalty, stack.clock[top]
        )
        total = state.cost + driving_cost(network, station, depot)
        if total < limit and _arrival(network, state, depot) <= network.return_by:
            found.reduced_cost[first] = limit = total
            for i in range(length):
                found.visits[first, i] = path[i]
            for i in range(length, network.most_stops):
                found.visits[first, i] = NO_VISIT
        top = _branch(network, prices, completions, goal, state, path, limit, stack, top)
    _shorten(prices, path, weights, length, 0)
    for untried in range(top):
        limit = min(limit, stack.promise[untried])
    found.floor[first] = limit


class _State(NamedTuple):
    station: int
    stops: int
    left: int
    cost: float
    clock: float


@inlined
def _branch(
    network: Network,
    prices: Prices,
    completions: Completions,
    goal: Goal,
    state: _State,
    path: Ints,
    limit: float,
    stack: _Stack,
    top: int,
) -> int:
    """Push every promising next visit, the most promising last."""
    if state.left == 0 or state.stops == network.most_stops:
        return top
    bottom = top
    for station in network.stations:
        cost = state.cost + driving_cost(network, state.station, station)
        if cost + least_cost(completions.arriving, state.left, station, state.station) >= limit:
            continue
        is_new = True
        for i in range(max(0, state.stops - 2) if goal.may_repeat else 0, state.stops):
            is_new &= network.visit_station[path[i]] != station
        if is_new:
            top = _push_visits(network, prices, completions, state, station, limit, stack, top)
    best = top - 1
    for i in range(bottom, top):
        if stack.promise[i] < stack.promise[best]:
            best = i
    if top > bottom:
        _swap(stack, best, top - 1)
    return top


@inlined
def _push_visits(
    network: Network,
    prices: Prices,
    completions: Completions,
    state: _State,
    station: int,
    limit: float,
    stack: _Stack,
    top: int,
) -> int:
    unloading = max(_arrival(network, state, station), network.opens[station])
    if unloading > network.closes[station]:
        return top
    arrived = state.cost + driving_cost(network, state.station, station)
    for visit in range(network.visit_starts[station], network.visit_starts[station + 1]):
        left, cost = state.left - network.visit_load[visit], arrived + prices.visit[visit]
        if left < 0:
            continue
        promise = cost + least_cost(completions.leaving, left, station, state.station)
        if promise < limit:
            stack.visit[top], stack.depth[top], stack.left[top] = visit, state.stops, left
            stack.cost[top], stack.promise[top] = cost, promise
            stack.clock[top] = unloading + network.service[station]
            top += 1
    return top


@inlined
def _arrival(network: Network, state: _State, destination: int) -> float:
    minutes: float = network.minutes[state.station, destination]
    return state.clock + minutes * network.minutes_factor


@inlined
def _weigh(prices: Prices, visit: int, weights: Ints) -> float:
    """Add a visit's weights to the trip's, and return the penalty that this brings."""
    table, penalty = prices.charged.weights, 0.0
    for entry in range(table.starts[visit], table.starts[visit + 1]):
        cut = table.keys[entry]
        before = weights[cut] // prices.charged.divisor[cut]
        weights[cut] += table.values[entry]
        penalty += prices.penalty[cut] * (weights[cut] // prices.charged.divisor[cut] - before)
    return penalty


@inlined
def _shorten(prices: Prices, path: Ints, weights: Ints, length: int, new_length: int) -> int:
    table = prices.charged.weights
    for i in range(new_length, length):
        for entry in range(table.starts[path[i]], table.starts[path[i] + 1]):
            weights[table.keys[entry]] -= table.values[entry]
    return new_length


@inlined
def _swap(stack: _Stack, a: int, b: int) -> None:
    for whole in (stack.visit, stack.depth, stack.left):
        whole[a], whole[b] = whole[b], whole[a]
    for real in (stack.cost, stack.clock, stack.promise):
        real[a], real[b] = real[b], real[a]
