"""The values of a plan's rows, as they are stored and as a document gives them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from django.db.models import Model

from core.transactions import consistent_read
from planning.datatypes.trips import TripSheet, TripSpec, route_key
from planning.models import Drop, Kpi, Plan, Stop, Trip
from planning.models.trips import SheetRow
from solver import engine
from solver.labels import MEASURES

Values = dict[str, Any]  # a row's fields, by name
_Stops = list[tuple[Values, list[Values]]]  # each with its drops
_AS_IN_DOCUMENT = (
    *("loading", "departure", "arrival"),
    *("km", "weight_kg", "tows_trailer", "routing_cost"),
)


class StoredTrip(NamedTuple):
    """A trip that a plan lists, with the values of its stops and drops."""

    row: Trip
    stops: _Stops

    def to_document(self) -> engine.Trip:
        row, route = self.row, self.row.route
        return _spec(row, self.stops).to_document(route.day, route.vehicle, row.started or None)


def _spec(row: Trip, stops: _Stops) -> TripSpec:
    def document(drop: Values) -> engine.Drop:
        fields = {name: drop[name] for name in ("tank", "compartment", "quantity")}
        return engine.Drop(order=drop["order"] or None, **fields)

    return row.spec_with(
        engine.Stop(
            station=stop["station"],
            not_before=stop["not_before"] or None,
            drops=list(map(document, drops)),
        )
        for stop, drops in stops
    )


@consistent_read()
def stored_trips(plan: Plan) -> list[StoredTrip]:
    """The trips of `Trip.objects.listed_in`. Models for all stops would take much longer."""
    drops, stops = defaultdict(list), defaultdict(list)
    for drop in map(dict[str, Any], Drop.objects.filter(stop__trip__route__plan=plan).values()):
        del drop["id"]
        drops[drop.pop("stop_id")].append(drop)
    for stop in map(dict[str, Any], Stop.objects.filter(trip__route__plan=plan).values()):
        stops[stop.pop("trip_id")].append((stop, drops[stop.pop("id")]))
    listed = Trip.objects.filter(route__plan=plan, sequence__isnull=False)
    trips = [
        StoredTrip(row, stops[row.pk]) for row in listed.select_related("route", "consignment")
    ]
    for row, _ in trips:
        row.route.plan = plan
    return trips


class TripValues(NamedTuple):
    """What a document says of the trip that a row is to hold."""

    row: Trip
    fields: Values
    stops: _Stops

    def to_sheet_row(self) -> SheetRow:
        """Its row must have its route and its fields."""
        row, _, stops = self
        unloadings = tuple(stop["unloading"] for stop, _ in stops)
        products = {(s["station"], d["tank"]): d["product"] for s, drops in stops for d in drops}
        return SheetRow(row, TripSheet(_spec(row, stops), row.loading, unloadings), products)


class RouteValues(NamedTuple):
    fields: Values
    trips: list[TripValues]

    def is_stored_as(self, stored: Sequence[StoredTrip]) -> bool:
        return len(stored) == len(self.trips) and all(
            row.pk == trip.row.pk and holds(row, trip.fields) and stops == trip.stops
            for (row, stops), trip in zip(stored, self.trips, strict=True)
        )


def holds(row: Model, fields: Values) -> bool:
    return fields.items() <= vars(row).items()


class DocumentValues:
    """A document as its rows hold it. They repeat facts of the scenario, to be read without it."""

    def __init__(self, plan: Plan, document: engine.Plan, rows: Sequence[Trip]) -> None:
        scenario, self._plan = plan.run.stored_scenario, plan
        self._homes = {each["code"]: each["depot"] for each in scenario["vehicle_types"]}
        self._names = {station["code"]: station.get("name", "") for station in scenario["stations"]}
        self._products = {
            (station["code"], tank["code"]): tank["product"]
            for station in scenario["stations"]
            for tank in station["tanks"]
        }
        by_route = defaultdict(list)
        for row, trip in zip(rows, document.trips, strict=True):
            by_route[route_key(trip)].append((row, trip))
        self.routes = {key: self._route(by_route[key]) for key in sorted(by_route)}
        self.shortfalls = list(map(self._shortfall, document.shortfalls))
        self.kpis = list(_kpis(plan, document.kpis)) if document.kpis else []

    def _route(self, trips: list[tuple[Trip, engine.Trip]]) -> RouteValues:
        _, first = trips[0]
        home = self._homes[first.vehicle_type]
        fields = {
            "day": first.day,
            "date": self._plan.date_of(first.day),
            "depot": home,
            "vehicle_type": first.vehicle_type,
            "vehicle": first.vehicle,
            "vehicle_code": first.vehicle_code or "",
            "shift": first.shift or 1,
        }
        depots = ["" if trip.depot in (None, home) else trip.depot for _, trip in trips] + [""]
        values = []
        for i, (row, trip) in enumerate(trips):
            own = {
                "sequence": i + 1,
                "depot": depots[i],
                "next_depot": depots[i + 1],
                "started": trip.started or "",
                "leaves_home": trip.leaves_home or "",
                "not_before": trip.not_before or "",
                "breaks": [pause.model_dump() for pause in trip.breaks or []],
                "waits": [pause.model_dump() for pause in trip.waits or []],
                **{name: getattr(trip, name) for name in _AS_IN_DOCUMENT},
            }
            stops = [self._stop(stop, number) for number, stop in enumerate(trip.stops, 1)]
            values.append(TripValues(row, own, stops))
        return RouteValues(fields, values)

    def _stop(self, stop: engine.Stop, sequence: int) -> tuple[Values, list[Values]]:
        fields = {
            "sequence": sequence,
            "station": stop.station,
            "station_name": self._names[stop.station],
            "arrival": stop.arrival,
            "not_before": stop.not_before or "",
            "unloading": stop.unloading,
            "departure": stop.departure,
        }
        drops = [
            {
                "compartment": drop.compartment,
                "tank": drop.tank,
                "product": self._products[stop.station, drop.tank],
                "quantity": drop.quantity,
                "order": drop.order or "",
            }
            for drop in sorted(stop.drops, key=lambda drop: drop.compartment)  # as they are read
        ]
        return fields, drops

    def _shortfall(self, shortfall: engine.Shortfall) -> Values:
        return {
            "cause": "",
            "date": self._plan.date_of(shortfall.day),
            "station_name": self._names[shortfall.station],
            "product": self._products[shortfall.station, shortfall.tank],
            **shortfall.to_json_data(),
        }


def _kpis(plan: Plan, kpis: engine.Kpis) -> Iterator[Kpi]:
    for product, figures in [("", kpis), *((item.product, item) for item in kpis.products)]:
        for name in MEASURES:
            if (value := getattr(figures, name, None)) is not None:
                yield Kpi(plan=plan, name=name, product=product, value=value)
