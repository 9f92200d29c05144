"""The linear programme over the trips found so far: every order on exactly one trip.

Columns: the counters; a stand-in for each order and each tally, which keeps the programme
feasible; the trips. Rows: the orders; a tally of trips by day and vehicle type; the counters'
links; the cuts.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Flags, Floats, Ints
from solver.engine.bounds.columns import Columns, coefficients
from solver.engine.bounds.counters import Counters, Limits
from solver.engine.bounds.cuts import Cut, cut_rows
from solver.engine.bounds.network import Rows
from solver.engine.bounds.programme import Programme
from solver.engine.bounds.relaxation import Relaxation
from solver.engine.bounds.sparse import NOTHING, Table, lines_of, tabulate, times, transposed
from solver.engine.control import Control

ZERO = 1e-6


class Duals(NamedTuple):
    """Prices for the rows. A plan costs at least `value` plus its trips' reduced costs."""

    value: float
    trip: Floats  # by day and vehicle type
    visit: Floats
    charged: Rows
    penalty: Floats


class Solution(NamedTuple):
    """The trips that are in use, with their positions in the programme and their shares."""

    cost: float
    counters: Floats
    columns: Columns
    positions: Ints
    shares: Floats
    has_stand_ins: bool

    @property
    def is_whole(self) -> bool:
        return not self.has_stand_ins and bool((self.shares > 1 - ZERO).all())


