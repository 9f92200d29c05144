"""Convert between the documents' trips and the search's tables."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count, islice
from typing import Any, NamedTuple, TypeVar

import numpy as np

from solver.engine.arrays import Ints
from solver.engine.documents.fields import DAY_MINUTES, to_clock, to_minutes
from solver.engine.documents.trip import Drop, Stop, Trip
from solver.engine.documents.unchecked import unchecked, updated
from solver.engine.evaluation.changes import planned_trips
from solver.engine.evaluation.routes import Drive, Route, drive_route, group_routes, route_of
from solver.engine.memory import without_collection
from solver.engine.problem import TOLERANCE, Problem, day_of
from solver.engine.search.build_vehicles import compartment_numbers
from solver.engine.search.problem_data import SMALLEST_DROP, ProblemData
from solver.engine.search.records import NONE, columns, first_indices
from solver.engine.search.solution import Plan
from solver.engine.search.warm_start import origins

_Work = TypeVar("_Work", Trip, Stop)


def to_tables(problem: Problem, data: ProblemData, trips: Sequence[Trip], plan: Plan) -> None:
    """Write trips that keep the rules into an empty plan, for `adopt` to work out the rest."""
    writer = _Writer(problem, data, plan)
    numbers = origins(problem, trips)
    for index, (route, members) in enumerate(group_routes(problem, trips).items()):
        writer.write_route(index, route, [trips[i] for i in members], [numbers[i] for i in members])


@without_collection()
def to_trips(problem: Problem, data: ProblemData, plan: Plan) -> list[Trip]:
    """The plan's trips, by day and vehicle."""
    trips = list(_Reader(problem, data, plan).read())
    return sorted(trips, key=lambda t: (t.day, t.vehicle_type, t.vehicle, t.shift or 1))


