"""The network's models: depots, stations, tanks, the fleet, the roads and the tanks' history."""

from network.models.column_mappings import ColumnMapping
from network.models.fleet import Compartment, FleetDay, Vehicle, VehicleType
from network.models.gauges import Gauge, LastPoll
from network.models.history import DailySales, Delivery, Reading
from network.models.network import Network, Product, TravelMatrix
from network.models.places import Depot, Place, Station
from network.models.roads import RoadBlock, RoadFetch, RoadSettings, RoadShape
from network.models.supply import Price, SupplyLimit
from network.models.tanks import DemoTank, IdlePeriod, InTransit, Tank, TankDay

__all__ = [
    "ColumnMapping",
    "Compartment",
    "DailySales",
    "Delivery",
    "DemoTank",
    "Depot",
    "FleetDay",
    "Gauge",
    "IdlePeriod",
    "InTransit",
    "LastPoll",
    "Network",
    "Place",
    "Price",
    "Product",
    "Reading",
    "RoadBlock",
    "RoadFetch",
    "RoadSettings",
    "RoadShape",
    "Station",
    "SupplyLimit",
    "Tank",
    "TankDay",
    "TravelMatrix",
    "Vehicle",
    "VehicleType",
]
