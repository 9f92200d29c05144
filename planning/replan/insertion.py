"""Add a trip to a `PlanBuilder` if it fits, or say in a dispatcher's words why it does not.

A `position` is an index in the builder's trips. None is the end.
"""

from collections.abc import Collection, Mapping

from planning.datatypes.horizon import present_day
from planning.datatypes.trips import TankKey, TripSpec, route_key, vehicle_number, with_stops
from planning.replan.violations import describe_violation
from planning.scenarios.updates import update_tanks
from solver.engine import PlanBuilder, Rule, Scenario, Trip, VehicleType


class TripDoesNotFitError(Exception):
    """A trip cannot be in a scenario. The message is a clause that says why."""


def vehicle_type_of(scenario: Scenario, code: str) -> VehicleType:
    """The vehicle type with this code. Raises `TripDoesNotFitError` if there is none."""
    if found := next((each for each in scenario.vehicle_types if each.code == code), None):
        return found
    raise TripDoesNotFitError(f"the fleet has no type {code} any more")


def number_trip(scenario: Scenario, spec: TripSpec) -> Trip:
    """The trip with the scenario's numbers for its day and vehicle, or `TripDoesNotFitError`."""
    day = (spec.date - scenario.start_date).days + 1
    if not 1 <= day <= scenario.days:
        raise TripDoesNotFitError("its day has passed" if day < 1 else "it is beyond the horizon")
    number = vehicle_number(vehicle_type_of(scenario, spec.vehicle_type), spec.vehicle)
    if number is None:
        raise TripDoesNotFitError(f"the fleet has no {spec.vehicle} any more")
    return spec.to_document(day, number)


def builder_for_fixed_trips(scenario: Scenario) -> PlanBuilder:
    """A builder without the rules that fixed trips are free of: step, smallest drop and margin."""
    free = update_tanks(
        scenario, lambda _, tank: {"ullage_margin": 0} if tank.ullage_margin else {}
    )
    stations = [s.model_copy(update={"min_drop": 0}) if s.min_drop else s for s in free.stations]
    return PlanBuilder(free.model_copy(update={"stations": stations, "quantity_step": 0}))


def make_trip(
    builder: PlanBuilder, spec: TripSpec, started: str | None, position: int | None = None
) -> Trip:
    """The trip to add for a spec. Raises `TripDoesNotFitError` if its vehicle is not free.

    `started` is kept only on a day that has begun, and if its route's earlier trips have started.
    """
    trip = number_trip(builder.scenario, spec)
    has_faults = bool(builder.check_trip(trip, position))  # which the builder then remembers
    for violation in builder.check_trip(with_stops(trip, []), position) if has_faults else ():
        if violation.rule is Rule.UNKNOWN_REFERENCE:
            raise TripDoesNotFitError(violation.cause)
        if violation.rule is Rule.VEHICLE_UNAVAILABLE:
            raise TripDoesNotFitError(f"{spec.vehicle} is not available that day")
        if violation.rule is Rule.MAX_TRIPS:
            raise TripDoesNotFitError(f"{spec.vehicle} has no trip left that day")
    if started is None or trip.day - 1 > present_day(builder.scenario):
        return trip
    earlier = (other for other in builder.trips[:position] if route_key(other) == route_key(trip))
    can_have_started = all(other.started for other in earlier)
    return trip.model_copy(update={"started": started}) if can_have_started else trip


def first_violation(
    builder: PlanBuilder,
    trip: Trip,
    products: Mapping[TankKey, str],
    position: int | None = None,
    *,
    ignore: Collection[Rule] = (),
) -> str | None:
    """The first rule that adding a trip would break, as a clause. None if the trip fits.

    `products` has the product that the trip carries for each tank, which the tank must still take.
    """
    violations = builder.check_trip(trip, position)
    if violations and violations[0].rule is Rule.UNKNOWN_REFERENCE:
        return str(violations[0])
    for stop in trip.stops:
        for drop in stop.drops:
            product = builder.product_of(stop.station, drop.tank)
            if product != products[stop.station, drop.tank]:
                return f"tank {drop.tank} of {stop.station} now takes {product}"
    for violation in violations:
        if violation.rule in ignore:
            continue
        if position is not None and (violation.trip or 0) > position:
            return "it would hold up a trip that has been dispatched"
        if violation.rule is Rule.TANK_CAPACITY:
            return f"tank {violation.tank} of {violation.station} has no room"
        return describe_violation(builder, violation, trip)
    return None
