"""What a route keeps of the plan in force.

The search is credited with the prices that a route avoids, so a trip that is gone needs no record.
"""

import math

from solver.engine.evaluation.changes import ADJUSTMENT_SHARE, SAME_TIME_MINUTES
from solver.engine.jit import compiled, inlined
from solver.engine.search.problem_data import ProblemData
from solver.engine.search.records import NONE, SLACK
from solver.engine.search.solution import Plan, is_visit, start_of


@compiled
def credit_planned_trips(data: ProblemData, plan: Plan, route: int) -> None:
    """Compare a driven route's trips with the planned ones that they began as."""
    index, credit = plan.stops[start_of(data, plan, route)].next, 0.0
    while plan.stops[index].next != NONE:
        if not is_visit(data, index) and plan.trips[plan.stops[index].trip].planned:
            credit += _credit(data, plan, index)
        index = plan.stops[index].next
    plan.routes[route].credit = credit


@inlined
def _credit(data: ProblemData, plan: Plan, loading: int) -> float:
    trip = plan.trips[plan.stops[loading].trip]
    planned = data.planned_trips[trip.planned - 1]
    trip.has_planned_stops, is_kept = _compare(data, plan, loading)
    # So that no stop or trip is offered a place that would hold this one up.
    plan.stops[loading].due = planned.loads + SAME_TIME_MINUTES if is_kept else math.inf
    return planned.price * trip.has_planned_stops * (1.0 if is_kept else 1 - ADJUSTMENT_SHARE)


@inlined
def _compare(data: ProblemData, plan: Plan, loading: int) -> tuple[bool, bool]:
    """Whether a trip has its planned stops, and whether it has their drops and times as well."""
    stop = plan.stops[loading]
    trip = plan.trips[stop.trip]
    planned = data.planned_trips[trip.planned - 1]
    if trip.stops != planned.stops:
        return False, False
    is_kept, number = _is_same_time(stop.begins, planned.loads), planned.first_stop
    while is_visit(data, stop.next):
        stop, before = plan.stops[stop.next], data.planned_stops[number]
        if stop.place != before.place:
            return False, False
        is_kept = is_kept and stop.has_planned_drops and _is_same_time(stop.begins, before.unloads)
        number += 1
    return True, is_kept


@inlined
def _is_same_time(moment: float, planned: float) -> bool:
    return abs(moment - planned) <= SAME_TIME_MINUTES + SLACK / 100
