"""What passes between a method and its caller: time limit, stop request and progress."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

from solver.engine.cores import available_cores
from solver.engine.documents.options import Options

_FIRST_DAYS = 7
# How far work on later days may go beyond the time limit: a share of it, and a little more.
_OVERRUN = 0.05
_OVERRUN_SECONDS = 0.5


@dataclass(frozen=True)
class Progress:
    """A method's progress report. A figure is None if this report does not update it."""

    stage: str
    seconds: float
    cost: float | None = None
    lower_bound: float | None = None
    shortfall: float | None = None


@dataclass(frozen=True)
class Control:
    """A method's time limit and its caller's callbacks. It is safe to use from any thread."""

    time_limit: float
    on_progress: Callable[[Progress], None] = lambda progress: None
    stop_requested: Callable[[], bool] = lambda: False
    started: float = field(default_factory=time.monotonic)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        return max(0.0, self.time_limit - self.elapsed)

    def should_stop(self) -> bool:
        return self.remaining == 0 or self.stop_requested()

    def has_time_for(self, day: int) -> bool:
        """Whether to finish and explain a day of the plan. For the first days, always."""
        return (
            day < _FIRST_DAYS or self.elapsed < self.time_limit * (1 + _OVERRUN) + _OVERRUN_SECONDS
        )

    def within(self, seconds: float) -> Self:
        """A copy for a step that may take at most `seconds` from now."""
        return replace(self, time_limit=min(self.time_limit, self.elapsed + seconds))

    def for_at_least(self, seconds: float) -> Self:
        """A copy for a step that gets `seconds` from now, even beyond the time limit."""
        return replace(self, time_limit=max(self.time_limit, self.elapsed + seconds))

    def until(self, done: Callable[[], bool]) -> Self:
        """A copy for a step that also stops once `done` returns true."""
        return replace(self, stop_requested=lambda: done() or self.stop_requested())

    def report(
        self,
        stage: str,
        *,
        cost: float | None = None,
        lower_bound: float | None = None,
        shortfall: float | None = None,
    ) -> None:
        self.on_progress(Progress(stage, self.elapsed, cost, lower_bound, shortfall))


UNLIMITED = Control(math.inf)


def thread_count(options: Options) -> int:
    """The threads to use: as many as the options ask for, or else one for each core."""
    return options.threads or available_cores()
