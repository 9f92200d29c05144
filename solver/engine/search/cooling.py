"""How the search goes from exploring to refining, over one cycle."""

import math
from typing import NamedTuple

from solver.engine.search.facts import Facts

# In the cost of a typical move.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.15, 0.012
# With fewer iterations for each station, a cycle starts cooler: it could not mend what it melts.
_AMPLE_ITERATIONS = 8000

_GUIDE_WEIGHT = 2.5
_GUIDE_FADES_FROM = 0.75
# Routes come and go freely under a straight price. Bending it settles which of them stay.
_FIRST_BEND, _LAST_BEND = 0.2, 1.4

# If shortfall outlasts the first part of a cycle, it gets a price for a while, so that the search
# can pass through plans with more of it. The price is in trips for a compartment's worth.
_LENIENT_FROM, _STRICT_FROM = 0.15, 0.6
_FIRST_SHORTFALL_PRICE, _LAST_SHORTFALL_PRICE = 1.0, 1e3


class Season(NamedTuple):
    """The fields of `Climate` and `Guide`. By default only a better plan is accepted."""

    temperature: float = 0.0
    shortfall_price: float = math.inf
    guide_weight: float = 0.0
    guide_bend: float = 0.0


def season_at(facts: Facts, progress: float, iterations: float, *, is_short: bool) -> Season:
    """`progress` runs from 0 to 1, over about so many iterations."""
    plenty = min(1.0, iterations / len(facts.sites) / _AMPLE_ITERATIONS)
    first = max(_LAST_TEMPERATURE, _FIRST_TEMPERATURE * math.sqrt(plenty))
    shortfall_price = math.inf
    if is_short and _LENIENT_FROM < progress < _STRICT_FROM:
        part = (progress - _LENIENT_FROM) / (_STRICT_FROM - _LENIENT_FROM)
        trips = _glide(_FIRST_SHORTFALL_PRICE, _LAST_SHORTFALL_PRICE, part)
        shortfall_price = trips * facts.trip_cost / facts.drop_size
    return Season(
        temperature=facts.move_cost * _glide(first, _LAST_TEMPERATURE, progress),
        shortfall_price=shortfall_price,
        guide_weight=_GUIDE_WEIGHT * min(1.0, (1 - progress) / (1 - _GUIDE_FADES_FROM)),
        guide_bend=_FIRST_BEND + (_LAST_BEND - _FIRST_BEND) * min(1, progress / _GUIDE_FADES_FROM),
    )


def _glide(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
