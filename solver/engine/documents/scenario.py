"""The scenario: everything that the solver needs. docs/reference/model.md explains each field."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from core.matrices.rows import to_array
from solver.engine.arrays import Floats
from solver.engine.documents.fields import (
    DAY_MINUTES,
    MAX_NUMBER,
    Amount,
    Clock,
    Code,
    Count,
    Counts,
    Date,
    DayName,
    Document,
    Moment,
    PerDay,
    Period,
    PositiveAmount,
    PositiveCount,
    Text,
    Windows,
    omitted_default,
    to_minutes,
)
from solver.engine.documents.matrix import Matrix
from solver.engine.documents.trip import Trip

MAX_DAYS = 92
MAX_STATIONS = 5000
MAX_COMPARTMENTS = 24
MAX_SHIFTS = 24
# Up to so many are kept, so that a trip which names one by mistake can still be timed.
_MAX_IDLE_DEPOTS = 100

Unit = Literal["t", "L", "m3", "gal"]
_Kilometres = Annotated[float, Field(ge=-1e6, le=1e6)]
TimeModel = Literal["daily", "continuous"]
_Duration = Annotated[float, Field(ge=1, le=MAX_NUMBER)]

# What a call-in tank has in place of the figures that other tanks must give.
_CALL_IN_FIGURES = {"capacity": MAX_NUMBER, "stock": 0, "demand": 0}


def _check_year(day: date) -> date:
    if not 1900 <= day.year < 9000:
        raise ValueError("must lie in the years 1900 to 8999")
    return day


def _check_hourly_sales(weights: list[float]) -> list[float]:
    if len(weights) != 24:
        raise ValueError(f"must have 24 weights, one for each hour; found {len(weights)}")
    if not any(weights):
        raise ValueError("must not all be zero")
    return weights


def _check_shifts(shifts: list[tuple[str, str]]) -> list[tuple[str, str]]:
    ordered = sorted(shifts)
    for first, second in pairwise(ordered):
        if second[0] < first[1]:
            raise ValueError(f"{'-'.join(first)} and {'-'.join(second)} overlap")
    if to_minutes(ordered[-1][1]) > to_minutes(ordered[0][0]) + DAY_MINUTES:
        raise ValueError(f"{'-'.join(ordered[-1])} runs into the next day's first shift")
    return shifts


class Product(Document):
    code: Code
    kg_per_unit: Amount = 0
    not_with: list[Code] = omitted_default([])


class Place(Document):
    """A depot or a station. It can do without a position if `travel` has a matrix."""

    code: Code
    name: Text | None = None
    x: _Kilometres | None = None
    y: _Kilometres | None = None
    lat: Annotated[float, Field(ge=-90, le=90)] | None = None
    lon: Annotated[float, Field(ge=-180, le=180)] | None = None

    @model_validator(mode="after")
    def _check_position(self) -> Self:
        given = [name for name in ("x", "y", "lat", "lon") if getattr(self, name) is not None]
        if given not in ([], ["x", "y"], ["lat", "lon"]):
            raise ValueError(f"a position is x and y, or lat and lon; found {', '.join(given)}")
        return self


class Supply(Document):
    """The price and the limits of one product at a depot."""

    product: Code
    price: PerDay[Amount] | None = None
    daily_limit: PerDay[Amount | None] | None = None
    limit: Amount | None = None


class Depot(Place):
    products: list[Code] | None = None
    load_minutes: Amount = 0
    window: Windows | None = None
    closed_on: list[DayName] = omitted_default([])
    supply: list[Supply] = omitted_default([])


class Tank(Document):
    """A tank. `capacity`, `stock` and `demand` are required unless it is `call_in`."""

    model_config = ConfigDict(json_schema_extra={"required": ["code", "product"]})

    code: Code
    product: Code
    capacity: PositiveAmount
    stock: Amount
    demand: PerDay[Amount]
    safety_stock: PerDay[Amount] | None = None
    closing_stock: Amount | None = None
    runs_out_at: Clock | None = None
    serve_by: Clock | None = None
    call_in: bool = omitted_default(False)
    ullage_margin: Amount = omitted_default(0)
    holding_cost: Annotated[float, Field(ge=-MAX_NUMBER, le=MAX_NUMBER)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _fill_call_in_figures(cls, data: Any) -> Any:
        if not isinstance(data, dict) or data.get("call_in") is not True:
            return data
        return data | {k: value for k, value in _CALL_IN_FIGURES.items() if data.get(k) is None}

    @model_serializer(mode="wrap")
    def _omit_call_in_figures(self, serialize: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]  # a return type would replace the schema
        data = serialize(self)
        for name, value in _CALL_IN_FIGURES.items() if self.call_in else ():
            if data.get(name) == value:
                del data[name]
        return data

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        if self.serve_by and self.runs_out_at and self.serve_by > self.runs_out_at:
            raise ValueError("serve_by must not be later than runs_out_at")
        return self


class Station(Place):
    tanks: list[Tank]
    window: Windows | None = None
    closed_on: list[DayName] = []
    service_minutes: Amount = 0
    vehicle_types: list[Code] | None = None
    trailer_access: bool = True
    max_visits_per_day: Counts = 1
    hourly_sales: Annotated[list[Amount], AfterValidator(_check_hourly_sales)] | None = None
    depots: list[Code] | None = None
    min_drop: Amount = omitted_default(0)
    priority: PositiveAmount = omitted_default(1)


class Vehicle(Document):
    code: Code
    unavailable: list[DayName] = []


class Breaks(Document):
    """How long a driver's break is, and after how many minutes one is due."""

    minutes: _Duration
    after_driving: _Duration | None = None
    after_work: _Duration | None = None

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if self.after_driving is None and self.after_work is None:
            raise ValueError("give after_driving, after_work or both")
        return self


