"""The engine's many reports, gathered into where a solve stands now."""

import threading
from dataclasses import asdict, replace

from solver.engine import Progress
from solver.wording import money, percent, quantity, stage_name


class LatestProgress:
    """Any thread may report; a figure stays until a report brings news of it."""

    def __init__(self) -> None:
        self.now = Progress("preparing", 0)
        self._lock = threading.Lock()

    def report(self, progress: Progress) -> None:
        news = {name: value for name, value in asdict(progress).items() if value is not None}
        with self._lock:
            self.now = replace(self.now, **news)


def gap_of(progress: Progress) -> float | None:
    """The share of the best cost so far that could at most still be saved."""
    if progress.shortfall or not progress.cost or progress.lower_bound is None:
        return None
    return max(0.0, 1 - progress.lower_bound / progress.cost)


def describe(progress: Progress) -> str:
    parts = [stage_name(progress.stage)]
    if progress.cost is not None:
        parts.append(f"cost {money(progress.cost)}")
    if progress.shortfall:
        parts.append(f"shortfall {quantity(progress.shortfall)}")
    elif progress.lower_bound is not None:
        parts.append(f"bound {money(progress.lower_bound)}")
    if (gap := gap_of(progress)) is not None:
        parts.append(f"gap {percent(gap)}")
    return ", ".join(parts)
