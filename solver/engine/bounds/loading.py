"""From a relaxation's columns back to a plan's trips."""

from collections.abc import Iterator
from itertools import chain, count

from solver.engine.bounds.columns import Columns
from solver.engine.bounds.relaxation import Relaxation
from solver.engine.bounds.walk import NO_VISIT
from solver.engine.documents.trip import Drop, Stop, Trip
from solver.engine.problem import TOLERANCE, Problem


def is_faithful(relaxation: Relaxation) -> bool:
    """Whether it leaves out no rule, so that its solutions on the direct roads are plans."""
    problem = relaxation.problem
    heaviest = relaxation.size * problem.kg_per_unit.max(initial=0)
    return bool(problem.loads_for.all()) and all(
        rig.capacity * heaviest <= problem.payload(rig.kind) + TOLERANCE
        and not _gains_by_reloading(problem, rig.kind)
        for rig in relaxation.rigs
    )


def _gains_by_reloading(problem: Problem, kind: int) -> bool:
    vehicle_type = problem.vehicle_types[kind]
    is_limited = problem.available_vehicles(kind, 0) is not None
    is_paid = vehicle_type.cost_per_shift + vehicle_type.fleet_cost_per_day > 0
    return vehicle_type.max_trips > 1 and (is_limited or is_paid)


def to_trips(relaxation: Relaxation, columns: Columns) -> list[Trip]:
    """The kept trips and the columns', each on a vehicle of its own. The evaluator may object."""
    problem, trips = relaxation.problem, list(relaxation.kept)
    busy = {(trip.vehicle_type, trip.day, trip.vehicle) for trip in trips}
    for rig, visits in zip(columns.rig.tolist(), columns.visits.tolist(), strict=True):
        kind, day = relaxation.rigs[rig].kind, int(relaxation.visits.day[visits[0]])
        code = problem.vehicle_types[kind].code
        numbers = chain(problem.available_vehicles(kind, day) or (), count(1))
        vehicle = next(number for number in numbers if (code, day + 1, number) not in busy)
        busy.add((code, day + 1, vehicle))
        stops = list(_stops(relaxation, visits))
        trips.append(Trip(day=day + 1, vehicle_type=code, vehicle=vehicle, stops=stops))
    return sorted(trips, key=lambda trip: (trip.day, trip.vehicle_type, trip.vehicle))


def _stops(relaxation: Relaxation, visits: list[int]) -> Iterator[Stop]:
    problem, compartments = relaxation.problem, count(1)
    for visit in visits:
        if visit == NO_VISIT:
            return
        tanks = sorted(relaxation.orders[order].tank for order in relaxation.orders_of([visit]))
        drops = [
            Drop(
                tank=problem.tanks[t].code, compartment=next(compartments), quantity=relaxation.size
            )
            for t in tanks
        ]
        yield Stop(station=problem.stations[problem.tank_station[tanks[0]]].code, drops=drops)
