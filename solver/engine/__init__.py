"""The planning engine. It imports no Django. What is named here is public; the rest is not."""

from solver.engine.control import Progress
from solver.engine.documents.fleet_sizing import FleetSizing
from solver.engine.documents.options import Options, ThesisOptions
from solver.engine.documents.plan import Plan
from solver.engine.documents.scenario import Scenario
from solver.engine.errors import (
    DocumentError,
    EngineError,
    Fault,
    InvalidPlanError,
    UnsupportedError,
)
from solver.engine.fleet_sizing import size_fleet
from solver.engine.reading import parse_scenario, read_scenario
from solver.engine.solving import compile_methods, solve

__all__ = [
    "DocumentError",
    "EngineError",
    "Fault",
    "FleetSizing",
    "InvalidPlanError",
    "Options",
    "Plan",
    "Progress",
    "Scenario",
    "ThesisOptions",
    "UnsupportedError",
    "compile_methods",
    "parse_scenario",
    "read_scenario",
    "size_fleet",
    "solve",
]