class _Writer:
    def __init__(self, problem: Problem, data: ProblemData, plan: Plan) -> None:
        self.plan, self._problem, self._data = plan, problem, data
        self._stops, self._tanks = columns(plan.stops), columns(data.tanks)
        self._tank_index = {
            key: i for i, key in enumerate(self._tanks[["source", "order"]].tolist())
        }
        self._visits: Counter[tuple[int, int]] = Counter()
        self._planned = [each.trip for each in planned_trips(problem)]
        self._fixed = defaultdict(list)
        for number, trip in enumerate(problem.scenario.fixed_trips, 1):
            self._fixed[problem.signature(trip)].append(number)

    def write_route(self, index: int, route: Route, trips: list[Trip], planned: list[int]) -> None:
        vehicle_index = columns(self._data.fleets)["first_vehicle"][route.type_index] + route.shift
        vehicle, midnight = columns(self._data.vehicles)[vehicle_index], route.day * DAY_MINUTES
        _set(
            columns(self.plan.routes)[index], vehicle=vehicle_index, day=route.day, trips=len(trips)
        )
        start = self._data.first_route_stop + index * self.plan.stops_per_route
        chain = [start]
        for i, (trip, drive) in enumerate(
            zip(trips, drive_route(self._problem, trips), strict=True)
        ):
            stops = self._write_trip(start + 2 + i, trip, drive)
            if planned[i]:
                self._mark_as_planned(stops, trip, drive, planned[i])
            chain += stops
        chain.append(start + 1)
        self._stops["route"][chain], self._stops["next"][chain] = index, [*chain[1:], NONE]
        self._stops["place"][[start, start + 1]] = vehicle["home"]
        _set(
            self._stops[start],
            departure=midnight + vehicle["shift_start"],
            may_drive=vehicle["driving_before_break"],
            may_work=vehicle["work_before_break"],
        )
        ends = midnight + vehicle["shift_end"]
        _set(self._stops[start + 1], closes=ends, latest=ends)

    def _write_trip(self, loading: int, trip: Trip, drive: Drive) -> list[int]:
        """Return its stops, the loading first."""
        problem, day, index = self._problem, trip.day - 1, loading - self._data.first_route_stop
        numbers = self._fixed.get(problem.signature(trip)) if self._fixed else None
        fixed = numbers.pop(0) if numbers else 0
        asked = problem.scenario.fixed_trips[fixed - 1] if fixed else None
        depot, has_started = problem.depot_row(drive.path[0]), trip.started is not None
        _set(columns(self.plan.trips)[index], depot=depot, fixed=fixed, has_started=has_started)
        info = columns(self._data.depots)[depot]
        release = max(
            _release(problem, trip.started, day), _moment(asked.not_before if asked else None, day)
        )
        window = self._window(info["calendar"], day, drive.loading, release, trip.not_before)
        _set(
            self._stops[loading],
            place=info["place"],
            trip=index,
            minutes=info["load_minutes"],
            **window,
        )
        chain = [loading]
        for i, (stop, station, times) in enumerate(
            zip(trip.stops, drive.path[1:], drive.stops, strict=False)
        ):
            site = columns(self._data.stations)[station]
            release = max(
                _released(problem, stop), _moment(asked.stops[i].not_before if asked else None, day)
            )
            window = self._window(site["calendar"], day, times.unloading, release, stop.not_before)
            slot = (
                site["first_stop"]
                + window["day"] * site["stops_per_day"]
                + self._visits[station, window["day"]]
            )
            self._visits[station, window["day"]] += 1
            _set(self._stops[slot], place=station, trip=index, **window)
            self._write_drops(slot, trip, stop)
            chain.append(slot)
        return chain

    def _mark_as_planned(self, chain: list[int], trip: Trip, drive: Drive, number: int) -> None:
        """Tie a trip to the planned one that it comes from. It does not begin any earlier."""
        planned, loading, day = self._planned[number - 1], self._stops[chain[0]], trip.day - 1
        columns(self.plan.trips)["planned"][loading["trip"]] = number
        loads = min(math.floor(drive.loading + TOLERANCE), to_minutes(planned.loading or "00:00"))
        loading["opens"] = max(loading["opens"], day * DAY_MINUTES + loads)
        before = [stop.signature for stop in planned.stops]
        for index, stop in zip(chain[1:], trip.stops, strict=True):
            if stop.signature in before:
                opens = max(self._stops["opens"][index], _moment(stop.not_before, day))
                _set(self._stops[index], has_planned_drops=True, opens=opens)

    def _window(
        self, calendar: int, day: int, minute: float, release: float, not_before: str | None
    ) -> dict[str, Any]:
        """A stop's limits in time. It stays in the opening in which its work now begins."""
        begins = day * DAY_MINUTES + minute
        found = (begins, begins, day_of(begins) if self._problem.is_continuous else day)
        for opens, closes, visit_day in columns(self._data.openings)[calendar, day].tolist():
            if opens - TOLERANCE <= begins <= closes + TOLERANCE:
                found = min(opens, begins), max(closes, begins), visit_day
        return {
            "opens": max(found[0], release),
            "closes": found[1],
            "day": found[2],
            "ready": _moment(not_before, day),
            "due": math.inf,
            "steady_from": -math.inf,
            "steady_until": math.inf,
        }

    def _write_drops(self, slot: int, trip: Trip, stop: Stop) -> None:
        problem, vehicle_type = self._problem, self._problem.vehicle_type_of(trip)
        numbers, step = compartment_numbers(vehicle_type), self._data.quantity_step
        has_order = any(drop.order for drop in stop.drops)
        missing = 0 if has_order else problem.stations[problem.station_index[stop.station]].min_drop
        rows = []
        for drop in stop.drops:
            order = NONE if drop.order is None else problem.order_index[drop.order]
            if (
                tank := self._tank_index.get((problem.tank_index[stop.station, drop.tank], order))
            ) is None:
                continue
            info = self._tanks[tank]
            least = (
                0
                if vehicle_type.metered
                else vehicle_type.sizes[drop.compartment - 1] * vehicle_type.min_fill
            )
            least = max(
                least, missing, SMALLEST_DROP * (order != NONE or info["serve_by"] < math.inf)
            )
            if step and order == NONE:
                least = math.ceil((least - TOLERANCE) / step) * step
            least = drop.quantity if info["fills"] != NONE else min(least, drop.quantity)
            missing -= least
            rows.append((tank, numbers.index(drop.compartment), drop.quantity, least, 0, False))
        columns(self.plan.drops)[slot, : len(rows)] = rows
        self._stops["drops"][slot] = len(rows)


