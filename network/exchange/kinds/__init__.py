"""The kinds of spreadsheet, in the order in which they can be imported."""

from network.exchange.kinds.base import Kind
from network.exchange.kinds.history import Deliveries, Readings, Sales
from network.exchange.kinds.places import Depots, Products, Stations
from network.exchange.kinds.tanks import Tanks
from network.exchange.kinds.vehicles import Vehicles

KINDS: dict[str, type[Kind]] = {
    kind.title: kind
    for kind in (Products, Depots, Vehicles, Stations, Tanks, Readings, Deliveries, Sales)
}

__all__ = ["KINDS", "Kind"]
