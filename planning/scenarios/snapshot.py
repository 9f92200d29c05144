"""Read the network in the database as a scenario."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, timedelta
from functools import partial
from typing import Any

from core.transactions import consistent_read
from network.days import expand_ranges, value_on
from network.fields import WeekdayValues
from network.models import (
    Depot,
    FleetDay,
    InTransit,
    Network,
    Place,
    Product,
    RoadSettings,
    Station,
    Tank,
    TankDay,
    TravelMatrix,
    VehicleType,
)
from network.roads.fetching import matrix_problems, road_matrices
from network.roads.osrm import RoadError, RouterDownError
from planning.models import PlanningSettings
from planning.scenarios.orders import orders_to_plan
from planning.scenarios.supply import read_supply
from planning.scenarios.weekday_profiles import WeekdayProfile, to_cycle, to_values
from solver.engine import (
    MAX_DAYS,
    DocumentError,
    Fault,
    Method,
    Scenario,
    TimeModel,
    parse_scenario,
)

_Data = dict[str, Any]

# Fields that a row and its part of a scenario have in common, under the same names.
POSITION_FIELDS = ("code", "x", "y", "lat", "lon")
STATION_FIELDS = ("service_minutes", "trailer_access", "min_drop", "priority")
TANK_FIELDS = ("code", "capacity", "stock", "ullage_margin", "holding_cost")
VEHICLE_TYPE_FIELDS = (
    *("code", "min_fill", "max_payload_kg", "max_stops", "max_trips", "speed_kmh"),
    *("cost_per_km", "trailer_cost_per_km", "cost_per_shift", "fleet_cost_per_day"),
    *("unload_per_minute", "metered"),
)


def pick(source: object, names: tuple[str, ...]) -> _Data:
    return {name: getattr(source, name) for name in names}


class RouterError(DocumentError):
    """The router could not give the distances that a plan needs."""

    def __init__(self, cause: RoadError) -> None:
        super().__init__(Fault("travel", problem) for problem in cause.problems)
        self.is_passing = isinstance(cause, RouterDownError)


def take_snapshot(
    start: date | None = None,
    days: int | None = None,
    *,
    interactive: bool = False,
    ask_router: bool = True,
    time_model: TimeModel | None = None,
    method: Method = "auto",
    stations: Collection[str] | None = None,
) -> Scenario:
    """Return the network as entered, without fixed trips. The settings give the default horizon.

    Stations and tanks that are out of use are left out. `time_model` defaults to the network's.
    Raises `DocumentError` if it cannot be planned. Pass `interactive` if a web request is waiting
    for it, and `ask_router=False` inside a transaction. With the codes of some `stations`, it has
    only those, and no orders or supply.
    """
    with consistent_read():
        snapshot = _Snapshot(start, days, time_model, method)
        data = snapshot.data(stations)
        matrix, roads = TravelMatrix.objects.first(), RoadSettings.load()
        if missing := [name for name in ("products", "depots") if not data[name]]:
            raise DocumentError(Fault(name, "the network has none yet") for name in missing)
        places = [*snapshot.depots, *snapshot.stations]
        if matrix:
            data["travel"] |= _from_matrix(matrix, places)
    if roads.router and not matrix:
        try:
            matrices = road_matrices(roads, places, interactive=interactive, ask_router=ask_router)
        except RoadError as error:
            raise RouterError(error) from None
        data["travel"] |= {"locations": [p.code for p in places], **matrices}
    return parse_scenario(data)


class _Snapshot:
    def __init__(
        self, start: date | None, days: int | None, time_model: TimeModel | None, method: Method
    ) -> None:
        self.network, self.settings = Network.load(), PlanningSettings.load()
        self.start = start or self.network.first_day
        self.is_as_entered = start is None
        self.days = days or self.settings.days
        self.time_model, self.method = time_model or self.network.time_model, method
        self.depots = Depot.objects.prefetch_related("products")
        self.stations = Station.objects.filter(in_use=True)

    def data(self, only: Collection[str] | None) -> _Data:
        if not (is_whole := only is None):
            self.stations = self.stations.filter(code__in=only)
        vehicle_types = VehicleType.objects.select_related("depot").prefetch_related(
            "compartments__products", "vehicles", "exceptions", "loads_at"
        )
        products = Product.objects.prefetch_related("not_with")
        supply = read_supply(self.depots, self.start, self.days) if is_whole else {}
        return {
            "format": "fuelirp.scenario/1",
            **pick(self.network, ("name", "unit", "start_time")),
            "start_date": self.start,
            "days": self.days,
            "holding_cost": self.settings.holding_cost,
            "products": [_product(product) for product in products],
            "depots": [
                self._depot(depot) | {"supply": supply.get(depot, [])} for depot in self.depots
            ],
            "vehicle_types": [self._vehicle_type(vehicle_type) for vehicle_type in vehicle_types],
            "stations": self._stations(),
            "orders": orders_to_plan(self.start + timedelta(self.days - 1)) if is_whole else [],
            "travel": {"detour_factor": self.network.detour_factor},
            "time_model": self.time_model,
            "quantity_step": self._quantity_step(),
            "in_transit": self._in_transit() if self.is_as_entered and is_whole else [],
        }

    def _in_transit(self) -> list[_Data]:
        horizon = self.start, self.start + timedelta(self.days - 1)
        rows = InTransit.objects.filter(tank__in=Tank.objects.managed(), date__range=horizon)
        columns = rows.values_list("tank__station__code", "tank__code", "date", "time", "quantity")
        return [
            {"station": station, "tank": tank, "at": f"{day}T{time}", "quantity": quantity}
            for station, tank, day, time, quantity in columns
        ]

    def _quantity_step(self) -> float:
        if self.network.quantity_step is not None:
            return self.network.quantity_step
        # These methods refuse a step, which must not happen for one that nobody entered.
        return 0 if self.method in ("thesis", "exact") else self.network.round_load

    def _day_names(self, names: list[str]) -> list[str]:
        """Expand ranges beyond any horizon, since a replan looks ahead for the next open day."""
        return expand_ranges(names, self.start - timedelta(1), self.start + timedelta(2 * MAX_DAYS))

    def _place(self, place: Place) -> _Data:
        by_day = place.windows_by_day and to_cycle(place.window_on, self.start, self.days)
        return {
            **pick(place, POSITION_FIELDS),
            "name": place.name or None,
            "window": by_day or place.window,
            "closed_on": self._day_names(place.closed_on),
        }

    def _depot(self, depot: Depot) -> _Data:
        return {
            **self._place(depot),
            "products": None if depot.loads_all_products else _codes(depot.products.all()),
            "load_minutes": depot.load_minutes,
        }

    def _per_day(
        self, week: WeekdayValues | None, exceptions: dict[date, float]
    ) -> WeekdayValues | None:
        if week is None:
            return None
        return to_values(WeekdayProfile(week, exceptions), self.start, self.days)

    def _stations(self) -> list[_Data]:
        # Related rows are grouped here, since a prefetch makes a QuerySet for each owner.
        tanks = _grouped(self._tanks())
        depots, vehicle_types = (
            _grouped(
                model.objects.filter(stations__in=self.stations).values_list("stations", "code")
            )
            for model in (Depot, VehicleType)
        )
        return [
            self._station(station, depots[station.pk], vehicle_types[station.pk])
            | {"tanks": tanks[station.pk]}
            for station in self.stations
        ]

    def _station(self, station: Station, depots: list[str], vehicle_types: list[str]) -> _Data:
        usual = station.max_visits_per_day
        visits: int | list[int] = usual
        if by_day := station.visits_by_day:
            visits = to_cycle(partial(value_on, by_day=by_day, usual=usual), self.start, self.days)
        return {
            **self._place(station),
            **pick(station, STATION_FIELDS),
            "max_visits_per_day": visits,
            "hourly_sales": station.hourly_sales if self.time_model == "continuous" else None,
            "depots": None if station.supplied_by_all_depots else depots,
            "vehicle_types": None if station.admits_all_vehicle_types else vehicle_types,
        }

    def _tanks(self) -> Iterator[tuple[int, _Data]]:
        """Yield each tank after its station's key."""
        tanks = Tank.objects.filter(in_use=True, station__in=self.stations)
        managed = set((tanks & Tank.objects.managed()).values_list("pk", flat=True))
        exceptions = _grouped((row.tank_id, row) for row in TankDay.objects.filter(tank__in=tanks))
        columns = "pk", "station", "product__code", "demand", "safety_stock", *TANK_FIELDS
        for key, station, product, demand, safety_stock, *values in tanks.values_list(*columns):
            tank = dict(zip(TANK_FIELDS, values, strict=True))
            if key in managed:
                tank |= self._by_day(demand, safety_stock, exceptions[key])
            else:  # one that waits for history still gets its orders
                tank = {"code": tank["code"], "call_in": True, "capacity": tank["capacity"] or None}
            yield station, tank | {"product": product}

    def _by_day(
        self, demand: WeekdayValues, safety_stock: WeekdayValues | None, exceptions: list[TankDay]
    ) -> _Data:
        sales, stocks = _by_date(exceptions, "demand"), _by_date(exceptions, "safety_stock")
        by_day = self._per_day(safety_stock, stocks)
        if by_day is None and stocks:  # the other days keep the default: the next day's demand
            profile = WeekdayProfile(demand, sales)
            dates = [self.start + timedelta(day) for day in range(self.days)]
            by_day = [stocks.get(day, profile.on(day + timedelta(1))) for day in dates]
        return {"demand": self._per_day(demand, sales), "safety_stock": by_day}

    def _vehicle_type(self, vehicle_type: VehicleType) -> _Data:
        vehicles = [
            {"code": vehicle.code, "unavailable": self._day_names(vehicle.unavailable)}
            for vehicle in vehicle_type.vehicles.all()
        ]
        shifts = vehicle_type.shifts
        held = [products and _codes(products) for products in vehicle_type.compartment_products()]
        return {
            **pick(vehicle_type, VEHICLE_TYPE_FIELDS),
            "depot": vehicle_type.depot.code,
            "count": self._per_day(
                vehicle_type.count, _by_date(vehicle_type.exceptions.all(), "count")
            ),
            "vehicles": vehicles if vehicles or vehicle_type.has_named_vehicles else None,
            "compartments": vehicle_type.sizes(on_trailer=False),
            "trailer_compartments": vehicle_type.sizes(on_trailer=True),
            **({"shifts": shifts} if len(shifts) > 1 else {"shift": shifts[0]}),
            **_driver_limits(vehicle_type),
            "loads_at": _codes(vehicle_type.loads_at.all()) or None,
            "compartment_products": held if any(codes is not None for codes in held) else None,
        }


