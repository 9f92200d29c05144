"""Trips' rows, read back as loads and as the engine's trips."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet

from access.changelog import Action, log
from planning.clock import moment
from planning.commitments.loads import Commitment, Hold, Load, TankKey, numbered
from planning.lifecycle.refusing import RefusedError
from planning.models import Plan, Trip
from solver.engine.documents import trip as documents


def whole(**conditions: Any) -> QuerySet[Trip]:
    """Trips with all their parts, each vehicle's in driving order."""
    trips = Trip.objects.filter(**conditions).select_related("route__plan", "consignment")
    return trips.prefetch_related("stops__drops")


def listed_in(plan: Plan) -> QuerySet[Trip]:
    """The trips of the plan's document: all but those that were cancelled while it was in force."""
    return whole(route__plan=plan, sequence__isnull=False)


def afresh(trip: Trip) -> Trip:
    if (row := whole(pk=trip.pk).first()) is None:
        raise RefusedError(f"{trip} has been edited away.")
    return row


def load_of(trip: Trip) -> Load:
    route = trip.route
    stops = tuple(
        documents.Stop(
            station=stop.station,
            drops=[
                documents.Drop(tank=drop.tank, compartment=drop.compartment, quantity=drop.quantity)
                for drop in stop.drops.all()
            ],
        )
        for stop in trip.stops.all()
    )
    return Load(route.date, route.vehicle_type, route.vehicle_name, stops)


def load_in(trip: documents.Trip, day: date, vehicle_code: str | None) -> Load:
    name = vehicle_code or numbered(trip.vehicle_type, trip.vehicle)
    return Load(day, trip.vehicle_type, name, tuple(trip.stops))


def document_of(trip: Trip) -> documents.Trip:
    return documents.Trip(
        day=trip.route.day,
        vehicle_type=trip.route.vehicle_type,
        vehicle=trip.route.vehicle,
        started=trip.started or None,
        stops=list(load_of(trip).stops),
    )


def commitment_of(trip: Trip, hold: Hold, started: str | None = None) -> Commitment:
    return Commitment(str(trip.consignment_id), hold, load_of(trip), _products(trip), started)


def _products(trip: Trip) -> Mapping[TankKey, str]:
    stops = trip.stops.all()
    return {(stop.station, drop.tank): drop.product for stop in stops for drop in stop.drops.all()}


def loads_at(trip: Trip) -> datetime:
    return moment(trip.route.date, trip.loading)


def duration_of(trip: Trip) -> timedelta:
    return moment(trip.route.date, trip.arrival) - loads_at(trip)


def log_trip(action: Action, trip: Trip, user: User | None = None, **details: Any) -> None:
    log(action, trip, f"The {load_of(trip)}, in plan {trip.route.plan_id}.", user=user, **details)
