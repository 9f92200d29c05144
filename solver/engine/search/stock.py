"""A station's tanks over the horizon, given the stops that it has in the plan."""

import math

from solver.engine.jit import compiled, inlined
from solver.engine.problem import TOLERANCE
from solver.engine.search import masks
from solver.engine.search.editing import remember
from solver.engine.search.facts import Facts, TankDay
from solver.engine.search.records import SLACK
from solver.engine.search.state import State, Visit
from solver.engine.search.workspace import Level, Outlook, Workspace


@compiled
def survey(facts: Facts, state: State, work: Workspace, station: int) -> None:
    """Fill in the outlook. A drop that is already planned can be cut, but not raised."""
    site = facts.sites[station]
    for day in range(facts.days):
        for tank in range(site.tanks):
            work.outlook[day, tank].least = work.outlook[day, tank].most = 0.0
        for i in range(state.visit_counts[station, day]):
            visit = state.visits[station, day, i]
            left = state.plan.stops[visit.route, visit.trip, visit.stop].compartments
            while left:
                compartment = masks.smallest(left)
                drop = state.plan.drops[visit.route, visit.trip, compartment]
                outlook = work.outlook[day, drop.tank - site.first_tank]
                outlook.least += _least(facts, state, visit, compartment)
                outlook.most += drop.quantity
                left = masks.but_smallest(left)
    for tank in range(site.tanks):
        _look_ahead(facts, work, site.first_tank + tank, tank)


@compiled
def trim(facts: Facts, state: State, work: Workspace, station: int) -> None:
    """Cut the surveyed drops to what is needed, as late as it can come."""
    site = facts.sites[station]
    for tank in range(site.tanks):
        _find_low_mornings(facts, work, site.first_tank + tank, tank)
        morning = work.outlook[facts.days - 1, tank].low_morning
        for day in range(facts.days - 1, -1, -1):
            outlook = work.outlook[day, tank]
            night_before, morning_before = facts.tanks[site.first_tank + tank].stock, 0.0
            if day > 0:
                low = work.outlook[day - 1, tank].low_morning
                night_before = max(
                    0.0, low - facts.tank_days[site.first_tank + tank, day - 1].demand
                )
                earlier = max(0.0, morning - outlook.most - night_before)
                night_before, morning_before = night_before + earlier, low + earlier
            excess = outlook.most - (morning - night_before)
            if excess > SLACK:
                outlook.most -= _cut(facts, state, station, day, site.first_tank + tank, excess)
            morning = morning_before


@compiled
def score_station(facts: Facts, state: State, work: Workspace, station: int) -> None:
    site, score = facts.sites[station], state.stock_scores[station]
    score.unmet = score.shortfall = held = 0.0
    for tank in range(site.tanks):
        stock = facts.tanks[site.first_tank + tank].stock
        for day in range(facts.days):
            today = facts.tank_days[site.first_tank + tank, day]
            morning = stock + work.outlook[day, tank].most
            level = morning - today.demand
            stock = max(0.0, level)
            held += morning + stock
            if level < today.safety_stock - TOLERANCE:
                score.shortfall += today.safety_stock - level
                score.unmet += -level if level < -TOLERANCE else 0.0
    score.cost = facts.holding_cost * held / 2


@inlined
def receive(level: Level, least: float, most: float, outlook: Outlook) -> None:
    level.low += least
    level.high = max(level.low, min(level.high + most, outlook.ceiling))


@inlined
def safe_low(level: Level, today: TankDay) -> float:
    """The lowest morning stock that has no more shortfall than the highest."""
    return max(level.low, min(level.high, today.demand + today.safety_stock))


@inlined
def _look_ahead(facts: Facts, work: Workspace, index: int, tank: int) -> None:
    ceiling_at_night, enough_at_night = math.inf, 0.0
    for day in range(facts.days - 1, -1, -1):
        today, outlook = facts.tank_days[index, day], work.outlook[day, tank]
        outlook.ceiling = min(facts.tanks[index].capacity, ceiling_at_night + today.demand)
        outlook.enough = today.demand + max(today.safety_stock, enough_at_night)
        outlook.enough_at_night = enough_at_night
        ceiling_at_night = outlook.ceiling - outlook.least
        enough_at_night = max(0.0, min(outlook.enough, outlook.ceiling) - outlook.most)


@inlined
def _find_low_mornings(facts: Facts, work: Workspace, index: int, tank: int) -> None:
    level = work.morning[tank]
    level.low = level.high = facts.tanks[index].stock
    for day in range(facts.days):
        today, outlook = facts.tank_days[index, day], work.outlook[day, tank]
        receive(level, outlook.least, outlook.most, outlook)
        outlook.low_morning = safe_low(level, today)
        level.low = max(0.0, outlook.low_morning - today.demand)
        level.high = max(0.0, level.high - today.demand)


@compiled
def _cut(facts: Facts, state: State, station: int, day: int, tank: int, excess: float) -> float:
    """Take up to so much off a tank's drops of one day, and return what was taken."""
    taken = 0.0
    for i in range(state.visit_counts[station, day]):
        visit = state.visits[station, day, i]
        left = state.plan.stops[visit.route, visit.trip, visit.stop].compartments
        while left:
            compartment = masks.smallest(left)
            drop = state.plan.drops[visit.route, visit.trip, compartment]
            cut = min(excess - taken, drop.quantity - _least(facts, state, visit, compartment))
            if drop.tank == tank and cut > 0:
                remember(state, visit.route)
                drop.quantity -= cut
                state.plan.trips[visit.route, visit.trip].weight -= (
                    cut * facts.tanks[tank].kg_per_unit
                )
                taken += cut
            left = masks.but_smallest(left)
    return taken


@inlined
def _least(facts: Facts, state: State, visit: Visit, compartment: int) -> float:
    quantity = state.plan.drops[visit.route, visit.trip, compartment].quantity
    if state.plan.trips[visit.route, visit.trip].fixed:
        return quantity
    kind = state.plan.routes[visit.route].kind
    return min(quantity, float(facts.sizes[kind, compartment] * facts.kinds[kind].min_fill))
