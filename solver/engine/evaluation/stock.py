"""Tank levels over the horizon, in daily and in continuous time."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats
from solver.engine.documents.fields import DAY_MINUTES
from solver.engine.documents.trip import Trip
from solver.engine.evaluation.landings import Landing, landings_in_transit
from solver.engine.problem import TOLERANCE, Problem


class Overfill(NamedTuple):
    """A drop that takes its tank above the capacity, or into the ullage margin."""

    tank: int
    day: int
    moment: float
    level: float


@dataclass(frozen=True)
class Levels:
    """Projected stock. Each array has a row for each tank and a column for each day.

    A call-in tank has its deliveries, and zeros otherwise.
    """

    delivered: Floats  # with the fuel in transit
    peak: Floats
    closing: Floats
    shortfall: Floats
    unmet: Floats
    closing_lack: Floats  # by tank: what the closing stock lacks, beyond any shortfall
    overfills: list[Overfill]
    holding_cost: float


class Step(NamedTuple):
    """A landing, with its tank's level just before it and all sales lost until then."""

    landing: Landing
    before: float
    lost: float


class TankTrace(NamedTuple):
    """One tank's stock: a step for each landing in the order of time, and figures by day."""

    steps: list[Step]
    delivered: list[float]
    peak: list[float]
    lowest: list[float]  # the level that is compared with the safety stock
    closing: list[float]
    unmet: list[float]


# The arrays by tank and day, in the order of `TankTrace`, and the overfills.
_Projection = tuple[Sequence[Floats], list[Overfill]]


def deliveries_of(problem: Problem, trips: Iterable[Trip]) -> Floats:
    """The quantity that the trips deliver, by tank and by the trip's day."""
    delivered = np.zeros_like(problem.demand)
    for trip in trips:
        for stop in trip.stops:
            for drop in stop.drops:
                tank = problem.tank_index[stop.station, drop.tank]
                delivered[tank, trip.day - 1] += drop.quantity
    return delivered


def group_by_tank(landings: Iterable[Landing]) -> dict[int, list[Landing]]:
    groups = defaultdict(list)
    for landing in landings:
        groups[landing.tank].append(landing)
    return groups


def project_levels(problem: Problem, landings: Iterable[Landing]) -> Levels:
    """Project the levels of all tanks, given the trips' landings. Fuel in transit is added."""
    landings = [*landings, *landings_in_transit(problem)]
    project = _project_continuous if problem.is_continuous else _project_daily
    return _summarise(problem, slice(None), landings, project(problem, landings))


def project_tank(problem: Problem, tank: int, landings: list[Landing]) -> Levels:
    """The levels of one tank, as a single row. `landings` must include its fuel in transit."""
    trace = trace_tank(problem, tank, landings)
    projection = list(np.array(trace[1:])[:, None]), find_overfills(problem, trace.steps)
    return _summarise(problem, slice(tank, tank + 1), landings, projection)


def _summarise(
    problem: Problem, tanks: slice, landings: list[Landing], projection: _Projection
) -> Levels:
    (delivered, peak, lowest, closing, unmet), overfills = projection
    safety_stock, last = problem.safety_stock[tanks], closing[:, -1]
    shortfall = np.maximum(0, safety_stock - lowest) + unmet
    lack = problem.target_stock[tanks, -1] - np.maximum(safety_stock[:, -1], last)
    # Each day's opening stock is the closing stock of the day before.
    nights = closing[:, problem.first_day :].sum(axis=1)
    held = (problem.stock[tanks] + delivered.sum(axis=1) + 2 * nights - last) / 2
    holding_cost = float((problem.holding_cost[tanks] * held).sum())
    # A drop is held from its trip's day, so that nothing is gained by waiting for midnight.
    for landing in landings if problem.is_continuous else ():
        if (late := landing.day - max(landing.trip_day, problem.first_day)) > 0:
            holding_cost += problem.holding_cost.item(landing.tank) * landing.quantity * late
    return Levels(
        delivered=delivered,
        peak=peak,
        closing=closing,
        shortfall=np.where(shortfall > TOLERANCE, shortfall, 0),
        unmet=np.where(unmet > TOLERANCE, unmet, 0),
        closing_lack=np.where(lack > TOLERANCE, lack, 0),
        overfills=overfills,
        holding_cost=holding_cost,
    )


