"""Load a scenario as the network in the database."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from access.changelog import Action, log, unlogged
from core.matrices.models import store_matrix
from core.transactions import hold_locks
from network.days import WEEKDAYS
from network.locks import TANK_LOCKS
from network.models import (
    DemoTank,
    Depot,
    FleetDay,
    InTransit,
    Network,
    Product,
    Station,
    Tank,
    TankDay,
    TravelMatrix,
    Vehicle,
    VehicleType,
)
from planning.choices import OPEN_STATES, PlanState, TripState
from planning.forecasting.network_forecast import start_of
from planning.models import (
    Consignment,
    FixedDrop,
    FixedTrip,
    Order,
    Plan,
    PlanningSettings,
    RemovedStop,
)
from planning.scenarios.handover import HandoverCounts, OldNetwork
from planning.scenarios.orders import load_orders
from planning.scenarios.snapshot import (
    POSITION_FIELDS,
    STATION_FIELDS,
    TANK_FIELDS,
    VEHICLE_TYPE_FIELDS,
    pick,
)
from planning.scenarios.supply import store_supply
from planning.scenarios.weekday_profiles import WeekdayProfile, to_named_days, to_profile
from solver import engine
from solver.engine import MAX_NUMBER, Scenario

# In the order of deletion. Other rows are deleted with their owners.
_REPLACED_WHOLE = (Order, FixedTrip, VehicleType, Depot, TravelMatrix)
_PER_RUN_FIELDS = ("closing_stock", "runs_out_at", "serve_by")
_TANK_COLUMNS = [field.name for field in Tank._meta.fields if not field.primary_key]


class NetworkExistsError(Exception):
    """Loading would overwrite a network."""


def fields_left_out(scenario: Scenario) -> list[str]:
    """Return the scenario's fields that are not stored, because each replan computes them."""
    tanks = [tank for station in scenario.stations for tank in station.tanks]
    of_tanks = [
        name for name in _PER_RUN_FIELDS if any(getattr(t, name) is not None for t in tanks)
    ]
    return [*of_tanks, *(n for n in ("top_up_until", "plan_in_force") if getattr(scenario, n))]


def network_exists() -> bool:
    return any(model.objects.exists() for model in (Station, Product, *_REPLACED_WHOLE))


def load_scenario(
    scenario: Scenario, *, replace: bool = False, keep_history: bool = True
) -> HandoverCounts:
    """Make the scenario the network, to be planned as entered.

    Runs, plans, events and the solver's options stay, and so does the history of a tank whose
    codes are in the scenario. No plan stays in force.
    """
    # Before the transaction, so that the write lock is not held for it.
    matrices = {name: store_matrix(figures) for name, figures in scenario.travel.arrays().items()}
    return _replace_network(scenario, matrices, replace, keep_history)


@transaction.atomic
def _replace_network(
    scenario: Scenario, matrices: dict[str, str], replace: bool, keep_history: bool
) -> HandoverCounts:
    if (had_network := network_exists()) and not replace:
        raise NetworkExistsError
    hold_locks(TANK_LOCKS)
    with unlogged():
        retire_plans()
        for model in (*_REPLACED_WHOLE, TankDay, InTransit, DemoTank):
            model.objects.all().delete()
        old = OldNetwork(keep_history=keep_history)
        _Loader(scenario, matrices, old).load()
        handover = old.retire()
        Tank.objects.record_idle_periods()
    note = f"Stations: {len(scenario.stations):,}."
    if had_network:
        note += f" It replaced the network. Tanks that lost their history: {handover.lost:,}."
    log(Action.LOADED, Network.load(), note)
    return handover


