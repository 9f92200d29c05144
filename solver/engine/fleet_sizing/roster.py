"""What a fleet of some size puts on the road each day.

The vehicles of a type are alike, so any fleet, named or not, comes down to a count for each day.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence

from solver.engine.documents.fields import WEEKDAYS, on_day
from solver.engine.documents.scenario import Scenario
from solver.engine.documents.trip import Trip
from solver.engine.problem import Problem


class Roster:
    """A smaller fleet loses its last vehicles. A larger one gains vehicles that rest with all."""

    def __init__(self, problem: Problem, kind: int) -> None:
        self.problem, self.kind = problem, kind
        self.vehicle_type = vehicle_type = problem.vehicle_types[kind]
        self.current_size: int | None = None
        if vehicle_type.vehicles is not None:
            self.current_size = len(vehicle_type.vehicles)
        elif vehicle_type.count is not None:
            self.current_size = max(vehicle_type.count)
        most_visits = sum(station.max_visits_per_day for station in problem.stations)
        # Each working vehicle makes a visit, so a fleet of this size is never short of one.
        self.ample_size = (self.current_size or 0) + most_visits
        self.smallest_size = self.size_for(problem.scenario.fixed_trips)

    def count(self, size: int, day: int) -> int:
        own = self.problem.available_vehicles(self.kind, day)
        if own is None or not self.current_size:
            return size
        added = 0 if self._is_day_of_rest(day) else max(0, size - self.current_size)
        return bisect_left(own, size + 1) + added

    def size_for(self, trips: Sequence[Trip]) -> int:
        """The smallest fleet that can drive the trips."""
        working = self._working(trips).items()

        def is_enough(size: int) -> bool:
            return all(len(vehicles) <= self.count(size, day - 1) for day, vehicles in working)

        return bisect_left(range(self.ample_size), True, key=is_enough)

    def scenario(self, size: int, *, fleet_cost_per_day: float = 0) -> Scenario:
        """The scenario with this fleet. It is paid for already, unless a cost is given."""
        scenario = self.problem.scenario
        counts = [self.count(size, day) for day in range(scenario.days)]
        kinds = list(scenario.vehicle_types)
        kinds[self.kind] = self.vehicle_type.model_copy(
            update={"count": counts, "vehicles": None, "fleet_cost_per_day": fleet_cost_per_day}
        )
        fixed_trips = self.fitted(scenario.fixed_trips, size)
        return scenario.model_copy(update={"vehicle_types": kinds, "fixed_trips": fixed_trips})

    def fitted(self, trips: Sequence[Trip], size: int) -> list[Trip]:
        """The trips with each day's vehicles numbered from 1, less those that the fleet lacks."""
        working, kept = self._working(trips), []
        for trip in trips:
            if trip.vehicle_type != self.vehicle_type.code:
                kept.append(trip)
            elif (rank := working[trip.day].index(trip.vehicle)) < self.count(size, trip.day - 1):
                kept.append(trip.model_copy(update={"vehicle": rank + 1}))
        return kept

    def _working(self, trips: Sequence[Trip]) -> dict[int, list[int]]:
        vehicles = defaultdict(set)
        for trip in trips:
            if trip.vehicle_type == self.vehicle_type.code:
                vehicles[trip.day].add(trip.vehicle)
        return {day: sorted(numbers) for day, numbers in vehicles.items()}

    def _is_day_of_rest(self, day: int) -> bool:
        if self.vehicle_type.count is not None:
            return on_day(self.vehicle_type.count, day) == 0
        # A weekday off is how the firm works; a date off is one truck's visit to the workshop.
        weekday = WEEKDAYS[self.problem.dates[day].weekday()]
        return all(weekday in vehicle.unavailable for vehicle in self.vehicle_type.vehicles or [])
