"""A tank's safety stock, and how urgently it needs a delivery. Days count from today."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from itertools import accumulate, pairwise

import numpy as np

from core.arrays import Floats
from planning.datatypes.outlook import Urgency
from solver.engine import falls_on


def open_days(dates: Sequence[date], closed_on: Collection[str]) -> list[int]:
    names = list(closed_on)
    return [i for i, day in enumerate(dates) if not (names and falls_on(day, names))]


def errors_to_cover(
    errors: Floats, correlation: float, level_error: float, is_open: Collection[int]
) -> Floats:
    """Return, for each day but the last, the deviation of the level at the next day's end.

    It comes from the level's error, and from the days' errors since the last open day.
    """
    # `carried` is the covariance of the sum so far with the next day's error, in units of that.
    variance = carried = 0.0
    variances = []
    for day, (error, following) in enumerate(pairwise(errors.tolist())):
        if day in is_open:
            variance = carried = 0.0
        variance += error * (error + 2 * carried)
        carried = correlation * (carried + error)
        variances.append(variance + following * (following + 2 * carried))
    deviations: Floats = np.sqrt(np.array(variances) + level_error**2)
    return deviations


def stock_for_service(margins: Floats, demand: Floats, capacity: float) -> Floats:
    """Return each day's safety stock but the last's: the next day's demand, plus its margin."""
    # A margin that left no ullage for a delivery would only show as a shortfall in every plan.
    ullage = np.maximum(capacity - demand[:-1] - demand[1:], 0)
    stock: Floats = demand[1:] + np.minimum(margins, ullage / 2)
    return stock


def reserve_for_service(margins: Floats, capacity: float) -> Floats:
    """Return the level to keep at every hour of each day: the margin of the night before."""
    reserve: Floats = np.minimum(np.concatenate([margins[:1], margins[:-1]]), capacity / 3)
    return reserve


def find_urgency(
    level: float, demand: Iterable[float], safety_stock: Iterable[float], opens: list[int]
) -> tuple[Urgency, int | None]:
    """Return the urgency and the day to deliver by. MUST_GO cannot wait for the second open day."""
    days = enumerate(zip(accumulate(demand), safety_stock, strict=False))
    short_day = next((day for day, (sold, least) in days if level - sold < least - 1e-9), None)
    if short_day is None:
        return Urgency.COULD_GO, None
    in_time = [day for day in opens if day <= short_day] or opens[:1]
    if len(in_time) <= 1:
        return Urgency.MUST_GO, in_time[0] if in_time else None
    return Urgency.SHOULD_GO if len(in_time) == 2 else Urgency.COULD_GO, in_time[-1]
