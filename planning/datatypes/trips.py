"""Trips and outages as they are known from one plan to the next: by date and vehicle name."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from core.formatting import format_day
from solver.engine import Scenario, Stop, Trip, VehicleType

TankKey = tuple[str, str]  # the codes of the station and the tank
RouteKey = tuple[int, str, int, int]  # the day, the vehicle type, the vehicle and the shift


@dataclass(frozen=True)
class TripSpec:
    """A trip's date, vehicle, shift, depot and stops, which are the same in any plan."""

    date: date
    vehicle_type: str
    vehicle: str
    stops: tuple[Stop, ...]
    shift: int = 1
    depot: str | None = None  # where it loads, if not at its vehicle's own depot
    not_before: str | None = None

    def __str__(self) -> str:
        stations = ", ".join(stop.station for stop in self.stops)
        return f"trip of {self.vehicle} to {stations} on {format_day(self.date)}"

    @property
    def itinerary(self) -> tuple[object, ...]:
        """A key that is equal for trips of one vehicle to the same stations in the same shift."""
        stations = frozenset(stop.station for stop in self.stops)
        return self.date, self.vehicle_type, self.vehicle, self.shift, stations

    @property
    def mark(self) -> str:
        """A hash that is equal for two trips if, and only if, a driver would do the same.

        Times are no part of it. Marks are stored, so the text that is hashed must never change for
        an existing trip.
        """
        stops = [
            (stop.station, sorted((d.compartment, d.tank, float(d.quantity)) for d in stop.drops))
            for stop in self.stops
        ]
        day = f"datetime.date({self.date.year}, {self.date.month}, {self.date.day})"
        text = f"({day}, {self.vehicle_type!r}, {self.vehicle!r}, {stops})"
        orders = sorted(
            (number, drop.compartment, drop.tank, float(drop.quantity), drop.order)
            for number, stop in enumerate(self.stops)
            for drop in stop.drops
            if drop.order
        )
        if self.shift > 1 or self.depot or orders:
            text += repr((self.shift, self.depot, orders))
        return hashlib.sha256(text.encode()).hexdigest()[:20]

    def to_document(self, day: int, vehicle: int, started: str | None = None) -> Trip:
        """The trip with a scenario's numbers for its day and its vehicle."""
        return Trip(
            day=day,
            vehicle_type=self.vehicle_type,
            vehicle=vehicle,
            shift=self.shift if self.shift > 1 else None,
            depot=self.depot,
            started=started,
            not_before=self.not_before,
            stops=list(self.stops),
        )


class TripSheet(NamedTuple):
    """What a driver has been told: a trip, when it loads, and when it unloads at each stop."""

    spec: TripSpec
    loading: str
    unloadings: tuple[str, ...]


class CommitReason(Enum):
    """Why a replan must allow for a trip."""

    COMPLETED = auto()
    UNDER_WAY = auto()
    DUE = auto()  # it loads before a new plan could take over
    PINNED = auto()


@dataclass(frozen=True)
class CommittedTrip:
    """A trip that a replan must allow for: one that is dispatched, due or pinned."""

    key: str  # its consignment's id, if it has one
    reason: CommitReason
    spec: TripSpec
    products: Mapping[TankKey, str]
    started: str | None = None  # when loading began or begins, if that is settled
    unseen: Mapping[TankKey, float] | None = None  # its fuel that the levels do not show yet
    ahead_of: str | None = None  # the key of its vehicle's next trip, if that was dispatched first
    # When it is expected to unload at each station, and to be back, by the wall clock.
    unloads_at: Mapping[str, datetime] = field(default_factory=dict)
    returns_at: datetime | None = None
    made: frozenset[str] = frozenset()  # the stations whose drops have been reported
    missed: frozenset[str] = frozenset()  # the stations at which it left a tank without its drop

    @property
    def is_dispatched(self) -> bool:
        return self.reason in (CommitReason.COMPLETED, CommitReason.UNDER_WAY)

    @property
    def coming(self) -> Mapping[TankKey, float]:
        """Its fuel that the stocks do not hold yet: all of it, unless `unseen` says otherwise."""
        return quantities_by_tank(self.spec.stops) if self.unseen is None else self.unseen


def quantities_by_tank(stops: Iterable[Stop]) -> dict[TankKey, float]:
    totals: dict[TankKey, float] = defaultdict(float)
    for stop in stops:
        for drop in stop.drops:
            totals[stop.station, drop.tank] += drop.quantity
    return dict(totals)


def with_stops(trip: Trip, stops: list[Stop]) -> Trip:
    return trip.model_copy(update={"stops": stops})


def route_key(trip: Trip) -> RouteKey:
    return trip.day, trip.vehicle_type, trip.vehicle, trip.shift or 1


def numbered_vehicle_name(vehicle_type: str, number: int) -> str:
    """The name of a vehicle that has none of its own, short enough for a code."""
    return f"{vehicle_type[:56]} {number}"


def vehicle_name(vehicle_type: VehicleType, number: int) -> str:
    """What a dispatcher calls a vehicle, given its number within its type."""
    if number <= len(named := vehicle_type.vehicles or []):
        return named[number - 1].code
    return numbered_vehicle_name(vehicle_type.code, number)


def spec_of_document(scenario: Scenario, trip: Trip) -> TripSpec:
    """The spec of a trip whose vehicle type is in the scenario."""
    [vehicle_type] = (each for each in scenario.vehicle_types if each.code == trip.vehicle_type)
    return TripSpec(
        date=scenario.start_date + timedelta(trip.day - 1),
        vehicle_type=trip.vehicle_type,
        vehicle=vehicle_name(vehicle_type, trip.vehicle),
        stops=tuple(
            Stop(station=stop.station, drops=stop.drops, not_before=stop.not_before)
            for stop in trip.stops
        ),
        shift=trip.shift or 1,
        depot=None if trip.depot == vehicle_type.depot else trip.depot,
        not_before=trip.not_before,
    )


def sheet_of_document(scenario: Scenario, trip: Trip) -> TripSheet:
    """The sheet of a trip of a plan."""
    unloadings = tuple(stop.unloading or "" for stop in trip.stops)
    return TripSheet(spec_of_document(scenario, trip), trip.loading or "", unloadings)


def shifts_of(vehicle_type: VehicleType) -> list[tuple[str, str]]:
    return vehicle_type.shifts or [vehicle_type.shift]


class OutagePeriod(NamedTuple):
    vehicle_type: str
    vehicle: str
    first_day: date
    last_day: date

    def covers(self, vehicle_type: str, vehicle: str, day: date) -> bool:
        is_same = (vehicle_type, vehicle) == (self.vehicle_type, self.vehicle)
        return is_same and self.first_day <= day <= self.last_day


def vehicle_number(vehicle_type: VehicleType, name: str) -> int | None:
    """A vehicle's present number in its type, or None if the type has no such vehicle."""
    if (vehicles := vehicle_type.vehicles) is not None:
        return next((n for n, known in enumerate(vehicles, 1) if known.code == name), None)
    digits = name.rpartition(" ")[2]
    number = int(digits) if digits.isdecimal() else 0
    return number if number and name == numbered_vehicle_name(vehicle_type.code, number) else None
