"""Divide a plan's stations, routes and spare trucks among chains, and join what they made of it.

A chain changes only its own stations' stops on its own routes, so the changes never collide.
"""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from solver.engine.arrays import Ints
from solver.engine.search.facts import Facts
from solver.engine.search.records import columns
from solver.engine.search.state import Plan, State


def divide(
    facts: Facts, plan: Plan, states: Sequence[State], available: Ints, dice: Generator
) -> None:
    """Into strips of a random direction. The states must hold the plan, or adopt it afterwards."""
    stations, parts = len(facts.sites), len(states)
    pole, opposite = dice.choice(stations, 2, replace=False)
    position = facts.km[pole, :stations] - facts.km[opposite, :stations]
    station_owners = np.empty(stations, int)
    station_owners[np.argsort(position, kind="stable")] = np.arange(stations) * parts // stations

    routes = columns(plan.routes)
    busy = np.flatnonzero(routes["trips"])
    route_owners = np.arange(len(routes)) % parts
    trips = dice.integers(routes["trips"][busy])
    route_owners[busy] = station_owners[columns(plan.stops)["station"][busy, trips, 0]]

    working = np.zeros_like(available)
    np.add.at(working, (routes["kind"][busy], routes["day"][busy]), 1)
    spare = available - working
    turns = dice.integers(parts, size=spare.shape)
    for part, state in enumerate(states):
        state.owns_station[:] = station_owners == part
        state.owns_route[:] = route_owners == part
        columns(state.crews)["available"] = working + (spare + (turns + part) % parts) // parts


def join(states: Sequence[State], plan: Plan) -> None:
    """Write each state's own routes into the plan."""
    for state in states:
        is_busy = (columns(state.plan.routes)["trips"] > 0) | (columns(plan.routes)["trips"] > 0)
        slots = np.flatnonzero(state.owns_route & is_busy)
        for table in Plan._fields:
            columns(getattr(plan, table))[slots] = columns(getattr(state.plan, table))[slots]


def give_all(state: State, available: Ints) -> None:
    state.owns_station[:] = state.owns_route[:] = True
    columns(state.crews)["available"] = available
