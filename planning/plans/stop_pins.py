"""Pin a stop to its day, and leave the rest of its trip free.

A pin is an order for each of the stop's tanks, due on that day. So a replan may choose the truck
and the hour, and reports it like any order if the day cannot be kept.
"""

from collections.abc import Iterable, Mapping
from datetime import date

from django.contrib.auth.models import User
from django.db.models import QuerySet

from access.changelog import unlogged
from core.formatting import format_day
from network.models import Tank
from planning.choices import OPEN_STATES
from planning.clock import to_datetime
from planning.exceptions import InputError, NoChangeError, RefusedError
from planning.models import Order, Plan, PlanEdit, Trip
from planning.plans.compartments import (
    Destination,
    assign_compartments,
    load_of,
    with_drops,
    without_drops,
)
from planning.plans.draft import PlanDraft
from planning.plans.optimistic import Pending, optimistic
from planning.plans.undo import pending_edit, record
from planning.plans.validators import editable_trip
from planning.scenarios.orders import order_data
from solver import engine
from solver.engine import Rule, Stop, parse_document

# Of its planned quantity, a pinned drop keeps this share. Sales may leave less room than planned.
_LEAST_SHARE = 0.5
_PIN_FIELDS = "code", "tank_id", "quantity", "min_quantity", "earliest", "latest", "note", "is_pin"


def stop_at(draft: PlanDraft, trip: Trip, station: str) -> Stop:
    for stop in draft.trip_of(trip).stops:
        if stop.station == station:
            return stop
    raise InputError("station", f"The {trip.spec()} does not call at {station}.")


def pins_of(stops: Iterable[Stop]) -> QuerySet[Order]:
    codes = {drop.order for stop in stops for drop in stop.drops if drop.order}
    return Order.objects.filter(is_pin=True, code__in=codes)


def require_unpinned(stops: Iterable[Stop]) -> None:
    if pin := pins_of(stops).select_related("tank__station").first():
        raise RefusedError(f"{pin.tank.station.code} is pinned to its day. Unpin the stop first.")


@optimistic
def pin_stop(trip: Trip, station: str, user: User | None = None) -> Pending[PlanEdit]:
    """Have every replan serve the stop's tanks on its day."""
    trip = editable_trip(trip)
    original = PlanDraft.of(trip.route.plan)
    stop, day = stop_at(original, trip, station), trip.date_of_stop(station)
    if not (free := {to: q for to, q in load_of([stop]).items() if not to.order and q}):
        if pins_of([stop]).exists():
            raise NoChangeError(f"{station} is pinned to {format_day(day)} already")
        raise RefusedError(f"All fuel for {station} is ordered. Give its orders that day instead.")
    pins = {to.tank: _new_pin(trip, to, quantity, day) for to, quantity in free.items()}
    terms = {
        pin.code: parse_document(engine.Order, order_data(pin, original.plan.last_day))
        for pin in pins.values()
    }
    labels = {to: pins[to.tank].code for to in free}
    draft = _relabelled(original.with_orders(terms), trip, labels)
    description = f"Pinned {station} to {format_day(day)}."
    pending = pending_edit(original, draft, description, user, pin=[trip] * trip.is_pinned)
    record(pending.result, "pinned", *terms)
    return pending.after(lambda: _save_pins(pins.values()))


def _save_pins(pins: Iterable[Order]) -> None:
    with unlogged():
        for pin in pins:
            pin.save()


def _new_pin(trip: Trip, to: Destination, quantity: float, day: date) -> Order:
    if (tank := Tank.objects.filter(station__code=to.station, code=to.tank).first()) is None:
        raise RefusedError(f"The network has no tank {to.tank} of {to.station} any more.")
    # No other drop ever has this id, so no plan can know the code from an earlier pin.
    drops = (drop for stop in trip.stops.all() for drop in stop.drops.all())
    number = next(drop.pk for drop in drops if (drop.stop.station, drop.tank) == to[:2])
    if Order.objects.filter(code=(code := f"PIN-{number}")).exists():
        raise RefusedError(f"Its pin would be called {code}, and an order has that code.")
    pin = Order(
        code=code,
        tank=tank,
        quantity=quantity,
        min_quantity=quantity * _LEAST_SHARE,
        earliest=to_datetime(day),
        latest=to_datetime(day, "23:59"),
        note="A pinned stop",
        is_pin=True,
    )
    return pin.with_no_progress()


@optimistic
def unpin_stop(trip: Trip, station: str, user: User | None = None) -> Pending[PlanEdit]:
    """Let replans choose the stop's day again. It stays as it is in every open plan."""
    trip = editable_trip(trip)
    original = PlanDraft.of(trip.route.plan)
    if not (codes := {pin.code for pin in pins_of([stop_at(original, trip, station)])}):
        raise NoChangeError(f"{station} is not pinned")
    description = f"Unpinned {station} from {format_day(trip.date_of_stop(station))}."
    others = Plan.objects.filter(state__in=OPEN_STATES).exclude(pk=original.plan.pk)
    others = others.filter(routes__trips__stops__drops__order__in=codes).distinct()
    pending = _without_pins(original, codes, description, user)
    for plan in others:
        pending = pending.after(_without_pins(PlanDraft.of(plan), codes, description, user).write)
    return pending.then(lambda _: _delete_pins(codes))


def _delete_pins(codes: set[str]) -> None:
    with unlogged():
        Order.objects.filter(code__in=codes).delete()


def _without_pins(
    original: PlanDraft, codes: set[str], description: str, user: User | None
) -> Pending[PlanEdit]:
    draft, repinned = original.with_orders(dict.fromkeys(codes)), []
    for row, trip in zip(original.rows, original.trips, strict=True):
        if labels := {to: None for to in load_of(trip.stops) if to.order in codes}:
            editable_trip(row)
            draft = _in_steps(_relabelled(draft, row, labels), row, labels)
            repinned += [row] * row.is_pinned
    pending = pending_edit(original, draft, description, user, pin=repinned)
    for fields in Order.objects.filter(code__in=codes).values(*_PIN_FIELDS):
        times = {name: fields[name] and fields[name].isoformat() for name in ("earliest", "latest")}
        record(pending.result, "unpinned", fields | times)
    return pending


def _in_steps(draft: PlanDraft, row: Trip, unpinned: Iterable[Destination]) -> PlanDraft:
    """Round the drops that a replan chose for a pin, which was free of the quantity step."""
    violations = draft.calling_at(draft.changed_stations).builder.violations()
    if all(each.rule is not Rule.QUANTITY_STEP for each in violations):
        return draft
    trip = draft.trip_of(row)
    tanks = {to._replace(order=None) for to in unpinned}
    load = {to: quantity for to, quantity in load_of(trip.stops).items() if to in tanks}
    rest = without_drops(trip.stops, tanks)
    [new] = assign_compartments(draft.scenario, load, trip.vehicle_type, rest)
    return draft.with_stops(row, with_drops(trip.stops, tanks, new))


def _relabelled(draft: PlanDraft, row: Trip, orders: Mapping[Destination, str | None]) -> PlanDraft:
    """The draft in which a trip's drops for these destinations serve other orders, or none."""

    def relabel(stop: Stop) -> Stop:
        keys = (Destination(stop.station, drop.tank, drop.order) for drop in stop.drops)
        drops = [
            drop.model_copy(update={"order": orders.get(key, drop.order)})
            for key, drop in zip(keys, stop.drops, strict=True)
        ]
        return stop.model_copy(update={"drops": drops})

    return draft.with_stops(row, list(map(relabel, draft.trip_of(row).stops)))
