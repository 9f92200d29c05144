"""A bound for any fleet: share each trip's cost out among its stops, and plan stations apart.

A trip is no shorter than the round trip to any of its stations. So it costs at least the sum of
those round trips, each times the stop's share of the load, or of the stops. What is left is one
lot-sizing problem for each station, in which quantities need not fit any one compartment.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Flags, Floats
from solver.engine.bounds.needs import compartments_due, holding_cost, levels_without_deliveries
from solver.engine.bounds.scope import has_bound
from solver.engine.bounds.shortest_paths import round_trips
from solver.engine.control import UNLIMITED, Control
from solver.engine.evaluation import evaluate
from solver.engine.evaluation.stock import deliveries_of
from solver.engine.problem import TOLERANCE, Problem

_HOMES_KEPT = 128


class _Rates(NamedTuple):
    """What a delivery to each tank costs at least."""

    per_unit: Floats
    per_stop: Floats


def cost_sharing_bound(problem: Problem, control: Control = UNLIMITED) -> float | None:
    """A bound for any fleet, or None if a field voids it, a tank must fall short or time is up."""
    if not has_bound(problem):
        return None
    fixed = problem.scenario.fixed_trips
    levels = levels_without_deliveries(problem, deliveries_of(problem, fixed))
    fixed_alone = evaluate(problem, fixed)
    if not fixed_alone.deficit:
        return fixed_alone.costs.total
    settled = sum(fixed_alone.routing_costs) + holding_cost(problem, levels)
    if not problem.vehicle_types:
        return None
    due = _least_delivered(problem, levels)
    least = np.full((3, 2, len(problem.tanks)), np.inf)
    for rates in _rates_by_rig(problem):
        if control.should_stop():
            return None
        np.minimum(least, rates, out=least)
    costs = (_lot_sizing_cost(problem, levels, due, _Rates(*rates)) for rates in least)
    bound = settled + max(costs)
    return bound if math.isfinite(bound) else None


def _least_delivered(problem: Problem, levels: Floats) -> Floats:
    """What each tank must have had by each day, given the smallest and the largest drop."""
    largest = max(max(t.sizes) for t in problem.vehicle_types)
    smallest = min(min(t.sizes) * t.min_fill for t in problem.vehicle_types)
    missing = np.maximum.accumulate(problem.target_stock - levels - TOLERANCE, axis=1)
    return np.asarray(np.maximum(missing, compartments_due(problem, levels, largest) * smallest))


def _rates_by_rig(problem: Problem) -> Iterator[list[_Rates]]:
    """For each vehicle type, with its trailer and without: three ways to share a trip's cost."""
    stations = np.array(problem.tank_station)
    service = np.array([station.service_minutes for station in problem.stations])[stations]
    takes_trailer = np.array([station.trailer_access for station in problem.stations])[stations]

    @lru_cache(maxsize=_HOMES_KEPT)
    def from_home(home: int) -> tuple[Floats, Floats | None]:
        if problem.scenario.travel.km is None:  # straight lines are the shortest already
            return 2 * problem.km[home, stations], None
        km, minutes = round_trips(problem, problem.km, home)[stations], problem.minutes
        return km, None if minutes is None else round_trips(problem, minutes, home)[stations]

    for index, vehicle_type in enumerate(problem.vehicle_types):
        km, minutes = from_home(problem.home[index])
        if minutes is None:
            minutes = km * 60 / vehicle_type.speed_kmh
        serves = problem.may_visit[index, stations] & problem.loads_for[index] & np.isfinite(km)
        km, minutes = np.where(serves, km, 0), np.where(serves, minutes, 0)
        # The fleet is at least as large as the mean number of vehicles at work.
        per_shift = vehicle_type.cost_per_shift + vehicle_type.fleet_cost_per_day
        per_minute = per_shift / max(1, problem.shifts[index][1] - problem.shifts[index][0])
        time_cost = per_minute * (minutes + problem.load_minutes[index])
        for sizes, extra_rate, admitted in (
            (vehicle_type.compartments, 0.0, serves),
            (vehicle_type.sizes, vehicle_type.trailer_cost_per_km, serves & takes_trailer),
        ):
            driving = km * (vehicle_type.cost_per_km + extra_rate)
            trip = driving + per_shift / vehicle_type.max_trips
            share = _share_of_load(problem, index, sum(sizes))
            stops = min(len(sizes), vehicle_type.max_stops or len(sizes))
            yield [
                _rates(admitted, trip * share, 0.0),
                _rates(admitted, (driving + time_cost) * share, per_minute * service),
                _rates(admitted, 0.0, trip / stops),
            ]


def _share_of_load(problem: Problem, type_index: int, volume: float) -> Floats | float:
    """How much of a vehicle one unit takes: by weight or by volume, whichever mostly binds."""
    by_weight = problem.kg_per_unit / problem.payload(type_index)
    return by_weight if by_weight.mean() > 1 / volume else 1 / volume


def _rates(admitted: Flags, per_unit: Floats | float, per_stop: Floats | float) -> _Rates:
    return _Rates(np.where(admitted, per_unit, np.inf), np.where(admitted, per_stop, np.inf))


def _lot_sizing_cost(problem: Problem, levels: Floats, due: Floats, rates: _Rates) -> float:
    """The least cost of fuel, stops and added stock. A stop brings what is due until the next."""
    is_needy = due[:, -1] > 0
    carriage = float(rates.per_unit[is_needy] @ due[is_needy, -1])
    stations, firsts = np.unique(problem.tank_station, return_index=True)
    per_stop = np.minimum.reduceat(rates.per_stop, firsts)
    room = (problem.capacity[:, None] - levels - problem.demand).clip(min=0) + TOLERANCE
    held = np.add.reduceat(due, firsts) * problem.scenario.holding_cost

    # By station and day: the least cost of the days before it, if the next stop comes then.
    least = np.where(np.add.reduceat(due, firsts) > 0, np.inf, 0)
    least = np.hstack((np.zeros((len(stations), 1)), least))
    for day in range(problem.days):
        fits = np.logical_and.reduceat(due[:, day:] <= room[:, day, None], firsts)
        stop = np.where(problem.is_open[stations, day], least[:, day] + per_stop, np.inf)
        lasting = stop[:, None] + held[:, day:] * np.arange(1, problem.days - day + 1)
        np.minimum(least[:, day + 1 :], lasting, out=least[:, day + 1 :], where=fits)
    return carriage + float(least[:, -1].sum())
