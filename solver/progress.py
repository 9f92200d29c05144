"""The engine's many reports, gathered into where a solve stands now."""

import threading
from dataclasses import asdict, replace

from solver.engine import Progress


class LatestProgress:
    """Any thread may report; a figure stays until a report brings news of it."""

    def __init__(self) -> None:
        self.now = Progress("preparing", 0)
        self._lock = threading.Lock()

    def report(self, progress: Progress) -> None:
        news = {name: value for name, value in asdict(progress).items() if value is not None}
        with self._lock:
            self.now = replace(self.now, **news)


def describe(progress: Progress) -> str:
    parts = [progress.stage]
    if progress.cost is not None:
        parts.append(f"cost {progress.cost:,.2f}")
    if progress.shortfall:
        parts.append(f"shortfall {progress.shortfall:,.0f}")
    elif progress.lower_bound is not None:
        parts.append(f"bound {progress.lower_bound:,.2f}")
    return ", ".join(parts)
