"""How the search goes from exploring to refining, over one cycle."""

import math
from typing import NamedTuple

import numpy as np

from solver.engine.search.facts import Facts
from solver.engine.search.records import columns
from solver.engine.search.state import Plan

# In the cost of a typical move.
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.1, 0.014
_HOTTER_IF_UNIFORM = 1.7  # such a plan has no tight packing to lose
# With fewer iterations for each station, a cycle starts cooler: it could not mend what it melts.
_AMPLE_ITERATIONS = 8000
# At the very end it cools right down, or a large plan would keep many small flaws at once.
_QUENCH_FROM = 0.9
# Given ample time, chains find their own routes before the best is chosen.
_APART_UNTIL = 0.7

# Under a straight price near the true cost, routes come and go freely, and find their days and
# trucks. A higher, bent price then squeezes out the lightest. The true costs decide at the end.
_GUIDE_STAGES = (0.0, 0.25, 0.55, 0.75, 1.0)
_GUIDE_WEIGHTS = (1.5, 1.5, 2.5, 2.0, 0.0)
_GUIDE_BENDS = (0.0, 0.4, 1.3, 1.4, 1.4)

# If shortfall outlasts the first part of a cycle, it gets a price for a while, so that the search
# can pass through plans with more of it. The price is in trips for a compartment's worth.
_LENIENT_FROM, _STRICT_FROM = 0.15, 0.6
_FIRST_SHORTFALL_PRICE, _LAST_SHORTFALL_PRICE = 1.0, 1e3


class Season(NamedTuple):
    """How to search at one point of a cycle. By default only a better plan is accepted."""

    temperature: float = 0.0
    shortfall_price: float = math.inf
    guide_weight: float = 0.0
    guide_bend: float = 0.0
    compares_chains: bool = True


def season_at(facts: Facts, progress: float, iterations: float, *, is_short: bool) -> Season:
    """`progress` runs from 0 to 1, over about so many iterations."""
    plenty = min(1.0, iterations / len(facts.sites) / _AMPLE_ITERATIONS)
    hottest = _FIRST_TEMPERATURE * (_HOTTER_IF_UNIFORM if facts.is_uniform else 1)
    first = max(_LAST_TEMPERATURE, hottest * math.sqrt(plenty))
    quench = min(1.0, (1 - progress) / (1 - _QUENCH_FROM))
    shortfall_price = math.inf
    if is_short and _LENIENT_FROM < progress < _STRICT_FROM:
        part = (progress - _LENIENT_FROM) / (_STRICT_FROM - _LENIENT_FROM)
        trips = _glide(_FIRST_SHORTFALL_PRICE, _LAST_SHORTFALL_PRICE, part)
        shortfall_price = trips * facts.trip_cost / facts.drop_size
    return Season(
        temperature=facts.move_cost * _glide(first, _LAST_TEMPERATURE, progress) * quench,
        shortfall_price=shortfall_price,
        guide_weight=float(np.interp(progress, _GUIDE_STAGES, _GUIDE_WEIGHTS)),
        guide_bend=float(np.interp(progress, _GUIDE_STAGES, _GUIDE_BENDS)),
        compares_chains=plenty < 1 or progress > _APART_UNTIL,
    )


def time_share(facts: Facts, plan: Plan) -> float:
    """From 0 where trucks run out of trips long before they run out of time, to 1 the other way."""
    routes = columns(plan.routes)
    routes = routes[routes["trips"] > 0]
    kinds = columns(facts.kinds)[routes["kind"]]
    with_all_trips = routes["busy_minutes"] / routes["trips"] * kinds["max_trips"]
    shifts = max(1.0, (kinds["shift_end"] - kinds["shift_start"]).sum())
    return float(np.interp(with_all_trips.sum() / shifts, (0.65, 1.4), (0.0, 1.0)))


def _glide(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
