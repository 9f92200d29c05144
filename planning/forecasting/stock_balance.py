"""Match deliveries to the rises in a tank's readings. A ticket's time is only approximate."""

from typing import Any, NamedTuple

import numpy as np

from core.arrays import Floats
from planning.forecasting.time_axis import HOUR, Curve, quantile
from planning.forecasting.unloadings import Unloading

_MIN_GAUGE_NOISE = 0.01  # of the capacity
_MAX_WOBBLE = 0.05  # of the capacity; a larger rise is a delivery or a spike
_MIN_WOBBLES, _MIN_WOBBLE_SHARE = 8, 0.05  # of the readings; fewer rises may be parts of deliveries
_NOISE_IN_WOBBLES = 2.5
_FILL_PAUSE, _FILL_STEP = (
    0.75 * HOUR,
    1.5 * HOUR,
)  # between rises that are one delivery, and of each
_SALES_NOISE = 0.4  # of a day's expected sales
_UNLOADING = 0.75 * HOUR  # a reading this near to a ticket's time may show any part of it
MAX_RISE_DISTANCE = 12 * HOUR  # from the ticket that explains it


class Levels(NamedTuple):
    """Readings, in order of time."""

    at: Floats
    level: Floats
    number: np.ndarray  # in the list that they were taken from

    def only(self, kept: np.ndarray) -> "Levels":
        return Levels(self.at[kept], self.level[kept], self.number[kept])


def measure_wobble(levels: Floats, capacity: float) -> float:
    """Return the gauge's usual rise with no delivery, or 0. Sales hide it in rare readings."""
    changes = levels[1:] - levels[:-1]
    rises = changes[(changes > 0) & (changes < _MAX_WOBBLE * capacity)]
    is_usual = len(rises) >= max(_MIN_WOBBLES, _MIN_WOBBLE_SHARE * len(changes))
    return quantile(rises, 0.5) if is_usual else 0


def gauge_noise(wobble: float, capacity: float) -> float:
    """Return the change from one reading to the next that the gauge alone may cause."""
    return max(_MIN_GAUGE_NOISE * capacity, _NOISE_IN_WOBBLES * wobble)


def tolerance_of(expected: Any, duration: Any, noise: float) -> Any:
    """Return by how much chance can make an interval's change differ from its expected sales."""
    # An hour's sales vary more than a day's.
    unevenness = np.minimum(np.maximum(duration, HOUR), 1) ** -0.5
    return noise + _SALES_NOISE * expected * unevenness


