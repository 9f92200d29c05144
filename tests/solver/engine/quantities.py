"""For the brute force: the best quantities, once it is settled which compartment goes where."""

from typing import NamedTuple

import pulp

from solver.engine.control import Control
from solver.engine.highs import solve_model


class HeavyLoad(NamedTuple):
    """A trip that would be overweight with its compartments full. Quantities are by tank."""

    least: tuple
    most: tuple
    payload: float


def best_quantities(problem, ranges, heavy_loads=None):
    """The least (unmet, shortfall, holding cost) of some tanks, or None if one must overflow.

    `ranges` gives each tank's least and most delivery by day, and `heavy_loads` lists by day the
    trips among those deliveries that a payload limits.
    """
    outcomes = [_outcome(problem, tank, least) for tank, (least, _) in ranges.items()]
    if None in outcomes:
        return None
    at_least = tuple(map(sum, zip(*outcomes, strict=True)))
    if at_least[1] == 0 or all(least == most for least, most in ranges.values()):
        return at_least  # more fuel would only cost more to hold, or there is no choice

    model, objectives = pulp.LpProblem(), ([], [], [])
    delivered = _add_deliveries(model, problem, ranges, heavy_loads or [()] * problem.days)
    for tank in ranges:
        _add_stock(model, problem, tank, delivered, objectives)
    best = []
    for terms in objectives:
        model.setObjective(pulp.lpSum(terms))
        result = solve_model(
            model,
            Control(60),
            mip_feasibility_tolerance=1e-9,
            mip_heuristic_run_feasibility_jump=False,
            presolve="off",
        )
        assert result.status == "optimal"
        best.append(result.objective)
        model += pulp.lpSum(terms) <= result.objective + 1e-5
    return tuple(best)


def _outcome(problem, tank, deliveries):
    stock, unmet, shortfall, held = float(problem.stock[tank]), 0, 0, 0
    for day, delivered in enumerate(deliveries):
        morning = stock + delivered
        if delivered and morning > problem.capacity[tank] + 1e-6:
            return None
        level = morning - float(problem.demand[tank, day])
        stock = max(0, level)
        unmet += stock - level
        shortfall += max(0, float(problem.safety_stock[tank, day]) - level)
        held += (morning + stock) / 2
    return unmet, shortfall, held * problem.scenario.holding_cost


def _add_deliveries(model, problem, ranges, heavy_loads):
    delivered = {}
    for day, loads in enumerate(heavy_loads):
        for tank, (least, most) in ranges.items():
            low = least[day] - sum(load.least[tank] for load in loads)
            high = most[day] - sum(load.most[tank] for load in loads)
            delivered[tank, day] = model.add_variable(f"light_{tank}_{day}", low, max(low, high))
        for i, load in enumerate(loads):
            weight = 0
            for tank in ranges:
                drop = model.add_variable(f"on_{tank}_{day}_{i}", load.least[tank], load.most[tank])
                delivered[tank, day] = delivered[tank, day] + drop
                weight += drop * problem.kg_per_unit[tank]
            model += weight <= load.payload
    return delivered


def _add_stock(model, problem, tank, delivered, objectives):
    unmet, shortfall, holding = objectives
    stock = problem.stock[tank]
    for day in range(problem.days):
        morning, demand = delivered[tank, day] + stock, problem.demand[tank, day]
        # A tank that starts above its capacity may stay there, but then takes nothing.
        top = max(problem.capacity[tank], problem.stock[tank] - problem.demand[tank, :day].sum())
        stock, lost, short = (model.add_variable(f"{x}_{tank}_{day}", 0) for x in "abc")
        dry = model.add_variable(f"dry_{tank}_{day}", cat=pulp.LpBinary)
        model += morning <= top
        model += stock - lost == morning - demand
        model += lost <= demand * dry
        model += stock <= top * (1 - dry)
        model += short >= problem.safety_stock[tank, day] - stock + lost
        unmet.append(lost)
        shortfall.append(short)
        holding.append((morning + stock) * problem.scenario.holding_cost / 2)
