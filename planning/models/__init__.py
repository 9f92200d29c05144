"""What was expected and decided: settings, outlooks, plans and their trips, and the nights."""

from planning.choices import PlanState, TripState
from planning.models.alerts import Alert
from planning.models.checks import StoredCheck
from planning.models.consignments import ActualDrop, Consignment
from planning.models.drivers import Driver
from planning.models.fixed_trips import FixedDrop, FixedTrip
from planning.models.forecasts import (
    DemandEvent,
    ForecastReplay,
    ForecastSettings,
    TankCheckpoint,
    TankOutlook,
)
from planning.models.idempotency import IdempotencyKey
from planning.models.loads import ActualLoad, Disposition, Retain
from planning.models.nightly_settings import NightlySettings
from planning.models.nights import Night
from planning.models.orders import Order
from planning.models.outages import Outage
from planning.models.plans import Kpi, Plan, PlanEdit, PlanWarning, Shortfall
from planning.models.removed_stops import RemovedStop
from planning.models.replans import Replan
from planning.models.reports import OperationsReport
from planning.models.settings import PlanningSettings
from planning.models.studies import Study, WhatIf
from planning.models.thinning import ThinningProgress
from planning.models.trips import Drop, Route, Stop, Trip

__all__ = [
    "ActualDrop",
    "ActualLoad",
    "Alert",
    "Consignment",
    "DemandEvent",
    "Disposition",
    "Driver",
    "Drop",
    "FixedDrop",
    "FixedTrip",
    "ForecastReplay",
    "ForecastSettings",
    "IdempotencyKey",
    "Kpi",
    "Night",
    "NightlySettings",
    "OperationsReport",
    "Order",
    "Outage",
    "Plan",
    "PlanEdit",
    "PlanState",
    "PlanWarning",
    "PlanningSettings",
    "RemovedStop",
    "Replan",
    "Retain",
    "Route",
    "Shortfall",
    "Stop",
    "StoredCheck",
    "Study",
    "TankCheckpoint",
    "TankOutlook",
    "ThinningProgress",
    "Trip",
    "TripState",
    "WhatIf",
]
