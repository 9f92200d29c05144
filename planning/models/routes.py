"""The work in a plan. Times are HH:MM on the route's date, and pass 24:00 in a night shift."""

from django.db import models
from django.db.models import F

from fuelirp_site.stamping import Stamped
from planning.commitments.loads import numbered
from planning.models.consignments import Consignment
from planning.models.plans import Plan


class Route(models.Model):
    """One vehicle's trips of one day."""

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="routes")
    day = models.PositiveSmallIntegerField()
    date = models.DateField()
    depot = models.CharField(max_length=64)
    vehicle_type = models.CharField(max_length=64)
    vehicle = models.PositiveIntegerField(help_text="Its number within its type, from 1.")
    vehicle_code = models.CharField(max_length=64, blank=True)

    class Meta:
        ordering = ["id"]
        default_permissions = ()  # it is a part of its plan, as are the models below
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "day", "vehicle_type", "vehicle"], name="route_once"
            )
        ]

    def __str__(self) -> str:
        return f"{self.vehicle_name} on {self.date}"

    @property
    def vehicle_name(self) -> str:
        return self.vehicle_code or numbered(self.vehicle_type, self.vehicle)


class Trip(Stamped):
    """One load: from the depot to its stops, and back."""

    route = models.ForeignKey(Route, models.CASCADE, related_name="trips")
    sequence = models.PositiveIntegerField(
        null=True, help_text="Its place in its route, from 1. A cancelled trip has lost it."
    )
    consignment = models.ForeignKey(Consignment, models.PROTECT, related_name="trips")
    pinned_at = models.DateTimeField(null=True, blank=True)
    started = models.CharField(
        max_length=5, blank=True, help_text="When loading began, if it was already under way."
    )
    loading = models.CharField(max_length=5)
    departure = models.CharField(max_length=5)
    arrival = models.CharField(max_length=5, help_text="Back at the depot.")
    km = models.FloatField()
    weight_kg = models.FloatField()
    tows_trailer = models.BooleanField()
    routing_cost = models.FloatField()

    class Meta:
        ordering = ["route_id", F("sequence").asc(nulls_last=True), "id"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["route", "sequence"], name="trip_once")]

    def __str__(self) -> str:
        return f"Trip {self.pk}"

    @property
    def state(self) -> str:
        return self.consignment.state

    @property
    def is_pinned(self) -> bool:
        return self.pinned_at is not None


class Stop(models.Model):
    """A trip's call at a station."""

    trip = models.ForeignKey(Trip, models.CASCADE, related_name="stops")
    sequence = models.PositiveIntegerField()
    station = models.CharField(max_length=64, db_index=True)
    station_name = models.CharField(max_length=200, blank=True)
    arrival = models.CharField(max_length=5)
    unloading = models.CharField(max_length=5)
    departure = models.CharField(max_length=5)

    class Meta:
        ordering = ["trip_id", "sequence"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["trip", "sequence"], name="stop_once")]

    def __str__(self) -> str:
        return self.station


class Drop(models.Model):
    """One compartment, emptied into one tank."""

    stop = models.ForeignKey(Stop, models.CASCADE, related_name="drops")
    compartment = models.PositiveSmallIntegerField()
    tank = models.CharField(max_length=64)
    product = models.CharField(max_length=64)
    quantity = models.FloatField()

    class Meta:
        ordering = ["stop_id", "compartment"]
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["stop", "compartment"], name="drop_once")]

    def __str__(self) -> str:
        return f"Compartment {self.compartment}"
