"""Trips, as a plan lists them and as a scenario fixes them."""

from pydantic import Field

from solver.engine.documents.fields import Amount, Clock, Code, Date, Document, PositiveCount


class Drop(Document):
    """One compartment, emptied into one tank."""

    tank: Code
    compartment: PositiveCount
    quantity: Amount


class Stop(Document):
    """A trip's call at a station."""

    station: Code
    drops: list[Drop] = Field(min_length=1)

    # Worked out by the evaluator, which never reads them.
    arrival: Clock | None = None
    unloading: Clock | None = None
    departure: Clock | None = None


class Trip(Document):
    """One load: from the vehicle's depot to its stops, and back."""

    day: PositiveCount
    vehicle_type: Code
    vehicle: PositiveCount
    started: Clock | None = None
    stops: list[Stop] = Field(min_length=1)

    # Worked out by the evaluator, which never reads them.
    date: Date | None = None
    vehicle_code: Code | None = None
    loading: Clock | None = None
    departure: Clock | None = None
    arrival: Clock | None = None
    km: float | None = None
    weight_kg: float | None = None
    tows_trailer: bool | None = None
    routing_cost: float | None = None
