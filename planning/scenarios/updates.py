"""Copy a scenario with changed tanks, with vehicles out of service, or with fewer places."""

from collections.abc import Callable, Collection, Sequence
from datetime import date, timedelta
from typing import Any

from core.matrices.rows import select_rows
from planning.datatypes.trips import OutagePeriod, numbered_vehicle_name
from solver.engine import Scenario, Station, Tank, Travel, Vehicle, VehicleType, on_day

FieldUpdates = dict[str, Any]

_MAX_LISTED = 5000  # a count beyond this stands for "plenty"


def update_tanks(
    scenario: Scenario, new_fields: Callable[[Station, Tank], FieldUpdates]
) -> Scenario:
    """Return a copy in which each tank has the fields that `new_fields` gives for it."""

    def changed(station: Station) -> Station:
        updates = [new_fields(station, tank) for tank in station.tanks]
        if not any(updates):
            return station
        tanks = [t.model_copy(update=u) for t, u in zip(station.tanks, updates, strict=True)]
        return station.model_copy(update={"tanks": tanks})

    return scenario.model_copy(update={"stations": list(map(changed, scenario.stations))})


def select_places(travel: Travel, codes: Collection[str]) -> Travel:
    """Return a copy whose matrices, if it has any, have only the places with these codes."""
    if travel.locations is None:
        return travel
    kept = {row: code for row, code in enumerate(travel.locations) if code in codes}
    arrays = {name: select_rows(figures, list(kept)) for name, figures in travel.arrays().items()}
    return Travel.model_validate(dict(travel) | arrays | {"locations": list(kept.values())})


def apply_outages(scenario: Scenario, outages: Sequence[OutagePeriod]) -> Scenario:
    dates = [scenario.start_date + timedelta(day) for day in range(scenario.days)]
    types = [_with_outages(vehicle_type, outages, dates) for vehicle_type in scenario.vehicle_types]
    return scenario.model_copy(update={"vehicle_types": types})


def _with_outages(
    vehicle_type: VehicleType, outages: Sequence[OutagePeriod], dates: list[date]
) -> VehicleType:
    days_off = {
        (outage.vehicle, day.isoformat())
        for outage in outages
        for day in dates
        if outage.covers(vehicle_type.code, outage.vehicle, day)
    }
    # An unlimited type has another vehicle for each one that it loses.
    if not days_off or (vehicle_type.count is None and vehicle_type.vehicles is None):
        return vehicle_type
    vehicles = []
    for vehicle in _named_vehicles(vehicle_type, dates):
        off = sorted(day for name, day in days_off if name == vehicle.code)
        vehicles.append(Vehicle(code=vehicle.code, unavailable=[*vehicle.unavailable, *off]))
    return vehicle_type.model_copy(update={"count": None, "vehicles": vehicles})


def _named_vehicles(vehicle_type: VehicleType, dates: list[date]) -> list[Vehicle]:
    """List a counted type's vehicles by name, so that an outage removes the right one."""
    if vehicle_type.count is None:
        return vehicle_type.vehicles or []
    counts = {day: on_day(vehicle_type.count, i) for i, day in enumerate(dates)}
    return [
        Vehicle(
            code=numbered_vehicle_name(vehicle_type.code, number),
            unavailable=[day.isoformat() for day, count in counts.items() if number > count],
        )
        for number in range(1, min(max(counts.values()), _MAX_LISTED) + 1)
    ]
