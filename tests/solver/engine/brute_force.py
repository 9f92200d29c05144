"""The optimum of a tiny problem, by listing every plan. It shares no code with any method.

Trips are joined into routes, routes into days, and days into plans. What is left open is how
much each part-filled compartment holds, which `best_quantities` settles.
"""

import math
from collections import Counter
from functools import cache
from itertools import product
from operator import add
from typing import NamedTuple

from hypothesis import assume, currently_in_test_context

from solver.engine.documents.trip import Drop, Stop, Trip
from solver.engine.evaluation.routes import drive_route, route_of
from solver.engine.evaluation.rules import driving_violations, load_violations, tows_trailer
from tests.solver.engine.quantities import HeavyLoad, best_quantities

_MAX_PLANS = 100_000  # of a generated example; a rare one has millions, and would take minutes


class Work(NamedTuple):
    """What some trips of one day amount to. Of two that are alike only the cheaper matters."""

    least: tuple  # by tank
    most: tuple  # by tank
    visits: tuple  # by station
    vehicles: tuple  # by vehicle type, where the fleet has a cost
    heavy_loads: tuple

    def __add__(self, other):
        sums = (tuple(map(add, a, b)) for a, b in zip(self[:-1], other[:-1], strict=True))
        return Work(*sums, tuple(sorted(self.heavy_loads + other.heavy_loads)))


def best_objective(problem):
    """The least (unmet, shortfall, cost). Compare it with `pytest.approx(..., abs=1e-2)`."""

    @cache
    def tank_alone(tank, least, most):
        return best_quantities(problem, {tank: (least, most)})

    # Payloads tie tanks together. Without them, each tank's own best gives a bound.
    candidates, days = [], [_Day(problem, day).options() for day in range(problem.days)]
    if currently_in_test_context():
        assume(math.prod(map(len, days)) <= _MAX_PLANS)
    for plan in product(*(options.items() for options in days)):
        works, costs = zip(*plan, strict=True)
        outcomes = [tank_alone(tank, *limits) for tank, limits in enumerate(_ranges(works))]
        if None not in outcomes:
            cost = sum(costs) + _fleet_cost(problem, works)
            candidates.append((_total(outcomes, cost), cost, works))

    best = (math.inf,) * 3
    for bound, cost, works in sorted(candidates, key=lambda candidate: candidate[0]):
        if bound >= best:
            break
        loads = [work.heavy_loads for work in works]
        if not any(loads):
            return bound
        ranges = dict(enumerate(_ranges(works)))
        best = min(best, _total([best_quantities(problem, ranges, loads)], cost))
    return best


def _ranges(works):
    """For each tank, its least and its most delivery by day."""
    least, most, *_ = zip(*works, strict=True)
    return zip(zip(*least, strict=True), zip(*most, strict=True), strict=True)


def _total(outcomes, cost):
    unmet, shortfall, total = map(sum, zip((0, 0, cost), *outcomes, strict=True))
    return round(unmet, 3), round(shortfall, 3), round(total, 4)


def _fleet_cost(problem, works):
    sizes = map(max, zip(*(work.vehicles for work in works), strict=True))
    daily = (k.fleet_cost_per_day * n for k, n in zip(problem.vehicle_types, sizes, strict=True))
    return problem.days * sum(daily)


def _keep_cheaper(costs, work, cost):
    costs[work] = min(cost, costs.get(work, math.inf))


