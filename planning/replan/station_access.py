"""On which days a station can get fuel, and how small a drop can be."""

import math
from datetime import timedelta
from operator import attrgetter

from planning.datatypes.horizon import is_continuous
from planning.datatypes.stations import max_visits_on, window_on
from planning.datatypes.trips import shifts_of
from solver.engine import (
    DAY_MINUTES,
    LAST_MINUTE,
    Scenario,
    Station,
    Tank,
    VehicleType,
    falls_on,
    on_day,
    to_minutes,
)

# The fields of a station that `StationAccess` reads.
_RULES = attrgetter(
    "vehicle_types",
    "depots",
    "trailer_access",
    "min_drop",
    "window",
    "closed_on",
    "max_visits_per_day",
)


class StationAccess:
    """The days and vehicle types that can serve a station. Days count from 0, past the horizon."""

    def __init__(self, scenario: Scenario, station: Station, days: int) -> None:
        allowed = station.vehicle_types
        self._scenario, self._station = scenario, station
        self._types = [t for t in scenario.vehicle_types if allowed is None or t.code in allowed]
        self._hours = [self._delivery_hours(day) for day in range(days)]
        self._is_open = [hours is not None for hours in self._hours]
        self._smallest_drops: dict[str, float] = {}

    def is_open(self, day: int) -> bool:
        """Whether the station takes deliveries, and a vehicle that it allows is working."""
        return self._is_open[day]

    def hours(self, day: int) -> tuple[float, float] | None:
        """The first and last minute, from the start of day 0, at which a truck may be there."""
        return self._hours[day]

    def last_day_supplied(self, day: int) -> int:
        """The last day for which this day's stock must last, before a truck can come again."""
        while day + 1 < len(self._is_open) and not self._is_open[day + 1]:
            day += 1
        return day

    def last_open_day(self, day: int) -> int | None:
        """This day, or the last before it on which a truck can come."""
        while day >= 0 and not self._is_open[day]:
            day -= 1
        return day if day >= 0 else None

    def smallest_drop(self, tank: Tank) -> float:
        """The least that a compartment can bring the tank. Infinite if no truck has its product."""
        if tank.product not in self._smallest_drops:
            self._smallest_drops[tank.product] = self._smallest_drop(tank.product)
        return self._smallest_drops[tank.product]

    def _smallest_drop(self, product: str) -> float:
        depots = {
            depot.code
            for depot in self._scenario.depots
            if (depot.products is None or product in depot.products)
            and (self._station.depots is None or depot.code in self._station.depots)
        }
        drops = (
            min(each.sizes if self._station.trailer_access else each.compartments) * each.min_fill
            for each in self._types
            if depots.intersection(each.loads_at or [each.depot])
        )
        least = self._station.min_drop if len(self._station.tanks) == 1 else 0
        return max(min(drops, default=math.inf), least)

    def _delivery_hours(self, day: int) -> tuple[float, float] | None:
        scenario, station = self._scenario, self._station
        if falls_on(scenario.start_date + timedelta(day), station.closed_on) or (
            day < scenario.days and not max_visits_on(station, day)
        ):
            return None
        # In continuous time, a day has what is left of the shifts and windows of the day before.
        days, bounds = [day], (0, math.inf)
        if is_continuous(scenario):
            days, bounds = [day - 1, day], (day * DAY_MINUTES, (day + 1) * DAY_MINUTES - 1)
        shifts = {
            _minutes(shift, each)
            for vehicle_type in self._types
            for each in days
            for shift in shifts_of(vehicle_type)
            if each >= 0
            and _minutes(shift, each)[1] > bounds[0]
            and self._works(vehicle_type, each)
        }
        windows = [_minutes(window_on(station, each), each) for each in days]
        start = to_minutes(scenario.start_time)
        spans = [
            (max(first, start), last)
            for shift in shifts
            for window in windows
            if (first := max(shift[0], window[0], bounds[0]))
            <= (last := min(shift[1], window[1], bounds[1]))
            and start < last
        ]
        return (min(spans)[0], max(last for _, last in spans)) if spans else None

    def _works(self, vehicle_type: VehicleType, day: int) -> bool:
        if vehicle_type.vehicles is not None:
            date = self._scenario.start_date + timedelta(day)
            return any(not falls_on(date, vehicle.unavailable) for vehicle in vehicle_type.vehicles)
        return vehicle_type.count is None or on_day(vehicle_type.count, day) > 0


def access_by_station(scenario: Scenario, days: int) -> dict[str, StationAccess]:
    """The access to each station, by its code. Stations that have the same rules share one."""
    shared: dict[str, StationAccess] = {}

    def access(station: Station) -> StationAccess:
        key = repr((_RULES(station), len(station.tanks) == 1))
        if key not in shared:
            shared[key] = StationAccess(scenario, station, days)
        return shared[key]

    return {station.code: access(station) for station in scenario.stations}


def _minutes(period: tuple[str, str] | None, day: int) -> tuple[int, int]:
    """A shift or a window of a day, from the start of day 0. No window is all day and night."""
    first, last = map(to_minutes, period) if period else (0, LAST_MINUTE)
    return day * DAY_MINUTES + first, day * DAY_MINUTES + last