def trace_tank(problem: Problem, tank: int, landings: Iterable[Landing]) -> TankTrace:
    """Follow one tank through the horizon. `landings` must include its fuel in transit.

    In daily time, all of a day's drops land before its sales, the fixed ones first.
    """
    is_continuous, station = problem.is_continuous, problem.tank_station[tank]
    if is_continuous:
        pending = [each for each in landings if not problem.has_landed(each.moment)]
        pending.sort(key=lambda each: (each.day, each.moment, not each.is_fixed))
    else:
        pending = sorted(landings, key=lambda each: (each.day, not each.is_fixed))
    pending.reverse()
    keeps_stock = not problem.is_call_in[tank]
    level, lost_before, is_first = problem.stock.item(tank), 0.0, True
    trace = TankTrace([], [], [], [], [], [])
    for day, demand in enumerate(problem.demand[tank].tolist()):
        peak, lowest, delivered, sold, lost = level, math.inf, 0.0, 0.0, 0.0
        while pending and pending[-1].day <= day:
            landing = pending.pop()
            if is_continuous:
                so_far = demand * problem.share_sold(station, day, landing.moment)
                level, sold = level - (so_far - sold), so_far
                if level < 0:
                    level, lost = 0.0, lost - level
                # How urgent an early first drop is, is for the tank's deadline to say.
                if not (is_first and landing.moment <= problem.start_time + DAY_MINUTES):
                    lowest = min(lowest, level)
                is_first = is_first and not landing.quantity
            trace.steps.append(Step(landing, level, lost_before + lost))
            delivered += landing.quantity
            level += landing.quantity * keeps_stock
            peak = max(peak, level)
        level -= demand - sold
        if level < 0:
            level, lost = 0.0, lost - level
        lost_before += lost
        trace.delivered.append(delivered)
        trace.peak.append(peak)
        trace.lowest.append(min(lowest, level))
        trace.closing.append(level)
        trace.unmet.append(lost)
    return trace


def ullage_after(problem: Problem, step: Step) -> float:
    """How much larger a landing could be. It is negative if the landing does not fit."""
    landing = step.landing
    margin: float = 0 if landing.is_fixed else problem.ullage_margin.item(landing.tank)
    return float(problem.capacity.item(landing.tank)) - margin - step.before - landing.quantity


def room_from(problem: Problem, steps: Sequence[Step]) -> float:
    """How much larger the first step's landing could be, if the later ones must still fit."""
    # Fuel that makes up for lost sales is sold before a later drop needs the room.
    return min(
        ullage_after(problem, step) + step.lost - steps[0].lost
        for i, step in enumerate(steps)
        if i == 0 or step.landing.quantity
    )


def find_overfills(problem: Problem, steps: Iterable[Step]) -> list[Overfill]:
    """The landings of one tank that do not fit; of each day's, only the last."""
    found = {}
    for step in steps:
        tank, day, moment, quantity, *_ = step.landing
        if quantity and ullage_after(problem, step) < -TOLERANCE:
            found[day] = Overfill(tank, day, moment, step.before + quantity)
    return list(found.values())


def _project_continuous(problem: Problem, landings: list[Landing]) -> _Projection:
    by_tank = group_by_tank(landings)
    traces = [trace_tank(problem, tank, by_tank[tank]) for tank in problem.judged_tanks]
    figures = np.zeros((len(problem.tanks), 5, problem.days))
    if traces:
        figures[list(problem.judged_tanks)] = [trace[1:] for trace in traces]
    overfills = [each for trace in traces for each in find_overfills(problem, trace.steps)]
    return list(figures.swapaxes(0, 1)), overfills


def _project_daily(problem: Problem, landings: list[Landing]) -> _Projection:
    """What `trace_tank` gives, for all tanks at once, which is much faster."""
    delivered = np.zeros_like(problem.demand)
    at = np.array([each.tank for each in landings], int), np.array([e.day for e in landings], int)
    np.add.at(delivered, at, [each.quantity for each in landings])
    stocked = np.where(problem.is_call_in[:, None], 0, delivered)
    peak, stock = np.empty_like(delivered), problem.stock
    for day in range(problem.days):
        peak[:, day] = stock + stocked[:, day]
        stock = np.maximum(0, peak[:, day] - problem.demand[:, day])
    level = peak - problem.demand
    closing = np.maximum(0, level)
    limit = problem.capacity - problem.ullage_margin + TOLERANCE
    overfills = []
    if suspects := np.flatnonzero(((stocked > 0) & (peak > limit[:, None])).any(axis=1)).tolist():
        by_tank = group_by_tank(landings)
        for tank in suspects:
            overfills += find_overfills(problem, trace_tank(problem, tank, by_tank[tank]).steps)
    return (delivered, peak, closing, closing, np.maximum(0, -level)), overfills
