"""The columns of a file of vehicles, most of which describe the vehicle's type."""

from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from network.exchange.columns import Column
from network.exchange.headings import QUANTITY
from network.exchange.kinds import spellings as words
from network.exchange.kinds.base import NetworkKind
from network.exchange.list_widgets import DaysWidget, SizesWidget, WeekWidget
from network.exchange.time_widgets import ClockWidget
from network.exchange.widgets import (
    CodeWidget,
    CountWidget,
    NumberWidget,
    ShareWidget,
    TextWidget,
    Widget,
    YesNoWidget,
)
from network.models import Vehicle, VehicleType

_CODE = (
    "vehicle code, vehicle id, vehicle no, truck code, truck id, truck no, fleet no, fleet number,"
    f" {words.CODE}, vehicle, truck, tanker, registration, reg, plate, number plate, licence plate,"
    " license plate, targa, kennzeichen, name"
)


def _of_type(name: str, widget: Widget, spellings: str = "", **details: Any) -> Column:
    return Column(widget, spellings, f"vehicle_type__{name}", **details)


class VehicleColumns(NetworkKind):
    title, model, also_shows = "vehicles", Vehicle, (VehicleType,)
    keys = [("code", "vehicle_type")]
    explanation = (
        "One row for each truck. Its type is added if need be; trucks that name none share one if"
        " they are alike. A row with a type and a count, and no code, is so many unnamed trucks."
    )

    code = Column(CodeWidget(), _CODE, example="FT 204 KL")
    vehicle_type = _of_type("code", CodeWidget(), "truck type, type", example="rigid")
    depot = _of_type("depot__code", CodeWidget(), f"{words.DEPOT}, base", example="LIV")
    compartments = _of_type(
        "compartments",
        SizesWidget(),
        "compartment sizes, compartment capacities, chambers, scomparti, kammern",
        unit=QUANTITY,
        spread="compartment|comp|chamber|pot|c",
        example="8000; 6000; 4000",
    )
    trailer_compartments = _of_type(
        "trailer_compartments", SizesWidget(), unit=QUANTITY, spread="trailer(?:compartment|comp)?"
    )
    capacity = _of_type("capacity", NumberWidget(), "total capacity", unit=QUANTITY, exported=False)
    unavailable = Column(DaysWidget(), "days off, off the road, not available", example="sun")
    count = _of_type("count", WeekWidget(), "number of trucks, number of vehicles")
    unlimited = _of_type("unlimited", YesNoWidget())
    min_fill = _of_type("min_fill", ShareWidget(), "minimum fill, min fill %", example="0.5")
    max_payload_kg = _of_type("max_payload_kg", NumberWidget(), "payload, max payload", unit="kg")
    max_stops = _of_type("max_stops", CountWidget(), "stops per trip, most stops on a trip")
    max_trips = _of_type("max_trips", CountWidget(), "trips per day, trips a day, most trips a day")
    shift_start = _of_type("shift_start", ClockWidget(), "shift from, start time", example="05:00")
    shift_end = _of_type("shift_end", ClockWidget(), "shift to, end time", example="18:00")
    shift = Column(TextWidget(), "working hours", halves=("shift_start", "shift_end"))
    speed_kmh = _of_type("speed_kmh", NumberWidget(), "speed, average speed", unit="km/h")
    cost_per_km = _of_type("cost_per_km", NumberWidget(), "cost km, km cost, eur km", example="1.4")
    trailer_cost_per_km = _of_type("trailer_cost_per_km", NumberWidget())
    cost_per_shift = _of_type("cost_per_shift", NumberWidget(), "shift cost")
    fleet_cost_per_day = _of_type("fleet_cost_per_day", NumberWidget(), "fixed cost per day")

    def rows_to_export(self, chosen: QuerySet[Any]) -> Iterable[Any]:
        """A type without named vehicles has one row, with no code."""
        keys, is_filtered = set(chosen.values_list("id", flat=True)), bool(chosen.query.where)
        for kind in self.vehicle_types():
            vehicles = kind.vehicles.all()
            yield from (vehicle for vehicle in vehicles if vehicle.pk in keys)
            if not vehicles and not is_filtered:
                yield Vehicle(vehicle_type=kind)

    def vehicle_types(self) -> QuerySet[VehicleType]:
        types = VehicleType.objects.select_related("depot")
        return types.prefetch_related("compartments", "vehicles", "exceptions")

    def dehydrate_compartments(self, vehicle: Vehicle) -> Any:
        return SizesWidget().render(vehicle.vehicle_type.sizes(on_trailer=False))

    def dehydrate_trailer_compartments(self, vehicle: Vehicle) -> Any:
        return SizesWidget().render(vehicle.vehicle_type.sizes(on_trailer=True))
