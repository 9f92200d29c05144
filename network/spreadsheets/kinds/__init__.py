"""The kinds of spreadsheet, in the order in which they can be imported.

An app above this one adds its own kinds to `KINDS` when it is ready.
"""

from network.spreadsheets.kinds.base import SheetKind
from network.spreadsheets.kinds.gauges import Gauges
from network.spreadsheets.kinds.history import Deliveries, Readings, Sales
from network.spreadsheets.kinds.places import Depots, Products, Stations
from network.spreadsheets.kinds.supply import Prices, SupplyLimits
from network.spreadsheets.kinds.tanks import Tanks
from network.spreadsheets.kinds.vehicles import Vehicles

KINDS: dict[str, type[SheetKind]] = {
    kind.title: kind
    for kind in (
        Products,
        Depots,
        Vehicles,
        Stations,
        Tanks,
        Gauges,
        Prices,
        SupplyLimits,
        Readings,
        Deliveries,
        Sales,
    )
}

__all__ = ["KINDS", "SheetKind"]
