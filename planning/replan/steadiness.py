"""Hand the plan in force to the solver, with a price on changing its next trips."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

from planning.datatypes.steadiness import Steadiness
from planning.datatypes.trips import TripSheet, with_stops
from planning.replan.insertion import TripDoesNotFitError, number_trip
from planning.replan.outlooks import DIGITS, rounded
from planning.scenarios.updates import FieldUpdates, update_tanks
from solver.engine import PlanBuilder, PlanInForce, Scenario, Station, Tank, Trip, to_minutes

# The shares of its margins with which a planned trip still fits and suffices. The ullage margin
# is for the error of two days' sales, and that of one day is 0.7 of it.
_LEAST_ULLAGE = 0.7
_LEAST_SAFETY_STOCK = 0.95


def in_scenario(scenario: Scenario, sheets: Sequence[TripSheet]) -> Iterator[Trip]:
    """The trips whose day and vehicle the scenario has, with their times. They may break rules."""
    for sheet in sheets:
        with suppress(TripDoesNotFitError):
            trip = number_trip(scenario, sheet.spec)
            stops = [
                stop.model_copy(update={"unloading": clock})
                for stop, clock in zip(trip.stops, sheet.unloadings, strict=True)
            ]
            yield with_stops(trip, stops).model_copy(update={"loading": sheet.loading})


def with_plan_in_force(
    scenario: Scenario, trips: list[Trip], steadiness: Steadiness, entered: Scenario
) -> Scenario:
    """The scenario with these trips as its plan in force, unless changing them is free.

    `entered` has the ullage margins that planners have entered.
    """
    if not (trips and steadiness.change_price):
        return scenario
    in_force = PlanInForce(trips=trips, **steadiness._asdict())
    hours = to_minutes(scenario.start_time) / 60 + 2 * steadiness.firm_hours
    tolerant = _with_tolerance(scenario, trips, math.ceil(hours / 24), entered)
    return tolerant.model_copy(update={"plan_in_force": in_force})


def _with_tolerance(
    scenario: Scenario, trips: list[Trip], days: int, entered: Scenario
) -> Scenario:
    """Let the margins of the first days give way a little, where the trips just miss them.

    A plan uses its margins to the litre, so the least change in a forecast would undo it.
    """
    first = [trip for trip in (*scenario.fixed_trips, *trips) if trip.day <= days]
    stocks = PlanBuilder(scenario, first).project_stock()
    least = {(s.code, tank.code): tank.ullage_margin for s in entered.stations for tank in s.tanks}
    unit = 10.0 ** -DIGITS[scenario.unit]

    def margins(station: Station, tank: Tank) -> FieldUpdates:
        if tank.call_in or not tank.safety_stock:
            return {}
        stock, safety = stocks[station.code, tank.code], list(tank.safety_stock)
        for day, short in enumerate(stock.shortfall[: min(days, len(safety))]):
            if 0 < short <= (1 - _LEAST_SAFETY_STOCK) * safety[day]:
                safety[day] = rounded(safety[day] - short - unit, scenario)
        smallest = max(least[station.code, tank.code], _LEAST_ULLAGE * tank.ullage_margin)
        rooms = (
            rounded(tank.capacity - peak - unit, scenario)
            for peak, delivered in zip(stock.peak[:days], stock.delivered, strict=False)
            if delivered
        )
        margin = min([tank.ullage_margin, *(room for room in rooms if room >= smallest)])
        is_same = (safety, margin) == (tank.safety_stock, tank.ullage_margin)
        return {} if is_same else {"safety_stock": safety, "ullage_margin": margin}

    return update_tanks(scenario, margins)
