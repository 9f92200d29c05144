"""Early trips carry more, and later ones so much less. No stop changes, and no level falls."""

from collections.abc import Callable
from functools import partial

from solver.engine.documents.fields import DAY_MINUTES, to_minutes
from solver.engine.documents.trip import Drop, Trip
from solver.engine.evaluation import Evaluation
from solver.engine.evaluation.evaluate import essence
from solver.engine.evaluation.loading import tows_trailer, weight_kg
from solver.engine.evaluation.stock import deliveries_of
from solver.engine.problem import TOLERANCE, Problem
from solver.engine.topping_up.tanks import Tanks


def top_up(problem: Problem, plan: Evaluation, until: str) -> list[Trip]:
    """The plan's trips, with those filled up that load before a time, counted from day 1."""
    fixed = set(map(essence, problem.scenario.fixed_trips))
    loads = {
        i: _Load(problem, trip) for i, trip in enumerate(plan.trips) if essence(trip) not in fixed
    }
    smallest = (loads[i].smallest() if i in loads else trip for i, trip in enumerate(plan.trips))
    tanks = Tanks(problem, plan, deliveries_of(problem, smallest))
    for day in range(problem.days):
        if day:
            tanks.next_day()
        todays = {i: load for i, load in loads.items() if load.trip.day == day + 1}
        for load in todays.values():
            load.shed_surplus(tanks)
        for i, load in todays.items():
            if day * DAY_MINUTES + plan.drives[i].loading < to_minutes(until):
                load.fill_used_compartments(tanks)
                load.fill_empty_compartments(tanks)
    return [loads[i].trip if i in loads else trip for i, trip in enumerate(plan.trips)]


class _Load:
    def __init__(self, problem: Problem, trip: Trip) -> None:
        self.trip, self._problem = trip, problem
        self._kind = problem.kind_index[trip.vehicle_type]
        self._type = problem.vehicle_types[self._kind]

    def smallest(self) -> Trip:
        return self._with_quantities(lambda tank, drop: self._least(drop))

    def shed_surplus(self, tanks: Tanks) -> None:
        def lessened(tank: int, drop: Drop) -> float:
            quantity = max(self._least(drop), drop.quantity - tanks.surplus(tank))
            tanks.add(tank, quantity - drop.quantity)
            return quantity

        self.trip = self._with_quantities(lessened)

    def fill_used_compartments(self, tanks: Tanks) -> None:
        """The tank that will need it soonest has the first claim on the payload."""
        drops = [
            (self._problem.tank_index[stop.station, drop.tank], place, drop)
            for place, stop in enumerate(self.trip.stops)
            for drop in stop.drops
        ]
        for tank, place, drop in sorted(drops, key=lambda d: tanks.days_until_needed(d[0], 0)):
            more = self._most(tanks, tank, self._type.sizes[drop.compartment - 1] - drop.quantity)
            if more > TOLERANCE and tanks.is_worth_holding(tank, more):
                tanks.add(tank, more)
                self._put(place, drop.model_copy(update={"quantity": drop.quantity + more}))

    def fill_empty_compartments(self, tanks: Tanks) -> None:
        """The largest first, each for a tank of a station on the way."""
        problem, kind = self._problem, self._type
        sizes = kind.sizes if tows_trailer(problem, self.trip) else kind.compartments
        used = {drop.compartment for stop in self.trip.stops for drop in stop.drops}
        empty = [(size, number) for number, size in enumerate(sizes, 1) if number not in used]
        for size, number in sorted(empty, reverse=True):
            takers = [
                (tanks.days_until_needed(tank, quantity), tank, place, quantity)
                for place, stop in enumerate(self.trip.stops)
                for tank in problem.tanks_of[problem.station_index[stop.station]]
                if problem.loads_for[self._kind, tank]
                and (quantity := self._most(tanks, tank, size)) >= self._least_of(size)
                and tanks.is_worth_holding(tank, quantity)
            ]
            if takers:
                _, tank, place, quantity = min(takers)
                tanks.add(tank, quantity)
                code = problem.tanks[tank].code
                self._put(place, Drop(tank=code, compartment=number, quantity=quantity))

    def _most(self, tanks: Tanks, tank: int, space: float) -> float:
        spare_kg = self._problem.payload(self._kind) - weight_kg(self._problem, self.trip)
        kg_per_unit = float(self._problem.kg_per_unit[tank])
        return min(space, tanks.room(tank), spare_kg / kg_per_unit if kg_per_unit else space)

    def _least(self, drop: Drop) -> float:
        return min(drop.quantity, self._least_of(self._type.sizes[drop.compartment - 1]))

    def _least_of(self, size: float) -> float:
        """Where there is no minimum fill, a drop must still be worth its hose."""
        return size * max(self._type.min_fill, 0.25)

    def _put(self, place: int, drop: Drop) -> None:
        stops = list(self.trip.stops)
        drops = {each.compartment: each for each in (*stops[place].drops, drop)}
        stops[place] = stops[place].model_copy(update={"drops": [drops[n] for n in sorted(drops)]})
        self.trip = self.trip.model_copy(update={"stops": stops})

    def _with_quantities(self, quantity: Callable[[int, Drop], float]) -> Trip:
        def changed(station: str, drop: Drop) -> Drop:
            tank = self._problem.tank_index[station, drop.tank]
            return drop.model_copy(update={"quantity": quantity(tank, drop)})

        stops = [
            stop.model_copy(update={"drops": list(map(partial(changed, stop.station), stop.drops))})
            for stop in self.trip.stops
        ]
        return self.trip.model_copy(update={"stops": stops})
