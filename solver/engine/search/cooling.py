"""How the search goes from exploring to refining, over one cycle."""

import math

from solver.engine.search.annealing import Climate
from solver.engine.search.facts import Facts
from solver.engine.search.workspace import TUNE

# The price of a compartment's worth of shortfall, in trips, where some cannot be avoided.
_FIRST_SHORTFALL_PRICE, _LAST_SHORTFALL_PRICE = 1.0, 1e3
_STRICT_FROM = 0.6


def climate_at(facts: Facts, progress: float, *, is_short: bool) -> Climate:
    """`progress` runs from 0 to 1. `is_short` says that no plan without shortfall is known."""
    shortfall_price = math.inf
    if is_short and progress < _STRICT_FROM:
        trips = _glide(_FIRST_SHORTFALL_PRICE, _LAST_SHORTFALL_PRICE, progress / _STRICT_FROM)
        shortfall_price = trips * facts.trip_cost / facts.drop_size
    return Climate(
        temperature=facts.trip_cost * _glide(float(TUNE[30]), float(TUNE[31]), progress),
        guidance=float(TUNE[32] * max(0.0, min(1.0, (TUNE[33] - progress) * 4))),
        shortfall_price=shortfall_price,
    )


def _glide(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
