"""Trips as the plan's page and the trip sheets show them."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, NamedTuple

from planning.choices import TripState
from planning.datatypes.trips import shifts_of
from planning.forecasting.expected_times import show_expected_times
from planning.models import ActualDrop, ActualLoad, Drop, Order, Outage, Plan, Retain, Stop, Trip
from solver.engine import Pause, VehicleType, parse_document

_MAX_SLOTS = 30
_AHEAD = timedelta(minutes=15)  # of its loading time, at which a dispatch is one in advance

ByCode = dict[str, dict[str, Any]]


class Compartment(NamedTuple):
    number: int
    size: float
    leads_trailer: bool
    drops: list[Drop]  # several only if it is metered
    delivered: float | None  # once the trip is completed

    @property
    def product(self) -> str | None:
        return self.drops[0].product if self.drops else None

    @property
    def quantity(self) -> float:
        return sum(drop.quantity for drop in self.drops)

    @property
    def style(self) -> str:
        return f"--size: {self.size:.3f}; --fill: {self.quantity / self.size:.1%}"


class CardStop(NamedTuple):
    stop: Stop
    drops: list[tuple[Drop, float | None]]  # sorted by tank, with what each delivered
    breaks: list[Pause]  # those since the last stop, or since loading

    @property
    def waits_from(self) -> str | None:
        """When the truck begins to wait here, after any break, if it has to."""
        since = max([self.stop.arrival, *(pause.end for pause in self.breaks)])
        return since if since < self.stop.unloading else None


class FuelTotals(NamedTuple):
    """What became of a completed trip's fuel."""

    loaded: float
    delivered: float
    returned: float
    retained: float
    diverted: list[ActualDrop]


@dataclass(frozen=True)
class TripCard:
    trip: Trip
    vehicle_type: VehicleType
    compartments: list[Compartment]  # without the trailer's, if that stays behind
    stops: list[CardStop]
    is_stranded: bool
    max_capacity: float  # that of the largest vehicle; all are drawn to its scale
    fuel: FuelTotals | None
    on_board: list[Retain]  # what it left in its truck, or will find there
    delay: int  # in minutes. The trip has its expected times
    awaits_loading: bool  # it was dispatched in advance, and has not been heard of since
    pins: set[str]  # the codes of orders that only pin a stop, and mean nothing to a driver

    @property
    def shift(self) -> tuple[str, str]:
        return shifts_of(self.vehicle_type)[self.trip.route.shift - 1]

    @property
    def breaks_before_loading(self) -> list[Pause]:
        return _breaks(self.trip, "00:00", self.trip.loading)

    @property
    def breaks_after_stops(self) -> list[Pause]:
        return _breaks(self.trip, self.stops[-1].stop.unloading, self.trip.arrival)

    @property
    def waits_at_depot_from(self) -> str | None:
        """When the wait for loading begins, if there is one."""
        waits = (wait for wait in self.trip.waits if wait["end"] <= self.trip.loading)
        return next((wait["start"] for wait in waits), None)

    @property
    def style(self) -> str:
        """Return CSS variables. `slots` is the length in units of the smallest compartment."""
        sizes = [part.size for part in self.compartments]
        slots = min(sum(sizes) / min(sizes), _MAX_SLOTS)
        return f"--length: {sum(sizes) / self.max_capacity:.1%}; --slots: {slots:.1f}"


