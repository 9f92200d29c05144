"""The rules for what a trip may carry, from which depot and to which stations."""

import math
from collections.abc import Iterator, Mapping
from itertools import combinations

from solver.engine.documents.scenario import VehicleType
from solver.engine.documents.trip import Drop, Stop, Trip
from solver.engine.errors import Rule, Violation
from solver.engine.problem import TOLERANCE, Problem


def tows_trailer(problem: Problem, trip: Trip) -> bool:
    """Whether the trip uses a compartment of the trailer."""
    vehicle_type = problem.vehicle_type_of(trip)
    if not vehicle_type.trailer_compartments:
        return False
    on_truck = len(vehicle_type.compartments)
    return any(drop.compartment > on_truck for stop in trip.stops for drop in stop.drops)


def weight_kg(problem: Problem, trip: Trip) -> float:
    weight, density, tanks = 0.0, problem.kg_per_unit.item, problem.tank_index
    for stop in trip.stops:
        station = stop.station
        for drop in stop.drops:
            weight += drop.quantity * density(tanks[station, drop.tank])
    return weight


def load_violations(problem: Problem, trip: Trip, is_fixed: bool = False) -> Iterator[Violation]:
    """The rules for a load. A fixed trip is free of the quantity step and the smallest drop."""
    type_index, depot = problem.type_index_of(trip), problem.depot_of(trip)
    max_stops = problem.vehicle_types[type_index].max_stops
    if max_stops is not None and len(trip.stops) > max_stops:
        yield Violation(Rule.MAX_STOPS, f"has {len(trip.stops)} stops; max_stops is {max_stops}")
    if depot not in problem.loads_at[type_index]:
        cause = f"{trip.vehicle_type} may not load at {problem.places[depot].code}"
        yield Violation(Rule.DEPOT_NOT_ALLOWED, cause)
    payload = problem.payload(type_index)
    if payload < math.inf and (weight := weight_kg(problem, trip)) > payload + TOLERANCE:
        cause = f"weighs {weight:,.10g} kg; the payload is {payload:,.10g} kg"
        yield Violation(Rule.PAYLOAD, cause)
    yield from _access_violations(problem, trip, type_index, depot)
    yield from _compartment_violations(problem, trip, type_index, depot)
    for stop in trip.stops:
        yield from _drop_violations(problem, type_index, stop, is_fixed)


def _access_violations(
    problem: Problem, trip: Trip, type_index: int, depot: int
) -> Iterator[Violation]:
    for stop in trip.stops:
        code, place = stop.station, problem.station_index[stop.station]
        station = problem.stations[place]
        # In continuous time, the day of a stop depends on its time.
        if not problem.is_continuous and trip.day - 1 in problem.closed_days[place]:
            yield Violation(Rule.STATION_CLOSED, f"{code} is closed that day", station=code)
        if not problem.may_visit[type_index, place]:
            cause = f"{code} does not allow vehicle type {trip.vehicle_type}"
            yield Violation(Rule.VEHICLE_NOT_ALLOWED, cause, station=code)
        if not station.trailer_access and tows_trailer(problem, trip):
            cause = f"{code} has no access for a trailer"
            yield Violation(Rule.TRAILER_ACCESS, cause, station=code)
        if station.depots is not None and problem.places[depot].code not in station.depots:
            cause = f"{code} takes no fuel from {problem.places[depot].code}"
            yield Violation(Rule.STATION_DEPOT, cause, station=code)


def _compartment_violations(
    problem: Problem, trip: Trip, type_index: int, depot: int
) -> Iterator[Violation]:
    vehicle_type, loaded = problem.vehicle_types[type_index], problem.depot_at(depot).products
    sizes, dedicated = vehicle_type.sizes, vehicle_type.compartment_products
    is_metered, min_fill = vehicle_type.metered, vehicle_type.min_fill
    held: dict[int, tuple[str, float]] = {}
    for stop in trip.stops:
        station = stop.station
        for drop in stop.drops:
            number, quantity, at = drop.compartment, drop.quantity, (None, station, drop.tank)
            product = problem.tanks[problem.tank_index[station, at[2]]].product
            first, total = held.get(number, (product, 0))
            if not is_metered:
                if number in held:
                    cause = f"uses compartment {number} more than once"
                    yield Violation(Rule.COMPARTMENT_REUSED, cause)
                if fault := _fill_fault(number, quantity, sizes, min_fill):
                    yield Violation(Rule.COMPARTMENT_FILL, fault, *at)
            elif product != first:
                cause = f"compartment {number} holds both {first} and {product}"
                yield Violation(Rule.COMPARTMENT_PRODUCT, cause, *at)
            held[number] = first, total + quantity
            if dedicated and not may_hold(vehicle_type, number, product):
                cause = f"compartment {number} may not hold {product}"
                yield Violation(Rule.COMPARTMENT_PRODUCT, cause, *at)
            if loaded is not None and product not in loaded:
                cause = f"{problem.places[depot].code} does not load {product}"
                yield Violation(Rule.PRODUCT_NOT_LOADED, cause, *at)
    yield from _whole_load_violations(problem, vehicle_type, held)


