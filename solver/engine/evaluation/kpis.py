"""The measures of a plan, those of the thesis's Table 16 among them."""

from collections import Counter

import numpy as np

from solver.engine.documents.plan import Kpis, ProductKpis
from solver.engine.evaluation.evaluate import Evaluation
from solver.engine.evaluation.loading import tows_trailer
from solver.engine.evaluation.stock import Levels
from solver.engine.problem import TOLERANCE, Problem

_DIGITS = 4


def measure(problem: Problem, evaluation: Evaluation) -> Kpis:
    trips, drives = evaluation.trips, evaluation.drives
    stops = sum(len(trip.stops) for trip in trips)
    km = sum(drive.km for drive in drives)
    depot_km = sum(drive.legs_km[0] + drive.legs_km[-1] for drive in drives)
    delivered = float(evaluation.levels.delivered.sum())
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
        mean_depot_leg_km=_ratio(depot_km, 2 * len(trips)),
        mean_station_leg_km=_ratio(km - depot_km, stops - len(trips)),
        quantity_per_km=_ratio(delivered, km),
        load_factor=_ratio(delivered, _room_driven(problem, evaluation)),
        cost_per_1000=_ratio(1000 * evaluation.costs.total, delivered),
        products=[
            _measure_product(problem, evaluation.levels, product)
            for product in range(len(problem.scenario.products))
        ],
    )


def _room_driven(problem: Problem, evaluation: Evaluation) -> float:
    room = 0.0
    for trip in evaluation.trips:
        kind = problem.vehicle_types[problem.kind_index[trip.vehicle_type]]
        room += sum(kind.sizes if tows_trailer(problem, trip) else kind.compartments)
    return room


def _measure_product(problem: Problem, levels: Levels, product: int) -> ProductKpis:
    served = (levels.delivered > 0) & (np.array(problem.tank_product, int) == product)[:, None]
    delivered, after = float(levels.delivered[served].sum()), float(levels.morning[served].sum())
    return ProductKpis(
        product=problem.scenario.products[product].code,
        delivered=round(delivered, _DIGITS),
        mean_stock_before=_ratio(after - delivered, int(served.sum())),
        mean_stock_after=_ratio(after, int(served.sum())),
    )


def _ratio(amount: float, base: float) -> float | None:
    return round(amount / base, _DIGITS) if base > TOLERANCE else None
