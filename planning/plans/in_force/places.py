"""Check trips against their depots, stations, tanks and trucks as they are now."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta

from core.formatting import format_day
from network.days import expand_ranges, value_on
from network.models import Depot, Place, Station, Tank
from planning.choices import TripState
from planning.clock import to_datetime
from planning.models import Outage, Trip
from planning.plans.in_force.findings import Finding, FindingKind
from solver.engine import falls_on

_Fault = tuple[FindingKind, str]


class Places:
    """The depots, stations and tanks as they are now. Each is read once."""

    def __init__(self, stations: Collection[str] = ()) -> None:
        self._depots = {depot.code: depot for depot in Depot.objects.all()}
        self._stations: dict[str, Station | None] = {}
        self._products: dict[tuple[str, str], str] = {}
        self._read(stations)

    def _read(self, codes: Collection[str]) -> None:
        self._stations |= dict.fromkeys(codes) | Station.objects.in_bulk(codes, field_name="code")
        tanks = Tank.objects.filter(station__code__in=codes, in_use=True)
        rows = tanks.values_list("station__code", "code", "product__code")
        self._products |= {(station, tank): product for station, tank, product in rows}

    def _station(self, code: str) -> Station | None:
        if code not in self._stations:
            self._read([code])
        return self._stations[code]

    def most_visits(self, code: str, day: date) -> int:
        if (station := self._station(code)) is None:
            return 0
        return int(value_on(day, station.visits_by_day, station.max_visits_per_day))

    def of_loading(self, code: str, day: date, *, has_begun: bool = False) -> Iterator[_Fault]:
        """What stands against loading at a depot."""
        if code not in self._depots:
            yield FindingKind.OUT_OF_USE, f"The network has no depot {code}."
        elif _is_closed(self._depots[code], day) and not has_begun:
            yield FindingKind.CLOSED, f"{code} is closed on {format_day(day)}."

    def of_stop(self, code: str, day: date, products: Mapping[str, str]) -> Iterator[_Fault]:
        """What stands against bringing a station these products, by tank."""
        if (station := self._station(code)) is None or not station.in_use:
            yield FindingKind.OUT_OF_USE, f"Station {code} is no longer in use."
            return
        if _is_closed(station, day) or not self.most_visits(code, day):
            yield FindingKind.CLOSED, f"{code} is closed on {format_day(day)}."
        for tank, product in products.items():
            if (takes := self._products.get((code, tank))) != product:
                change = f"now takes {takes}, not {product}" if takes else "is no longer in use"
                yield FindingKind.OUT_OF_USE, f"Tank {tank} of {code} {change}."


class PlaceCheck:
    """Reads the network once. `continuous` has the ids of the plans in continuous time."""

    def __init__(self, trips: Sequence[Trip], continuous: Collection[int]) -> None:
        self._continuous = continuous
        self._codes = {stop.station for trip in trips for stop in trip.stops.all()}
        self._places = Places(self._codes)
        self._outages = Outage.objects.periods(min(trip.route.date for trip in trips))

    def findings(self, trip: Trip, put_off: timedelta = timedelta()) -> Iterator[Finding]:
        """Those of a planned trip, or of the stops that one under way has yet to make."""
        route, faults = trip.route, list[_Fault]()
        if trip.is_stranded(self._outages):
            message = f"{route.vehicle_name} is out of service on {format_day(route.date)}."
            faults.append((FindingKind.OUT_OF_SERVICE, message))
        if trip.state == TripState.PLANNED:
            day, has_begun = self._date(trip, trip.loading), bool(trip.started and not put_off)
            faults += self._places.of_loading(
                trip.loading_depot, day + put_off, has_begun=has_begun
            )
        made = trip.consignment.stops_made()
        for stop in trip.stops.all():
            if stop.station not in made:
                day = self._date(trip, stop.unloading) + put_off
                products = {drop.tank: drop.product for drop in stop.drops.all()}
                faults += self._places.of_stop(stop.station, day, products)
        return (Finding(trip, *fault) for fault in faults)

    def excess_visits(self, listed: Sequence[Trip]) -> Iterator[Finding]:
        """The planned stops of one plan beyond their stations' limits, the latest first to go."""
        visits: Counter[tuple[str, date]] = Counter()
        for trip in sorted(listed, key=lambda t: (t.state == TripState.PLANNED, t.loads_at())):
            missed = trip.consignment.stops_missed()
            for stop in trip.stops.all():
                if stop.station in missed or stop.station not in self._codes:
                    continue
                day = self._date(trip, stop.unloading)
                visits[stop.station, day] += 1
                is_excess = (
                    0 < self._places.most_visits(stop.station, day) < visits[stop.station, day]
                )
                if is_excess and trip.state == TripState.PLANNED:
                    message = f"{stop.station} takes no further visit on {format_day(day)}."
                    yield Finding(trip, FindingKind.RULE, message)

    def _date(self, trip: Trip, clock: str) -> date:
        """The date to which work at this time of a trip counts."""
        if trip.route.plan_id in self._continuous:
            return to_datetime(trip.route.date, clock).date()
        return trip.route.date


def _is_closed(place: Place, day: date) -> bool:
    return falls_on(day, expand_ranges(place.closed_on, day, day))
