"""What the forecast learns over the whole network, from the errors that it has made.

It is a small record, and the only thing that one tank's forecast takes from the others.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from math import sqrt
from statistics import NormalDist

import numpy as np

from core.arrays import Floats
from planning.forecasting.holiday_effects import HolidayEffects

# Safety factors are kept for these normal quantiles, which reach from 50% to past 99.99%.
_NORMAL = np.linspace(0, 3.75, 16)
_RISKS = np.array([NormalDist().cdf(-z) for z in _NORMAL])
_MIN_ERRORS = 20
_NORMAL_ERRORS = 30  # the errors that the normal distribution counts as
_TAIL_SHARE, _MAX_TAIL = 0.1, 50  # the largest errors, to which the tail is fitted
_PRIOR_EXCESS, _PRIOR_EXCESSES = 0.6, 3  # keeps a tail of two or three errors from running wild
_MAX_EXCESS = 8  # standard deviations; beyond that, a figure is more likely mistyped
_HOLIDAY_ERROR, _HOLIDAY_ERRORS = 0.1, 3  # until holidays are seen, and the days it counts as
_UNCORRELATED_DAYS = 60  # the days of history that a correlation of zero counts as


@dataclass(frozen=True)
class Calibration:
    """The defaults take errors for independent and normal, and holidays for usual days."""

    correlation: float = 0  # of a day's error with the day before's
    safety_factors: Sequence[float] = ()  # in standard deviations, for each of `_NORMAL`
    holiday_effects: HolidayEffects = field(default_factory=dict)
    holiday_error: float = _HOLIDAY_ERROR  # beyond the usual, as a share of a usual day's sales

    @cached_property
    def digest(self) -> str:
        return sha256(repr(self).encode()).hexdigest()

    def safety_factor(self, service_level: float) -> float:
        """Return the standard deviations that cover this share of errors."""
        normal = NormalDist().inv_cdf(service_level)
        if not self.safety_factors:
            return normal
        return float(np.interp(normal, _NORMAL, self.safety_factors))


UNCALIBRATED = Calibration()


def fit_safety_factors(errors: Sequence[float]) -> list[float]:
    """Return the quantiles of errors that are given in their forecasts' standard deviations.

    The largest errors are too few to read a quantile from, so they are fitted with an exponential
    tail. The fewer they are, the less sure is its scale, and the more is allowed for that.
    """
    if (count := len(errors)) < _MIN_ERRORS:
        return []
    ordered: Floats = np.sort(errors)
    size = min(round(_TAIL_SHARE * count), _MAX_TAIL)
    threshold, share = ordered[-size - 1], (size + 1) / (count + 1)
    excesses = np.minimum(ordered[-size:] - threshold, _MAX_EXCESS)
    # Two-day errors overlap, so that one bad day makes two of them.
    evidence = size / 2 + _PRIOR_EXCESSES
    total = excesses.sum() / 2 + _PRIOR_EXCESSES * _PRIOR_EXCESS
    tail = threshold + total * ((share / _RISKS) ** (1 / evidence) - 1)
    body = np.interp((1 - _RISKS) * (count + 1), np.arange(1, count + 1), ordered)
    seen = np.where(share > _RISKS, tail, body)
    trust = count / (count + _NORMAL_ERRORS)
    factors: list[float] = (trust * seen + (1 - trust) * _NORMAL).clip(0).round(3).tolist()
    return factors


def fit_correlation(products: float, squares: float) -> float:
    """Return the correlation, from the sums of standardised errors' lagged products and squares."""
    return round(max(0.0, products / (squares + _UNCORRELATED_DAYS)), 3)


def fit_holiday_error(excess_variances: Sequence[float]) -> float:
    """Return the extra error of a holiday, given by how much each one's variance was higher."""
    total = sum(excess_variances) + _HOLIDAY_ERRORS * _HOLIDAY_ERROR**2
    return round(sqrt(max(0.0, total) / (len(excess_variances) + _HOLIDAY_ERRORS)), 3)
