"""The compiled loop: ruin, recreate, and keep the result or undo it."""

import math
from typing import NamedTuple

from solver.engine.jit import compiled, entry_point, inlined
from solver.engine.problem import TOLERANCE
from solver.engine.search import roster
from solver.engine.search.editing import attach, copy_route, detach, undo
from solver.engine.search.facts import Facts
from solver.engine.search.pricing import fleet_price, route_price
from solver.engine.search.records import Ints
from solver.engine.search.recreate import recreate
from solver.engine.search.ruin import choose_ruin, remove_stops
from solver.engine.search.state import Best, Plan, Score, State
from solver.engine.search.stock import score_station, survey
from solver.engine.search.styles import set_plain_style, vary_style
from solver.engine.search.workspace import Workspace

ANY_STATIONS = -1

_UNMET_FACTOR = 100


class Climate(NamedTuple):
    """How readily a worse plan is accepted."""

    temperature: float
    guidance: float
    shortfall_price: float  # infinite if no saving makes up for a shortfall


@entry_point
def iterate(
    facts: Facts, state: State, best: Best, work: Workspace, climate: Climate, targets: Ints
) -> None:
    """One iteration for each target: a station to plan afresh on its own, or ANY_STATIONS."""
    for target in targets:
        roster.clear(state.touched)
        roster.clear(state.removed)
        set_plain_style(facts, work, climate.guidance)
        if target == ANY_STATIONS:
            vary_style(facts, work, state.score.shortfall > 0)
            choose_ruin(facts, state, work)
        else:
            roster.add(state.removed, target)
        true_fleet = fleet_price(facts, state.crews, 0.0)
        guided_fleet = fleet_price(facts, state.crews, climate.guidance)
        remove_stops(facts, state, work)
        recreate(facts, state, work)
        unmet, shortfall, holding = _stock_change(state)
        guided = holding - guided_fleet + _vehicle_change(facts, state, climate.guidance)
        if _accepts(work, climate, unmet, shortfall, guided) and _is_on_time(state):
            cost = holding - true_fleet + _vehicle_change(facts, state, 0.0)
            _accept(state, best, unmet, shortfall, cost)
        else:
            undo(facts, state)


@entry_point
def adopt(facts: Facts, state: State, best: Best, work: Workspace, plan: Plan) -> None:
    """Go on from another plan, which must keep the rules."""
    slots = len(plan.routes)
    for slot in range(slots):
        detach(state, slot)
    score = state.score
    score.unmet = score.shortfall = score.cost = 0.0
    for slot in range(slots - 1, -1, -1):  # so that the first slots are taken first
        copy_route(plan, state.plan, slot)
        attach(facts, state, slot)
        roster.add(best.outdated, slot)
        score.cost += route_price(facts, state.plan.routes[slot], 0.0)
    score.cost += fleet_price(facts, state.crews, 0.0)
    for station in range(len(facts.sites)):
        survey(facts, state, work, station)
        score_station(facts, state, work, station)
        score.unmet += state.stock_scores[station].unmet
        score.shortfall += state.stock_scores[station].shortfall
        score.cost += state.stock_scores[station].cost
    _keep_if_best(state, best)


@inlined
def _stock_change(state: State) -> tuple[float, float, float]:
    unmet = shortfall = holding = 0.0
    for i in range(roster.size(state.removed)):
        station = roster.member(state.removed, i)
        now, before = state.stock_scores[station], state.saved_scores[station]
        unmet += now.unmet - before.unmet
        shortfall += now.shortfall - before.shortfall
        holding += now.cost - before.cost
    return unmet, shortfall, holding


@compiled
def _vehicle_change(facts: Facts, state: State, guidance: float) -> float:
    """What the changed routes cost more than before, plus the whole price of the fleet."""
    change = fleet_price(facts, state.crews, guidance)
    for i in range(roster.size(state.touched)):
        slot = roster.member(state.touched, i)
        change += route_price(facts, state.plan.routes[slot], guidance)
        change -= route_price(facts, state.saved.routes[slot], guidance)
    return change


@inlined
def _is_on_time(state: State) -> bool:
    """A stop that is taken out can make a route late, where it was a short cut."""
    for i in range(roster.size(state.touched)):
        if state.plan.routes[roster.member(state.touched, i)].is_late:
            return False
    return True


@inlined
def _accepts(
    work: Workspace, climate: Climate, unmet: float, shortfall: float, cost: float
) -> bool:
    allowance = -climate.temperature * math.log(1 - work.dice.random())
    if climate.shortfall_price == math.inf:
        return _is_gain(unmet, shortfall, cost - allowance)
    return cost + climate.shortfall_price * (shortfall + _UNMET_FACTOR * unmet) < allowance


@inlined
def _is_gain(unmet: float, shortfall: float, cost: float) -> bool:
    """Whether these changes make a plan better, by the order of the model's objectives."""
    if abs(unmet) > TOLERANCE:
        return unmet < 0
    if abs(shortfall) > TOLERANCE:
        return shortfall < 0
    return cost < -TOLERANCE


@inlined
def _accept(state: State, best: Best, unmet: float, shortfall: float, cost: float) -> None:
    score = state.score
    score.unmet, score.shortfall = _sum(score.unmet, unmet), _sum(score.shortfall, shortfall)
    score.cost += cost
    for i in range(roster.size(state.touched)):
        roster.add(best.outdated, roster.member(state.touched, i))
    _keep_if_best(state, best)


@inlined
def _sum(total: float, change: float) -> float:
    """Exactly zero once nothing is left, whatever was lost in rounding on the way."""
    return total + change if total + change > TOLERANCE else 0.0


@compiled
def _keep_if_best(state: State, best: Best) -> None:
    now: Score = state.score
    record: Score = best.score
    if _is_gain(now.unmet - record.unmet, now.shortfall - record.shortfall, now.cost - record.cost):
        record.unmet, record.shortfall, record.cost = now.unmet, now.shortfall, now.cost
        for i in range(roster.size(best.outdated)):
            copy_route(state.plan, best.plan, roster.member(best.outdated, i))
        roster.clear(best.outdated)
