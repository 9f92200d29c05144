"""The rules that trips keep together: visits, room in tanks, orders and supply."""

import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from solver.engine.arrays import Floats
from solver.engine.documents.fields import DAY_MINUTES, to_clock
from solver.engine.errors import Rule, Violation
from solver.engine.evaluation.stock import Overfill
from solver.engine.problem import TOLERANCE, Problem


def visit_violations(
    problem: Problem, visits: Mapping[tuple[int, int], int]
) -> Iterator[Violation]:
    """The limit on a station's visits. `visits` has their number, by station and day."""
    for (station, day), count in visits.items():
        if day < problem.days and count > (limit := problem.max_visits.item(station, day)):
            code = problem.stations[station].code
            cause = f"{code} has {count} visits on day {day + 1}; max_visits_per_day is {limit}"
            yield Violation(Rule.MAX_VISITS, cause, station=code)


def tank_violation(problem: Problem, overfill: Overfill) -> Violation:
    """The rule that a drop must fit its tank."""
    tank = problem.tanks[overfill.tank]
    code = problem.stations[problem.tank_station[overfill.tank]].code
    when = f"on day {overfill.day + 1}"
    if problem.is_continuous and overfill.moment < math.inf:
        when += f" at {to_clock(overfill.moment - overfill.day * DAY_MINUTES)}"
    cause = (
        f"tank {tank.code} of {code} is filled to {overfill.level:,.10g} {when}; "
        f"its capacity is {tank.capacity:,.10g}"
    )
    if overfill.level <= tank.capacity + TOLERANCE:
        cause += f", of which {tank.ullage_margin:,.10g} must stay free"
    return Violation(Rule.TANK_CAPACITY, cause, station=code, tank=tank.code)


def order_violations(
    problem: Problem, delivered: Iterable[tuple[int, float]]
) -> Iterator[Violation]:
    """The rule that no order gets more than its quantity. `delivered` pairs orders with totals."""
    for index, total in delivered:
        if total > problem.orders[index].quantity + TOLERANCE:
            order = problem.scenario.orders[index]
            cause = f"order {order.code} gets {total:,.10g}; it is for {order.quantity:,.10g}"
            yield Violation(Rule.ORDER_QUANTITY, cause, station=order.station, tank=order.tank)


def supply_violations(problem: Problem, lifted: Floats) -> Iterator[Violation]:
    """The depots' limits. `lifted` has the quantities by depot, product and day."""
    if not problem.has_supply_terms:
        return
    depots, products = problem.depots, problem.scenario.products
    for depot, product, day in np.argwhere(lifted > problem.daily_limit + TOLERANCE):
        cause = (
            f"{depots[depot].code} loads {lifted[depot, product, day]:,.10g} of "
            f"{products[product].code} on day {day + 1}; "
            f"its limit that day is {problem.daily_limit[depot, product, day]:,.10g}"
        )
        yield Violation(Rule.DAILY_LIMIT, cause)
    totals = lifted.sum(axis=2)
    for depot, product in np.argwhere(totals > problem.supply_limit + TOLERANCE):
        cause = (
            f"{depots[depot].code} loads {totals[depot, product]:,.10g} of "
            f"{products[product].code}; "
            f"its allocation is {problem.supply_limit[depot, product]:,.10g}"
        )
        yield Violation(Rule.SUPPLY_LIMIT, cause)
