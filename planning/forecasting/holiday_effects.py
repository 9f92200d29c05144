"""What public holidays, and the days around them, do to sales. It is learnt over the network."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

from core.public_holidays import holidays_in

ALL_PRODUCTS = ""
# People fill up before a holiday, and stay away after it. The first that applies names a day.
_NEIGHBOURS = {-1: "Day before", 1: "Day after", -2: "Two days before", 2: "Two days after"}
# Standard deviations of an effect, as shares of a usual day's sales.
_HOLIDAY_SPREAD, _NEIGHBOUR_SPREAD = 0.4, 0.08  # before it has been seen
_PRODUCT_SPREAD = 0.15  # of one product's, around that of all
_YEARLY_SPREAD = 0.04  # from one year to the next, which no number of tanks averages out
_MAX_FACTOR = 4

# By product and by the name of a special day, its sales over those of a usual day.
HolidayEffects = Mapping[str, Mapping[str, float]]


class SpecialDay(NamedTuple):
    """A holiday, or a day near one."""

    name: str
    is_holiday: bool


@lru_cache(maxsize=256)
def special_days(region: str, first: date, last: date) -> dict[date, SpecialDay]:
    """Return a region's special days between two dates, both included."""
    years = range((first - timedelta(2)).year, (last + timedelta(2)).year + 1)
    names = {day: name for year in years for day, name in holidays_in(region, year).items()}
    found = {day: SpecialDay(name, is_holiday=True) for day, name in names.items()}
    for offset, words in _NEIGHBOURS.items():
        for day, name in names.items():
            found.setdefault(day + timedelta(offset), SpecialDay(f"{words} {name}", False))
    return {day: special for day, special in found.items() if first <= day <= last}


def effect_of(effects: HolidayEffects, product: str, day: SpecialDay) -> float:
    """Return the factor on a usual day's sales. A day that has never been seen has none."""
    of_all = effects.get(ALL_PRODUCTS, {}).get(day.name, 1.0)
    return effects.get(product, {}).get(day.name, of_all)


class _Ratio(NamedTuple):
    """A tank's sales on a special day, over those of a usual day."""

    date: date
    product: str
    value: float
    variance: float


class HolidayPool:
    """Collects the tanks' sales on special days, and estimates each day's effect."""

    def __init__(self) -> None:
        self._ratios: dict[SpecialDay, list[_Ratio]] = defaultdict(list)
        self._effects: dict[str, dict[str, float]] = defaultdict(dict)
        self._changed: set[SpecialDay] = set()

    def add(self, special: SpecialDay, day: date, product: str, ratio: float, error: float) -> None:
        """Add a tank's sales and its usual error, both as shares of a usual day's sales."""
        variance = error**2 + _YEARLY_SPREAD**2  # so that no one steady tank outweighs the rest
        self._ratios[special].append(_Ratio(day, product, min(ratio, _MAX_FACTOR), variance))
        self._changed.add(special)

    def effects(self) -> HolidayEffects:
        for special in sorted(self._changed):
            ratios = self._ratios[special]
            spread = _HOLIDAY_SPREAD if special.is_holiday else _NEIGHBOUR_SPREAD
            of_all = _estimate(ratios, 1, spread)
            self._effects[ALL_PRODUCTS][special.name] = of_all
            if len(products := sorted({ratio.product for ratio in ratios})) > 1:
                for product in products:
                    own = (ratio for ratio in ratios if ratio.product == product)
                    estimate = _estimate(own, of_all, min(spread, _PRODUCT_SPREAD))
                    self._effects[product][special.name] = estimate
        self._changed.clear()
        return {product: dict(effects) for product, effects in self._effects.items()}


def _estimate(ratios: Iterable[_Ratio], prior: float, spread: float) -> float:
    """Return the mean of the dates' means and the prior, each weighted by its precision."""
    by_date = defaultdict(list)
    for ratio in ratios:
        by_date[ratio.date].append(ratio)
    total, weights = prior / spread**2, 1 / spread**2
    for of_date in by_date.values():
        precision = sum(1 / ratio.variance for ratio in of_date)
        mean = sum(ratio.value / ratio.variance for ratio in of_date) / precision
        weight = 1 / (1 / precision + _YEARLY_SPREAD**2)
        total, weights = total + weight * mean, weights + weight
    return round(total / weights, 3)