def _grouped(pairs: Iterable[tuple[int, Any]]) -> defaultdict[int, list[Any]]:
    groups = defaultdict(list)
    for key, value in pairs:
        groups[key].append(value)
    return groups


def _by_date(exceptions: Iterable[TankDay | FleetDay], name: str) -> dict[date, float]:
    figures = {row.date: getattr(row, name) for row in exceptions}
    return {day: figure for day, figure in figures.items() if figure is not None}


def _codes(rows: Iterable[Product | Depot | VehicleType]) -> list[str]:
    return [row.code for row in rows]


def _product(product: Product) -> _Data:
    not_with = [other.code for other in product.not_with.all() if other != product]
    return {**pick(product, ("code", "kg_per_unit")), "not_with": not_with}


def _driver_limits(vehicle_type: VehicleType) -> _Data:
    minutes, after_driving, after_work, most = vehicle_type.driver_limits
    breaks = {"minutes": minutes, "after_driving": after_driving, "after_work": after_work}
    return {"breaks": breaks if minutes else None, "max_driving_minutes": most}


def _from_matrix(matrix: TravelMatrix, places: list[Place]) -> _Data:
    """Return the matrix for the places that still exist, under their present codes."""
    if problems := matrix_problems(places):
        raise DocumentError(Fault("travel", problem) for problem in problems)
    codes = {p.matrix_index: p.code for p in places if p.matrix_index is not None}
    rows = sorted(codes)
    return {"locations": [codes[row] for row in rows], **matrix.arrays(rows)}
