"""The problem: a scenario with indices for its codes, and arrays for its figures and distances."""

import copy
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from datetime import timedelta
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import NamedTuple, Self

import numpy as np

from solver.engine.arrays import Flags, Floats
from solver.engine.documents.consistency import find_inconsistencies
from solver.engine.documents.fields import (
    DAY_MINUTES,
    LAST_MINUTE,
    as_list,
    falls_on,
    minutes_since,
    on_day,
    to_minutes,
)
from solver.engine.documents.scenario import (
    Depot,
    Order,
    Place,
    Scenario,
    Station,
    Tank,
    Travel,
    VehicleType,
)
from solver.engine.documents.trip import Trip
from solver.engine.documents.usage import Path, fields_in_use, has_added_fields
from solver.engine.errors import DocumentError
from solver.engine.memory import require_memory

# Quantities, weights and times that differ by less than this are equal.
TOLERANCE = 1e-6
_EARTH_RADIUS_KM = 6371.0088


class Deadline(NamedTuple):
    """When a tank needs its next drop, in minutes from the start of day 1."""

    serve_by: int
    runs_out_at: float  # infinite if it is not given


class OrderRecord(NamedTuple):
    """An order, with its tank's index and its moments."""

    tank: int
    quantity: float
    min_quantity: float
    earliest: int
    latest: float  # infinite if it is not given
    may_wait: bool  # it is due after the horizon, and so is never unfilled


class TransitRecord(NamedTuple):
    """Fuel in transit, with its tank's index and the moment at which it lands."""

    tank: int
    at: int
    quantity: float


