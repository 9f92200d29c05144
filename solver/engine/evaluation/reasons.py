"""Why a tank falls short, in words that tell a dispatcher what to change."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver.engine.documents.plan import Cause, Shortfall
from solver.engine.evaluation.driving import drive, driving_faults
from solver.engine.evaluation.evaluate import Evaluation
from solver.engine.problem import TOLERANCE, Problem

# A count for each station and day, or for each vehicle type and day.
_Daily = Counter[tuple[int, int]]


class _Reason(NamedTuple):
    cause: Cause
    text: str


def explain_shortfalls(problem: Problem, evaluation: Evaluation) -> list[Shortfall]:
    levels = evaluation.levels
    visits = Counter(
        (station, trip.day - 1)
        for trip, driven in zip(evaluation.trips, evaluation.drives, strict=True)
        for station in driven.path[1:-1]
    )
    working = Counter((route.kind, route.day) for route in evaluation.routes)
    shortfalls = []
    for tank in np.flatnonzero(levels.shortfall.any(axis=1)).tolist():
        supply = _Supply(problem, evaluation, tank, visits, working)
        for day in np.flatnonzero(levels.shortfall[tank]).tolist():
            reason = supply.standing_obstacle or supply.obstacle_up_to(day)
            shortfalls.append(
                Shortfall(
                    station=supply.station.code,
                    tank=problem.tanks[tank].code,
                    day=day + 1,
                    quantity=round(float(levels.shortfall[tank, day]), 6),
                    unmet=round(float(levels.unmet[tank, day]), 6),
                    cause=reason.cause,
                    reason=reason.text,
                )
            )
    return shortfalls


class _Supply:
    """The ways in which one tank could get more fuel, and what blocks them."""

    def __init__(
        self, problem: Problem, evaluation: Evaluation, tank: int, visits: _Daily, working: _Daily
    ) -> None:
        self.problem, self.levels, self.tank = problem, evaluation.levels, tank
        self.visits, self.working = visits, working
        self.place = problem.tank_station[tank]
        self.station = problem.stations[self.place]
        self.allowed = np.flatnonzero(problem.may_visit[:, self.place]).tolist()
        self.smallest_drop = {
            kind: self._smallest_drop(kind)
            for kind in self.allowed
            if problem.loads_for[kind, tank]
        }
        self.standing_obstacle = self._standing_obstacle()

    def _smallest_drop(self, kind: int) -> float:
        vehicle_type = self.problem.vehicle_types[kind]
        sizes = vehicle_type.sizes if self.station.trailer_access else vehicle_type.compartments
        drop = min(sizes) * vehicle_type.min_fill
        weight = drop * self.problem.kg_per_unit[self.tank]
        return drop if weight <= self.problem.payload(kind) + TOLERANCE else math.inf

    def _standing_obstacle(self) -> _Reason | None:
        """What keeps fuel from the tank on every day."""
        if not self.allowed:
            return _Reason(
                Cause.NO_ALLOWED_VEHICLE,
                f"No vehicle type is allowed at {self.station.code}. Allow one there.",
            )
        if not self.smallest_drop:
            product = self.problem.tanks[self.tank].product
            return _Reason(
                Cause.NO_DEPOT_WITH_PRODUCT,
                f"No depot loads {product} for the vehicles allowed at {self.station.code} "
                f"({self._names(self.allowed)}). Add the product to their depot, or allow a "
                "vehicle type from a depot that has it.",
            )
        if math.isinf(min(self.smallest_drop.values())):
            return _Reason(
                Cause.NO_COMPARTMENT_FITS,
                f"No compartment fits the payload of {self._names(self.smallest_drop)}: even the "
                "smallest drop is too heavy. Raise the payload or lower the minimum fill.",
            )
        capacity = float(self.problem.capacity[self.tank])
        return None if self._fitting(capacity) else self._no_fit(f"holds {self._amount(capacity)}")

    def obstacle_up_to(self, day: int) -> _Reason:
        """What kept a further delivery from coming on this day or before."""
        problem, tank = self.problem, self.tank
        capacity = float(problem.capacity[tank])
        needed = float(problem.demand[tank, day] + problem.safety_stock[tank, day])
        free = capacity - self.levels.morning[tank]
        if needed > capacity + TOLERANCE and not self._fitting(free[day]):
            return _Reason(
                Cause.TANK_TOO_SMALL,
                f"The tank holds {self._amount(capacity)}, but the day's sales and safety stock "
                f"come to {self._amount(needed)}. Lower the safety stock or check the capacity.",
            )
        obstacles = []
        room = math.inf
        for earlier in range(day, -1, -1):
            # Fuel that comes earlier must leave room for the deliveries in between.
            room = min(room, float(free[earlier]))
            if not (kinds := self._fitting(room)):
                break
            obstacles.append(self._obstacle_on(earlier, kinds))
            if earlier and self.levels.unmet[tank, earlier - 1]:
                break
        if not obstacles:
            return self._no_fit(f"has room for {self._amount(max(0, room))} that day")
        # Name what is easiest to change, and otherwise what happened last.
        easiest = Cause.OUT_OF_TIME, Cause.TRUCKS_BUSY
        return next((r for cause in easiest for r in obstacles if r.cause is cause), obstacles[0])

    def _obstacle_on(self, day: int, kinds: list[int]) -> _Reason:
        problem, code, when = self.problem, self.station.code, self._date(day)
        if not problem.is_open[self.place, day]:
            return _Reason(
                Cause.CLOSED,
                f"{code} is closed on {when}, and no earlier delivery covers it. "
                "Open it for a delivery that day.",
            )
        if self.visits[self.place, day] >= self.station.max_visits_per_day:
            return _Reason(
                Cause.VISIT_LIMIT,
                f"{code} takes {self.station.max_visits_per_day} visit(s) a day, and on {when} "
                "they can bring no more. Allow another visit, or a larger vehicle.",
            )
        hindrances = {kind: self._hindrance(kind, day) for kind in kinds}
        able = [kind for kind, hindrance in hindrances.items() if hindrance is None]
        if idle := [kind for kind in able if self._has_idle_vehicle(kind, day)]:
            return self._crowded_out(day, idle) or _Reason(
                Cause.OUT_OF_TIME,
                f"A truck that could serve it ({self._names(idle)}) is free on {when}, but "
                "planning ended before it was given the trip. Plan again with more time.",
            )
        if able:
            return _Reason(
                Cause.TRUCKS_BUSY,
                f"Every truck that could serve it ({self._names(able)}) is busy or out of service "
                f"on {when}. Add or hire a truck, or allow longer shifts or more trips.",
            )
        return _Reason(
            Cause.OUT_OF_REACH,
            f"{code} is out of reach in a shift on {when}: on a trip there and back by "
            f"{self._names(kinds[:1])}, {hindrances[kinds[0]]}. "
            "Check the shift, the window and the roads.",
        )

    def _crowded_out(self, day: int, kinds: list[int]) -> _Reason | None:
        """A later delivery, such as a fixed trip's, may need the room that a drop would take."""
        levels, tank = self.levels, self.tank
        extra = max(min(self.smallest_drop[kind] for kind in kinds), 2 * TOLERANCE)
        for later in range(day + 1, self.problem.days):
            extra -= levels.unmet[tank, later - 1]
            room = self.problem.capacity[tank] - levels.morning[tank, later]
            if levels.delivered[tank, later] and extra > room + TOLERANCE:
                return _Reason(
                    Cause.NO_COMPARTMENT_FITS,
                    f"A drop on {self._date(day)} would leave no room for the delivery of "
                    f"{self._date(later)}. Allow a smaller drop, or change that delivery.",
                )
        return None

    def _has_idle_vehicle(self, kind: int, day: int) -> bool:
        available = self.problem.available_vehicles(kind, day)
        return available is None or len(available) > self.working[kind, day]

    def _hindrance(self, kind: int, day: int) -> str | None:
        driven = drive(self.problem, kind, [self.place], self.problem.earliest_loading(kind, day))
        fault = next(driving_faults(self.problem, kind, driven), None)
        return fault if fault is None or math.isinf(driven.km) else f"the truck {fault}"

    def _fitting(self, room: float) -> list[int]:
        if room <= TOLERANCE:
            return []
        return [kind for kind, drop in self.smallest_drop.items() if drop <= room + TOLERANCE]

    def _no_fit(self, room: str) -> _Reason:
        return _Reason(
            Cause.NO_COMPARTMENT_FITS,
            f"No compartment fits the tank: it {room}, and the smallest drop is "
            f"{self._amount(min(self.smallest_drop.values()))}. "
            "Allow a vehicle with a smaller compartment, or lower the minimum fill.",
        )

    def _names(self, kinds: Iterable[int]) -> str:
        return ", ".join(self.problem.vehicle_types[kind].code for kind in kinds)

    def _date(self, day: int) -> str:
        return f"{self.problem.dates[day]:%a %Y-%m-%d}"

    def _amount(self, quantity: float) -> str:
        return f"{round(quantity, 2):,.10g} {self.problem.scenario.unit}"
