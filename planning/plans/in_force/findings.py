from enum import StrEnum
from typing import NamedTuple

from planning.models import Trip


class FindingKind(StrEnum):
    CLOSED = "closed"  # a station or a depot
    OUT_OF_USE = "out_of_use"  # a station, a tank or a depot, or a tank has another product
    OUT_OF_SERVICE = "out_of_service"
    SUPPLY = "supply"
    ORDER = "order"
    NO_ROOM = "no_room"
    RULE = "rule"  # any other
    LATE = "late"


class Finding(NamedTuple):
    """Something that no longer holds for an unfinished trip."""

    trip: Trip
    kind: FindingKind
    message: str
    prevents_dispatch: bool = True
