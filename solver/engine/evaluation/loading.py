"""What a trip may carry, and to whom."""

from collections import Counter
from collections.abc import Iterator

from solver.engine.documents.trip import Stop, Trip
from solver.engine.problem import TOLERANCE, Problem


def unknown_references(problem: Problem, trip: Trip) -> Iterator[str]:
    """What a trip names that the scenario lacks. Such a trip cannot be judged any further."""
    if trip.day > problem.days:
        yield f"day {trip.day} is beyond the horizon of {problem.days} days"
    if trip.vehicle_type not in problem.kind_index:
        yield f"unknown vehicle type {trip.vehicle_type!r}"
        return
    sizes = problem.vehicle_types[problem.kind_index[trip.vehicle_type]].sizes
    for stop in trip.stops:
        if stop.station not in problem.station_index:
            yield f"unknown station {stop.station!r}"
            continue
        for drop in stop.drops:
            if (stop.station, drop.tank) not in problem.tank_index:
                yield f"{stop.station} has no tank {drop.tank!r}"
            if drop.compartment > len(sizes):
                yield f"{trip.vehicle_type} has no compartment {drop.compartment}"


def tows_trailer(problem: Problem, trip: Trip) -> bool:
    on_truck = len(problem.vehicle_types[problem.kind_index[trip.vehicle_type]].compartments)
    return any(drop.compartment > on_truck for stop in trip.stops for drop in stop.drops)


def weight_kg(problem: Problem, trip: Trip) -> float:
    return sum(
        drop.quantity * float(problem.kg_per_unit[problem.tank_index[stop.station, drop.tank]])
        for stop in trip.stops
        for drop in stop.drops
    )


def loading_faults(problem: Problem, trip: Trip) -> Iterator[str]:
    kind = problem.kind_index[trip.vehicle_type]
    most_stops = problem.vehicle_types[kind].max_stops
    if most_stops is not None and len(trip.stops) > most_stops:
        yield f"has {len(trip.stops)} stops; max_stops is {most_stops}"
    uses = Counter(drop.compartment for stop in trip.stops for drop in stop.drops)
    yield from (f"uses compartment {c} more than once" for c, times in uses.items() if times > 1)
    if (weight := weight_kg(problem, trip)) > problem.payload(kind) + TOLERANCE:
        yield f"weighs {weight:,.10g} kg; the payload is {problem.payload(kind):,.10g} kg"
    towing = tows_trailer(problem, trip)
    for stop in trip.stops:
        station = problem.station_index[stop.station]
        if not problem.is_open[station, trip.day - 1]:
            yield f"{stop.station} is closed that day"
        if not problem.may_visit[kind, station]:
            yield f"{stop.station} does not allow vehicle type {trip.vehicle_type}"
        if towing and not problem.stations[station].trailer_access:
            yield f"{stop.station} has no access for a trailer"
        yield from _drop_faults(problem, kind, stop)


def _drop_faults(problem: Problem, kind: int, stop: Stop) -> Iterator[str]:
    vehicle_type = problem.vehicle_types[kind]
    for drop in stop.drops:
        size = vehicle_type.sizes[drop.compartment - 1]
        least = size * vehicle_type.min_fill
        if not least - TOLERANCE <= drop.quantity <= size + TOLERANCE:
            yield (
                f"compartment {drop.compartment} holds {drop.quantity:,.10g}; "
                f"it takes from {least:,.10g} to {size:,.10g}"
            )
        tank = problem.tank_index[stop.station, drop.tank]
        if not problem.loads_for[kind, tank]:
            yield f"{vehicle_type.depot} does not load {problem.tanks[tank].product}"
