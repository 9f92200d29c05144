"""Trips, as listed in a plan or fixed in a scenario."""

from collections.abc import Hashable

from pydantic import Field

from solver.engine.documents.fields import Amount, Clock, Code, Date, Document, PositiveCount


class Drop(Document):
    """Fuel from one compartment into one tank. Without a meter, it is all that is in there."""

    tank: Code
    compartment: PositiveCount
    quantity: Amount
    order: Code | None = None


class Pause(Document):
    """A driver's break, or a wait. `place` is a depot or station; None is on the road."""

    start: Clock
    end: Clock
    place: Code | None = None


class Stop(Document):
    """A trip's stop at a station."""

    station: Code
    drops: list[Drop] = Field(min_length=1)
    not_before: Clock | None = None

    # The evaluator fills these in, and ignores them as input.
    arrival: Clock | None = None
    unloading: Clock | None = None
    departure: Clock | None = None

    @property
    def signature(self) -> Hashable:
        """A key that is equal for the same station and drops, whatever their order and times."""
        drops = sorted((d.compartment, d.tank, d.quantity, d.order or "") for d in self.drops)
        return self.station, *drops


class Trip(Document):
    """One truckload: from a depot to its stops, and on to the next trip's depot or home."""

    day: PositiveCount
    vehicle_type: Code
    vehicle: PositiveCount
    shift: PositiveCount | None = None
    depot: Code | None = None
    started: Clock | None = None
    not_before: Clock | None = None
    stops: list[Stop] = Field(min_length=1)

    # The evaluator fills these in, and ignores them as input.
    date: Date | None = None
    vehicle_code: Code | None = None
    leaves_home: Clock | None = None
    loading: Clock | None = None
    departure: Clock | None = None
    arrival: Clock | None = None
    breaks: list[Pause] | None = None
    waits: list[Pause] | None = None
    km: float | None = None
    weight_kg: float | None = None
    tows_trailer: bool | None = None
    routing_cost: float | None = None

    def signature(self, home: str | None = None) -> Hashable:
        """A key that is equal for the same trip, whatever its times and `not_before`.

        Given `home`, its vehicle's own depot, a trip that names it equals one that names none.
        """
        stops = tuple(stop.signature for stop in self.stops)
        vehicle = self.vehicle_type, self.vehicle, self.shift or 1
        return self.day, vehicle, None if self.depot == home else self.depot, self.started, stops
