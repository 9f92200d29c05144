"""The solution that the stages hand on: each station's schedule, and each day's routes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import count
from typing import Self

from solver.engine.documents.plan import Costs
from solver.engine.documents.trip import Drop, Stop, Trip
from solver.engine.thesis.fleet import Fleet
from solver.engine.thesis.inventory import Inventory, Schedule
from solver.engine.thesis.routes import Route, Visit
from solver.engine.thesis.scope import TRUCK

# A smaller saving is rounding noise, on which a search could circle for ever.
LEAST_SAVING = 1e-6


@dataclass
class Solution:
    inventory: Inventory
    schedules: list[Schedule]
    routes: list[list[Route]]

    def copy(self) -> Self:
        return replace(self, schedules=list(self.schedules), routes=list(map(list, self.routes)))

    def visits(self, day: int) -> list[Visit]:
        return [visit for route in self.routes[day] for visit in route.visits]

    def routes_by_day(self) -> list[int]:
        """F_t (7)."""
        return [len(routes) for routes in self.routes]

    def change_if_cheaper(
        self, station: int, schedule: Schedule, routes: Mapping[int, list[Route]], fleet: Fleet
    ) -> bool:
        """Take a station's new schedule and some days' new routes if IC + RC + FC falls."""
        holding = self.inventory.added_cost(station, self.schedules[station], schedule)
        if holding is None:
            return False
        routing = sum(_cost(new) - _cost(self.routes[day]) for day, new in routes.items())
        changed = [routes.get(day, old) for day, old in enumerate(self.routes)]
        vehicles = fleet.cost(list(map(len, changed))) - fleet.cost(self.routes_by_day())
        if holding + routing + vehicles > -LEAST_SAVING:
            return False
        self.schedules[station], self.routes = schedule, changed
        return True

    def costs(self) -> Costs:
        """As the plan will state them: the vehicles that work are owned, and none is a dummy."""
        problem = self.inventory.problem
        truck, working = problem.vehicle_types[TRUCK], self.routes_by_day()
        shifts = truck.cost_per_shift * sum(working)
        outlooks = map(self.inventory.outlook, count(), self.schedules)
        parts = {
            "routing": sum(map(_cost, self.routes)) - shifts,
            "holding": problem.scenario.holding_cost * sum(o.stock_days for o in outlooks if o),
            "fleet": truck.fleet_cost_per_day * problem.days * max(working) + shifts,
        }
        parts["total"] = sum(parts.values())
        return Costs(**{name: round(cost, 6) for name, cost in parts.items()})

    def trips(self) -> Iterator[Trip]:
        problem = self.inventory.problem
        for day, routes in enumerate(self.routes):
            vehicles = problem.available_vehicles(TRUCK, day) or range(1, len(routes) + 1)
            for i, route in enumerate(routes):
                yield Trip(
                    day=day + 1,
                    vehicle_type=problem.vehicle_types[TRUCK].code,
                    vehicle=vehicles[i],
                    stops=list(self._stops(route, day)),
                )

    def _stops(self, route: Route, day: int) -> Iterator[Stop]:
        size, compartment = self.inventory.compartment_size, count(1)
        for visit in route.visits:
            station = self.inventory.problem.stations[visit.station]
            drops = [
                Drop(tank=tank.code, compartment=next(compartment), quantity=size)
                for tank, days in zip(station.tanks, self.schedules[visit.station], strict=True)
                for _ in range(days[day])
            ]
            yield Stop(station=station.code, drops=drops)


def _cost(routes: list[Route]) -> float:
    return sum(route.cost for route in routes)
