"""From a fractional solution to a whole one: settle on its likeliest trips, and price again."""

import numpy as np

from solver.engine.arrays import Flags
from solver.engine.bounds.columns import Columns
from solver.engine.bounds.cuts import count_pairs, crowded_days, fractional_loads, shared_triples
from solver.engine.bounds.generation import Generator
from solver.engine.bounds.master import ZERO, Solution
from solver.engine.bounds.network import NO_VISIT
from solver.engine.bounds.relaxation import Relaxation
from solver.engine.bounds.sparse import times
from solver.engine.control import Control

# A step settles one trip, and one more for so many fractional ones.
_TRIPS_PER_CHOICE = 40


def dive(origin: Generator, solution: Solution, cutoff: float, control: Control) -> Solution | None:
    """A whole solution below the cutoff, if this one way down finds one."""
    generator = origin.copy()
    master, relaxation = generator.master, origin.master.relaxation
    is_served = np.zeros(len(relaxation.orders), bool)
    barred = np.zeros(len(relaxation.visits.day), bool)
    while True:
        if crowded := list(crowded_days(relaxation, solution.columns, solution.shares)):
            master.use([*master.cuts, *crowded])
        elif solution.is_whole:
            return solution
        elif chosen := _choose(relaxation, solution, is_served):
            barred = times(relaxation.visits.orders, is_served.astype(float)) > 0
            is_open = ~_makes_any(solution.columns, barred)
            cuts = shared_triples(relaxation, solution.columns[is_open], solution.shares[is_open])
            master.use([*master.tight_cuts(), *cuts])
            master.fix(solution.positions[chosen])
            clashes = _makes_any(master.columns, barred)
            clashes[solution.positions] = False
            master.drop(clashes)
        else:
            return None
        if (following := generator.improve(barred, cutoff, control)) is None:
            return None
        solution = following


def _makes_any(columns: Columns, visits: Flags) -> Flags:
    return np.asarray((visits[columns.visits] & (columns.visits != NO_VISIT)).any(axis=1))


def _choose(relaxation: Relaxation, solution: Solution, is_served: Flags) -> list[int]:
    """Fractional trips of great shares that lie apart, and the whole ones that are longer still.

    Long trips come first, so that the odd orders that are left at the end lie near the depot.
    It marks the orders as served.
    """
    visits, is_partial = solution.columns.visits, solution.shares < 1 - ZERO
    holding = relaxation.visits.holding[visits].sum(axis=1, where=visits != NO_VISIT)
    driving = solution.columns.cost - holding + ZERO
    loads = [relaxation.orders_of(trip) for trip in visits.tolist()]
    partners = count_pairs(fractional_loads(relaxation, solution.columns, solution.shares))
    wanted = 1 + is_partial.sum() // _TRIPS_PER_CHOICE
    chosen: list[int] = []
    affected: set[int] = set()
    for trip in np.argsort(-solution.shares * driving, kind="stable").tolist():
        orders = loads[trip]
        if is_partial[trip] and len(set(orders)) == len(orders) and affected.isdisjoint(orders):
            affected.update(orders, *(partners[order] for order in orders))
            chosen.append(trip)
            if len(chosen) == wanted:
                break
    if chosen:
        chosen += np.flatnonzero(~is_partial & (driving > driving[chosen].mean())).tolist()
    is_served[[order for trip in chosen for order in loads[trip]]] = True
    return chosen
