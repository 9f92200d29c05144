"""The fleet's cost in the IRPF: §3.1.3, §3.1.4 and (6)-(9)."""

from collections.abc import Sequence

from solver.engine.problem import Problem
from solver.engine.thesis.scope import TRUCK


class Fleet:
    """`available` is F_a, and each vehicle beyond it is a dummy. In the IRP it is None."""

    def __init__(self, problem: Problem, available: int | None, dummy_vehicle_cost: float) -> None:
        self.available = available
        self.vehicle_cost = problem.vehicle_types[TRUCK].fleet_cost_per_day  # c_v
        self.dummy_vehicle_cost = dummy_vehicle_cost  # c_m
        self._counts = {
            day: len(vehicles)
            for day in range(problem.days)
            if (vehicles := problem.available_vehicles(TRUCK, day)) is not None
        }

    def dummies(self, routes_by_day: Sequence[int]) -> int:
        """F - F_a, where F is the most routes on a day (7), (8) and at least F_a (9)."""
        return 0 if self.available is None else max(0, max(routes_by_day) - self.available)

    def cost(self, routes_by_day: Sequence[int]) -> float:
        """FC (6). A route beyond the scenario's own count of vehicles takes a dummy too."""
        owned = (self.available or 0) * self.vehicle_cost
        daily = owned + self.dummies(routes_by_day) * self.dummy_vehicle_cost
        excess = sum(max(0, routes_by_day[day] - count) for day, count in self._counts.items())
        return len(routes_by_day) * daily + excess * self.dummy_vehicle_cost
