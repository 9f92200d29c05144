"""The figures of completed trips, each beside the plan that its truck was loaded for."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from django.db.models import Case, F, Q, QuerySet, When

from planning.choices import RetainOutcome, TripState
from planning.models import ActualDrop, ActualLoad, Disposition, Plan, Trip
from planning.models.orders import METER_TOLERANCE
from planning.reports.operations.figures import Figures, Tally, Truck, Undelivered, Work
from planning.reports.operations.period import Period
from solver.engine import VehicleType

# What a trip's reported km cost, at its plan's rate.
DRIVEN_COST = Case(
    When(Q(consignment__actual_km=None) | Q(km=0), then="routing_cost"),
    default=F("routing_cost") * F("consignment__actual_km") / F("km"),
)
_DROP_COLUMNS = (
    "consignment",
    "compartment",
    "station",
    "tank",
    "planned",
    "quantity",
    "is_diverted",
)
_LOAD_COLUMNS = "consignment", "compartment", "on_truck", "returned", "retained"


def departed_trips(period: Period) -> QuerySet[Trip]:
    """The period's trips that have left, each in the version that was driven."""
    dates = {"route__date__gte": period.since, "route__date__lt": period.before}
    return Trip.objects.filter(consignment__sent_as=F("pk"), **dates)


def completed_trips(period: Period, unit: str) -> QuerySet[Trip]:
    trips = departed_trips(period)
    return trips.filter(consignment__state=TripState.COMPLETED, route__plan__unit=unit)


def truck_of(trip: Trip) -> Truck:
    return Truck(trip.route.vehicle_type, trip.route.vehicle_name)


def add_trips(tally: Tally, period: Period, unit: str) -> None:
    completed = completed_trips(period, unit)
    trips = list(completed.select_related("route", "consignment").annotate(cost=DRIVEN_COST))
    own = {"consignment__in": completed.values("consignment")}
    # Named tuples, since a month has tens of thousands of each and rows are slow to make.
    all_drops = ActualDrop.objects.filter(**own).values_list(*_DROP_COLUMNS, named=True)
    all_loads = ActualLoad.objects.filter(**own).annotate(on_truck=F("gross") + F("carried_over"))
    drops = _grouped(all_drops, "consignment")
    loads = _grouped(all_loads.values_list(*_LOAD_COLUMNS, named=True), "consignment")
    later = Disposition.objects.filter(retain__consignment__in=completed.values("consignment"))
    dispositions = _grouped(later.annotate(of=F("retain__consignment")), "of")
    types = _vehicle_types(Plan.objects.filter(pk__in=completed.values("route__plan")))
    of_day = Counter(map(_truck_day, trips))
    of_shift = Counter((_truck_day(trip), trip.route.shift) for trip in trips)

    for trip in trips:
        route, key, day = trip.route, trip.consignment_id, _truck_day(trip)
        vehicle_type = types[route.plan_id, route.vehicle_type]
        vehicle_cost = vehicle_type.fleet_cost_per_day / of_day[day]
        vehicle_cost += vehicle_type.cost_per_shift / of_shift[day, route.shift]
        capacity = sum(vehicle_type.sizes if trip.tows_trailer else vehicle_type.compartments)
        driven = _DrivenTrip(trip, drops[key], loads[key], dispositions[key])
        figures = driven.figures(capacity, vehicle_cost)
        tally.add(figures, route.date, trip.loading_depot, truck_of(trip))
        for station, part in driven.by_station(figures):
            tally.stations[station] += part


