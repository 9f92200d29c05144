"""Which readings show which deliveries. A ticket's time is only roughly that of the rise."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planning.forecast.days import HOUR, Curve, Days
from planning.forecast.inputs import History, Timed
from solver.engine.arrays import Floats

GAUGE_NOISE = 0.01  # of the capacity
_SALES_NOISE = 0.4  # of a day's expected sales
_UNLOADING = 0.75 * HOUR  # a reading this near to a ticket's time may show any part of it
_CLOCK_ERROR = 3 * HOUR  # a ticket may be dated so far ahead
_SAME_DELIVERY = 6 * HOUR  # between a completed trip and its ticket
_FURTHEST_RISE = 12 * HOUR  # from the ticket that explains it


class Levels(NamedTuple):
    """Readings, in order of time."""

    at: Floats
    level: Floats
    number: np.ndarray  # in the list that they were taken from

    def only(self, kept: np.ndarray) -> "Levels":
        return Levels(self.at[kept], self.level[kept], self.number[kept])


class Unloading(NamedTuple):
    at: float
    quantity: float
    is_repeat: bool  # it looks like a second report, so it counts only if readings show it
    has_trip: bool  # a completed one


def list_unloadings(history: History, days: Days, now: float) -> list[Unloading]:
    """Repeats come last, so that they get only the rises that are left."""

    def placed(deliveries: Sequence[Timed]) -> list[tuple[float, float]]:
        positions = days.positions(at for at, _ in deliveries).tolist()
        pairs = zip(positions, (quantity for _, quantity in deliveries), strict=True)
        return sorted(pair for pair in pairs if 0 < pair[0] <= now + _CLOCK_ERROR)

    def has_twin(at: float, others: list[tuple[float, float]]) -> bool:
        return any(abs(at - then) <= _SAME_DELIVERY for then, _ in others)

    tickets, trips = placed(history.deliveries), placed(history.trip_deliveries)
    unloadings = [
        Unloading(min(at, now), size, _repeats(at, size, tickets[:i][-8:]), has_twin(at, trips))
        for i, (at, size) in enumerate(tickets)
    ]
    unloadings += [Unloading(min(at, now), size, has_twin(at, tickets), True) for at, size in trips]
    return sorted(unloadings, key=lambda unloading: (unloading.is_repeat, unloading.at))


def _repeats(at: float, quantity: float, earlier: list[tuple[float, float]]) -> bool:
    near = [other for then, other in earlier if at - then <= HOUR]
    return any(abs(quantity - other) <= 0.05 * quantity for other in [*near, sum(near)])


class Balance:
    """What went in and out in each interval from one reading to the next."""

    def __init__(
        self, levels: Levels, unloadings: list[Unloading], sales: Curve, capacity: float
    ) -> None:
        self.levels = levels
        self.change = levels.level[1:] - levels.level[:-1]
        self.duration = levels.at[1:] - levels.at[:-1]
        self.expected = sales.between(levels.at)
        unevenness = self.duration.clip(HOUR, 1) ** -0.5  # an hour's sales vary more than a day's
        self.tolerance = GAUGE_NOISE * capacity + _SALES_NOISE * self.expected * unevenness
        self.surplus = self.change + self.expected  # what neither sales nor deliveries explain
        self.unseen: list[tuple[float, float]] = []  # deliveries that the last reading lacks
        if len(levels.at):
            for unloading in unloadings:
                self._place(unloading)
        self.sold = self.expected - self.surplus
        self.delivered = self.sold + self.change
        self.rose = self.sold < -2 * GAUGE_NOISE * capacity  # with no delivery to explain it

    def _place(self, unloading: Unloading) -> None:
        at, left, is_repeat, _ = unloading
        own = int(self.levels.at.searchsorted(at)) - 1
        is_inside = 0 <= own < len(self.surplus)
        if is_inside and not is_repeat and self.surplus[own] >= left - self.tolerance[own]:
            self.surplus[own] -= left
            return
        for distance, interval in self._intervals_near(at):
            rise, tolerance = self.surplus[interval], self.tolerance[interval]
            if distance <= _UNLOADING:
                is_convincing = rise >= left / 2 or not is_repeat
            else:  # slow sales alone must not swallow a ticket from hours away
                is_convincing = rise >= left / 2 and self.change[interval] > 0
            if rise > tolerance and is_convincing:
                shown = left if rise >= left - tolerance else rise
                self.surplus[interval] -= shown
                if not (left := left - shown):
                    return
        last = float(self.levels.at[-1])
        if is_repeat or own < 0:
            return
        if last <= at + _UNLOADING:
            self.unseen.append((max(at, last), float(left)))
        else:
            self.surplus[own] -= left

    def _intervals_near(self, at: float) -> list[tuple[float, int]]:
        """With their distances, nearest first."""
        times = self.levels.at
        first, last = times.searchsorted([at - _FURTHEST_RISE, at + _FURTHEST_RISE])
        intervals = range(max(first - 1, 0), min(last, len(times) - 1))
        return sorted((max(times[i] - at, at - times[i + 1], 0), i) for i in intervals)
