"""From a tank's history to what it holds and will sell. It imports no Django."""

from planning.forecast.inputs import EnteredStock, Event, Figures, History, Policy
from planning.forecast.outlook import Flag, Gauge, Outlook, Urgency
from planning.forecast.tank import forecast_tank

__all__ = [
    "EnteredStock",
    "Event",
    "Figures",
    "Flag",
    "Gauge",
    "History",
    "Outlook",
    "Policy",
    "Urgency",
    "forecast_tank",
]