def _whole_load_violations(
    problem: Problem, vehicle_type: VehicleType, held: Mapping[int, tuple[str, float]]
) -> Iterator[Violation]:
    """`held` has each used compartment's product and quantity."""
    for number, (_, total) in held.items() if vehicle_type.metered else ():
        if fault := _fill_fault(number, total, vehicle_type.sizes, vehicle_type.min_fill):
            yield Violation(Rule.COMPARTMENT_FILL, fault)
    carried = {product for product, _ in held.values()} if problem.incompatible_products else ()
    for one, other in combinations(sorted(carried), 2):
        if (one, other) in problem.incompatible_products:
            cause = f"carries {one} and {other}, which may not travel together"
            yield Violation(Rule.INCOMPATIBLE_PRODUCTS, cause)


def may_hold(vehicle_type: VehicleType, compartment: int, product: str) -> bool:
    """Whether a compartment, by its number, may hold a product."""
    dedicated = vehicle_type.compartment_products
    allowed = dedicated[compartment - 1] if dedicated else None
    return allowed is None or product in allowed


def _fill_fault(number: int, quantity: float, sizes: list[float], min_fill: float) -> str | None:
    size = sizes[number - 1]
    if size * min_fill - TOLERANCE <= quantity <= size + TOLERANCE:
        return None
    return (
        f"compartment {number} holds {quantity:,.10g}; "
        f"it takes from {size * min_fill:,.10g} to {size:,.10g}"
    )


def _drop_violations(
    problem: Problem, type_index: int, stop: Stop, is_fixed: bool
) -> Iterator[Violation]:
    code, step = stop.station, problem.scenario.quantity_step
    for drop in stop.drops:
        if drop.order is not None:
            yield from _order_drop_violations(problem, code, drop, drop.order)
        elif problem.tanks[problem.tank_index[code, drop.tank]].call_in:
            cause = f"tank {drop.tank} of {code} takes only what is ordered"
            yield Violation(Rule.NOT_ORDERED, cause, station=code, tank=drop.tank)
        elif step and not is_fixed:
            size = problem.vehicle_types[type_index].sizes[drop.compartment - 1]
            if min(abs(math.remainder(drop.quantity, step)), abs(drop.quantity - size)) > TOLERANCE:
                cause = (
                    f"the drop of {drop.quantity:,.10g} at {code} is no multiple of {step:,.10g}"
                )
                yield Violation(Rule.QUANTITY_STEP, cause, station=code, tank=drop.tank)
    least = problem.stations[problem.station_index[code]].min_drop
    if least and not is_fixed and all(drop.order is None for drop in stop.drops):
        total = sum(drop.quantity for drop in stop.drops)
        if total < least - TOLERANCE:
            cause = f"{code} gets {total:,.10g}; its smallest delivery is {least:,.10g}"
            yield Violation(Rule.MIN_DROP, cause, station=code)


def _order_drop_violations(
    problem: Problem, station: str, drop: Drop, code: str
) -> Iterator[Violation]:
    order = problem.scenario.orders[problem.order_index[code]]
    if (order.station, order.tank) != (station, drop.tank):
        cause = f"order {code} is for tank {order.tank} of {order.station}"
        yield Violation(Rule.NOT_ORDERED, cause, station=station, tank=drop.tank)
    if drop.quantity < TOLERANCE:
        cause = f"a drop for order {code} is empty"
        yield Violation(Rule.ORDER_QUANTITY, cause, station=station, tank=drop.tank)
