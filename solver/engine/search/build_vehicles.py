"""Build the search's tables of vehicles."""

import math
from collections.abc import Hashable, Iterable
from typing import Any

from solver.engine.documents.scenario import VehicleType
from solver.engine.problem import Problem
from solver.engine.search.problem_data import (
    MAX_PER_DAY,
    Fleet,
    Vehicle,
)
from solver.engine.search.records import (
    Table,
    first_indices,
    table_of,
    table_of_rows,
)


def compartment_numbers(vehicle_type: VehicleType) -> list[int]:
    """The documents' number for each of the search's compartments."""
    sizes = vehicle_type.sizes
    return sorted(range(1, len(sizes) + 1), key=lambda number: sizes[number - 1])


def build_vehicles(problem: Problem) -> Table[Vehicle]:
    keys = (
        (tuple(each.compartments), tuple(each.trailer_compartments), each.min_fill, each.metered)
        for each in problem.vehicle_types
    )
    firsts: dict[Hashable, int] = {}
    layouts = [firsts.setdefault(key, i) for i, key in enumerate(keys)]
    rows = [
        {
            "shift": shift,
            "shift_start": start,
            "shift_end": end,
            "layout": layouts[i],
        }
        | _vehicle_type(problem, i)
        for i, shifts in enumerate(problem.shifts_of)
        for shift, (start, end) in enumerate(shifts)
    ]
    return table_of_rows(Vehicle, rows)


def _vehicle_type(problem: Problem, index: int) -> dict[str, Any]:
    each, breaks = problem.vehicle_types[index], problem.vehicle_types[index].breaks
    towed = (number > len(each.compartments) for number in compartment_numbers(each))
    return {
        "vehicle_type": index,
        "home": problem.home[index],
        "depots": len(problem.loads_at[index]),
        "compartments": (1 << len(each.sizes)) - 1,
        "on_trailer": _mask(towed),
        "volume": sum(each.sizes),
        "min_fill": each.min_fill,
        "is_metered": each.metered,
        "is_dedicated": any(products is not None for products in each.compartment_products or []),
        "payload": problem.payload(index),
        "max_stops": each.max_stops or 2**31,
        "max_trips": min(each.max_trips, MAX_PER_DAY),
        "pace": 60 / each.speed_kmh if problem.minutes is None else 1,
        "minutes_per_unit": 1 / (each.unload_per_minute or math.inf),
        "max_driving": math.inf if each.max_driving_minutes is None else each.max_driving_minutes,
        "break_minutes": breaks.minutes if breaks else math.inf,
        "driving_before_break": (breaks and breaks.after_driving) or math.inf,
        "work_before_break": (breaks and breaks.after_work) or math.inf,
        "cost_per_km": each.cost_per_km,
        "trailer_cost_per_km": each.trailer_cost_per_km,
        "cost_per_shift": each.cost_per_shift,
    }


def build_fleets(problem: Problem) -> Table[Fleet]:
    shifts = list(map(len, problem.shifts_of))
    return table_of(
        Fleet,
        len(shifts),
        first_vehicle=first_indices(shifts),
        shifts=shifts,
        cost_per_vehicle=[each.fleet_cost_per_day * problem.days for each in problem.vehicle_types],
    )


def build_may_hold(problem: Problem, vehicle_type: VehicleType) -> list[int]:
    """For each product, a mask of the compartments that may hold it."""
    allowed = vehicle_type.compartment_products or [None] * len(vehicle_type.sizes)
    in_order = [allowed[number - 1] for number in compartment_numbers(vehicle_type)]
    return [
        _mask(codes is None or code in codes for codes in in_order)
        for code in problem.product_index
    ]


def _mask(flags: Iterable[bool]) -> int:
    return sum(flag << bit for bit, flag in enumerate(flags))
