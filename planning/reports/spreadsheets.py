"""A plan's trips or drops as a spreadsheet, with the actual figures beside the planned."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from django.http import HttpResponse
from django.utils import timezone

from network.display_units import DisplayUnits, display_units
from network.spreadsheets.exporter import download_response
from network.spreadsheets.formats.writer import FORMAT_PATTERN, Value, write_table
from planning.choices import TripState
from planning.models import ActualDrop, Consignment, Plan, Trip
from planning.replan.outlooks import DIGITS

_TRIP = ("plan", "trip", "date", "depot", "vehicle_type", "vehicle", "sequence", "state")
_HEADERS = {
    "trips": (
        *_TRIP,
        *("loading", "departure", "arrival", "stations", "quantity", "unit", "km", "weight_kg"),
        *("tows_trailer", "routing_cost", "shift", "dispatched_at", "completed_at"),
        *("bill_of_lading", "actual_km", "broke_down", "loaded_gross", "loaded_net"),
        *("carried_over", "delivered", "returned", "retained"),
    ),
    "drops": (
        *_TRIP,
        *("stop", "station", "station_name", "arrival", "unloading", "departure"),
        *("compartment", "tank", "product", "quantity", "unit", "shift", "order"),
        *("delivered", "delivered_at", "diverted"),
    ),
}
SHEETS = tuple(_HEADERS)
FILE_PATTERN = rf"(?P<sheet>{'|'.join(SHEETS)})\.{FORMAT_PATTERN}"  # in a URL


def export_plan(plan: Plan, sheet: str, file_format: str) -> bytes:
    listed = Trip.objects.filter(route__plan=plan).exclude(consignment__state=TripState.CANCELLED)
    trips = listed.select_related("route", "consignment")
    rest_of_rows = _trip_rows if sheet == "trips" else _drop_rows
    units = display_units() if sheet == "trips" else DisplayUnits()
    rows = (
        [*_trip_columns(trip), *rest, *_in_display_units(trip, units)]
        for trip in trips.prefetch_related(
            "stops__drops", "consignment__actual_drops", "consignment__actual_loads"
        )
        for rest in rest_of_rows(trip, plan.unit)
    )
    more = ["currency"] * bool(units.currency) + ["miles", "actual_miles"] * units.has_miles
    return write_table([*_HEADERS[sheet], *more], rows, file_format, sheet)


def download_plan(plan: Plan, sheet: str, file_format: str) -> HttpResponse:
    content = export_plan(plan, sheet, file_format)
    return download_response(content, f"plan-{plan.pk}-{sheet}", file_format)


def _trip_columns(trip: Trip) -> list[Value]:
    route = trip.route
    vehicle = trip.loading_depot, route.vehicle_type, route.vehicle_name
    return [route.plan_id, trip.pk, route.date, *vehicle, trip.sequence, trip.state]


def _trip_rows(trip: Trip, unit: str) -> Iterator[list[Value]]:
    stops = trip.stops.all()
    quantity = sum(drop.quantity for stop in stops for drop in stop.drops.all())
    yield [
        *(trip.loading, trip.departure, trip.arrival, "; ".join(stop.station for stop in stops)),
        *(round(quantity, DIGITS[unit]), unit, round(trip.km, 2), round(trip.weight_kg, 1)),
        *(_yes_no(trip.tows_trailer), round(trip.routing_cost, 2), trip.route.shift),
        *_actual_figures(trip.consignment, unit),
    ]


def _in_display_units(trip: Trip, units: DisplayUnits) -> Iterator[Value]:
    if units.currency:
        yield units.currency
    if units.has_miles:
        for km in (trip.km, trip.consignment.actual_km):
            yield km and round(km / units.km_per_unit, 2)


def _actual_figures(consignment: Consignment, unit: str) -> list[Value]:
    loads = consignment.actual_loads.all()

    def total(name: str) -> float | None:
        figures = [getattr(load, name) for load in loads]
        return round(sum(figures), DIGITS[unit]) if figures and None not in figures else None

    km = consignment.actual_km
    return [
        *(_local(consignment.dispatched_at), _local(consignment.completed_at)),
        *(consignment.bill_of_lading, km and round(km, 2), _yes_no(consignment.broke_down)),
        *map(total, ("gross", "net", "carried_over", "delivered", "returned", "retained")),
    ]


def _drop_rows(trip: Trip, unit: str) -> Iterator[list[Value]]:
    """A row for each planned drop, and then one for each that was made but not planned."""
    consignment, shift = trip.consignment, trip.route.shift
    actual = {(d.key, d.station, d.tank): d for d in consignment.actual_drops.all()}
    for key, drop in trip.numbered_drops().items():
        stop, made = drop.stop, actual.pop((key, drop.stop.station, drop.tank), None)
        yield [
            *(stop.sequence, stop.station, stop.station_name),
            *(stop.arrival, stop.unloading, stop.departure),
            *(drop.compartment, drop.tank, drop.product, round(drop.quantity, DIGITS[unit])),
            *(unit, shift, drop.order, *_as_delivered(made, unit)),
        ]
    products = {load.compartment: load.product for load in consignment.actual_loads.all()}
    for made in actual.values():
        yield [
            *(None, made.station, None, None, None, None),
            *(made.compartment, made.tank, products.get(made.compartment), 0),
            *(unit, shift, made.order, *_as_delivered(made, unit)),
        ]


def _as_delivered(drop: ActualDrop | None, unit: str) -> Iterable[Value]:
    if drop is None:
        return None, None, None
    return round(drop.quantity, DIGITS[unit]), _local(drop.delivered_at), _yes_no(drop.is_diverted)


def _local(moment: datetime | None) -> datetime | None:
    return moment and timezone.localtime(moment).replace(microsecond=0)


def _yes_no(flag: bool) -> str:
    return "yes" if flag else "no"
