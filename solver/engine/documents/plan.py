"""The plan: the solver's answer to a scenario. docs/reference/model.md explains each field."""

from enum import StrEnum
from typing import Annotated, Any, Literal

from pydantic import Strict

from solver.engine.documents.fields import Clock, Date, Document
from solver.engine.documents.scenario import Unit
from solver.engine.documents.trip import Trip

Status = Literal["optimal", "feasible", "shortfall"]


class Cause(StrEnum):
    """Why a tank falls short, or an order is unfilled. Later releases may add members."""

    NO_ALLOWED_VEHICLE = "no_allowed_vehicle"
    NO_DEPOT_WITH_PRODUCT = "no_depot_with_product"
    NO_COMPARTMENT_FITS = "no_compartment_fits"
    TANK_TOO_SMALL = "tank_too_small"
    OUT_OF_REACH = "out_of_reach"
    CLOSED = "closed"
    VISIT_LIMIT = "visit_limit"
    TRUCKS_BUSY = "trucks_busy"
    OUT_OF_TIME = "out_of_time"
    NO_ALLOWED_DEPOT = "no_allowed_depot"
    PRODUCT_NOT_ALLOWED = "product_not_allowed"
    DEPOT_CLOSED = "depot_closed"
    DEPOT_OUT = "depot_out"
    ALLOCATION_USED = "allocation_used"
    DRIVING_HOURS = "driving_hours"
    MIN_DROP = "min_drop"
    NO_ROOM = "no_room"
    TOO_SOON = "too_soon"
    AFTER_HORIZON = "after_horizon"


class Costs(Document):
    routing: float
    holding: float
    fleet: float
    supply: float = 0
    total: float


class Shortfall(Document):
    """A day on which a tank falls below its safety stock."""

    station: str
    tank: str
    day: int
    quantity: float
    unmet: float
    cause: Annotated[Cause, Strict(False)] | None = None
    reason: str


class LateTank(Document):
    """A tank that runs dry before its next drop. Both times count from the start of day 1."""

    station: str
    tank: str
    runs_out_at: Clock
    served_at: Clock | None = None


class UnfilledOrder(Document):
    """An order that gets less than its least quantity. `quantity` is what it lacks."""

    order: str
    quantity: float
    cause: Annotated[Cause, Strict(False)] | None = None
    reason: str


class LateOrder(Document):
    """An order whose last drop comes after its latest moment."""

    order: str
    minutes: float


class TripChanges(Document):
    """How a plan differs from the plan in force, in the trips that have a price."""

    planned: int
    changed: int
    price: float
    # Of the best plan found that changes only the trips that no longer fit or suffice.
    needed: int | None = None
    gain: float | None = None  # how much more that plan costs


class ProductKpis(Document):
    product: str
    delivered: float
    mean_stock_before: float | None = None
    mean_stock_after: float | None = None


class Kpis(Document):
    """The measures of a plan. A mean over nothing is left out."""

    trips: int
    most_trips_in_a_day: int
    shifts: int
    fleet_size: int
    stops: int
    km: float
    delivered: float
    shortfall: float
    unmet: float
    km_per_stop: float | None = None
    mean_depot_leg_km: float | None = None
    mean_station_leg_km: float | None = None
    quantity_per_km: float | None = None
    load_factor: float | None = None
    cost_per_1000: float | None = None
    products: list[ProductKpis]


class Stage(Document):
    """What the plan cost after one step of its method."""

    name: str
    costs: Costs
    seconds: float


class Statistics(Document):
    seconds: float
    seed: int
    iterations: int | None = None
    stages: list[Stage] = []


class Plan(Document):
    format: Literal["fuelirp.plan/1"]
    scenario: str | None = None
    unit: Unit | None = None
    start_date: Date | None = None
    method: str
    status: Status
    costs: Costs
    lower_bound: float | None = None
    gap: float | None = None
    trips: list[Trip]
    shortfalls: list[Shortfall]
    late_tanks: list[LateTank] | None = None
    unfilled_orders: list[UnfilledOrder] | None = None
    late_orders: list[LateOrder] | None = None
    changes: TripChanges | None = None
    kpis: Kpis | None = None
    statistics: Statistics | None = None

    def to_json_data(self) -> dict[str, Any]:
        # The format spells out a missing bound as null.
        data = super().to_json_data()
        return {
            name: data.get(name)
            for name in Plan.model_fields
            if name in data or name in ("lower_bound", "gap")
        }
