"""From a fractional solution to a whole one: settle on its likeliest trips, and price again."""

import numpy as np

from solver.engine.bounds.arrays import Flags, times
from solver.engine.bounds.cuts import crowded_days
from solver.engine.bounds.generation import Generator
from solver.engine.bounds.master import ZERO, Solution
from solver.engine.bounds.relaxation import Relaxation
from solver.engine.bounds.walk import NO_VISIT
from solver.engine.control import Control

# A step settles one trip, and one more for so many fractional ones.
_TRIPS_PER_CHOICE = 60


def dive(origin: Generator, solution: Solution, cutoff: float, control: Control) -> Solution | None:
    """A whole solution below the cutoff, if this one way down finds one."""
    generator = origin.copy()
    master, relaxation = generator.master, origin.master.relaxation
    is_served = np.zeros(len(relaxation.orders), bool)
    while True:
        if crowded := list(crowded_days(relaxation, solution.columns, solution.shares)):
            master.use([*master.cuts, *crowded])
        elif solution.is_whole:
            return solution
        elif chosen := _choose(relaxation, solution, is_served):
            master.fix(solution.positions[chosen])
            generator.barred = times(relaxation.visits.orders, is_served.astype(float)) > 0
            visits = master.columns.visits
            clashes = (generator.barred[visits] & (visits != NO_VISIT)).any(axis=1)
            clashes[solution.positions] = False
            master.drop(clashes)
        else:
            return None
        following = generator.converge(np.inf, control).solution
        if following is None or following.cost >= cutoff:
            return None
        solution = following


def _choose(relaxation: Relaxation, solution: Solution, is_served: Flags) -> list[int]:
    """The trips with the greatest shares that do not clash. It marks their orders as served."""
    is_partial = solution.shares < 1 - ZERO
    wanted, chosen = 1 + is_partial.sum() // _TRIPS_PER_CHOICE, []
    for trip in np.argsort(-solution.shares, kind="stable").tolist():
        orders = relaxation.orders_of(solution.columns.visits[trip].tolist())
        if is_partial[trip] and len(set(orders)) == len(orders) and not is_served[orders].any():
            is_served[orders] = True
            chosen.append(trip)
            if len(chosen) == wanted:
                break
    return chosen