class _DrivenTrip:
    def __init__(
        self, trip: Any, drops: list[Any], loads: list[Any], later: list[Disposition]
    ) -> None:
        self._trip, self._drops, self._loads, self._later = trip, drops, loads, later
        put_in_later = [(d.station, d.quantity) for d in later if d.station]
        self._planned = _sums((drop.station, drop.planned) for drop in drops)
        self._delivered = _sums([*((d.station, d.quantity) for d in drops), *put_in_later])
        diverted = ((drop.station, drop.quantity) for drop in drops if drop.is_diverted)
        self._diverted = _sums([*diverted, *put_in_later])
        self._retains = _sums(self._refused())

    def figures(self, capacity: float, vehicle_cost: float) -> Figures:
        trip, consignment = self._trip, self._trip.consignment
        quantity, km = sum(self._planned.values()), consignment.actual_km
        planned = Work(quantity, quantity, capacity, trip.km, trip.routing_cost, vehicle_cost)
        actual = replace(
            planned,
            delivered=sum(self._delivered.values()),
            loaded=sum(load.on_truck for load in self._loads),
            km=trip.km if km is None else km,
            driving_cost=trip.cost,
        )
        return Figures(
            trips=1,
            trips_with_km=km is not None,
            breakdowns=consignment.broke_down,
            planned=planned,
            actual=actual,
            undelivered=self._undelivered(),
            diverted=sum(self._diverted.values()),
            retains=len(self._retains),
            retain_quantity=sum(self._retains.values()),
        )

    def by_station(self, whole: Figures) -> Iterator[tuple[str, Figures]]:
        """Share the trip among its stations: as planned by plan, and as driven by delivery."""
        for station in self._planned | self._delivered:
            planned_share = self._planned.get(station, 0) / (whole.planned.delivered or 1)
            delivered, share = self._delivered.get(station, 0), planned_share
            if whole.actual.delivered:
                share = delivered / whole.actual.delivered
            refused = [amount for (at, _), amount in self._retains.items() if at == station]
            part = Figures(
                trips=1,
                planned=whole.planned.part(planned_share),
                actual=whole.actual.part(share),
                diverted=self._diverted.get(station, 0),
                retains=len(refused),
                retain_quantity=sum(refused),
            )
            yield station, part

    def _refused(self) -> Iterator[tuple[tuple[str, str], float]]:
        """What each tank did not take of a drop, although the truck had it on board."""
        planned = [drop for drop in self._drops if not drop.is_diverted]
        left = {load.compartment: load.on_truck for load in self._loads}
        for drop in planned:
            left[drop.compartment] -= drop.quantity
        for drop in planned:
            was_reached = drop.quantity or not self._trip.consignment.broke_down
            refused = min(drop.planned - drop.quantity, left[drop.compartment])
            if was_reached and refused > METER_TOLERANCE * drop.planned:
                left[drop.compartment] -= refused
                yield (drop.station, drop.tank), refused

    def _undelivered(self) -> Undelivered:
        later = _sums((entry.outcome, entry.quantity) for entry in self._later)
        returned = sum(load.returned for load in self._loads)
        retained = sum(load.retained for load in self._loads)
        return Undelivered(
            returned=returned + later.get(RetainOutcome.RETURNED, 0),
            carried_over=later.get(RetainOutcome.CARRIED_OVER, 0),
            written_off=later.get(RetainOutcome.WRITTEN_OFF, 0),
            on_board=round(retained - sum(later.values()), 6),
        )


def _truck_day(trip: Trip) -> tuple[Truck, date]:
    return truck_of(trip), trip.route.date


def _vehicle_types(plans: Any) -> dict[tuple[int, str], VehicleType]:
    """Each plan's vehicle types as its scenario had them, so that no later edit changes a cost."""
    return {
        (plan, data["code"]): VehicleType.model_construct(**data)
        for plan, types in plans.values_list("pk", "run__scenario__vehicle_types")
        for data in types
    }


def _grouped(rows: Iterable[Any], attribute: str) -> dict[int, list[Any]]:
    groups = defaultdict(list)
    for row in rows:
        groups[getattr(row, attribute)].append(row)
    return groups


def _sums(pairs: Iterable[tuple[Any, float]]) -> dict[Any, float]:
    sums: dict[Any, float] = {}
    for key, amount in pairs:
        sums[key] = sums.get(key, 0) + amount
    return sums