class Problem:
    """The form of a scenario that the methods and the evaluator read.

    Days count from 0 here, and from 1 in the documents. Places are the stations, then the depots,
    so a station's index is also its row in `km`. Tanks are numbered across all stations. A
    `type_index` is the index of a vehicle type. A moment is in minutes from the start of day 1.
    The first axis of an array about depots is the position in `depots`.
    """

    def __init__(self, scenario: Scenario) -> None:
        if faults := find_inconsistencies(scenario):
            raise DocumentError(faults)
        require_memory(scenario)
        self.scenario = scenario
        self.days = scenario.days
        self.dates = [scenario.start_date + timedelta(day) for day in range(self.days)]
        self.start_time = to_minutes(scenario.start_time)
        self.is_continuous = scenario.time_model == "continuous"
        self.first_day = day_of(self.start_time) if self.is_continuous else 0
        self.product_index = {product.code: i for i, product in enumerate(scenario.products)}
        pairs = {(min(p.code, c), max(p.code, c)) for p in scenario.products for c in p.not_with}
        self.incompatible_products = frozenset(pairs)
        self._index_places()
        self._index_opening_hours()
        self._index_tanks()
        self._index_stock()
        self._index_orders()
        self._index_supply()
        self._index_vehicle_types()
        self.fixed_signatures = self._by_signature(scenario.fixed_trips)
        # See `focused_on`.
        self.judged_tanks: Sequence[int] = range(len(self.tanks))
        self.other_trips: Sequence[Trip] = ()

    def _index_places(self) -> None:
        self.stations, self.depots = self.scenario.stations, self.scenario.depots_in_use
        self.places = [*self.stations, *self.depots]
        self.station_index = {station.code: i for i, station in enumerate(self.stations)}
        first = len(self.stations)
        self.depot_index = {depot.code: i for i, depot in enumerate(self.depots, first)}
        self.km, self.minutes = _travel_matrices(self.scenario.travel, self.places)
        depots = list(self.depot_index.values())
        self.km[depots, depots] = 0
        if self.minutes is not None:
            self.minutes[depots, depots] = 0
        self.priority = np.array([station.priority for station in self.stations], float)
        limits = (as_list(station.max_visits_per_day) for station in self.stations)
        self.max_visits = self._by_day(list(limits)).astype(np.int64)

    def _index_opening_hours(self) -> None:
        places: list[Station | Depot] = [*self.stations, *self.depots]
        self.windows_of = [
            list(map(_to_period, as_list(place.window))) if place.window else [(0, LAST_MINUTE)]
            for place in places
        ]
        # The window of the day after the last can end two days later still.
        dates = [self.dates[0] + timedelta(day) for day in range(self.days + 3)]
        closed = {
            names: frozenset(day for day, date in enumerate(dates) if falls_on(date, list(names)))
            for names in {tuple(place.closed_on) for place in places}
        }
        self.closed_days = [closed[tuple(place.closed_on)] for place in places]
        stations = range(len(self.stations))
        is_open = {days: [day not in days for day in range(self.days)] for days in closed.values()}
        self.is_open = _flags([is_open[self.closed_days[i]] for i in stations], columns=self.days)
        # For the methods that know one window for each station: the one that spans all its own.
        spans = (zip(*self.windows_of[i], strict=True) for i in stations)
        self.windows = [(min(opens), max(closes)) for opens, closes in spans]

    def _index_tanks(self) -> None:
        products = self.scenario.products
        self.tanks = [tank for station in self.stations for tank in station.tanks]
        ends = accumulate((len(station.tanks) for station in self.stations), initial=0)
        self.tanks_of = [range(first, end) for first, end in pairwise(ends)]
        self.tank_station = [i for i, tanks in enumerate(self.tanks_of) for _ in tanks]
        self.tank_index = {
            (self.stations[station].code, tank.code): i
            for i, (station, tank) in enumerate(zip(self.tank_station, self.tanks, strict=True))
        }
        self.tank_product = [self.product_index[tank.product] for tank in self.tanks]
        self.kg_per_unit = np.array([products[i].kg_per_unit for i in self.tank_product], float)
        self.is_call_in = np.array([tank.call_in for tank in self.tanks], bool)
        self.capacity = np.where(self.is_call_in, np.inf, [tank.capacity for tank in self.tanks])
        self.ullage_margin = np.array([tank.ullage_margin for tank in self.tanks], float)
        usual = self.scenario.holding_cost
        rates = [usual if tank.holding_cost is None else tank.holding_cost for tank in self.tanks]
        self.holding_cost = np.where(self.is_call_in, 0.0, rates)
        self.tank_priority = self.priority[self.tank_station]

    def _index_stock(self) -> None:
        self.stock = np.array([tank.stock for tank in self.tanks], float)
        self.demand = self._by_day([tank.demand for tank in self.tanks])
        self.safety_stock = self._by_day(list(map(_safety_stock, self.tanks)))
        if self.is_continuous:
            self._index_hourly_sales()
        # Methods aim for the target stock, but a shortfall is measured from the safety stock.
        self.target_stock = self.safety_stock.copy()
        closing = [tank.closing_stock or 0 for tank in self.tanks]
        self.target_stock[:, -1] = np.maximum(self.safety_stock[:, -1], closing)
        self.deadlines = {
            i: Deadline(to_minutes(first), to_minutes(t.runs_out_at) if t.runs_out_at else math.inf)
            for i, t in enumerate(self.tanks)
            if (first := t.serve_by or t.runs_out_at)
        }

    def _index_hourly_sales(self) -> None:
        self._sales_curves = [
            list(accumulate(station.hourly_sales or [1] * 24, initial=0.0))
            for station in self.stations
        ]
        minute = self.start_time - self.first_day * DAY_MINUTES
        self._sold_at_start = [_interpolate(curve, minute) for curve in self._sales_curves]
        self.demand[:, : self.first_day] = self.safety_stock[:, : self.first_day] = 0
        for station, curve in enumerate(self._sales_curves):
            if self._sold_at_start[station] >= curve[-1]:  # it sells no more that day
                self.demand[list(self.tanks_of[station]), self.first_day] = 0

    def _by_day(self, rows: Sequence[Sequence[float]]) -> Floats:
        """A row for each per-day list. A short list repeats."""
        lengths = np.array([len(row) for row in rows], int)[:, None]
        firsts = np.cumsum(lengths, axis=0) - lengths
        figures: Floats = np.fromiter(chain.from_iterable(rows), float)
        return np.asarray(figures[firsts + np.arange(self.days) % lengths])

    def _index_orders(self) -> None:
        self.orders = [self._order_record(order) for order in self.scenario.orders]
        self.order_index = {order.code: i for i, order in enumerate(self.scenario.orders)}
        records = (
            TransitRecord(
                self.tank_index[row.station, row.tank],
                minutes_since(self.dates[0], row.at),
                row.quantity,
            )
            for row in self.scenario.in_transit
        )
        self.in_transit = [record for record in records if not self.has_landed(record.at)]

    def _order_record(self, order: Order) -> OrderRecord:
        latest = minutes_since(self.dates[0], order.latest) if order.latest else math.inf
        return OrderRecord(
            tank=self.tank_index[order.station, order.tank],
            quantity=order.quantity,
            min_quantity=order.quantity if order.min_quantity is None else order.min_quantity,
            earliest=minutes_since(self.dates[0], order.earliest) if order.earliest else 0,
            latest=latest,
            may_wait=self.days * DAY_MINUTES < latest < math.inf,
        )

    def _index_supply(self) -> None:
        depots, products = self.depots, self.scenario.products
        self.depot_loads = _admitted([depot.products for depot in depots], self.product_index)
        rows = {depot.code: i for i, depot in enumerate(depots)}
        self.may_supply = _admitted([station.depots for station in self.stations], rows).T
        prices = np.full((len(depots), len(products), self.days), np.inf)
        self.daily_limit = np.full_like(prices, np.inf)
        self.supply_limit = np.full(prices.shape[:2], np.inf)
        for i, depot in enumerate(depots):
            for row in depot.supply:
                at = i, self.product_index[row.product]
                prices[at] = self._by_day_or_inf(row.price)
                self.daily_limit[at] = self._by_day_or_inf(row.daily_limit)
                self.supply_limit[at] = math.inf if row.limit is None else row.limit
        lowest = np.full((len(products), 1), np.inf)
        for row in (row for depot in self.scenario.depots for row in depot.supply if row.price):
            product = self.product_index[row.product]
            lowest[product] = min(lowest.item(product), *self._by_day_or_inf(row.price))
        self.premium = np.subtract(prices, lowest, out=np.zeros_like(prices), where=prices < np.inf)
        self.has_supply_terms = any(depot.supply for depot in depots)

    def _by_day_or_inf(self, values: Sequence[float | None] | None) -> list[float]:
        given = [math.inf if value is None else value for value in values or [None]]
        return [on_day(given, day) for day in range(self.days)]

    def _index_vehicle_types(self) -> None:
        self.vehicle_types = types = self.scenario.vehicle_types
        self.vehicle_type_index = {each.code: i for i, each in enumerate(types)}
        self.home = [self.depot_index[each.depot] for each in types]
        self.loads_at = [
            [self.depot_index[code] for code in dict.fromkeys(each.loads_at or [each.depot])]
            for each in types
        ]
        self.shifts_of = [list(map(_to_period, each.shifts or [each.shift])) for each in types]
        allowed = [station.vehicle_types for station in self.stations]
        self.may_visit = _admitted(allowed, self.vehicle_type_index).T
        self.loads_for = np.zeros((len(types), len(self.tanks)), bool)
        products, stations = np.array(self.tank_product, int), np.array(self.tank_station, int)
        for loads, places in zip(self.loads_for, self.loads_at, strict=True):
            for row in map(self.depot_row, places):
                loads |= self.depot_loads[row, products] & self.may_supply[row, stations]
        self._named_vehicles: dict[tuple[int, int], Sequence[int]] = {}
        # For the methods that know only one shift, and load at home.
        self.shifts = [shifts[0] for shifts in self.shifts_of]
        self.load_minutes = [self.depot_at(home).load_minutes for home in self.home]

    def with_fixed_trips(self, trips: list[Trip]) -> Self:
        """The same problem with other fixed trips. It shares the arrays."""
        other = copy.copy(self)
        other.scenario = self.scenario.model_copy(update={"fixed_trips": trips})
        other.fixed_signatures = self._by_signature(trips)
        for cached in ("fields_in_use", "has_added_fields"):
            vars(other).pop(cached, None)
        return other

    def focused_on(self, stations: Iterable[str], other_trips: Sequence[Trip]) -> Self:
        """The problem in which other stations' tanks need nothing, cost nothing and take anything.

        `other_trips` are not evaluated, but they take their fuel and their trucks.
        """
        other = copy.copy(self)
        other.other_trips = other_trips
        other.judged_tanks = sorted(
            t for s in stations for t in self.tanks_of[self.station_index[s]]
        )
        is_judged = np.zeros(len(self.tanks), bool)
        is_judged[other.judged_tanks] = True
        other.capacity = np.where(is_judged, self.capacity, np.inf)
        other.holding_cost = self.holding_cost * is_judged
        other.demand, other.safety_stock, other.target_stock = (
            figures * is_judged[:, None]
            for figures in (self.demand, self.safety_stock, self.target_stock)
        )
        other.deadlines = {tank: each for tank, each in self.deadlines.items() if is_judged[tank]}
        other.orders = [o if is_judged[o.tank] else o._replace(may_wait=True) for o in self.orders]
        return other

    @cached_property
    def fields_in_use(self) -> dict[str, list[Path]]:
        return fields_in_use(self.scenario)

    @cached_property
    def has_added_fields(self) -> bool:
        """Whether it goes beyond release 0.1.0. If not, its trips get no depot or `not_before`.

        A program of that release may copy a plan's trip to another vehicle, which these would bind.
        """
        return has_added_fields(self.scenario)

    def uses_only(self, fields: frozenset[str]) -> bool:
        """Whether every other field of the scenario has its default."""
        return fields.issuperset(self.fields_in_use)

    def has_one_window(self, place: int) -> bool:
        """Whether a place's window is the same on every day."""
        return len(set(self.windows_of[place])) == 1

    def depot_row(self, place: int) -> int:
        """A depot's position in `depots`, given its index among the places."""
        return place - len(self.stations)

    def depot_at(self, place: int) -> Depot:
        return self.depots[self.depot_row(place)]

    def depot_of(self, trip: Trip) -> int:
        """The place at which a trip loads."""
        return self.depot_index[trip.depot] if trip.depot else self.home[self.type_index_of(trip)]

    def signature(self, trip: Trip) -> Hashable:
        """A key that is equal for the same trip, whether or not it names its own depot."""
        is_known = trip.vehicle_type in self.vehicle_type_index
        return trip.signature(self.vehicle_type_of(trip).depot if is_known else None)

    def _by_signature(self, trips: list[Trip]) -> dict[Hashable, list[int]]:
        indices: dict[Hashable, list[int]] = {}
        for i, trip in enumerate(trips):
            indices.setdefault(self.signature(trip), []).append(i)
        return indices

    def has_landed(self, moment: float) -> bool:
        """Whether a drop at this moment is in its tank's stock already."""
        return self.is_continuous and moment < self.start_time - TOLERANCE

    def next_opening(self, place: int, day: int, moment: float) -> float:
        """The first moment from `moment` on at which a trip of `day` may begin work at a place.

        It is infinite if there is none.
        """
        windows, closed = self.windows_of[place], self.closed_days[place]
        found = math.inf
        for other in (day - 1, day, day + 1) if self.is_continuous else (day,):
            opens, closes = windows[other % len(windows)]
            midnight = other * DAY_MINUTES
            begins, last = max(moment, midnight + opens), midnight + closes
            if closed and begins <= last + TOLERANCE:
                while self.is_continuous and begins <= last and day_of(begins) in closed:
                    begins = (day_of(begins) + 1) * DAY_MINUTES
                if (day_of(begins) if self.is_continuous else day) in closed:
                    continue
            if begins <= last + TOLERANCE and begins < found:
                found = begins
        return found

    def share_sold(self, station: int, day: int, moment: float) -> float:
        """The share of a day's demand that has come by a moment. Only for continuous time."""
        curve = self._sales_curves[station]
        before = self._sold_at_start[station] if day == self.first_day else 0
        so_far = _interpolate(curve, moment - day * DAY_MINUTES)
        return (so_far - before) / (curve[-1] - before) if curve[-1] > before else 0

    def type_index_of(self, trip: Trip) -> int:
        return self.vehicle_type_index[trip.vehicle_type]

    def vehicle_type_of(self, trip: Trip) -> VehicleType:
        return self.vehicle_types[self.type_index_of(trip)]

    def available_vehicles(self, type_index: int, day: int) -> Sequence[int] | None:
        """The numbers of the vehicles that can work that day, or None if there is no limit."""
        vehicle_type = self.vehicle_types[type_index]
        if vehicle_type.vehicles is not None:
            if (type_index, day) not in self._named_vehicles:
                self._named_vehicles[type_index, day] = tuple(
                    number
                    for number, vehicle in enumerate(vehicle_type.vehicles, 1)
                    if not (vehicle.unavailable and falls_on(self.dates[day], vehicle.unavailable))
                )
            return self._named_vehicles[type_index, day]
        if vehicle_type.count is not None:
            return range(1, on_day(vehicle_type.count, day) + 1)
        return None

    def driving_minutes(self, type_index: int, origin: int, destination: int) -> float:
        if self.minutes is not None:
            return self.minutes.item(origin, destination)
        return self.km.item(origin, destination) / self.vehicle_types[type_index].speed_kmh * 60

    def earliest_loading(self, type_index: int, day: int) -> int:
        """The minute from which a new trip of the first shift can be loaded, in daily time."""
        return max(self.shifts[type_index][0], self.start_time if day == 0 else 0)

    def payload(self, type_index: int) -> float:
        return self.vehicle_types[type_index].max_payload_kg or math.inf


