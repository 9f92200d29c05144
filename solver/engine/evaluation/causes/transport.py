"""Whether a truck could bring a further drop: its way and hours, its depot's supply, the fleet."""

import math
from collections import defaultdict
from typing import NamedTuple

from solver.engine.documents.fields import DAY_MINUTES, on_day, to_clock
from solver.engine.documents.plan import Cause
from solver.engine.documents.trip import Drop, Stop, Trip
from solver.engine.errors import Rule, Violation
from solver.engine.evaluation.causes.wording import Reason, amount_text, date_text, type_names
from solver.engine.evaluation.evaluator import Evaluation
from solver.engine.evaluation.landings import count_visits
from solver.engine.evaluation.routes import Drive, Route, drive_route
from solver.engine.evaluation.rules import driving_violations
from solver.engine.evaluation.supply import supply_left
from solver.engine.problem import TOLERANCE


class Slot(NamedTuple):
    """A way to make a further trip: a vehicle type, its depot, and a shift of a day."""

    type_index: int
    depot: int
    day: int
    shift: int


class DirectTrip(NamedTuple):
    """A trip to one station and back, as early as it can go."""

    drive: Drive
    violation: Violation | None
    earliest: float  # the moment at which it unloads
    latest: float  # the last at which it could, and still be back in its shift


