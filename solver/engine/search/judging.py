"""What an iteration has gained or lost, and whether to keep it."""

import math
from typing import NamedTuple

from solver.engine.jit import compiled, inlined
from solver.engine.problem import TOLERANCE
from solver.engine.search import roster
from solver.engine.search.deadlines import lateness
from solver.engine.search.editing import copy_route
from solver.engine.search.facts import Facts
from solver.engine.search.pricing import Guide, fleet_price, route_price
from solver.engine.search.state import Best, State
from solver.engine.search.workspace import Workspace

_UNMET_FACTOR = 100


class Change(NamedTuple):
    """In how well the tanks are served: the parts of a score that come before its cost."""

    unmet: float
    lateness: float
    shortfall: float
    deficit: float


@inlined
def is_on_time(state: State) -> bool:
    """Even taking a stop out can make a route late, where the stop was a short cut."""
    for i in range(roster.size(state.touched)):
        if state.plan.routes[roster.member(state.touched, i)].is_late:
            return False
    return True


@inlined
def stock_change(facts: Facts, state: State) -> tuple[Change, float]:
    """With the change in holding cost."""
    unmet = shortfall = deficit = holding = 0.0
    for i in range(roster.size(state.removed)):
        station = roster.member(state.removed, i)
        now, before = state.stock_scores[station], state.saved_scores[station]
        unmet += now.unmet - before.unmet
        shortfall += now.shortfall - before.shortfall
        deficit += now.deficit - before.deficit
        holding += now.cost - before.cost
    later = lateness(facts, state) - state.score.lateness if len(facts.deadlines) else 0.0
    return Change(unmet, later, shortfall, deficit), holding


@compiled
def vehicle_change(facts: Facts, state: State, guide: Guide, fleet_before: float) -> float:
    change = fleet_price(facts, state.crews, guide) - fleet_before
    for i in range(roster.size(state.touched)):
        slot = roster.member(state.touched, i)
        now, before = state.plan.routes[slot], state.saved.routes[slot]
        change += route_price(facts, now, guide) - route_price(facts, before, guide)
    return change


@inlined
def accepts(work: Workspace, change: Change, cost: float) -> bool:
    climate = work.climate
    allowance = -climate.temperature * math.log(1 - work.dice.random())
    if climate.shortfall_price == math.inf or change.lateness != 0:
        return _is_gain(change, cost - allowance)
    missing = change.deficit + _UNMET_FACTOR * change.unmet
    return cost + climate.shortfall_price * missing < allowance


@inlined
def keep(state: State, best: Best, change: Change, cost: float) -> None:
    score = state.score
    score.unmet = _sum(score.unmet, change.unmet)
    score.lateness += change.lateness
    score.shortfall = _sum(score.shortfall, change.shortfall)
    score.deficit = _sum(score.deficit, change.deficit)
    score.cost += cost
    for i in range(roster.size(state.touched)):
        roster.add(best.outdated, roster.member(state.touched, i))
    keep_if_best(state, best)


@compiled
def keep_if_best(state: State, best: Best) -> None:
    now, record = state.score, best.score
    change = Change(
        now.unmet - record.unmet,
        now.lateness - record.lateness,
        now.shortfall - record.shortfall,
        now.deficit - record.deficit,
    )
    if _is_gain(change, now.cost - record.cost):
        record.unmet, record.lateness, record.cost = now.unmet, now.lateness, now.cost
        record.shortfall, record.deficit = now.shortfall, now.deficit
        for i in range(roster.size(best.outdated)):
            copy_route(state.plan, best.plan, roster.member(best.outdated, i))
        roster.clear(best.outdated)


@inlined
def _is_gain(change: Change, cost: float) -> bool:
    """Whether these changes make a plan better, by the order of the model's objectives."""
    for part in (change.unmet, change.lateness, change.shortfall, change.deficit):
        if abs(part) > TOLERANCE:
            return part < 0
    return cost < -TOLERANCE


@inlined
def _sum(total: float, change: float) -> float:
    """Exactly zero once nothing is left, whatever was lost in rounding on the way."""
    return total + change if total + change > TOLERANCE else 0.0
