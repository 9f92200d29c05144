"""What was decided: how to plan, the trips that are fixed, and the plans."""

from planning.models.fixed_trips import FixedDrop, FixedTrip
from planning.models.forecasts import *  # noqa: F403
from planning.models.lifecycle import *  # noqa: F403
from planning.models.nights import *  # noqa: F403
from planning.models.plans import Kpi, Plan, Shortfall
from planning.models.routes import Drop, Route, Stop, Trip
from planning.models.settings import PlanningSettings

__all__ = [
    "Drop",
    "FixedDrop",
    "FixedTrip",
    "Kpi",
    "Plan",
    "PlanningSettings",
    "Route",
    "Shortfall",
    "Stop",
    "Trip",
]
