"""Check trips against their depots, stations, tanks and trucks as they are now."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from datetime import date

from core.formatting import format_day
from network.days import expand_ranges, value_on
from network.models import Depot, Place, Station, Tank
from planning.choices import TripState
from planning.clock import to_datetime
from planning.models import Outage, Stop, Trip
from planning.plans.in_force.findings import Finding, FindingKind
from solver.engine import falls_on


class PlaceCheck:
    """Reads the network once. `continuous` has the ids of the plans in continuous time."""

    def __init__(self, trips: Sequence[Trip], continuous: Collection[int]) -> None:
        self._continuous = continuous
        codes = {stop.station for trip in trips for stop in trip.stops.all()}
        self._stations = Station.objects.in_bulk(codes, field_name="code")
        self._depots = {depot.code: depot for depot in Depot.objects.all()}
        tanks = Tank.objects.filter(station__code__in=codes, in_use=True)
        rows = tanks.values_list("station__code", "code", "product__code")
        self._products = {(station, tank): product for station, tank, product in rows}
        self._outages = Outage.objects.periods(min(trip.route.date for trip in trips))

    def findings(self, trip: Trip) -> Iterator[Finding]:
        """Those of a planned trip, or of the stops that one under way has yet to make."""
        route = trip.route
        if trip.is_stranded(self._outages):
            message = f"{route.vehicle_name} is out of service on {format_day(route.date)}."
            yield Finding(trip, FindingKind.OUT_OF_SERVICE, message)
        if trip.state == TripState.PLANNED:
            code, day = trip.loading_depot, self._date(trip, trip.loading)
            if code not in self._depots:
                yield Finding(trip, FindingKind.OUT_OF_USE, f"The network has no depot {code}.")
            elif _is_closed(self._depots[code], day) and not trip.started:
                yield Finding(trip, FindingKind.CLOSED, f"{code} is closed on {format_day(day)}.")
        made = trip.consignment.stops_made()
        for stop in trip.stops.all():
            if stop.station not in made:
                yield from (Finding(trip, *found) for found in self._of_stop(trip, stop))

    def excess_visits(self, listed: Sequence[Trip]) -> Iterator[Finding]:
        """The planned stops of one plan beyond their stations' limits, the latest first to go."""
        visits: Counter[tuple[str, date]] = Counter()
        for trip in sorted(listed, key=lambda t: (t.state == TripState.PLANNED, t.loads_at())):
            missed = trip.consignment.stops_missed()
            for stop in trip.stops.all():
                if stop.station in missed or not (station := self._stations.get(stop.station)):
                    continue
                day = self._date(trip, stop.unloading)
                visits[stop.station, day] += 1
                is_excess = 0 < _most_visits(station, day) < visits[stop.station, day]
                if is_excess and trip.state == TripState.PLANNED:
                    message = f"{stop.station} takes no further visit on {format_day(day)}."
                    yield Finding(trip, FindingKind.RULE, message)

    def _of_stop(self, trip: Trip, stop: Stop) -> Iterator[tuple[FindingKind, str]]:
        code, day = stop.station, self._date(trip, stop.unloading)
        if (station := self._stations.get(code)) is None or not station.in_use:
            yield FindingKind.OUT_OF_USE, f"Station {code} is no longer in use."
            return
        if _is_closed(station, day) or not _most_visits(station, day):
            yield FindingKind.CLOSED, f"{code} is closed on {format_day(day)}."
        for tank, product in {drop.tank: drop.product for drop in stop.drops.all()}.items():
            if (takes := self._products.get((code, tank))) != product:
                change = f"now takes {takes}, not {product}" if takes else "is no longer in use"
                yield FindingKind.OUT_OF_USE, f"Tank {tank} of {code} {change}."

    def _date(self, trip: Trip, clock: str) -> date:
        """The date to which work at this time of a trip counts."""
        if trip.route.plan_id in self._continuous:
            return to_datetime(trip.route.date, clock).date()
        return trip.route.date


def _is_closed(place: Place, day: date) -> bool:
    return falls_on(day, expand_ranges(place.closed_on, day, day))


def _most_visits(station: Station, day: date) -> int:
    return int(value_on(day, station.visits_by_day, station.max_visits_per_day))
