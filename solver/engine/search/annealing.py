"""The compiled loop: change the plan a little, then keep the change or undo it."""

from solver.engine.arrays import Ints
from solver.engine.jit import entry_point, inlined
from solver.engine.search import roster
from solver.engine.search.chance import happens
from solver.engine.search.deadlines import lateness
from solver.engine.search.editing import attach, copy_route, detach, take_up, undo
from solver.engine.search.facts import Facts
from solver.engine.search.judging import (
    accepts,
    is_on_time,
    keep,
    keep_if_best,
    stock_change,
    vehicle_change,
)
from solver.engine.search.moving import move_trip
from solver.engine.search.pricing import fleet_price, route_price
from solver.engine.search.recreate import recreate
from solver.engine.search.ruin import choose_ruin, remove_stops
from solver.engine.search.state import Best, Plan, State
from solver.engine.search.stock import score_station, survey
from solver.engine.search.styles import set_plain_style, vary_style
from solver.engine.search.workspace import Workspace

AT_RANDOM = -1

_MOVES_A_TRIP = 0.2


@entry_point
def iterate(
    facts: Facts, state: State, best: Best, work: Workspace, targets: Ints, keeps_stops: bool
) -> None:
    """One iteration for each target: a station to supply on its own, or AT_RANDOM."""
    for target in targets:
        roster.clear(state.touched)
        roster.clear(state.removed)
        true_fleet = fleet_price(facts, state.crews, work.no_guide)
        guided_fleet = fleet_price(facts, state.crews, work.guide)
        if not _change(facts, state, work, target, keeps_stops) or not is_on_time(state):
            undo(facts, state)
            continue
        change, holding = stock_change(facts, state)
        guided = holding + vehicle_change(facts, state, work.guide, guided_fleet)
        if accepts(work, change, guided):
            cost = holding + vehicle_change(facts, state, work.no_guide, true_fleet)
            keep(state, best, change, cost)
        else:
            undo(facts, state)


@entry_point
def adopt(facts: Facts, state: State, best: Best, work: Workspace, plan: Plan) -> None:
    """Go on from another plan, which must keep the rules, with the routes and stations owned."""
    slots = len(plan.routes)
    for slot in range(slots):
        detach(state, slot)
    score = state.score
    score.unmet = score.shortfall = score.deficit = score.cost = 0.0
    for slot in range(slots - 1, -1, -1):  # so that the first slots are taken first
        copy_route(plan, state.plan, slot)
        attach(facts, state, slot)
        roster.add(best.outdated, slot)
        score.cost += route_price(facts, state.plan.routes[slot], work.no_guide)
    score.cost += fleet_price(facts, state.crews, work.no_guide)
    score.lateness = lateness(facts, state)
    roster.clear(state.seeds)
    for station in range(len(facts.sites)):
        survey(facts, state, work, station)
        score_station(facts, state, work, station)
        score.unmet += state.stock_scores[station].unmet
        score.shortfall += state.stock_scores[station].shortfall
        score.deficit += state.stock_scores[station].deficit
        score.cost += state.stock_scores[station].cost
        if state.owns_station[station]:
            roster.add(state.seeds, station)
    keep_if_best(state, best)


@inlined
def _change(facts: Facts, state: State, work: Workspace, target: int, keeps_stops: bool) -> bool:
    set_plain_style(facts, work)
    if target != AT_RANDOM:
        take_up(state, target)
    elif happens(work.dice, _MOVES_A_TRIP):
        return move_trip(facts, state, work)
    else:
        vary_style(facts, work, choose_ruin(facts, state, work))
    if not keeps_stops:
        remove_stops(facts, state, work)
    recreate(facts, state, work)
    return True
