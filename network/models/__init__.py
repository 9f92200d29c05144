"""What exists: products, depots, stations and their tanks, and the fleet."""

from network.models.fleet import Compartment, FleetDay, Vehicle, VehicleType
from network.models.network import Network, Product, TravelMatrix
from network.models.places import Depot, Place, Station
from network.models.tanks import Tank, TankDay

__all__ = [
    "Compartment",
    "Depot",
    "FleetDay",
    "Network",
    "Place",
    "Product",
    "Station",
    "Tank",
    "TankDay",
    "TravelMatrix",
    "Vehicle",
    "VehicleType",
]
