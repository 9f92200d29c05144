"""What the engine raises."""

from collections.abc import Iterable
from typing import NamedTuple

_MOST_FAULTS_SHOWN = 20


class Fault(NamedTuple):
    """One thing that is wrong: where, and why."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class EngineError(Exception):
    """A list of faults, worded for the person who has to mend them."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_MOST_FAULTS_SHOWN]]
        if (hidden := len(self.faults) - len(lines)) > 0:
            lines.append(f"and {hidden} more")
        return "\n".join(lines)


class DocumentError(EngineError):
    """A scenario, a plan or a set of options cannot be accepted."""


class UnsupportedError(EngineError):
    """The scenario is sound, but the chosen method cannot honour some of its fields."""


class InvalidPlanError(EngineError):
    """Trips break a rule of the model."""
