"""The planning engine. It imports no Django. The names in `__all__` are public; no others are."""

from solver.engine.control import Progress
from solver.engine.demo import demo_scenario
from solver.engine.documents.fields import (
    DAY_MINUTES,
    LAST_MINUTE,
    MAX_NUMBER,
    Code,
    Document,
    falls_on,
    on_day,
    to_clock,
    to_minutes,
)
from solver.engine.documents.fleet_sizing import FleetSizing
from solver.engine.documents.options import MAX_TIME_LIMIT, Method, Options, ThesisOptions
from solver.engine.documents.parsing import WHOLE_DOCUMENT, decode_json, parse_document
from solver.engine.documents.plan import (
    Cause,
    Costs,
    Kpis,
    LateOrder,
    LateTank,
    Plan,
    Shortfall,
    TripChanges,
    UnfilledOrder,
)
from solver.engine.documents.scenario import (
    MAX_DAYS,
    MAX_STATIONS,
    Breaks,
    Depot,
    InTransit,
    Order,
    Place,
    PlanInForce,
    Scenario,
    Station,
    Supply,
    Tank,
    TimeModel,
    Travel,
    Unit,
    Vehicle,
    VehicleType,
)
from solver.engine.documents.trip import Drop, Pause, Stop, Trip
from solver.engine.documents.usage import added_fields
from solver.engine.errors import (
    DocumentError,
    EngineError,
    Fault,
    InvalidPlanError,
    Rule,
    TooLargeError,
    UnsupportedError,
    Violation,
)
from solver.engine.evaluation.plan_builder import PlanBuilder, TankStock
from solver.engine.evaluation.routes import StopTimes, TripTimes
from solver.engine.fleet_sizing import size_fleet
from solver.engine.memory import require_memory
from solver.engine.methods import compile_methods, solve
from solver.engine.problem import TOLERANCE
from solver.engine.validation import parse_scenario, read_scenario

__all__ = [
    "DAY_MINUTES",
    "LAST_MINUTE",
    "MAX_DAYS",
    "MAX_NUMBER",
    "MAX_STATIONS",
    "MAX_TIME_LIMIT",
    "TOLERANCE",
    "WHOLE_DOCUMENT",
    "Breaks",
    "Cause",
    "Code",
    "Costs",
    "Depot",
    "Document",
    "DocumentError",
    "Drop",
    "EngineError",
    "Fault",
    "FleetSizing",
    "InTransit",
    "InvalidPlanError",
    "Kpis",
    "LateOrder",
    "LateTank",
    "Method",
    "Options",
    "Order",
    "Pause",
    "Place",
    "Plan",
    "PlanBuilder",
    "PlanInForce",
    "Progress",
    "Rule",
    "Scenario",
    "Shortfall",
    "Station",
    "Stop",
    "StopTimes",
    "Supply",
    "Tank",
    "TankStock",
    "ThesisOptions",
    "TimeModel",
    "TooLargeError",
    "Travel",
    "Trip",
    "TripChanges",
    "TripTimes",
    "UnfilledOrder",
    "Unit",
    "UnsupportedError",
    "Vehicle",
    "VehicleType",
    "Violation",
    "added_fields",
    "compile_methods",
    "decode_json",
    "demo_scenario",
    "falls_on",
    "on_day",
    "parse_document",
    "parse_scenario",
    "read_scenario",
    "require_memory",
    "size_fleet",
    "solve",
    "to_clock",
    "to_minutes",
]
