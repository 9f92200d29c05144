"""What a method returns."""

from collections.abc import Sequence
from dataclasses import dataclass

from solver.engine.documents.plan import Stage
from solver.engine.documents.trip import Trip
from solver.engine.evaluation import Evaluation


@dataclass(frozen=True)
class Outcome:
    """The result of a method, before it is finished."""

    trips: Sequence[Trip]
    lower_bound: float | None = None
    stages: Sequence[Stage] = ()
    iterations: int | None = None
    # The best plan that changes the plan in force only where it no longer fits or suffices.
    steadiest: Sequence[Trip] | None = None
    # Of `trips`, if the method has one already.
    evaluation: Evaluation | None = None
