"""What exists: products, depots, stations and their tanks, and the fleet."""

from network.models.fleet import Compartment, FleetDay, Vehicle, VehicleType
from network.models.history import DailySales, Delivery, Reading
from network.models.network import Network, Product, TravelMatrix
from network.models.places import Depot, Place, Station
from network.models.roads import *  # noqa: F403
from network.models.tanks import Tank, TankDay

__all__ = [
    "Compartment",
    "DailySales",
    "Delivery",
    "Depot",
    "FleetDay",
    "Network",
    "Place",
    "Product",
    "Reading",
    "Station",
    "Tank",
    "TankDay",
    "TravelMatrix",
    "Vehicle",
    "VehicleType",
]