class _Link(NamedTuple):
    """What is read of a loading or a visit."""

    next: int
    place: int
    trip: int
    drops: int
    free_from: float
    begins: float


class _Reader:
    """Reading a table field by field is slow, so the parts in use become lists first."""

    def __init__(self, problem: Problem, data: ProblemData, plan: Plan) -> None:
        self._problem, self._data, self._plan = problem, data, plan
        stops, used = columns(plan.stops), _slots_in_use(data, plan)
        rows = zip(*(stops[name][used].tolist() for name in _Link._fields), strict=True)
        self._links = dict(zip(used.tolist(), map(_Link._make, rows), strict=True))
        self._fixed, self._planned = (columns(plan.trips)[name] for name in ("fixed", "planned"))
        self._planned_trips = [each.trip for each in planned_trips(problem)]
        self._numbers = list(map(compartment_numbers, problem.vehicle_types))
        self._drops = self._read_drops(used[used < data.first_route_stop])
        self._taken: set[Route] = set()
        self._spare_vehicles: dict[tuple[int, int, int], Iterator[int]] = {}

    def read(self) -> Iterator[Trip]:
        problem, routes = self._problem, columns(self._plan.routes)
        used = np.flatnonzero(routes["trips"])
        chains = list(map(self._chains, used.tolist()))
        known = list(map(self._trip_with_truck, chains))
        self._taken.update(route_of(problem, trip) for trip in known if trip)
        vehicles = columns(self._data.vehicles)[["vehicle_type", "shift"]].tolist()
        places = routes[["vehicle", "day"]][used].tolist()
        for (vehicle, day), own, trip in zip(places, chains, known, strict=True):
            type_index, shift = vehicles[vehicle]
            number = trip.vehicle if trip else self._spare_vehicle(type_index, day, shift)
            route = Route(type_index, day, number, shift)
            yield from (self._with_waits(self._read_trip(route, each), each) for each in own)

    def _read_drops(self, visits: Ints) -> dict[int, list[tuple[float, int, str, str | None]]]:
        """By visit: each drop's quantity, its compartment, and the codes of its tank and order."""
        problem, table = self._problem, columns(self._plan.drops)
        codes = [
            (problem.tanks[tank].code, None if i == NONE else problem.scenario.orders[i].code)
            for tank, i in columns(self._data.tanks)[["source", "order"]].tolist()
        ]
        counts = columns(self._plan.stops)["drops"][visits]
        numbers = np.arange(counts.sum()) - np.repeat(first_indices(counts), counts)
        rows = table[np.repeat(visits, counts), numbers]
        distinct, positions = np.unique(rows["quantity"], return_inverse=True)
        quantities = np.array(list(map(_tidy, distinct.tolist())))[positions].tolist()
        fields = zip(quantities, rows["compartment"].tolist(), rows["tank"].tolist(), strict=True)
        drops = ((quantity, compartment, *codes[tank]) for quantity, compartment, tank in fields)
        sizes = zip(visits.tolist(), counts.tolist(), strict=True)
        return {visit: list(islice(drops, size)) for visit, size in sizes}

    def _chains(self, index: int) -> list[list[int]]:
        """The stops of each of a route's trips, the loading first."""
        chains: list[list[int]] = []
        first_route_stop, links = self._data.first_route_stop, self._links
        stop = links[first_route_stop + index * self._plan.stops_per_route].next
        while (following := links[stop].next) != NONE:
            if stop >= first_route_stop:
                chains.append([])
            chains[-1].append(stop)
            stop = following
        return chains

    def _trip_with_truck(self, chains: list[list[int]]) -> Trip | None:
        """A fixed or planned trip that settles which truck drives a route."""
        for chain in chains:
            index = self._links[chain[0]].trip
            if number := self._fixed.item(index):
                return self._problem.scenario.fixed_trips[int(number) - 1]
            if number := self._planned.item(index):
                return self._planned_trips[int(number) - 1]
        return None

    def _spare_vehicle(self, type_index: int, day: int, shift: int) -> int:
        if (key := (type_index, day, shift)) not in self._spare_vehicles:
            numbers = self._problem.available_vehicles(type_index, day) or count(1)
            self._spare_vehicles[key] = (
                n for n in numbers if Route(type_index, day, n, shift) not in self._taken
            )
        return next(self._spare_vehicles[key])

    def _read_trip(self, route: Route, chain: list[int]) -> Trip:
        problem, loading = self._problem, self._links[chain[0]]
        if number := self._fixed.item(loading.trip):
            return problem.scenario.fixed_trips[int(number) - 1]
        is_home = loading.place == problem.home[route.type_index]
        return unchecked(
            Trip,
            day=route.day + 1,
            vehicle_type=problem.vehicle_types[route.type_index].code,
            vehicle=route.vehicle,
            shift=route.shift + 1 if route.shift else None,
            depot=None if is_home else problem.places[loading.place].code,
            stops=[self._read_stop(stop, self._numbers[route.type_index]) for stop in chain[1:]],
        )

    def _read_stop(self, index: int, numbers: list[int]) -> Stop:
        problem, rows = self._problem, self._drops.pop(index)
        # Without a minimum fill a drop can be cut to nothing. A stop needs one all the same.
        rows = [row for row in rows if row[0] > 0] or rows[:1]
        # In continuous time a low tank is short until a drop lifts it, so the largest goes first.
        rows.sort(key=lambda row: (-row[0] * problem.is_continuous, numbers[row[1]]))
        drops = [_drop(quantity, numbers[i], tank, order) for quantity, i, tank, order in rows]
        return unchecked(Stop, station=problem.stations[self._links[index].place].code, drops=drops)

    def _with_waits(self, trip: Trip, chain: list[int]) -> Trip:
        """The trip with a `not_before` wherever the search waits longer than the rules would."""
        links = [self._links[index] for index in chain]
        if all(link.begins <= link.free_from for link in links):
            return trip
        day = trip.day - 1
        stops = [
            self._waiting(stop, link, day, _released(self._problem, stop))
            for stop, link in zip(trip.stops, links[1:], strict=True)
        ]
        trip = self._waiting(trip, links[0], day, _release(self._problem, trip.started, day))
        return trip if stops == trip.stops else updated(trip, stops=stops)

    def _waiting(self, work: _Work, link: _Link, day: int, release: float) -> _Work:
        ready = max(link.free_from, release, _moment(work.not_before, day))
        if (
            link.begins < ready + TOLERANCE / 100
            or link.begins < self._problem.next_opening(link.place, day, ready) + TOLERANCE / 100
        ):
            return work
        return updated(work, not_before=to_clock(link.begins - day * DAY_MINUTES))


