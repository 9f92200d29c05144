"""Column generation: solve the programme, add the trips that it lacks, and again."""

import math
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Flags, Floats
from solver.engine.bounds.master import Duals, Master, Solution
from solver.engine.bounds.pricing import Priced, Pricer
from solver.engine.bounds.relaxation import Relaxation
from solver.engine.bounds.walk import Goal
from solver.engine.control import Control

# Steps from each first station. A longer walk is taken only when a shorter one finds few trips.
_WALKS = (100, 1000, 10_000)
_FEW_TRIPS_PER_ORDER = 0.03
# Margins are in mean driving costs of an order.
_FIRST_MARGIN = 0.25
_WIDEST_MARGIN = 1e5
_COLUMNS_PER_ORDER = 2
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
        driving, holding = _estimates(relaxation)
        self._estimates = driving + holding
        self._scale = float(max(driving.mean(), holding.mean() / 100)) or 1.0
        self._limit = -_PRECISION * max(10, self._scale)
        self._few = _FEW_TRIPS_PER_ORDER * len(driving)
        self._may_repeat = False
        self._set_margin(_FIRST_MARGIN)

    def copy(self) -> "Generator":
        twin = Generator(self.master.relaxation, self.pricer)
        twin._set_margin(self._margin)
        twin.master.restrict(self.master.limits)
        twin.master.use(self.master.cuts)
        twin.master.add(self.master.columns)
        twin.master.programme.basis = self.master.programme.basis
        return twin

    def converge(self, cutoff: float, control: Control) -> Generated:
        """Price until no trip is missing, or until the bound reaches the cutoff."""
        master, bound, prices = self.master, -math.inf, np.empty(0)
        while (status := master.programme.solve(control)) == "optimal":
            solution, duals = master.solution(), master.duals()
            if (priced := self._price(duals, control)) is None:
                break
            if (bound := max(bound, priced.bound)) >= cutoff:
                break
            # Trips that leave the prices as they were only seemed to gain, through rounding.
            is_settled = not len(priced.columns) or np.array_equal(prices, duals.penalty)
            prices = duals.penalty
            if is_settled and not solution.has_stand_ins:
                return Generated(bound, solution)
            if not self._extend(solution, priced, is_settled):
                break
        return Generated(math.inf if status == "infeasible" else bound, None)

    def improve(self, barred: Flags, cutoff: float, control: Control) -> Solution | None:
        """A good solution below the cutoff, quickly and with no proof. New trips shun `barred`."""
        master, goal = self.master, Goal(self._limit, _WALKS[0], may_repeat=False)
        prices = np.empty(0)
        while master.programme.solve(control) == "optimal":
            solution, duals = master.solution(), master.duals()
            duals.visit[barred] = np.inf
            if (priced := self.pricer.price(duals, goal, control)) is None:
                break
            is_settled = len(priced.columns) <= self._few or np.array_equal(prices, duals.penalty)
            prices = duals.penalty
            if is_settled and solution.cost >= cutoff:
                break
            if is_settled and not solution.has_stand_ins:
                return solution
            if not self._extend(solution, priced, is_settled):
                break
        return None

    def _extend(self, solution: Solution, priced: Priced, is_settled: bool) -> bool:
        """Add the trips, and raise the margin in good time. False if stand-ins are here to stay."""
        master, orders = self.master, len(self._estimates)
        if len(master.columns) > 2 * (keep := _COLUMNS_PER_ORDER * orders + 600):
            master.drop_dear_columns(keep)
        master.add(priced.columns[:orders])
        if solution.has_stand_ins and (is_settled or len(priced.columns) < orders / 4):
            if self._margin >= _WIDEST_MARGIN:
                return not is_settled
            self._set_margin(2 * self._margin)
        return True

    def _set_margin(self, margin: float) -> None:
        self._margin = margin
        self.master.price_stand_ins(self._estimates, margin * self._scale)

    def _price(self, duals: Duals, control: Control) -> Priced | None:
        for steps in _WALKS:
            priced = self.pricer.price(duals, Goal(self._limit, steps, self._may_repeat), control)
            if priced is None or priced.is_complete or len(priced.columns) > self._few:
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
