"""The engine's exceptions, and the faults and rule violations that they list."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum, auto
from typing import NamedTuple

_MAX_FAULTS_SHOWN = 20


class Fault(NamedTuple):
    """One error in a document: its place and its cause."""

    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause


class Rule(StrEnum):
    """A rule of the model that trips can break. Later releases may add members."""

    UNKNOWN_REFERENCE = auto()
    VEHICLE_UNAVAILABLE = auto()
    MAX_TRIPS = auto()
    STARTED = auto()
    MAX_STOPS = auto()
    COMPARTMENT_REUSED = auto()
    PAYLOAD = auto()
    STATION_CLOSED = auto()
    VEHICLE_NOT_ALLOWED = auto()
    TRAILER_ACCESS = auto()
    COMPARTMENT_FILL = auto()
    PRODUCT_NOT_LOADED = auto()
    MAX_VISITS = auto()
    NO_ROAD = auto()
    WINDOW = auto()
    SHIFT_END = auto()
    TANK_CAPACITY = auto()
    FIXED_TRIP = auto()
    DEPOT_NOT_ALLOWED = auto()
    STATION_DEPOT = auto()
    DEPOT_CLOSED = auto()
    DAILY_LIMIT = auto()
    SUPPLY_LIMIT = auto()
    MAX_DRIVING = auto()
    AFTER_HORIZON = auto()
    COMPARTMENT_PRODUCT = auto()
    INCOMPATIBLE_PRODUCTS = auto()
    QUANTITY_STEP = auto()
    MIN_DROP = auto()
    NOT_ORDERED = auto()
    ORDER_QUANTITY = auto()


# The cause of these starts with a verb, whose subject is the trip: "has 5 stops".
_VERB_FIRST = {
    Rule.MAX_STOPS,
    Rule.COMPARTMENT_REUSED,
    Rule.PAYLOAD,
    Rule.WINDOW,
    Rule.SHIFT_END,
    Rule.MAX_DRIVING,
    Rule.AFTER_HORIZON,
    Rule.INCOMPATIBLE_PRODUCTS,
}


@dataclass(frozen=True)
class Violation:
    """A broken rule. `cause` is for people and may be reworded; programs read the other fields."""

    rule: Rule
    cause: str
    trip: int | None = None  # its index in the list; None if no single trip is at fault
    station: str | None = None
    tank: str | None = None

    def __str__(self) -> str:
        """The cause as a whole clause, such as "it has 5 stops; max_stops is 4"."""
        return f"it {self.cause}" if self.rule in _VERB_FIRST else self.cause


class EngineError(Exception):
    """The base of the engine's exceptions. `faults` lists what is wrong."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[:_MAX_FAULTS_SHOWN]]
        if (hidden := len(self.faults) - len(lines)) > 0:
            lines.append(f"and {hidden} more")
        return "\n".join(lines)


class DocumentError(EngineError):
    """A scenario, a plan or a set of options cannot be accepted."""


class TooLargeError(DocumentError, MemoryError):
    """A scenario needs more memory than the process may use."""


class UnsupportedError(EngineError):
    """The scenario is valid, but the chosen method does not support some of its fields."""


class InvalidPlanError(EngineError):
    """Trips break rules of the model. `violations` has the rule and the trip of each fault."""

    def __init__(self, faults: Iterable[Fault], violations: Iterable[Violation] = ()) -> None:
        super().__init__(faults)
        self.violations = list(violations)
