"""How much of a dispatched trip's fuel the levels do not show yet."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from planning.forecast.outlook import Outlook

# A drop that is this much overdue was made, or never will be.
_LONGEST_DELAY = timedelta(hours=12)
_NEARLY_ALL = 0.9  # gauges and meters differ
_UNLOADING = timedelta(hours=1)


class Expected(NamedTuple):
    since: datetime
    due: datetime
    quantity: float


def unseen_parts(drops: Sequence[Expected], outlook: Outlook, now: datetime) -> list[float]:
    """For one tank's drops, earliest first. No rise in its level is credited to two of them."""
    arrivals = [[at.timestamp(), size] for at, size in outlook.arrivals]
    parts = []
    for drop in drops:
        left, last = drop.quantity, now
        for arrival in arrivals:
            if arrival[0] > drop.since.timestamp() and (taken := min(left, arrival[1])) > 0:
                arrival[1], left = arrival[1] - taken, left - taken
                last = datetime.fromtimestamp(arrival[0], now.tzinfo)
        parts.append(_still_to_count(drop, left, last, outlook, now))
    return parts


def has_lapsed(due: datetime, known_at: datetime | None, now: datetime) -> bool:
    """Whether it is long overdue, and whatever came of it is in a reading since."""
    return now - due > _LONGEST_DELAY and known_at is not None and known_at > due


def _still_to_count(
    drop: Expected, left: float, last_arrival: datetime, outlook: Outlook, now: datetime
) -> float:
    if left <= drop.quantity * (1 - _NEARLY_ALL):
        return 0
    if left < drop.quantity / 2 and now - last_arrival > _UNLOADING:  # it was a short load
        return 0
    if has_lapsed(drop.due, outlook.known_at, now):
        return 0
    if now - drop.due <= _LONGEST_DELAY or outlook.level > 0:
        return left
    # A level that is reckoned without it has stopped at zero, while the sales went on.
    daily = max([*outlook.usual_demand, *outlook.demand])
    return max(0.0, left - daily * (now - drop.due) / timedelta(1))