class VehicleType(Document):
    code: Code
    depot: Code
    count: PerDay[Count] | None = None
    vehicles: list[Vehicle] | None = None
    compartments: list[PositiveAmount] = Field(min_length=1, max_length=MAX_COMPARTMENTS)
    trailer_compartments: list[PositiveAmount] = Field(default=[], max_length=MAX_COMPARTMENTS)
    min_fill: float = Field(default=1, ge=0, le=1)
    max_payload_kg: PositiveAmount | None = None
    max_stops: PositiveCount | None = None
    max_trips: PositiveCount = 1
    shift: Period = ("00:00", "24:00")
    speed_kmh: float = Field(default=50, ge=0.001, le=1e6)  # a driving time must stay finite
    cost_per_km: Amount
    trailer_cost_per_km: Amount = 0
    cost_per_shift: Amount = 0
    fleet_cost_per_day: Amount = 0
    loads_at: Annotated[list[Code], Field(min_length=1)] | None = None
    shifts: (
        Annotated[
            list[Period], Field(min_length=1, max_length=MAX_SHIFTS), AfterValidator(_check_shifts)
        ]
        | None
    ) = None
    max_driving_minutes: PositiveAmount | None = None
    breaks: Breaks | None = None
    unload_per_minute: Annotated[float, Field(ge=1e-6, le=MAX_NUMBER)] | None = None
    metered: bool = omitted_default(False)
    compartment_products: list[list[Code] | None] | None = None

    @model_validator(mode="before")
    @classmethod
    def _default_min_fill(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("metered") is True and data.get("min_fill") is None:
            return data | {"min_fill": 0}
        return data

    @model_serializer(mode="wrap")
    def _omit_replaced_shift(self, serialize: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]  # a return type would replace the schema
        data = serialize(self)
        if self.shifts is not None:
            data.pop("shift", None)
        return data

    @model_validator(mode="after")
    def _check_fleet(self) -> Self:
        if self.count is not None and self.vehicles is not None:
            raise ValueError("give count or vehicles, not both")
        if self.shifts is not None and "shift" in self.model_fields_set:
            raise ValueError("give shift or shifts, not both")
        return self

    @property
    def sizes(self) -> list[float]:
        """All compartments in the order of their numbers: the truck's, then the trailer's."""
        return self.compartments + self.trailer_compartments


class Travel(Document):
    detour_factor: float = Field(default=1, gt=0, le=100)
    locations: list[Code] | None = None
    km: Matrix | None = None
    minutes: Matrix | None = None

    def arrays(self) -> dict[str, Floats]:
        """The matrices that it has, by name, with infinity for no road. Do not write to them."""
        arrays = {"km": to_array(self.km), "minutes": to_array(self.minutes)}
        return {name: figures for name, figures in arrays.items() if figures is not None}


class Order(Document):
    """Fuel that a customer has asked for."""

    code: Code
    station: Code
    tank: Code
    quantity: PositiveAmount
    min_quantity: Amount | None = None
    earliest: Moment | None = None
    latest: Moment | None = None


class InTransit(Document):
    """Fuel that lands in a tank without a listed trip."""

    station: Code
    tank: Code
    at: Moment
    quantity: PositiveAmount


def _check_times(trip: Trip) -> Trip:
    if trip.loading is None or any(stop.unloading is None for stop in trip.stops):
        raise ValueError("give its loading, and each stop's unloading, as a plan does")
    return trip


class PlanInForce(Document):
    """The trips that drivers and depots have been told of, and the price of changing one.

    The price is whole for a trip that loads within `firm_hours` of the start, and then falls to
    nothing over as many hours again.
    """

    trips: list[Annotated[Trip, AfterValidator(_check_times)]]
    change_price: Amount
    firm_hours: PositiveAmount = 36


class Scenario(Document):
    format: Literal["fuelirp.scenario/1"]
    name: Text
    unit: Unit
    start_date: Annotated[Date, AfterValidator(_check_year)]
    start_time: Clock = "00:00"
    days: Annotated[PositiveCount, Field(le=MAX_DAYS)]
    holding_cost: Amount
    products: list[Product] = Field(min_length=1)
    depots: list[Depot] = Field(min_length=1)
    vehicle_types: list[VehicleType]
    stations: list[Station] = Field(max_length=MAX_STATIONS)
    travel: Travel = Travel()
    fixed_trips: list[Trip] = []
    top_up_until: Clock | None = None
    time_model: TimeModel = omitted_default("daily")
    orders: list[Order] = omitted_default([])
    in_transit: list[InTransit] = omitted_default([])
    quantity_step: Amount = omitted_default(0)
    plan_in_force: PlanInForce | None = None

    @property
    def depots_in_use(self) -> list[Depot]:
        """The depots. If very many have no vehicle or fixed trip, these are left out."""
        used = {
            code for each in self.vehicle_types for code in (each.depot, *(each.loads_at or ()))
        }
        used.update(trip.depot for trip in self.fixed_trips if trip.depot)
        if len(self.depots) - len(used) <= _MAX_IDLE_DEPOTS:
            return self.depots
        return [depot for depot in self.depots if depot.code in used] or self.depots[:1]
