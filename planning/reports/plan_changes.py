"""What a plan changes, stop by stop, against the plan in force before it."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby, zip_longest
from operator import attrgetter

from django.db.models import QuerySet

from planning.datatypes.trips import numbered_vehicle_name
from planning.models import Drop, Plan, Trip
from solver.engine import TripChanges, parse_document
from solver.models import Run


class ChangeKind(StrEnum):
    ADDED = "added"
    REMOVED = "removed"
    MOVED = "moved"  # to another day
    CHANGED = "changed"  # in its vehicle or its quantities


@dataclass(frozen=True)
class StopSummary:
    trip: int
    station: str
    station_name: str
    date: datetime.date
    vehicle_type: str
    vehicle: str
    quantities: Mapping[str, float]  # by tank

    @property
    def quantity(self) -> float:
        return sum(self.quantities.values())


@dataclass(frozen=True)
class StopChange:
    kind: ChangeKind
    before: StopSummary | None
    after: StopSummary | None

    @property
    def stop(self) -> StopSummary:
        """The earlier of the two."""
        return min(filter(None, (self.before, self.after)), key=lambda stop: stop.date)


@dataclass(frozen=True)
class PlanChanges:
    replaces: int | None
    trips_kept: int
    trips_added: int
    trips_removed: int
    stops: list[StopChange]
    steadiness: TripChanges | None  # as the solver left the plan


def plan_changes(plan: Plan) -> PlanChanges:
    """Compare a plan with the one it replaces, from its start. Trips it counts on are no change."""
    new = Trip.objects.filter(route__plan=plan, sequence__isnull=False)
    old = Trip.objects.filter(
        route__plan=plan.replaces_id or 0, route__date__gte=plan.start_date, sequence__isnull=False
    ).exclude(consignment__in=Trip.objects.counted_by(plan).values("consignment"))
    before, after = (set(trips.values_list("consignment", flat=True)) for trips in (old, new))
    priced = Run.objects.filter(pk=plan.run_id).values_list("result__changes", flat=True).get()
    return PlanChanges(
        replaces=plan.replaces_id,
        trips_kept=len(before & after),
        trips_added=len(after - before),
        trips_removed=len(before - after),
        stops=compare_stops(_stop_summaries(old), _stop_summaries(new)),
        steadiness=parse_document(TripChanges, priced) if priced else None,
    )


def _stop_summaries(trips: QuerySet[Trip]) -> list[StopSummary]:
    route = [f"stop__trip__route__{f}" for f in ("date", "vehicle_type", "vehicle", "vehicle_code")]
    drops = Drop.objects.filter(stop__trip__in=trips).values_list(
        "stop", "stop__trip", "stop__station", "stop__station_name", *route, "tank", "quantity"
    )
    stops, by_stop = [], groupby(drops, lambda drop: drop[:-2])
    for (_, trip, station, name, day, type_code, number, code), rows in by_stop:
        quantities: Counter[str] = Counter()
        for *_, tank, quantity in rows:
            quantities[tank] += quantity
        vehicle = code or numbered_vehicle_name(type_code, number)
        stops.append(StopSummary(trip, station, name, day, type_code, vehicle, dict(quantities)))
    return stops


def compare_stops(before: Iterable[StopSummary], after: Iterable[StopSummary]) -> list[StopChange]:
    """Pair each station's old and new stops, and return the differences, earliest first."""
    stations: dict[str, tuple[list[StopSummary], list[StopSummary]]] = defaultdict(lambda: ([], []))
    for side, stops in enumerate((before, after)):
        for stop in sorted(stops, key=lambda stop: stop.date):
            stations[stop.station][side].append(stop)
    changes = [change for old, new in stations.values() for change in _of_station(old, new)]
    return sorted(changes, key=lambda change: (change.stop.date, change.stop.station))


def _of_station(old: list[StopSummary], new: list[StopSummary]) -> Iterator[StopChange]:
    _take_pairs(old, new, "date", "vehicle_type", "vehicle", "quantities")
    yield from (StopChange(ChangeKind.CHANGED, *pair) for pair in _take_pairs(old, new, "date"))
    for before, after in zip_longest(old, new):
        kind = ChangeKind.REMOVED if not after else ChangeKind.MOVED if before else ChangeKind.ADDED
        yield StopChange(kind, before, after)


def _take_pairs(
    old: list[StopSummary], new: list[StopSummary], *fields: str
) -> list[tuple[StopSummary, StopSummary]]:
    """Remove from both lists the stops that are equal in these fields, and return the pairs."""
    pairs, key = [], attrgetter(*fields)
    for before in list(old):
        if after := next((stop for stop in new if key(stop) == key(before)), None):
            old.remove(before)
            new.remove(after)
            pairs.append((before, after))
    return pairs