def _slots_in_use(data: ProblemData, plan: Plan) -> Ints:
    """The stops on any route's chain. A copy of a plan does not keep `is_used` true."""
    following = columns(plan.stops)["next"]
    routes = np.flatnonzero(columns(plan.routes)["trips"])
    layers = [data.first_route_stop + routes * plan.stops_per_route]
    while len(layers[-1]):
        layer = following[layers[-1]]
        layers.append(layer[layer != NONE])
    return np.concatenate(layers)


@lru_cache(maxsize=4096)
def _drop(quantity: float, compartment: int, tank: str, order: str | None) -> Drop:
    """Most drops are full compartments, and equal ones can be the same object."""
    return unchecked(Drop, tank=tank, compartment=compartment, quantity=quantity, order=order)


def _set(record: Any, **values: Any) -> None:
    for name, value in values.items():
        record[name] = value


def _moment(clock: str | None, day: int) -> float:
    return day * DAY_MINUTES + to_minutes(clock) if clock else -math.inf


def _release(problem: Problem, started: str | None, day: int) -> float:
    """The moment from which a trip may load."""
    if started:
        return _moment(started, day)
    return problem.start_time if day == 0 or problem.is_continuous else 0


def _released(problem: Problem, stop: Stop) -> float:
    """The moment from which all of a stop's orders may be delivered."""
    orders = (problem.orders[problem.order_index[drop.order]] for drop in stop.drops if drop.order)
    return max((order.earliest for order in orders), default=-math.inf)


def _tidy(quantity: float) -> float:
    """Without the noise of arithmetic. True rounding could overload a truck or overfill a tank."""
    rounded = round(quantity, 6)
    return rounded if math.isclose(rounded, quantity, rel_tol=1e-12, abs_tol=1e-12) else quantity
