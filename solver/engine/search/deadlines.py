"""How late the tanks with a deadline are served, and what steers their stops to be in time."""

import math

from solver.engine.documents.fields import DAY_MINUTES, LAST_MINUTE
from solver.engine.jit import compiled, inlined
from solver.engine.problem import TOLERANCE
from solver.engine.search import masks
from solver.engine.search.facts import Deadline, Facts
from solver.engine.search.state import State
from solver.engine.search.workspace import Workspace

_DAYS_WITH_DEADLINES = 3  # "48:00" is the first minute of the third
_MINUTES_WORTH_A_TRIP = 240


@compiled
def lateness(facts: Facts, state: State) -> float:
    """The minutes after `serve_by`. A tank that runs dry counts for more than all of those."""
    total = 0.0
    for i in range(len(facts.deadlines)):
        deadline = facts.deadlines[i]
        served = _next_drop_time(facts, state, deadline)
        total += max(0.0, min(served, LAST_MINUTE) - deadline.serve_by)
        if served > deadline.runs_out_at:
            total += LAST_MINUTE * len(facts.deadlines) + 1
    return total


@inlined
def aim(facts: Facts, work: Workspace, station: int, day: int) -> float:
    """The minute of this day by which the station's stop should unload, or infinity."""
    minute = facts.sites[station].serve_by - day * DAY_MINUTES
    return minute if work.style.heeds_deadlines and (day == 0 or minute >= 0) else math.inf


@inlined
def delay_price(facts: Facts, overdue: float) -> float:
    """More than any saving, but so little beside a shortfall that a late stop beats none."""
    return facts.dearest_trip * (1 + overdue / _MINUTES_WORTH_A_TRIP) if overdue > 0 else 0.0


@inlined
def _next_drop_time(facts: Facts, state: State, deadline: Deadline) -> float:
    first, station = math.inf, deadline.station
    for day in range(min(_DAYS_WITH_DEADLINES, facts.days)):
        for i in range(state.visit_counts[station, day]):
            visit = state.visits[station, day, i]
            stop = state.plan.stops[visit.route, visit.trip, visit.stop]
            unloading = day * DAY_MINUTES + stop.departure - facts.sites[station].service_minutes
            minute = float(math.ceil(unloading - TOLERANCE))
            left = stop.compartments if minute >= facts.start_time else 0
            while left:
                drop = state.plan.drops[visit.route, visit.trip, masks.smallest(left)]
                if drop.tank == deadline.tank and drop.quantity > 0:
                    first = min(first, minute)
                left = masks.but_smallest(left)
    return first
