"""How large the search's tables are made, and how many chains of them fit in memory."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from solver.engine import memory
from solver.engine.documents.trip import Trip
from solver.engine.problem import Problem
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.records import SLACK, columns, new_table
from solver.engine.search.solution import Compartment, Drop, Plan, Route, Shape, Stop, shape_of
from solver.engine.search.solution import Trip as TripRecord

# So many routes take too little memory to be worth an estimate.
_FEW_ROUTES = 20_000
# A first plan that takes more of the routes leaves the search too few.
_MOST_USED = 0.8
_GROWTH = 2.5
_PLANS_PER_CHAIN = 3  # the current one, the best, and the copy for undoing an iteration
# Chains after the first leave this share of the memory for threads' stacks and smaller tables.
_SPARE_SHARE = 0.2


def growing_shapes(problem: Problem, data: ProblemData, start: Sequence[Trip]) -> Iterator[Shape]:
    """Shapes with more and more routes: from what is likely to do, to enough for any good plan."""
    largest, vehicles = shape_of(problem, data, start), columns(data.vehicles)
    liftable = vehicles["payload"] / max(problem.kg_per_unit.max(), SLACK)
    loads = np.minimum(vehicles["volume"], liftable) * np.minimum(vehicles["max_trips"], 2)
    wanted = problem.demand.sum() + sum(order.quantity for order in problem.orders)
    routes = max(_FEW_ROUTES, 1.5 * wanted / loads.min()) + len(start)
    while routes < largest.routes:
        yield largest._replace(routes=int(routes))
        routes *= _GROWTH
    yield largest


def has_spare_routes(plan: Plan) -> bool:
    trips = columns(plan.routes)["trips"][:-1]  # the last is only for trying new routes
    return bool(np.count_nonzero(trips) <= _MOST_USED * len(trips))


def chains_that_fit(problem: Problem, data: ProblemData, shape: Shape, wanted: int) -> int:
    """How many of the wanted chains there is memory for. Raises `TooLargeError` if not even one."""
    route = _size(Stop) + _size(TripRecord) + data.sizes.shape[1] * _size(Compartment)
    routes = shape.routes * (_size(Route) + (shape.trips + 2) * route) * _PLANS_PER_CHAIN
    routes += shape.routes * data.days * 24  # each day's set of the routes with room
    visits = data.first_route_stop * (_size(Stop) + shape.drops * _size(Drop)) * _PLANS_PER_CHAIN
    # Only the part of a table that is written takes memory, but all of it takes addresses.
    if routes + visits > (addresses := memory.free_addresses()):
        size = f"{len(problem.stations):,} stations over {data.days} days"
        if routes > visits:
            place, size = "vehicle_types", f"{size}, with up to {shape.trips} trips in a shift,"
        else:
            most = columns(data.stations)["stops_per_day"].max()
            place, size = "stations", f"{size}, with up to {most} visits a day to each,"
        raise memory.too_large(place, size, routes + visits, addresses)
    free = min(addresses, memory.physical_limit()) * (1 - _SPARE_SHARE)
    return int(max(1, min(wanted, free / (routes + visits))))


def _size(record: type[Any]) -> int:
    return columns(new_table(record, 0)).itemsize
