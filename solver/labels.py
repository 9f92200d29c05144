"""The labels and units of a plan's KPIs, the names of the solver's stages, and its gap."""

from typing import NamedTuple


class Measure(NamedTuple):
    """A KPI's label and unit. In both, `{unit}` stands for the scenario's unit of quantity."""

    label: str
    unit: str = ""


SHARE = "share"  # the unit of a figure from 0 to 1
_MAX_TIGHT_GAP = 0.05

MEASURES = {
    "delivered": Measure("Delivered", "{unit}"),
    "cost_per_1000": Measure("Cost per 1,000 {unit} delivered"),
    "shortfall": Measure("Below safety stock, over all days", "{unit}"),
    "unmet": Measure("Sales lost", "{unit}"),
    "trips": Measure("Trips"),
    "most_trips_in_a_day": Measure("Most trips on one day"),
    "stops": Measure("Stops"),
    "shifts": Measure("Shifts worked"),
    "fleet_size": Measure("Vehicles needed"),
    "load_factor": Measure("Compartment room used", SHARE),
    "km": Measure("Distance", "km"),
    "km_per_stop": Measure("Distance per stop", "km"),
    "mean_depot_leg_km": Measure("Mean leg from or to a depot", "km"),
    "mean_station_leg_km": Measure("Mean leg between stations", "km"),
    "quantity_per_km": Measure("Delivered per km", "{unit}/km"),
    "mean_stock_before": Measure("Mean stock before a delivery", "{unit}"),
    "mean_stock_after": Measure("Mean stock after a delivery", "{unit}"),
}


_STAGES = {
    "relaxed_mip": "relaxed MIP",
    "lsv": "local search (LSV)",
    "lse": "local search (LSE)",
    "lns": "LNS",
    "mip": "MIP",
}


def is_tight(gap: float | None) -> bool:
    """Whether a gap tells a planner something. A wider one mostly shows that the bound is weak."""
    return isinstance(gap, int | float) and round(gap, 4) <= _MAX_TIGHT_GAP


def stage_name(name: str) -> str:
    return _STAGES.get(name, name.replace("_", " "))
