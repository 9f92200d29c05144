"""A bound for any scenario: share each trip's cost out among its stops, and plan stations apart.

A trip is no shorter than the round trip to any of its stations. So it costs at least the sum of
those round trips, each times the stop's share of the load, or of the stops. What is left is one
lot-sizing problem for each station, in which quantities need not fit any one compartment.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Flags, Floats
from solver.engine.bounds import orders as needs
from solver.engine.bounds.roads import round_trips
from solver.engine.evaluation import evaluate
from solver.engine.evaluation.stock import deliveries_of
from solver.engine.problem import TOLERANCE, Problem


class _Tariff(NamedTuple):
    """What a delivery to each tank costs at least."""

    per_unit: Floats
    per_stop: Floats


def bound_by_sharing(problem: Problem) -> float | None:
    """None if it shows that some tank must fall short."""
    fixed = problem.scenario.fixed_trips
    levels = needs.levels_left_alone(problem, deliveries_of(problem, fixed))
    fixed_alone = evaluate(problem, fixed)
    if not fixed_alone.deficit:
        return fixed_alone.costs.total
    settled = sum(fixed_alone.routing_costs) + needs.holding_cost(problem, levels)
    if not problem.vehicle_types:
        return None
    due = _least_delivered(problem, levels)
    by_rig = np.array(list(_tariffs(problem)))
    costs = (_plan_apart(problem, levels, due, _Tariff(*tariff)) for tariff in by_rig.min(axis=0))
    bound = settled + max(costs)
    return bound if math.isfinite(bound) else None


def _least_delivered(problem: Problem, levels: Floats) -> Floats:
    """What each tank must have had by each day, given the smallest and the largest drop."""
    largest = max(max(kind.sizes) for kind in problem.vehicle_types)
    smallest = min(min(kind.sizes) * kind.min_fill for kind in problem.vehicle_types)
    missing = np.maximum.accumulate(problem.target_stock - levels - TOLERANCE, axis=1)
    return np.asarray(
        np.maximum(missing, needs.compartments_due(problem, levels, largest) * smallest)
    )


def _tariffs(problem: Problem) -> Iterator[list[_Tariff]]:
    """For each vehicle type, with its trailer and without: three ways to share a trip's cost."""
    stations = np.array(problem.tank_station)
    service = np.array([station.service_minutes for station in problem.stations])[stations]
    takes_trailer = np.array([station.trailer_access for station in problem.stations])[stations]
    distances = {home: round_trips(problem, problem.km, home) for home in set(problem.home)}
    for index, kind in enumerate(problem.vehicle_types):
        km = distances[problem.home[index]][stations]
        if problem.minutes is None:
            minutes = km * 60 / kind.speed_kmh
        else:
            minutes = round_trips(problem, problem.minutes, problem.home[index])[stations]
        serves = problem.may_visit[index, stations] & problem.loads_for[index] & np.isfinite(km)
        km, minutes = np.where(serves, km, 0), np.where(serves, minutes, 0)
        # The fleet is at least as large as the mean number of vehicles at work.
        per_shift = kind.cost_per_shift + kind.fleet_cost_per_day
        per_minute = per_shift / max(1, problem.shifts[index][1] - problem.shifts[index][0])
        time_cost = per_minute * (minutes + problem.load_minutes[index])
        for sizes, extra_rate, admitted in (
            (kind.compartments, 0.0, serves),
            (kind.sizes, kind.trailer_cost_per_km, serves & takes_trailer),
        ):
            driving = km * (kind.cost_per_km + extra_rate)
            trip = driving + per_shift / kind.max_trips
            share = _share_of_load(problem, index, sum(sizes))
            stops = min(len(sizes), kind.max_stops or len(sizes))
            yield [
                _tariff(admitted, trip * share, 0.0),
                _tariff(admitted, (driving + time_cost) * share, per_minute * service),
                _tariff(admitted, 0.0, trip / stops),
            ]


def _share_of_load(problem: Problem, kind: int, volume: float) -> Floats | float:
    """How much of a vehicle one unit takes: by weight or by volume, whichever mostly binds."""
    by_weight = problem.kg_per_unit / problem.payload(kind)
    return by_weight if by_weight.mean() > 1 / volume else 1 / volume


def _tariff(admitted: Flags, per_unit: Floats | float, per_stop: Floats | float) -> _Tariff:
    return _Tariff(np.where(admitted, per_unit, np.inf), np.where(admitted, per_stop, np.inf))


def _plan_apart(problem: Problem, levels: Floats, due: Floats, tariff: _Tariff) -> float:
    """The least cost of fuel, stops and added stock. A stop brings what is due until the next."""
    is_needy = due[:, -1] > 0
    carriage = float(tariff.per_unit[is_needy] @ due[is_needy, -1])
    stations, firsts = np.unique(problem.tank_station, return_index=True)
    per_stop = np.minimum.reduceat(tariff.per_stop, firsts)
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
