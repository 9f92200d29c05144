"""The measures of a plan, which include those of the thesis's Table 16."""

from collections import Counter

import numpy as np

from solver.engine.arrays import Floats, Ints
from solver.engine.documents.plan import Kpis, ProductKpis
from solver.engine.evaluation.evaluator import Evaluation
from solver.engine.evaluation.landings import Landing, landings_in_transit
from solver.engine.evaluation.rules import tows_trailer
from solver.engine.evaluation.stock import group_by_tank, trace_tank
from solver.engine.problem import TOLERANCE, Problem

_DIGITS = 4


def measure_kpis(evaluation: Evaluation) -> Kpis:
    problem, trips, drives = evaluation.problem, evaluation.trips, evaluation.drives
    stops = sum(len(trip.stops) for trip in trips)
    km = sum(drive.km for drive in drives)
    depot_km = sum(drive.approach_km + drive.legs_km[0] + drive.legs_km[-1] for drive in drives)
    depot_legs = 2 * len(trips) + sum(drive.leaves_home is not None for drive in drives)
    delivered = float(sum(landing.quantity for landing in evaluation.landings))
    return Kpis(
        trips=len(trips),
        most_trips_in_a_day=max(Counter(trip.day for trip in trips).values(), default=0),
        shifts=len(evaluation.routes),
        fleet_size=sum(evaluation.fleet_sizes),
        stops=stops,
        km=round(km, _DIGITS),
        delivered=round(delivered, _DIGITS),
        shortfall=evaluation.shortfall,
        unmet=evaluation.unmet,
        km_per_stop=_ratio(km, stops),
        mean_depot_leg_km=_ratio(depot_km, depot_legs),
        mean_station_leg_km=_ratio(km - depot_km, stops - len(trips)),
        quantity_per_km=_ratio(delivered, km),
        load_factor=_ratio(delivered, _capacity_driven(problem, evaluation)),
        cost_per_1000=_ratio(1000 * evaluation.costs.total, delivered),
        products=_measure_products(problem, evaluation),
    )


def _capacity_driven(problem: Problem, evaluation: Evaluation) -> float:
    capacity = 0.0
    for trip in evaluation.trips:
        vehicle_type = problem.vehicle_type_of(trip)
        capacity += sum(
            vehicle_type.sizes if tows_trailer(problem, trip) else vehicle_type.compartments
        )
    return capacity


def _measure_products(problem: Problem, evaluation: Evaluation) -> list[ProductKpis]:
    tanks = np.array([landing.tank for landing in evaluation.landings], int)
    products, count = np.array(problem.tank_product, int), len(problem.product_index)
    quantities = [landing.quantity for landing in evaluation.landings]
    delivered = np.bincount(products[tanks], quantities, count).tolist()
    is_plain = not (problem.is_continuous or problem.in_transit)
    tanks, *levels = _levels_by_day(evaluation) if is_plain else _levels_by_delivery(evaluation)
    deliveries, before, after = (
        np.bincount(products[tanks], weights, count).tolist() for weights in (None, *levels)
    )
    return [
        ProductKpis(
            product=product.code,
            delivered=round(float(delivered[i]), _DIGITS),
            mean_stock_before=_ratio(before[i], deliveries[i]),
            mean_stock_after=_ratio(after[i], deliveries[i]),
        )
        for i, product in enumerate(problem.scenario.products)
    ]


def _levels_by_delivery(evaluation: Evaluation) -> tuple[Ints, Floats, Floats]:
    """For each delivery to a managed tank: the tank, and its level before and after."""
    problem = evaluation.problem
    in_transit = group_by_tank(landings_in_transit(problem))
    rows = [
        (tank, *levels)
        for tank, landings in group_by_tank(evaluation.landings).items()
        if not problem.is_call_in[tank]
        for levels in _levels_around_deliveries(problem, tank, landings, in_transit[tank])
    ]
    tanks, before, after = np.array(rows, float).reshape(-1, 3).T
    return tanks.astype(int), before, after


def _levels_by_day(evaluation: Evaluation) -> tuple[Ints, Floats, Floats]:
    """The same, much faster, in daily time and without fuel in transit."""
    levels = evaluation.levels
    at = np.nonzero((levels.delivered > 0) & ~evaluation.problem.is_call_in[:, None])
    return at[0], levels.peak[at] - levels.delivered[at], levels.peak[at]


def _levels_around_deliveries(
    problem: Problem, tank: int, landings: list[Landing], in_transit: list[Landing]
) -> list[tuple[float, float]]:
    """The levels before and after each delivery: a day's drops, or in continuous time a stop's."""
    found: dict[float, tuple[float, float]] = {}
    for landing, before, _ in trace_tank(problem, tank, [*in_transit, *landings]).steps:
        if landing.quantity and landing not in in_transit:
            key = landing.moment if problem.is_continuous else landing.day
            found[key] = found.get(key, (before,))[0], before + landing.quantity
    return list(found.values())


def _ratio(amount: float, base: float) -> float | None:
    return round(amount / base, _DIGITS) if base > TOLERANCE else None