class Transport:
    """The trucks and the fuel that a plan leaves unused."""

    def __init__(self, plan: Evaluation) -> None:
        self._problem = problem = plan.problem
        self.visits = count_visits(problem, plan.trips, plan.drives)
        self._lifted, self._supply_left = plan.lifted, supply_left(problem, plan.lifted)
        self._working: dict[tuple[int, int, int], list[list[Drive]]] = defaultdict(list)
        for route, members in plan.routes.items():
            drives = [plan.drives[i] for i in members]
            self._working[route.type_index, route.day, route.shift].append(drives)
        self._direct_trips: dict[tuple[Slot, int, float, float], DirectTrip] = {}

    def direct_trip(self, slot: Slot, station: int, quantity: float, release: float) -> DirectTrip:
        """The trip that unloads a quantity at a station, from the moment `release` on."""
        minute = min(max(0, release - slot.day * DAY_MINUTES), 2 * DAY_MINUTES)
        if (key := (slot, station, quantity, minute)) not in self._direct_trips:
            self._direct_trips[key] = self._drive(*key)
        return self._direct_trips[key]

    def last_opening(self, station: int, day: int, moment: float) -> float:
        """The last moment up to `moment` at which a station's window of a trip's day is open."""
        windows = self._problem.windows_of[station]
        periods = (
            [other * DAY_MINUTES + minute for minute in on_day(windows, other)]
            for other in (day - 1, day, day + 1)
        )
        return max((min(moment, end) for start, end in periods if start <= moment), default=moment)

    def driving_obstacle(self, slot: Slot, trip: DirectTrip) -> Reason:
        """The reason why a direct trip with a violation cannot be driven."""
        problem, violation, station = self._problem, trip.violation, trip.drive.path[1]
        assert violation is not None
        code, depot = problem.places[station].code, problem.places[slot.depot].code
        when, name = date_text(problem, slot.day), type_names(problem, [slot.type_index])
        start, end = problem.shifts_of[slot.type_index][slot.shift]
        # A truck that finds its depot shut waits for it to open, and so is late further on.
        ready = max(slot.day * DAY_MINUTES + start, problem.start_time)
        opening = problem.next_opening(slot.depot, slot.day, ready)
        is_shut = ready <= slot.day * DAY_MINUTES + end < opening
        if violation.rule is Rule.DEPOT_CLOSED or (
            is_shut and slot.day in problem.closed_days[slot.depot]
        ):
            return Reason(
                Cause.DEPOT_CLOSED,
                f"{depot} is closed on {when}, and no earlier delivery covers it. "
                "Let the trucks load at another depot.",
            )
        if is_shut or (violation.rule is Rule.WINDOW and violation.station is None):
            opens, closes = map(to_clock, on_day(problem.windows_of[slot.depot], slot.day))
            return Reason(
                Cause.DEPOT_CLOSED,
                f"{depot} loads from {opens} to {closes} on {when}, when {name} cannot be there. "
                "Move the shift, or let the trucks load at another depot.",
            )
        if violation.rule is Rule.MAX_DRIVING:
            limit = problem.vehicle_types[slot.type_index].max_driving_minutes
            return Reason(
                Cause.DRIVING_HOURS,
                f"A trip to {code} and back takes more than the {limit:,.10g} minutes that a "
                f"driver of {name} may drive in a shift. Use a nearer depot, or a second driver.",
            )
        clause, [stop] = str(violation), trip.drive.stops
        clause = f"the truck {violation.cause}" if clause != violation.cause else clause
        if violation.rule is Rule.SHIFT_END and stop.arrival < end < stop.unloading:
            clause = (
                f"the truck is there at {to_clock(stop.arrival)}, and cannot unload in its shift"
            )
        return Reason(
            Cause.OUT_OF_REACH,
            f"{code} is out of reach in a shift on {when}: on a trip there and back by {name}, "
            f"{clause}. Check the shift, the window and the roads.",
        )

    def supply_obstacle(self, slot: Slot, product: int, quantity: float) -> Reason | None:
        """What keeps the depot from loading this quantity, if anything does."""
        problem = self._problem
        at = problem.depot_row(slot.depot), product, slot.day
        if self._supply_left[at] >= max(quantity - TOLERANCE, TOLERANCE):
            return None
        depot, fuel = problem.places[slot.depot].code, problem.scenario.products[product].code
        when, daily, overall = (
            date_text(problem, slot.day),
            problem.daily_limit[at],
            problem.supply_limit[at[:2]],
        )
        if not daily:
            return Reason(
                Cause.DEPOT_OUT,
                f"{depot} is out of {fuel} on {when}, and no earlier delivery covers it. "
                "Let the trucks load at another depot.",
            )
        is_daily = daily - self._lifted[at] <= self._supply_left[at]
        limit = (
            f"{amount_text(problem, daily)} on {when}"
            if is_daily
            else amount_text(problem, overall)
        )
        return Reason(
            Cause.ALLOCATION_USED,
            f"The allocation of {fuel} at {depot} ({limit}) is used up. "
            "Ask the supplier for more, or let the trucks load at another depot.",
        )

    def has_idle_vehicle(self, slot: Slot) -> bool:
        available = self._problem.available_vehicles(slot.type_index, slot.day)
        return available is None or len(available) > len(self._routes(slot))

    def lacks_only_driving_time(self, slot: Slot, trip: DirectTrip) -> bool:
        """Whether a truck at work has the time for the trip, but its driver may not drive it."""
        vehicle_type, drive = self._problem.vehicle_types[slot.type_index], trip.drive
        limit = vehicle_type.max_driving_minutes or math.inf
        _, end = self._problem.shifts_of[slot.type_index][slot.shift]
        duration = drive.arrival - drive.loading - sum(w.end - w.start for w in drive.waits)
        return any(
            len(drives) < vehicle_type.max_trips
            and drives[-1].arrival + duration <= end
            and drives[-1].driven + drive.driven > limit
            for drives in (self._routes(slot) if limit < math.inf else ())
        )

    def _routes(self, slot: Slot) -> list[list[Drive]]:
        return self._working[slot.type_index, slot.day, slot.shift]

    def _drive(self, slot: Slot, station: int, quantity: float, minute: float) -> DirectTrip:
        problem, place = self._problem, self._problem.stations[station]
        drop = Drop(tank=place.tanks[0].code, compartment=1, quantity=quantity)
        trip = Trip(
            day=slot.day + 1,
            vehicle_type=problem.vehicle_types[slot.type_index].code,
            vehicle=1,
            shift=slot.shift + 1,
            depot=problem.places[slot.depot].code,
            stops=[Stop(station=place.code, drops=[drop], not_before=to_clock(minute))],
        )
        [drive] = drive_route(problem, [trip])
        route = Route(slot.type_index, slot.day, 1, slot.shift)
        earliest = slot.day * DAY_MINUTES + drive.stops[0].unloading
        slack = problem.shifts_of[slot.type_index][slot.shift][1] - drive.arrival
        violation = next(driving_violations(problem, route, drive), None)
        return DirectTrip(drive, violation, earliest, earliest + slack)