class _Day:
    def __init__(self, problem, day):
        self.problem, self.day = problem, day
        self.fixed = [trip for trip in problem.scenario.fixed_trips if trip.day == day + 1]
        self.allowed_visits = [station.max_visits_per_day for station in problem.stations]
        tanks, kinds = (0,) * len(problem.tanks), (0,) * len(problem.vehicle_types)
        self.idle = Work(tanks, tanks, (0,) * len(problem.stations), kinds, ())

    def options(self):
        """The cost of everything that the fleet can do that day."""
        costs = {self.idle: 0}
        for kind in range(len(self.problem.vehicle_types)):
            for routes in self._routes_of_each_vehicle(kind):
                costs = self._joined(costs, routes)
        options = {}
        for work, cost in costs.items():
            _keep_cheaper(options, work._replace(visits=()), cost)
        return options

    def _joined(self, costs, routes):
        joined = {}
        for (work, cost), (route, route_cost) in product(costs.items(), routes.items()):
            if self._has_visits_left(work, route) and self._fits(both := work + route):
                _keep_cheaper(joined, both, cost + route_cost)
        return joined

    def _has_visits_left(self, work, more):
        return all(map(int.__le__, map(add, work.visits, more.visits), self.allowed_visits))

    def _fits(self, work):
        tanks = zip(work.least, self.problem.tanks, strict=True)
        return all(least <= tank.capacity for least, tank in tanks)

    def _routes_of_each_vehicle(self, kind):
        code = self.problem.vehicle_types[kind].code
        fixed = [trip for trip in self.fixed if trip.vehicle_type == code]
        bound = {trip.vehicle for trip in fixed}
        new_trips = self._new_trips(kind)
        for vehicle in bound:
            own = [(trip, self._work(trip)) for trip in fixed if trip.vehicle == vehicle]
            yield self._routes(kind, new_trips, own)
        available = self.problem.available_vehicles(kind, self.day)
        free = sum(self.allowed_visits) if available is None else len(available) - len(bound)
        yield from [{self.idle: 0, **self._routes(kind, new_trips, [])}] * free

    def _routes(self, kind, new_trips, fixed):
        """Every sequence of trips that one vehicle can drive and that holds its fixed ones."""
        vehicle_type, routes = self.problem.vehicle_types[kind], {}
        counted = list(self.idle.vehicles)
        counted[kind] = int(vehicle_type.fleet_cost_per_day > 0)

        def extend(trips, work, left):
            drives = drive_route(self.problem, trips) if trips else []
            if trips and any(
                driving_violations(self.problem, route_of(self.problem, trips[0]), drives[-1])
            ):
                return
            if trips and not left:
                driving = (d.km * self._rate(t) for d, t in zip(drives, trips, strict=True))
                _keep_cheaper(routes, work, vehicle_type.cost_per_shift + sum(driving))
            if len(trips) == vehicle_type.max_trips:
                return
            started = [(trip, more) for trip, more in left if trip.started]
            for trip, more in started or left + new_trips:
                if self._has_visits_left(work, more) and self._fits(both := work + more):
                    extend([*trips, trip], both, [pair for pair in left if pair[0] is not trip])

        extend([], self.idle._replace(vehicles=tuple(counted)), fixed)
        return routes

    def _rate(self, trip):
        kind = self.problem.vehicle_type_of(trip)
        return kind.cost_per_km + kind.trailer_cost_per_km * tows_trailer(self.problem, trip)

    def _new_trips(self, kind):
        """Each way to load and drive, with every compartment at its least."""
        vehicle_type, distinct = self.problem.vehicle_types[kind], {}
        for path in self._paths(len(vehicle_type.sizes)):
            targets = [(at, tank) for at, station in enumerate(path) for tank in station.tanks]
            for choice in product([None, *targets], repeat=len(vehicle_type.sizes)):
                if len({target[0] for target in choice if target}) < len(path):
                    continue
                trip = self._trip(vehicle_type, path, choice)
                work = self._work(trip, vehicle_type.sizes)
                if self._fits(work) and not any(load_violations(self.problem, trip)):
                    key = tuple(station.code for station in path), work, self._rate(trip)
                    distinct[key] = trip, work
        return list(distinct.values())

    def _paths(self, most_stops):
        for stops in range(1, most_stops + 1):
            for path in product(self.problem.stations, repeat=stops):
                visits = Counter(station.code for station in path)
                if all(visits[station.code] <= station.max_visits_per_day for station in path):
                    yield path

    def _trip(self, kind, path, choice):
        drops = [[] for _ in path]
        for number, (size, target) in enumerate(zip(kind.sizes, choice, strict=True), 1):
            if target:
                at, tank = target
                quantity = size * kind.min_fill
                drops[at].append(Drop(tank=tank.code, compartment=number, quantity=quantity))
        stops = [Stop(station=station.code, drops=drops[at]) for at, station in enumerate(path)]
        return Trip(day=self.day + 1, vehicle_type=kind.code, vehicle=1, stops=stops)

    def _work(self, trip, sizes=None):
        """With `sizes`, each compartment may hold anything from its drop to its size."""
        problem = self.problem
        least, most, visits = list(self.idle.least), list(self.idle.most), list(self.idle.visits)
        for stop in trip.stops:
            visits[problem.station_index[stop.station]] += 1
            for drop in stop.drops:
                tank = problem.tank_index[stop.station, drop.tank]
                least[tank] += drop.quantity
                most[tank] += sizes[drop.compartment - 1] if sizes else drop.quantity
        payload = problem.payload(problem.type_index_of(trip))
        load = HeavyLoad(tuple(least), tuple(most), payload)
        heavy = (load,) if problem.kg_per_unit @ most > payload else ()
        return Work(load.least, load.most, tuple(visits), self.idle.vehicles, heavy)
