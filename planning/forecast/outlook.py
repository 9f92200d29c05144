from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True)
class Outlook:
    """A tank as it stands at one moment, and its days to come if nothing more is delivered.

    Day 1 is what is left of the moment's own day. Errors are standard deviations.
    """

    level: float
    level_error: float
    demand: Sequence[float]
    demand_error: float  # of one whole day
    safety_stock: Sequence[float]
    runs_out_at: datetime | None
