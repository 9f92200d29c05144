"""What passes between a method and its caller: time limit, stop request, progress, result."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from solver.engine.cores import available_cores
from solver.engine.documents.options import Options
from solver.engine.documents.plan import Stage
from solver.engine.documents.trip import Trip


@dataclass(frozen=True)
class Progress:
    """A method's progress report. A figure is None if this report does not update it."""

    stage: str
    seconds: float
    cost: float | None = None
    lower_bound: float | None = None
    shortfall: float | None = None


@dataclass(frozen=True)
class Outcome:
    """The result of a method, before the evaluator checks it."""

    trips: Sequence[Trip]
    lower_bound: float | None = None
    stages: Sequence[Stage] = ()
    iterations: int | None = None
    # The best plan that changes the plan in force only where it no longer fits or suffices.
    steadiest: Sequence[Trip] | None = None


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

    def within(self, seconds: float) -> Self:
        """A copy for a step that may take at most `seconds` from now."""
        return replace(self, time_limit=min(self.time_limit, self.elapsed + seconds))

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


def thread_count(options: Options) -> int:
    """The threads to use: as many as the options ask for, or else one for each core."""
    return options.threads or available_cores()
