"""Account for the fuel that was still on board when a trip ended."""

from collections.abc import Iterable
from datetime import datetime

from django.contrib.auth.models import User
from django.db.models import Sum

from access.changelog import Action, difference
from core.formatting import format_quantity
from core.preconditions import conditional_write
from planning.choices import RetainOutcome
from planning.dispatch.deliveries import follow_orders, require_tank, touch_orders, write_deliveries
from planning.dispatch.reported import past_time
from planning.exceptions import InputError, RefusedError
from planning.models import ActualLoad, Consignment, Disposition, Retain, Trip
from solver.engine import TOLERANCE

# The outcomes that are recorded by themselves. Fuel is carried over by completing the later trip.
DIRECT_OUTCOMES = [each for each in RetainOutcome if each != RetainOutcome.CARRIED_OVER]


def account_for(
    retain: Retain,
    outcome: str,
    user: User | None = None,
    *,
    quantity: float | None = None,
    at: datetime | None = None,
    station: str = "",
    tank: str = "",
    order: str = "",
    note: str = "",
) -> None:
    """Record that retained fuel was returned, delivered or written off. By default, all of it."""
    with conditional_write():
        if (current := Retain.objects.unaccounted().filter(pk=retain.pk).first()) is None:
            raise RefusedError("All of this fuel is accounted for.")
        at, quantity = past_time("at", at), _part_of(current, quantity)
        if at < (current.consignment.dispatched_at or at):
            raise InputError("at", "This is before the trip was dispatched.")
        if outcome == RetainOutcome.DELIVERED:
            if not (station and tank):
                raise InputError("tank", "Say which tank took it.")
            require_tank("", station, tank, current.product, order)
        elif station or tank or order:
            raise InputError("tank", "Only fuel that was delivered has a tank or an order.")
        if outcome == RetainOutcome.WRITTEN_OFF and not note:
            raise InputError("note", "Say why it is written off.")
        disposition = Disposition.objects.create(
            retain=current,
            outcome=outcome,
            quantity=quantity,
            at=at,
            station=station,
            tank=tank,
            order=order,
            note=note,
            created_by=user,
        )
        _follow(current, disposition, user, old=None, new=quantity)
    follow_orders([order], user)


def undo_last_disposition(retain: Retain, user: User | None = None) -> None:
    """Put back on board what the last entry took off."""
    with conditional_write():
        if (last := Disposition.objects.filter(retain=retain.pk).last()) is None:
            raise RefusedError("Nothing has been recorded of this fuel.")
        if last.carried_into:
            raise RefusedError(
                f"The {last.carried_into.trip.spec()} carried it over. Correct that."
            )
        last.delete()
        _follow(retain, last, user, old=last.quantity, new=None)
    follow_orders([last.order], user)


def carry_over(trip: Trip, loads: Iterable[ActualLoad], user: User | None) -> None:
    """Take what a trip's saved loads have carried over off its vehicle's earlier retains."""
    route, consignment = trip.route, trip.consignment
    entries = Disposition.objects.filter(carried_into__consignment=consignment)
    sources = set(entries.values_list("retain__consignment", flat=True))
    entries.delete()
    for load in loads:
        if not (left := load.carried_over):
            continue
        retains = [
            row
            for row in Retain.objects.of_vehicle(route.vehicle_type, route.vehicle_name)
            if row.product == load.product and _ended(row.consignment) < _ended(consignment)
        ]
        for retain in sorted(retains, key=lambda row: row.compartment != load.compartment):
            if left > TOLERANCE:
                Disposition.objects.create(
                    retain=retain,
                    outcome=RetainOutcome.CARRIED_OVER,
                    quantity=min(left, retain.on_board),
                    at=consignment.dispatched_at or _ended(consignment)[0],
                    carried_into=load,
                    created_by=user,
                )
                left -= retain.on_board
                sources.add(retain.consignment_id)
        if left > TOLERANCE:
            had = f"{load.carried_over - left:,.10g} {route.plan.unit} of {load.product}"
            cause = f"{load} cannot have carried over so much: earlier trips left {had} on board."
            raise InputError("loads", cause)
    Consignment.objects.filter(pk__in=sources).touch()


def require_retains_cover_dispositions(trip: Trip) -> None:
    """Refuse a correction that leaves less on board than has been accounted for since."""
    loads = ActualLoad.objects.filter(consignment=trip.consignment_id)
    for load in loads.annotate(gone=Sum("dispositions__quantity", default=0.0)):
        if load.gone > load.retained + TOLERANCE:
            amount = f"{format_quantity(load.gone)} {trip.route.plan.unit}"
            raise RefusedError(
                f"{amount} from compartment {load.compartment} were accounted for after the trip,"
                " and this would leave less on board. Undo that first."
            )


def _ended(consignment: Consignment) -> tuple[datetime, datetime]:
    """A key that orders a vehicle's completed trips, even those completed at one moment."""
    assert consignment.completed_at
    assert consignment.sent_as
    return consignment.completed_at, consignment.sent_as.loads_at()


def _part_of(retain: Retain, quantity: float | None) -> float:
    """The quantity to take off. The balance as it is printed stands for all of it."""
    if quantity is None or format_quantity(quantity) == format_quantity(retain.on_board):
        return retain.on_board
    if not 0 < quantity <= retain.on_board:
        most = format_quantity(retain.on_board)
        raise InputError("quantity", f"Must be more than 0, and at most the {most} on board.")
    return quantity


def _follow(
    retain: Retain, entry: Disposition, user: User | None, old: float | None, new: float | None
) -> None:
    """Bring the tank, the order and the change log up to date with an added or deleted entry."""
    name = f"compartment {retain.compartment} later {entry.outcome.replace('_', ' ')}"
    if entry.tank:
        name += f" to {entry.station} {entry.tank}"
        write_deliveries([(entry.station, entry.tank, entry.at)])
    Consignment.objects.filter(pk=retain.consignment_id).touch()
    retain.trip.log_action(Action.CHANGED, user, differences=[difference(name, old, new)])
    touch_orders([entry.order])