def day_of(moment: float) -> int:
    """The calendar day of a moment, from 0."""
    return int((moment + TOLERANCE) // DAY_MINUTES)


def _interpolate(curve: list[float], minute: float) -> float:
    """The value at a minute of the day, given the values at each full hour."""
    hour, part = divmod(min(max(minute, 0), DAY_MINUTES), 60)
    value = curve[int(hour)]
    return value + (curve[int(hour) + 1] - value) * part / 60 if part else value


def _to_period(period: tuple[str, str]) -> tuple[int, int]:
    return to_minutes(period[0]), to_minutes(period[1])


def _admitted(lists: Sequence[list[str] | None], index: Mapping[str, int]) -> Flags:
    """For each list of codes, a flag for each code in the index. No list admits them all."""
    flags = np.ones((len(lists), len(index)), bool)
    for row, codes in zip(flags, lists, strict=True):
        if codes is not None:
            row[:] = False
            row[[index[code] for code in codes if code in index]] = True
    return flags


def _flags(rows: list[list[bool]], columns: int) -> Flags:
    return np.array(rows, bool).reshape(len(rows), columns)


def _safety_stock(tank: Tank) -> list[float]:
    """By day. Unless it is given, it is the next day's demand."""
    return tank.safety_stock or [*tank.demand[1:], tank.demand[0]]


def _travel_matrices(travel: Travel, places: Sequence[Place]) -> tuple[Floats, Floats | None]:
    """Kilometres and, if given, minutes. Row = from; infinite in both where there is no road."""
    if travel.km is None or travel.locations is None:
        km = _straight_lines(places)
        km *= travel.detour_factor
        return km, None
    row_of = {code: row for row, code in enumerate(travel.locations)}
    rows = [row_of[place.code] for place in places]
    tables = {name: figures[np.ix_(rows, rows)] for name, figures in travel.arrays().items()}
    km, minutes = tables["km"], tables.get("minutes")
    if minutes is not None:
        no_road = np.isinf(km) | np.isinf(minutes)
        km[no_road] = minutes[no_road] = np.inf
    return km, minutes


def _straight_lines(places: Sequence[Place]) -> Floats:
    """Row by row, since the steps of the formula would each take as much memory as the result."""
    km = np.empty((len(places), len(places)))
    if places[0].x is not None:
        x, y = np.array([(place.x, place.y) for place in places], dtype=float).T
        for i, row in enumerate(km):
            np.hypot(x[i] - x, y[i] - y, out=row)
        return km
    lat, lon = np.radians(np.array([(place.lat, place.lon) for place in places], dtype=float)).T
    cos = np.cos(lat)
    for i in range(len(places)):
        across = cos[i] * cos[i:] * np.sin((lon[i] - lon[i:]) / 2) ** 2
        haversine = np.minimum(np.sin((lat[i] - lat[i:]) / 2) ** 2 + across, 1)
        km[i, i:] = km[i:, i] = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))
    return km
