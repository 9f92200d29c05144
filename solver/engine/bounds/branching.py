"""Ways to split a fractional solution off, so that every plan falls on one side or the other."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.engine.bounds.counters import Limits
from solver.engine.bounds.cuts import Cut, count_pairs, fractional_loads, over_orders
from solver.engine.bounds.master import Master, Solution
from solver.engine.bounds.relaxation import Relaxation
from solver.engine.control import Control

_FRACTIONAL = 1e-4
_TRIALS = 8


class Side(NamedTuple):
    limits: Limits
    rules: tuple[Cut, ...] = ()


class _Split(NamedTuple):
    name: tuple[object, ...]
    value: float
    sides: Callable[[], tuple[Side, Side]]

    @property
    def balance(self) -> float:
        return min(self.value % 1, -self.value % 1)


class Brancher:
    """Tries a few splits on the trips at hand, and remembers how far each raised the cost."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self._merits: dict[tuple[object, ...], float] = {}

    def on_fleet(self, solution: Solution) -> tuple[Side, Side] | None:
        """Part of a vehicle saves so much that such splits come before any cut."""
        splits = self._on_counters(solution, self._master.counters.paid)
        return next((split.sides() for split in splits if split.balance > _FRACTIONAL), None)

    def on_anything(self, solution: Solution, control: Control) -> tuple[Side, Side] | None:
        counters = self._master.counters
        splits = [
            *self._on_counters(solution, [counters.total]),
            *self._on_pairs(solution),
            *self._on_days(solution),
            *self._on_counters(solution, counters.trips.ravel().tolist()),
        ]
        splits = [split for split in splits if split.balance > _FRACTIONAL]
        if not splits:
            return None
        tried = [split for split in splits if split.name in self._merits]
        tried.sort(key=lambda split: -self._merits[split.name] * split.balance)
        untried = [split for split in splits if split.name not in self._merits]
        untried.sort(key=lambda split: (split.name[0] != "counter", -split.balance))
        trials = tried[: max(_TRIALS // 2, _TRIALS - len(untried))]
        trials += untried[: _TRIALS - len(trials)]
        return max(trials, key=lambda split: self._try(split, solution, control)).sides()

    def _try(self, split: _Split, solution: Solution, control: Control) -> float:
        rises = [self._master.cost_with(*side, control) - solution.cost for side in split.sides()]
        merit = float(np.sqrt(np.clip(rises, 1e-6, 1e9).prod()))
        self._merits[split.name] = merit / split.balance
        return merit

    def _on_counters(self, solution: Solution, counters: list[int]) -> Iterator[_Split]:
        limits = self._master.limits
        for counter in counters:
            value = float(solution.counters[counter])
            yield _Split(
                ("counter", counter), value, partial(_counter_sides, limits, counter, value)
            )

    def _on_pairs(self, solution: Solution) -> Iterator[_Split]:
        relaxation, limits = self._master.relaxation, self._master.limits
        pairs = count_pairs(fractional_loads(relaxation, solution.columns, solution.shares))
        for a, partners in pairs.items():
            for b, share in partners.items():
                if a < b:
                    sides = partial(_pair_sides, relaxation, limits, (a, b))
                    yield _Split(("pair", a, b), share, sides)

    def _on_days(self, solution: Solution) -> Iterator[_Split]:
        relaxation, limits = self._master.relaxation, self._master.limits
        served = np.zeros((len(relaxation.orders), relaxation.problem.days))
        for visits, share in zip(solution.columns.visits.tolist(), solution.shares, strict=True):
            served[relaxation.orders_of(visits), relaxation.visits.day[visits[0]]] += share
        by_day = served.cumsum(axis=1)
        for order, day in np.argwhere((served > 0) & (by_day < 1 - _FRACTIONAL)).tolist():
            sides = partial(_day_sides, relaxation, limits, order, day)
            yield _Split(("day", order, day), float(by_day[order, day]), sides)


def _counter_sides(limits: Limits, counter: int, value: float) -> tuple[Side, Side]:
    fewer, more = limits.split(counter, value)
    return Side(fewer), Side(more)


def _pair_sides(relaxation: Relaxation, limits: Limits, pair: tuple[int, int]) -> tuple[Side, Side]:
    """No trip carries both orders, or only one trip carries either."""
    apart = over_orders(relaxation, pair, limit=0, divisor=2)
    together = over_orders(relaxation, pair, limit=1, divisor=2, offset=1)
    return Side(limits, (apart,)), Side(limits, (together,))


def _day_sides(relaxation: Relaxation, limits: Limits, order: int, day: int) -> tuple[Side, Side]:
    """The order comes after that day, or by it."""
    visits = relaxation.visits_with(order)
    is_early = relaxation.visits.day[visits] <= day
    early, late = (Cut(v, np.ones_like(v), 0) for v in (visits[is_early], visits[~is_early]))
    return Side(limits, (early,)), Side(limits, (late,))
