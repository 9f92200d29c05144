"""What shifts and vehicles cost, and the smoother prices that guide the search.

A shift is saved only when its last trip goes, and a vehicle only when it goes from every day.
With `guidance` above 0, each step on the way there earns a part of the saving. At 0 the prices
are the true costs.
"""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.search.facts import Facts, Kind
from solver.engine.search.records import Table
from solver.engine.search.state import Crew, Route


@inlined
def shift_price(kind: Kind, trips: int, busy_minutes: float, guidance: float) -> float:
    if trips == 0 or kind.cost_per_shift == 0:
        return 0.0
    length = max(1.0, kind.shift_end - kind.shift_start)
    use = min(1.0, max(trips / kind.max_trips, busy_minutes / length))
    return kind.cost_per_shift * (1 - guidance + guidance * math.sqrt(use))


@inlined
def route_price(facts: Facts, route: Route, guidance: float) -> float:
    kind = facts.kinds[route.kind]
    return route.routing_cost + shift_price(kind, route.trips, route.busy_minutes, guidance)


@compiled
def fleet_price(facts: Facts, crews: Table[Crew], guidance: float) -> float:
    total = 0.0
    for kind in range(len(facts.kinds)):
        total += _vehicles_price(facts, crews, kind, guidance)
    return total


@inlined
def extra_vehicle_price(
    facts: Facts, crews: Table[Crew], kind: int, day: int, guidance: float
) -> float:
    before = _vehicles_price(facts, crews, kind, guidance)
    crews[kind, day].working += 1
    after = _vehicles_price(facts, crews, kind, guidance)
    crews[kind, day].working -= 1
    return after - before


@inlined
def _vehicles_price(facts: Facts, crews: Table[Crew], kind: int, guidance: float) -> float:
    cost = facts.kinds[kind].cost_per_vehicle
    if cost == 0:
        return 0.0
    peak = days_at_peak = 0
    for day in range(facts.days):
        working = crews[kind, day].working
        if working > peak:
            peak, days_at_peak = working, 0
        days_at_peak += working == peak
    return cost * (peak - guidance * (1 - days_at_peak / facts.days))