def trip_cards(trips: Iterable[Trip]) -> list[TripCard]:
    """Return a card for each row of `Trip.objects.with_stops()`, in a fixed number of queries."""
    if not (rows := list(trips)):
        return []
    fleets = {
        (plan, code): parse_document(VehicleType, data)
        for plan, [vehicle_types] in scenario_lists(rows, "vehicle_types").items()
        for code, data in vehicle_types.items()
    }
    max_capacity = max((sum(vehicle_type.sizes) for vehicle_type in fleets.values()), default=1)
    outages = Outage.objects.periods(min(row.route.date for row in rows) - timedelta(1))
    planned_starts = {row: row.loads_at() for row in rows}
    delays = show_expected_times(rows)
    consignments = [row.consignment_id for row in rows]
    actual = ActualDrop.objects.filter(consignment__in=consignments)
    quantities = {(d.consignment_id, d.key): d.quantity for d in actual if not d.is_diverted}
    fuel = _fuel_totals(ActualLoad.objects.filter(consignment__in=consignments), actual)
    pins = set(Order.objects.filter(is_pin=True).values_list("code", flat=True))
    retains = list(Retain.objects.unaccounted().order_by("pk"))

    def card(trip: Trip) -> TripCard:
        route = trip.route
        vehicle_type = fleets[route.plan_id, route.vehicle_type]
        delivered = {
            drop: quantities.get((trip.consignment_id, key))
            for key, drop in trip.numbered_drops().items()
        }
        parts, stops, since = _compartments(trip, vehicle_type, delivered), [], trip.loading
        for stop in trip.stops.all():
            drops = [(d, delivered[d]) for d in sorted(stop.drops.all(), key=lambda d: d.tank)]
            stops.append(CardStop(stop, drops, _breaks(trip, since, stop.unloading)))
            since = stop.unloading
        return TripCard(
            *(trip, vehicle_type, parts, stops, trip.is_stranded(outages), max_capacity),
            fuel=fuel.get(trip.consignment_id),
            on_board=[retain for retain in retains if _concerns(retain, trip)],
            pins=pins,
            delay=delays.get(trip.pk, 0),
            awaits_loading=trip.state == TripState.DISPATCHED
            and (trip.consignment.dispatched_at or trip.loads_at()) < planned_starts[trip] - _AHEAD
            and all(quantity is None for quantity in delivered.values()),
        )

    return [card(trip) for trip in rows]


def product_totals(cards: Iterable[TripCard]) -> list[tuple[str, float]]:
    totals: dict[str, float] = defaultdict(float)
    for drop in (drop for card in cards for part in card.compartments for drop in part.drops):
        totals[drop.product] += drop.quantity
    return sorted(totals.items())


def scenario_lists(trips: Iterable[Trip], *names: str) -> dict[int, list[ByCode]]:
    """Return the named lists of each plan's scenario. The network may have changed since."""
    plans = Plan.objects.filter(pk__in={trip.route.plan_id for trip in trips})
    return {
        pk: [{item["code"]: item for item in items} for items in lists]
        for pk, *lists in plans.values_list("pk", *(f"run__scenario__{name}" for name in names))
    }


def _fuel_totals(loads: Iterable[ActualLoad], drops: Iterable[ActualDrop]) -> dict[int, FuelTotals]:
    by_trip: dict[int, tuple[list[ActualLoad], list[ActualDrop]]] = defaultdict(lambda: ([], []))
    for load in loads:
        by_trip[load.consignment_id][0].append(load)
    for drop in drops:
        by_trip[drop.consignment_id][1].append(drop)
    return {
        consignment: FuelTotals(
            loaded=sum(load.loaded for load in own_loads),
            delivered=sum(drop.quantity for drop in own_drops),
            returned=sum(load.returned for load in own_loads),
            retained=sum(load.retained for load in own_loads),
            diverted=[drop for drop in own_drops if drop.is_diverted],
        )
        for consignment, (own_loads, own_drops) in by_trip.items()
        if own_loads
    }


def _concerns(retain: Retain, trip: Trip) -> bool:
    if trip.state not in (TripState.PLANNED, TripState.DISPATCHED):
        return retain.consignment_id == trip.consignment_id
    own, other = trip.route, retain.trip.route
    return (own.vehicle_type, own.vehicle_name) == (other.vehicle_type, other.vehicle_name)


def _breaks(trip: Trip, start: str, end: str) -> list[Pause]:
    """The trip's breaks that end after one time, and by another."""
    return [Pause(**each) for each in trip.breaks if start < each["end"] <= end]


def _compartments(
    trip: Trip, vehicle_type: VehicleType, delivered: Mapping[Drop, float | None]
) -> list[Compartment]:
    def compartment(number: int, size: float) -> Compartment:
        drops = [drop for drop in delivered if drop.compartment == number]
        known = [quantity for drop in drops if (quantity := delivered[drop]) is not None]
        leads_trailer = number == len(vehicle_type.compartments) + 1
        return Compartment(
            number,
            size,
            leads_trailer,
            drops,
            sum(known) if known and len(known) == len(drops) else None,
        )

    sizes = vehicle_type.sizes if trip.tows_trailer else vehicle_type.compartments
    return [compartment(number, size) for number, size in enumerate(sizes, 1)]
