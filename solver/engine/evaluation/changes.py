"""How far a plan departs from the plan in force, and the price of that."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from solver.engine.documents.fields import DAY_MINUTES, to_minutes
from solver.engine.documents.trip import Trip
from solver.engine.evaluation.routes import Drive
from solver.engine.problem import Problem

# A plan's times are rounded, and a trip that follows another inherits its error.
SAME_TIME_MINUTES = 2.0
ADJUSTMENT_SHARE = 0.5  # of the price, for a trip that keeps its truck and its stops


class PlannedTrip(NamedTuple):
    """A trip of the plan in force."""

    trip: Trip
    price: float  # of leaving it out

    @property
    def minutes(self) -> list[int]:
        """When it loads, and when it unloads at each stop, from the midnight of its day."""
        clocks = self.trip.loading, *(stop.unloading for stop in self.trip.stops)
        return [to_minutes(clock) for clock in clocks if clock]


class Fate(Enum):
    """What became of a planned trip. The value is the share of its price that is paid."""

    KEPT = 0.0
    ADJUSTED = ADJUSTMENT_SHARE
    DROPPED = 1.0


class Match(NamedTuple):
    planned: PlannedTrip
    fate: Fate
    trip: int | None  # its index in the new plan's trips


def planned_trips(problem: Problem) -> list[PlannedTrip]:
    """The trips of the plan in force that are not fixed, and have a price."""
    if (in_force := problem.scenario.plan_in_force) is None:
        return []
    planned = []
    for trip in redated(problem, in_force.trips):
        loads = (trip.day - 1) * DAY_MINUTES + to_minutes(trip.loading or "00:00")
        hours = (loads - problem.start_time) / 60
        price = in_force.change_price * min(1.0, 2 - hours / in_force.firm_hours)
        is_fixed = problem.signature(trip) in problem.fixed_signatures
        if price > 0 and not is_fixed and trip.started is None:
            planned.append(PlannedTrip(trip, price))
    return planned


def redated(problem: Problem, trips: Sequence[Trip]) -> list[Trip]:
    """The trips within the horizon. One that has a date keeps it, if the horizon has moved on."""
    days = [
        trip.day if trip.date is None else (trip.date - problem.dates[0]).days + 1 for trip in trips
    ]
    return [
        trip.model_copy(update={"day": day})
        for trip, day in zip(trips, days, strict=True)
        if 1 <= day <= problem.days
    ]


def match_trips(problem: Problem, trips: Sequence[Trip], drives: Sequence[Drive]) -> list[Match]:
    """For each planned trip, what became of it among these."""
    if not (planned := planned_trips(problem)):
        return []
    free: dict[Hashable, list[int]] = defaultdict(list)
    for i, trip in enumerate(trips):
        if problem.signature(trip) not in problem.fixed_signatures:
            free[_itinerary(problem, trip)].append(i)
    matches = [Match(each, Fate.DROPPED, None) for each in planned]
    for fate in (Fate.KEPT, Fate.ADJUSTED):
        for number, each in enumerate(planned):
            alike = free[_itinerary(problem, each.trip)] if matches[number].trip is None else []
            for i in alike:
                if fate is Fate.ADJUSTED or is_kept(problem, each, trips[i], drives[i]):
                    matches[number] = Match(each, fate, i)
                    alike.remove(i)
                    break
    return matches


def is_kept(problem: Problem, planned: PlannedTrip, trip: Trip, drive: Drive) -> bool:
    """Whether a trip has the truck, the depot, the drops and the times of a planned one."""
    return problem.signature(trip) == problem.signature(planned.trip) and all(
        abs(now - before) <= SAME_TIME_MINUTES
        for now, before in zip(_minutes(drive), planned.minutes, strict=True)
    )


def truck_and_depot(problem: Problem, trip: Trip) -> Hashable:
    """A key that is equal for the trips of one shift of one truck, from one depot."""
    return problem.signature(trip.model_copy(update={"stops": []}))


def _itinerary(problem: Problem, trip: Trip) -> Hashable:
    return truck_and_depot(problem, trip), tuple(stop.station for stop in trip.stops)


def _minutes(drive: Drive) -> Iterator[float]:
    yield drive.loading
    yield from (stop.unloading for stop in drive.stops)
