"""What an iteration has gained or lost, and whether to keep it."""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.problem import TOLERANCE
from solver.engine.search import roster
from solver.engine.search.editing import copy_route
from solver.engine.search.facts import Facts
from solver.engine.search.pricing import Guide, fleet_price, route_price
from solver.engine.search.state import Best, State
from solver.engine.search.workspace import Workspace

_UNMET_FACTOR = 100


@inlined
def is_on_time(state: State) -> bool:
    """Even taking a stop out can make a route late, where the stop was a short cut."""
    for i in range(roster.size(state.touched)):
        if state.plan.routes[roster.member(state.touched, i)].is_late:
            return False
    return True


@inlined
def stock_change(state: State) -> tuple[float, float, float]:
    unmet = shortfall = holding = 0.0
    for i in range(roster.size(state.removed)):
        station = roster.member(state.removed, i)
        now, before = state.stock_scores[station], state.saved_scores[station]
        unmet += now.unmet - before.unmet
        shortfall += now.shortfall - before.shortfall
        holding += now.cost - before.cost
    return unmet, shortfall, holding


@compiled
def vehicle_change(facts: Facts, state: State, guide: Guide, fleet_before: float) -> float:
    change = fleet_price(facts, state.crews, guide) - fleet_before
    for i in range(roster.size(state.touched)):
        slot = roster.member(state.touched, i)
        now, before = state.plan.routes[slot], state.saved.routes[slot]
        change += route_price(facts, now, guide) - route_price(facts, before, guide)
    return change


@inlined
def accepts(work: Workspace, unmet: float, shortfall: float, cost: float) -> bool:
    climate = work.climate
    allowance = -climate.temperature * math.log(1 - work.dice.random())
    if climate.shortfall_price == math.inf:
        return _is_gain(unmet, shortfall, cost - allowance)
    return cost + climate.shortfall_price * (shortfall + _UNMET_FACTOR * unmet) < allowance


@inlined
def keep(state: State, best: Best, unmet: float, shortfall: float, cost: float) -> None:
    score = state.score
    score.unmet, score.shortfall = _sum(score.unmet, unmet), _sum(score.shortfall, shortfall)
    score.cost += cost
    for i in range(roster.size(state.touched)):
        roster.add(best.outdated, roster.member(state.touched, i))
    keep_if_best(state, best)


@compiled
def keep_if_best(state: State, best: Best) -> None:
    now, record = state.score, best.score
    if _is_gain(now.unmet - record.unmet, now.shortfall - record.shortfall, now.cost - record.cost):
        record.unmet, record.shortfall, record.cost = now.unmet, now.shortfall, now.cost
        for i in range(roster.size(best.outdated)):
            copy_route(state.plan, best.plan, roster.member(best.outdated, i))
        roster.clear(best.outdated)


@inlined
def _is_gain(unmet: float, shortfall: float, cost: float) -> bool:
    """Whether these changes make a plan better, by the order of the model's objectives."""
    if abs(unmet) > TOLERANCE:
        return unmet < 0
    if abs(shortfall) > TOLERANCE:
        return shortfall < 0
    return cost < -TOLERANCE


@inlined
def _sum(total: float, change: float) -> float:
    """Exactly zero once nothing is left, whatever was lost in rounding on the way."""
    return total + change if total + change > TOLERANCE else 0.0