class Master:
    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self.counters = counters = Counters(relaxation)
        self.limits = counters.limits
        self.columns = Columns.empty(relaxation.most_stops)
        self.cuts: list[Cut] = []
        self.programme = Programme(relaxation.settled_cost)
        self._kind_of_rig = np.array([rig.kind for rig in relaxation.rigs])
        self._first_tally = len(relaxation.orders)
        self._first_link = self._first_tally + counters.trips.size
        self._first_cut = self._first_link + len(counters.links)
        self._first_trip = len(counters.cost) + self._first_link
        self._limit = np.zeros(self._first_cut)
        self._limit[: self._first_tally] = 1
        self._limit[self._first_link :] = [link.limit for link in counters.links]
        self._counter_entries = self._list_counter_entries()
        self._rows: Rows | None = None
        self._build()

    def _list_counter_entries(self) -> Table:
        tallies = [(i, self._first_tally + i, -1) for i in self.counters.trips.ravel()]
        links = [
            (counter, row, factor)
            for row, link in enumerate(self.counters.links, self._first_link)
            for counter, factor in link.factors.items()
        ]
        counter, row, factor = np.array(tallies + links, int).T
        return tabulate(counter, row, factor, len(self.counters.cost))

    def _build(self) -> None:
        lower = np.where(np.arange(self._first_cut) < self._first_link, self._limit, -np.inf)
        no_entries = tabulate(NOTHING, NOTHING, NOTHING, self._first_cut)
        self.programme.add_rows(lower, self._limit, no_entries)
        self.programme.add_columns(self.counters.cost, self._counter_entries)
        self.restrict(self.limits)
        rows = np.arange(self._first_link)
        stand_ins = tabulate(rows, rows, np.ones_like(rows), len(rows))
        self.programme.add_columns(np.zeros(len(rows)), stand_ins)

    def price_stand_ins(self, estimates: Floats, margin: float) -> None:
        """An order's stand-in costs its estimate plus the margin; a tally's, the margin."""
        cost = np.pad(estimates, (0, self.counters.trips.size)) + margin
        self.programme.set_costs(np.arange(len(self.counters.cost), self._first_trip), cost)

    def restrict(self, limits: Limits) -> None:
        self.limits = limits
        self.programme.set_bounds(np.arange(len(limits.least)), *limits)

    def add(self, columns: Columns) -> None:
        found = coefficients(columns.visits, self._all_rows())
        day = self.relaxation.visits.day[columns.visits[:, 0]]
        tally = self._first_tally + self.counters.trips[day, self._kind_of_rig[columns.rig]]
        entries = Table(
            found.starts + np.arange(len(found.starts)),
            np.insert(found.keys, found.starts[:-1], tally),
            np.insert(found.values, found.starts[:-1], 1),
        )
        self.programme.add_columns(columns.cost, entries)
        self.columns = Columns.joined([self.columns, columns])

    def fix(self, positions: Ints) -> None:
        """Drive these trips in full."""
        ones = np.ones(len(positions))
        self.programme.set_bounds(positions + self._first_trip, ones, ones)

    def drop(self, unwanted: Flags) -> None:
        self.programme.delete_columns(np.flatnonzero(unwanted) + self._first_trip)
        self.columns = self.columns[~unwanted]

    def drop_dear_columns(self, keep: int) -> None:
        """Of the solved programme's trips, keep so many of the cheapest, and all that it uses."""
        reduced = self.programme.reduced_costs()[self._first_trip :]
        is_idle = self.programme.values()[self._first_trip :] < ZERO
        self.drop(is_idle & (reduced > max(ZERO, np.partition(reduced, keep)[keep])))

    def use(self, cuts: Sequence[Cut]) -> None:
        """Make these the programme's cuts. Those that it has already stay in their rows."""
        wanted, present = set(cuts), set(self.cuts)
        if stale := [i for i, cut in enumerate(self.cuts) if cut not in wanted]:
            self.programme.delete_rows(np.array(stale) + self._first_cut)
        if new := [cut for cut in dict.fromkeys(cuts) if cut not in present]:
            rows = cut_rows(new, len(self.relaxation.visits.day))
            starts, trips, values = transposed(coefficients(self.columns.visits, rows), len(new))
            upper = np.array([cut.limit for cut in new], float)
            entries = Table(starts, trips + self._first_trip, values)
            self.programme.add_rows(np.full(len(new), -np.inf), upper, entries)
        if stale or new:
            self.cuts = [cut for cut in self.cuts if cut in wanted] + new
            self._rows = None

    def tight_cuts(self) -> list[Cut]:
        activities = self.programme.activities()[self._first_cut :].tolist()
        return [c for c, used in zip(self.cuts, activities, strict=True) if used > c.limit - ZERO]

    def cost_with(self, limits: Limits, cuts: Sequence[Cut], control: Control) -> float:
        """What the solved programme would cost with further rules. It must then be solved again."""
        before = self.limits, self.cuts, self._rows, self.programme.basis
        self.restrict(limits)
        self.use([*self.cuts, *cuts])
        cost = self.programme.cost if self.programme.solve(control) == "optimal" else np.inf
        self.restrict(before[0])
        self.use(before[1])
        self._rows, self.programme.basis = before[2:]
        return cost

    def solution(self) -> Solution:
        values = self.programme.values()
        counters, shares = values[: len(self.counters.cost)], values[self._first_trip :]
        used = np.flatnonzero(shares > ZERO)
        has_stand_ins = bool((values[len(counters) : self._first_trip] > ZERO).any())
        cost = self.programme.cost
        return Solution(cost, counters, self.columns[used], used, shares[used], has_stand_ins)

    def whole_cost(self, solution: Solution) -> float:
        """The cost of a solution in whole trips, with its vehicles rounded up to whole ones."""
        rounding = np.ceil(solution.counters - ZERO) - solution.counters
        return solution.cost + float(rounding @ self.counters.cost)

    def duals(self) -> Duals:
        """Worked out from the rows' prices alone, so that they bound even if those are inexact."""
        price = self.programme.prices()
        price[self._first_link :] = price[self._first_link :].clip(max=0)
        limit = np.concatenate((self._limit, [cut.limit for cut in self.cuts]))
        reduced = self.counters.cost - times(self._counter_entries, price)
        counters = np.minimum(reduced * self.limits.least, reduced * self.limits.most).sum()

        weights, divisor, offset = self._all_rows()
        is_linear = divisor == 1
        is_charged = (~is_linear & (price < 0))[weights.keys]
        starts = np.concatenate(([0], np.cumsum(is_charged)))[weights.starts]
        charged = Table(starts, weights.keys[is_charged], weights.values[is_charged])
        return Duals(
            value=self.relaxation.settled_cost + float(price @ limit + counters),
            trip=-price[self._first_tally + self.counters.trips],
            visit=self.relaxation.visits.holding - times(weights, price * is_linear),
            charged=Rows(charged, divisor, offset),
            penalty=-price,
        )

    def _all_rows(self) -> Rows:
        if self._rows is None:
            orders, count = self.relaxation.visits.orders, len(self.relaxation.visits.day)
            cuts, divisor, offset = cut_rows(self.cuts, count)
            weights = tabulate(
                np.concatenate((lines_of(orders), lines_of(cuts))),
                np.concatenate((orders.keys, cuts.keys + self._first_cut)),
                np.concatenate((orders.values, cuts.values)),
                count,
            )
            before = np.zeros(self._first_cut, int)
            self._rows = Rows(weights, np.append(before + 1, divisor), np.append(before, offset))
        return self._rows
