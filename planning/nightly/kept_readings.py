"""Choose the old readings to keep: those from which the reports and the replay get their figures.

Each reason for keeping a reading still holds among those that are kept, so a second choice drops
no more. Times are timestamps, in order.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from core.arrays import Floats
from planning.forecasting.reading_validation import EMPTY, HEEL, JITTER, MIN_STUCK_TIME, OVERFILL

# Of the capacity:
TOLERANCE = 0.05  # how far a dropped reading may lie from the line through the kept ones
_RISE = 0.02  # a smaller one may be the gauge's wobble
_HOUR, _DAY = 3600, 86400


def kept_readings(
    at: Floats,
    level: Floats,
    day: np.ndarray,
    capacity: float,
    deliveries: Sequence[tuple[float, float]],
) -> np.ndarray:
    """Return for each reading whether to keep it.

    `day` numbers the readings' local dates. A delivery is the period in which it may have come.
    """
    share, hour = level / capacity, at // _HOUR
    is_kept = _lasts(day)  # a silent tank's forecast reads its last reading, whatever it shows
    is_reported = share >= 0  # the operations report takes these as they are
    is_possible = is_reported & (share <= OVERFILL)
    is_kept[is_reported] |= _for_reports(share[is_reported], day[is_reported])
    for series in (is_possible, is_possible & _firsts(hour)):  # the replay reads one an hour
        is_kept[series] |= _for_sales(at[series], share[series], day[series], deliveries)
    is_kept |= _firsts(hour) & np.isin(hour, hour[is_kept])
    return is_kept


def _for_reports(share: Floats, day: np.ndarray) -> np.ndarray:
    """Mark each day's ends, for book stock, and where a tank became low, empty and full again."""
    is_kept = _firsts(day)
    is_kept |= _lasts(day) | _ends_of(np.diff(share <= HEEL))[: len(day)]
    empty = (share <= EMPTY).nonzero()[0]
    spell = np.cumsum(share > HEEL)
    is_kept[empty[_firsts(day[empty]) | _firsts(spell[empty])]] = True
    return is_kept


def _for_sales(
    at: Floats, share: Floats, day: np.ndarray, deliveries: Sequence[tuple[float, float]]
) -> np.ndarray:
    """Mark what tells a day's sales from its deliveries and from the faults of its gauge."""
    if not len(at):
        return np.zeros(0, bool)
    around_rises = _ends_of(np.diff(share) > _RISE)
    # One more on each side shows whether the rise was part of a spike.
    is_kept = _ends_of(around_rises[:-1] | around_rises[1:] | np.diff(share <= HEEL))
    for start, end in deliveries:
        is_kept[max(at.searchsorted(start) - 1, 0) : at.searchsorted(end, "right") + 1] = True
    is_flat = np.abs(np.diff(share)) <= JITTER
    flats = np.diff(is_flat, prepend=False, append=False).nonzero()[0].reshape(-1, 2)
    for first, last in flats[at[flats[:, 1]] - at[flats[:, 0]] >= MIN_STUCK_TIME * _DAY].tolist():
        is_kept[[max(first - 1, 0), first, last, min(last + 1, len(at) - 1)]] = True
    for first, end in pairwise([*_firsts(day).nonzero()[0].tolist(), len(day)]):
        is_kept[[first, first + int(share[first:end].argmin()), end - 1]] = True
    _add_bends(is_kept, at, share)
    return is_kept


def _add_bends(is_kept: np.ndarray, at: Floats, share: Floats) -> None:
    """Keep more readings until none is far from the line, as Douglas and Peucker do."""
    while True:
        distance = np.abs(share - np.interp(at, at[is_kept], share[is_kept]))
        if distance.max() <= TOLERANCE:
            return
        segment = np.cumsum(is_kept) - 1
        furthest = np.maximum.reduceat(distance, is_kept.nonzero()[0])[segment]
        is_kept |= (distance == furthest) & (distance > TOLERANCE)


def _ends_of(intervals: np.ndarray) -> np.ndarray:
    """Mark both readings of each marked interval."""
    is_end = np.append(intervals, False)
    is_end[1:] |= intervals
    return is_end


def _firsts(group: np.ndarray) -> np.ndarray:
    return np.diff(group, prepend=-np.inf).astype(bool)


def _lasts(group: np.ndarray) -> np.ndarray:
    return np.diff(group, append=np.inf).astype(bool)