class _Loader:
    def __init__(self, scenario: Scenario, matrices: dict[str, str], old: OldNetwork) -> None:
        self.scenario, self.matrices, self.old = scenario, matrices, old
        self.matrix_index = {code: i for i, code in enumerate(scenario.travel.locations or [])}
        self.products: dict[str, Product] = {}
        self.depots: dict[str, Depot] = {}
        self.vehicle_types: dict[str, VehicleType] = {}
        self.tanks: dict[tuple[str, str], Tank] = {}

    def load(self) -> None:
        self._load_settings()
        for product in self.scenario.products:
            fields = pick(product, ("code", "kg_per_unit"))
            self.products[product.code] = Product.objects.create(**fields)
        for product in self.scenario.products:
            self.products[product.code].not_with.set(self._products(product.not_with))
        for depot in self.scenario.depots:
            self._load_depot(depot)
        for vehicle_type in self.scenario.vehicle_types:
            self._load_vehicle_type(vehicle_type)
        self._load_tanks(self._load_stations())
        self._load_in_transit()
        load_orders(self.scenario.orders, self.tanks)
        self._load_fixed_trips()

    def _load_settings(self) -> None:
        scenario, travel = self.scenario, self.scenario.travel
        whole = pick(scenario, ("name", "unit", "start_date", "start_time"))
        whole |= pick(scenario, ("time_model", "quantity_step"))
        whole |= pick(Network.load(), ("currency", "distance_unit"))  # a scenario has neither
        Network(**whole, detour_factor=travel.detour_factor).save()
        PlanningSettings.objects.update_or_create(defaults=pick(scenario, ("days", "holding_cost")))
        if self.matrices:
            TravelMatrix(**self.matrices).save()

    def _products(self, codes: list[str] | None) -> list[Product]:
        return [self.products[code] for code in codes or []]

    def _named_days(self, values: Any) -> tuple[Any, dict[str, Any]]:
        if not isinstance(values, list):
            return values, {}
        return to_named_days(values, self.scenario.start_date, self.scenario.days)

    def _place(self, place: engine.Depot | engine.Station) -> dict[str, Any]:
        window, by_day = self._named_days(place.window)
        start, end = window or ("", "")
        return {
            "window_start": start,
            "window_end": end,
            "windows_by_day": {day: list(pair) for day, pair in by_day.items()},
            "closed_on": place.closed_on,
            **pick(place, POSITION_FIELDS),
            "name": place.name or "",
            "matrix_index": self.matrix_index.get(place.code),
        }

    def _profile(self, values: Sequence[float]) -> WeekdayProfile:
        return to_profile(list(values), self.scenario.start_date, self.scenario.days)

    def _load_depot(self, depot: engine.Depot) -> None:
        self.depots[depot.code] = row = Depot.objects.create(
            **self._place(depot),
            loads_all_products=depot.products is None,
            load_minutes=depot.load_minutes,
        )
        row.products.set(self._products(depot.products))
        for supply in depot.supply:
            store_supply(row, self.products[supply.product], supply, self.scenario)

    def _load_vehicle_type(self, vehicle_type: engine.VehicleType) -> None:
        count = self._profile(vehicle_type.count) if vehicle_type.count else None
        (start, end), *extra_shifts = vehicle_type.shifts or [vehicle_type.shift]
        breaks = vehicle_type.breaks
        self.vehicle_types[vehicle_type.code] = row = VehicleType.objects.create(
            **pick(vehicle_type, VEHICLE_TYPE_FIELDS),
            depot=self.depots[vehicle_type.depot],
            count=count.week if count else None,
            unlimited=vehicle_type.count is None and vehicle_type.vehicles is None,
            shift_start=start,
            shift_end=end,
            extra_shifts=[list(shift) for shift in extra_shifts],
            max_driving_minutes=vehicle_type.max_driving_minutes,
            **{f"break_{name}": minutes for name, minutes in breaks or []},
        )
        row.loads_at.set(self.depots[code] for code in vehicle_type.loads_at or [])
        row.set_compartments(vehicle_type.compartments, on_trailer=False)
        row.set_compartments(vehicle_type.trailer_compartments, on_trailer=True)
        if held := vehicle_type.compartment_products:
            row.set_compartment_products([None if c is None else self._products(c) for c in held])
        Vehicle.objects.bulk_create(
            Vehicle(vehicle_type=row, **dict(vehicle)) for vehicle in vehicle_type.vehicles or []
        )
        FleetDay.objects.bulk_create(
            FleetDay(vehicle_type=row, date=day, count=int(figure))
            for day, figure in (count.exceptions.items() if count else [])
        )

    def _load_stations(self) -> list[Station]:
        rows = Station.objects.bulk_create(
            Station(
                **self._place(station),
                **pick(station, STATION_FIELDS),
                **self._visits(station),
                hourly_sales=station.hourly_sales,
                supplied_by_all_depots=station.depots is None,
                admits_all_vehicle_types=station.vehicle_types is None,
            )
            for station in self.scenario.stations
        )
        admission = Station.vehicle_types.through
        admission.objects.bulk_create(
            admission(station=row, vehicletype=self.vehicle_types[code])
            for row, station in zip(rows, self.scenario.stations, strict=True)
            for code in set(station.vehicle_types or [])
        )
        supplier = Station.depots.through
        supplier.objects.bulk_create(
            supplier(station=row, depot=self.depots[code])
            for row, station in zip(rows, self.scenario.stations, strict=True)
            for code in set(station.depots or [])
        )
        return rows

    def _visits(self, station: engine.Station) -> dict[str, Any]:
        usual, by_day = self._named_days(station.max_visits_per_day)
        if not usual:  # the usual limit is at least 1, so the days without a visit are named
            by_day = dict.fromkeys(WEEKDAYS, 0) | by_day
        return {"max_visits_per_day": usual or 1, "visits_by_day": by_day}

    def _load_tanks(self, station_rows: list[Station]) -> None:
        exceptions = []
        entered_at = min(timezone.now(), start_of(Network.load()))
        for station_row, station in zip(station_rows, self.scenario.stations, strict=True):
            for tank in station.tanks:
                exceptions += self._add_tank(station_row, tank, entered_at)
            self.old.pass_on(station_row, (self.tanks[station.code, t.code] for t in station.tanks))
        Tank.objects.bulk_create(
            self.tanks.values(),
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=_TANK_COLUMNS,
        )
        TankDay.objects.bulk_create(exceptions)

    def _add_tank(self, station: Station, tank: engine.Tank, entered_at: datetime) -> list[TankDay]:
        lists = pick(tank, ("demand", "safety_stock"))
        profiles = {name: self._profile(values) for name, values in lists.items() if values}
        self.tanks[station.code, tank.code] = row = Tank(
            station=station,
            product=self.products[tank.product],
            stock_entered_at=entered_at,
            call_in=tank.call_in,
            **pick(tank, TANK_FIELDS),
            **{name: profile.week for name, profile in profiles.items()},
        )
        if tank.call_in and tank.capacity == MAX_NUMBER:  # the scenario gave none
            row.capacity = 0
        return [
            TankDay(tank=row, date=day, **{n: p.exceptions.get(day) for n, p in profiles.items()})
            for day in {day for profile in profiles.values() for day in profile.exceptions}
        ]

    def _load_in_transit(self) -> None:
        for row in self.scenario.in_transit:
            day, _, time = row.at.partition("T")
            tank = self.tanks[row.station, row.tank]
            InTransit.objects.create(tank=tank, date=day, time=time, quantity=row.quantity)

    def _load_fixed_trips(self) -> None:
        for trip in self.scenario.fixed_trips:
            vehicle_type = self.vehicle_types[trip.vehicle_type]
            is_named = vehicle_type.has_named_vehicles
            row = FixedTrip.objects.create(
                date=self.scenario.start_date + timedelta(trip.day - 1),
                vehicle_type=vehicle_type,
                vehicle=vehicle_type.vehicles.all()[trip.vehicle - 1] if is_named else None,
                vehicle_number=None if is_named else trip.vehicle,
                shift=trip.shift or 1,
                depot=self.depots[trip.depot] if trip.depot else None,
                not_before=trip.not_before or "",
                started=trip.started or "",
            )
            FixedDrop.objects.bulk_create(
                FixedDrop(
                    trip=row,
                    stop=number,
                    tank=self.tanks[stop.station, drop.tank],
                    **pick(drop, ("compartment", "quantity")),
                    order=drop.order or "",
                    not_before=stop.not_before or "",
                )
                for number, stop in enumerate(trip.stops, 1)
                for drop in stop.drops
            )


@transaction.atomic
def retire_plans() -> None:
    """Supersede the plans and cancel the dispatched trips of a network that is being replaced."""
    Plan.objects.filter(state__in=OPEN_STATES).update(state=PlanState.SUPERSEDED)
    under_way = Consignment.objects.filter(state=TripState.DISPATCHED)
    under_way.update(state=TripState.CANCELLED, cancelled_at=timezone.now())
    RemovedStop.objects.all().delete()
