"""Column generation: solve the programme, add the trips that it lacks, and again."""

import math
from typing import NamedTuple

import numpy as np

from solver.engine.bounds.arrays import Flags
from solver.engine.bounds.master import Duals, Master, Solution
from solver.engine.bounds.pricing import Priced, Pricer
from solver.engine.bounds.relaxation import Relaxation
from solver.engine.bounds.walk import Goal
from solver.engine.control import Control
from solver.engine.travel import Floats

# Steps from each first station. A longer walk is taken only when a shorter one finds nothing.
_WALKS = (100, 1000, 10_000)
_FIRST_MARGIN = 0.25
_WIDEST_MARGIN = 1e5
_COLUMNS_PER_ORDER = 8
_PRECISION = 1e-7


class Generated(NamedTuple):
    """`solution` is None if there is none below the cutoff, or if time ran out first."""

    bound: float
    solution: Solution | None


class Generator:
    """Stand-ins start cheap, near what an order is worth, which keeps the prices from swinging.

    They get dearer for as long as the programme uses them. The bound holds at any price.
    """

    def __init__(self, relaxation: Relaxation, pricer: Pricer | None = None) -> None:
        self.master = Master(relaxation)
        self.pricer = pricer or Pricer(relaxation)
        self.barred: Flags | None = None  # visits that new trips may not make
        driving, holding = _estimates(relaxation)
        self._estimates = driving + holding
        self._scale = float(driving.mean()) or 1.0
        self._may_repeat = False
        self._set_margin(_FIRST_MARGIN)

    def copy(self) -> "Generator":
        twin = Generator(self.master.relaxation, self.pricer)
        twin._set_margin(self._margin)
        twin._may_repeat = self._may_repeat
        twin.master.restrict(self.master.limits)
        twin.master.use(self.master.cuts)
        twin.master.add(self.master.columns)
        twin.master.programme.basis = self.master.programme.basis
        return twin

    def converge(self, cutoff: float, control: Control) -> Generated:
        master, bound = self.master, -math.inf
        orders = len(self._estimates)
        prices = np.empty(0)
        while (status := master.programme.solve(control)) == "optimal":
            solution, duals = master.solution(), master.duals()
            if (priced := self._price(duals, control)) is None:
                break
            if (bound := max(bound, priced.bound)) >= cutoff:
                break
            # Prices that new trips leave as they were differ from the true ones by rounding.
            is_settled = not len(priced.columns) or np.array_equal(prices, duals.penalty)
            prices = duals.penalty
            if solution.has_stand_ins and (is_settled or len(priced.columns) < orders / 4):
                if self._margin < _WIDEST_MARGIN:
                    self._set_margin(2 * self._margin)
                elif is_settled:
                    break
            elif is_settled:
                return Generated(bound, solution)
            if len(master.columns) > 2 * (keep := _COLUMNS_PER_ORDER * orders + 100):
                master.drop_dear_columns(keep)
            master.add(priced.columns[:orders])
        return Generated(math.inf if status == "infeasible" else bound, None)

    def _set_margin(self, margin: float) -> None:
        self._margin = margin
        self.master.price_stand_ins(self._estimates, margin * self._scale)

    def _price(self, duals: Duals, control: Control) -> Priced | None:
        if self.barred is not None:
            duals = duals._replace(visit=np.where(self.barred, np.inf, duals.visit))
        limit = -_PRECISION * max(10, self._scale)
        for steps in _WALKS:
            priced = self.pricer.price(duals, Goal(limit, steps, self._may_repeat), control)
            if priced is None or len(priced.columns) or priced.is_complete:
                return priced
        if self._may_repeat:
            return priced
        # Trips of many stops are too many to rule out. Those that may repeat a station are not.
        self._may_repeat = True
        return self._price(duals, control)


def _estimates(relaxation: Relaxation) -> tuple[Floats, Floats]:
    """Each order's share of a full trip straight to its station, and its least holding cost."""
    problem, km = relaxation.problem, relaxation.roads.km
    places = [problem.tank_station[order.tank] for order in relaxation.orders]
    shares = []
    for rig in relaxation.rigs:
        kind, home = problem.vehicle_types[rig.kind], problem.home[rig.kind]
        round_trip = np.nan_to_num(km[home, places] + km[places, home], posinf=0)
        vehicle = (kind.cost_per_shift + kind.fleet_cost_per_day) / kind.max_trips
        shares.append((round_trip * rig.cost_per_km + vehicle) / rig.capacity)
    days_held = problem.days - np.array([order.latest for order in relaxation.orders])
    return np.min(shares, axis=0), problem.scenario.holding_cost * relaxation.size * days_held