class StockBalance:
    """What went in and out in each interval from one reading to the next."""

    def __init__(
        self, levels: Levels, unloadings: list[Unloading], sales: Curve, noise: float
    ) -> None:
        self.levels, self._noise = levels, noise
        self.change = levels.level[1:] - levels.level[:-1]
        self.duration = levels.at[1:] - levels.at[:-1]
        self.expected = sales.between(levels.at)
        self.tolerance: Floats = tolerance_of(self.expected, self.duration, noise)
        self.surplus = self.change + self.expected  # what neither sales nor deliveries explain
        self.unseen: list[tuple[float, float]] = []  # deliveries that the last reading lacks
        self.shown_at: dict[Unloading, float] = {}  # for tickets without a time
        for unloading in unloadings if len(levels.at) else []:
            if unloading.day is None:
                self._place(unloading)
            else:
                self._place_on_date(unloading, unloading.day)
        self.sold = self.expected - self.surplus
        self.delivered = self.sold + self.change
        self.rose = self.sold < -2 * noise  # with no delivery to explain it

    def unreported_deliveries(self) -> list[tuple[float, float]]:
        """Return the time and size of each rise that no ticket explains and no wobble could make.

        A gauge that is read during an unloading shows it as several rises, which count as one.
        """
        at, fills = self.levels.at, list[list[int]]()
        for rise in ((self.surplus > self.tolerance) & (self.change != 0)).nonzero()[0].tolist():
            goes_on = fills and at[rise] - at[fills[-1][-1] + 1] <= _FILL_PAUSE
            if goes_on and self.duration[rise] <= _FILL_STEP:
                fills[-1].append(rise)
            else:
                fills.append([rise])
        sizes = ((fill[-1], float(self.surplus[fill[0] : fill[-1] + 1].sum())) for fill in fills)
        return [
            (float(at[last + 1]), size)
            for last, size in sizes
            if size > self.tolerance[last] + self._noise
        ]

    def _place(self, unloading: Unloading) -> None:
        at, left, is_repeat = unloading.at, unloading.quantity, unloading.is_repeat
        own = int(self.levels.at.searchsorted(at)) - 1
        is_inside = 0 <= own < len(self.surplus)
        if is_inside and not is_repeat and self.surplus[own] >= left - self.tolerance[own]:
            self.surplus[own] -= left
            return
        for distance, interval in self._intervals_near(at, at):
            rise, tolerance = self.surplus[interval], self.tolerance[interval]
            if distance <= _UNLOADING:
                is_convincing = rise >= left / 2 or not is_repeat
            else:  # slow sales alone are no evidence for a ticket from hours away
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
        elif not unloading.is_disputed:
            self.surplus[own] -= left

    def _place_on_date(self, unloading: Unloading, day: int) -> None:
        """Match a ticket without a time to the rises of its date."""
        times, left = self.levels.at, unloading.quantity
        near = self._intervals_near(day, day + 1)
        own = [i for _, i in near if times[i] < day + 1 and times[i + 1] > day]
        # The last reading may have come before the truck.
        is_open = times[-1] < day + 1
        reach = _UNLOADING if is_open else MAX_RISE_DISTANCE
        others = [(distance, i) for distance, i in near if distance <= reach and i not in own]
        for interval in self._rises_for(left, own, others):
            rise = self.surplus[interval]
            if unloading.is_repeat and rise < left / 2:
                continue
            shown = left if rise >= left - self.tolerance[interval] else rise
            self.surplus[interval] -= shown
            self.shown_at[unloading] = min(float(times[interval + 1]), unloading.at)
            if not (left := left - shown):
                return
        last = float(times[-1])
        if unloading.is_repeat or (unloading.at if unloading.has_trip else day) < times[0]:
            return
        # Once most of it has been seen, the rest is to come only if the truck is still there.
        is_over = left < unloading.quantity / 2 and self.shown_at[unloading] < last - _UNLOADING
        if is_open and not is_over and last <= unloading.at + _UNLOADING:
            midway = (max(day, last) + unloading.at) / 2
            at = unloading.at if unloading.has_trip else midway
            self.unseen.append((max(at, last), float(left)))
            self.shown_at.pop(unloading, None)
        elif own and not unloading.is_disputed and unloading not in self.shown_at:
            self.surplus[max(own, key=lambda interval: self.surplus[interval])] -= left

    def _rises_for(
        self, quantity: float, own: list[int], others: list[tuple[float, int]]
    ) -> list[int]:
        """Return the intervals that may show a ticket, likeliest first. `own` are on its date."""
        surplus, tolerance = self.surplus, self.tolerance

        def fits(i: int) -> bool:
            return bool(surplus[i] >= quantity / 2 and abs(surplus[i] - quantity) <= tolerance[i])

        # Slow sales alone are no evidence for a ticket of another date.
        rises = [(d, i) for d, i in others if surplus[i] >= quantity / 2 and self.change[i] > 0]
        # A closing reading without a time counts as 00:00, so its rise only touches the date.
        touching = [i for distance, i in rises if distance <= _UNLOADING]
        if fitting := [i for i in sorted(own + touching) if fits(i)]:
            return fitting[:1]
        largest = sorted((i for i in own if surplus[i] > tolerance[i]), key=lambda i: -surplus[i])
        return largest + [i for _, i in rises if surplus[i] > tolerance[i]]

    def _intervals_near(self, start: float, end: float) -> list[tuple[float, int]]:
        """Return (distance, interval) for the intervals near a span of time, nearest first."""
        times = self.levels.at
        first, last = times.searchsorted([start - MAX_RISE_DISTANCE, end + MAX_RISE_DISTANCE])
        intervals = range(max(first - 1, 0), min(last, len(times) - 1))
        return sorted((max(times[i] - end, start - times[i + 1], 0), i) for i in intervals)
