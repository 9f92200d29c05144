"""The cooling schedule: how the search goes from exploring to refining, over one cycle."""

import math
from typing import NamedTuple

import numpy as np

from solver.engine.search.problem_data import ProblemData
from solver.engine.search.records import columns
from solver.engine.search.solution import Plan


class Phase(NamedTuple):
    """How to search at one point of a cycle. By default only a better plan is accepted."""

    temperature: float = 0.0
    shortfall_price: float = math.inf
    guide_weight: float = 0.0
    guide_concavity: float = 0.0
    compares_chains: bool = True
    allows_overload: bool = False
    firmness: float = 0.0


def phase_at(
    data: ProblemData, progress: float, iterations: float, *, is_short: bool, is_firm: bool
) -> Phase:
    """The phase when `progress` has run from 0 to 1, in a cycle of about so many iterations."""
    parameters, last = data.parameters, data.neighbourhood.last_temperature
    plenty = min(1.0, iterations / len(data.stations) / parameters.ample_iterations)
    first = max(last, data.neighbourhood.first_temperature * math.sqrt(plenty))
    quench = min(1.0, (1 - progress) / (1 - parameters.quench_from))
    shortfall_price = math.inf
    begins, ends = parameters.priced_shortfall_from, parameters.priced_shortfall_until
    if is_short and begins < progress < ends:
        prices = parameters.first_shortfall_price, parameters.last_shortfall_price
        trips = _geometric(*prices, (progress - begins) / (ends - begins))
        shortfall_price = trips * data.trip_cost / data.drop_size
    stages = parameters.guide_stages
    return Phase(
        temperature=data.move_cost * _geometric(first, last, progress) * quench,
        shortfall_price=shortfall_price,
        guide_weight=float(np.interp(progress, stages, parameters.guide_weights)),
        guide_concavity=float(np.interp(progress, stages, parameters.guide_concavities)),
        compares_chains=plenty < 1 or progress > parameters.chains_apart_until,
        firmness=parameters.firmness if is_firm else 0.0,
    )


def time_share(data: ProblemData, plan: Plan) -> float:
    """From 0 where trucks run out of trips long before they run out of time, to 1 the other way."""
    routes = columns(plan.routes)
    routes = routes[routes["trips"] > 0]
    vehicles = columns(data.vehicles)[routes["vehicle"]]
    with_all_trips = routes["busy_minutes"] / routes["trips"] * vehicles["max_trips"]
    shifts = max(1.0, (vehicles["shift_end"] - vehicles["shift_start"]).sum())
    return float(np.interp(with_all_trips.sum() / shifts, (0.65, 1.4), (0.0, 1.0)))


def _geometric(first: float, last: float, progress: float) -> float:
    return float(first * (last / first) ** progress)
