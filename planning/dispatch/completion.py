"""Record what a trip really did: at each stop while it is under way, and as a whole at its end."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from django.contrib.auth.models import User
from django.utils import timezone

from access.changelog import Action, difference
from core.preconditions import conditional_write
from network.models import Vehicle, VehicleType
from planning.choices import TripState
from planning.clock import format_moment
from planning.dispatch.deliveries import follow_orders, touch_orders, write_deliveries
from planning.dispatch.departure import version_in_force
from planning.dispatch.fuel_account import FuelAccount, save_accounts
from planning.dispatch.reported import (
    MAX_TIMES_PLANNED,
    Diversion,
    ReportedDrop,
    ReportedLoad,
    past_time,
    within,
)
from planning.dispatch.retains import carry_over, require_retains_cover_dispositions
from planning.exceptions import InputError, RefusedError
from planning.models import Consignment, Outage, Trip
from planning.models.orders import touching_orders
from planning.plans.validators import reload_trip
from planning.replan.live_state import expected_at

# A completion that is later than this, and gives no time, is taken as a late report.
_MAX_DELAY = timedelta(hours=6)
_MIN_KM_ALLOWED = 500  # a diversion can be many times as long as a short trip
_REPORTED_FIELDS = (
    *("state", "sent_as", "dispatched_at", "completed_at"),
    *("bill_of_lading", "actual_km", "broke_down"),
)


class Completion:
    """What a trip's report comes to, for `save_completions`. The trip must have just been read.

    By default it went as planned, and the truck is back now. After a `breakdown`, a drop that
    nobody has reported was not made.
    """

    def __init__(
        self,
        trip: Trip,
        *,
        drops: Sequence[ReportedDrop] = (),
        at: datetime | None = None,
        loads: Sequence[ReportedLoad] = (),
        diversions: Sequence[Diversion] | None = None,
        bill_of_lading: str | None = None,
        km: float | None = None,
        breakdown: bool = False,
    ) -> None:
        if trip.state == TripState.CANCELLED:
            raise RefusedError(f"{trip} was cancelled. Record what it delivered as deliveries.")
        self.trip = trip = _as_driven(trip)
        self.account = account = FuelAccount(trip)
        self.is_first, consignment = trip.state != TripState.COMPLETED, trip.consignment
        if self.is_first:
            _mark_completed(trip, at)
            account.add_planned_drops(_stop_times(trip, at), are_made=not breakdown)
            account.add_planned_loads()
        elif breakdown and not consignment.broke_down:
            raise RefusedError(f"{trip} is already completed. Correct its quantities instead.")
        before = _paperwork(consignment) | account.figures()
        keys, orders = account.delivery_keys(), account.order_codes()

        consignment.broke_down |= breakdown
        if bill_of_lading is not None:
            consignment.bill_of_lading = bill_of_lading
        if km is not None:
            most = max(MAX_TIMES_PLANNED * trip.km, _MIN_KM_ALLOWED)
            consignment.actual_km = within("km", km, most, " km")
        account.report_drops(drops)
        if diversions is not None:
            account.report_diversions(diversions)
        if self.is_first and at:
            _require_after_stops(account, at)
        account.report_loads(loads)
        account.balance()

        self.differences = _differences(before, _paperwork(consignment) | account.figures())
        self.deliveries = keys | account.delivery_keys()
        self.orders = orders | account.order_codes()


def complete_trip(trip: Trip, user: User | None = None, **report: Any) -> None:
    """Record a trip's loads and deliveries. `report` has the arguments of `Completion`.

    It may be a trip of an older plan, and need not have been dispatched. Doing it again changes
    nothing, but for figures that differ: those are corrections.
    """
    with conditional_write():
        completion = Completion(reload_trip(trip), **report)
        save_completions([completion], user)
    follow_orders(completion.orders, user)


@touching_orders()
def save_completions(completions: Sequence[Completion], user: User | None) -> None:
    """The caller holds the transaction, and calls `follow_orders` after it."""
    save_accounts([each.account for each in completions])
    news = [each for each in completions if each.differences or each.is_first]
    consignments = [each.trip.consignment for each in news]
    Consignment.objects.bulk_create(  # much quicker than `bulk_update`
        consignments, update_conflicts=True, unique_fields=["id"], update_fields=_REPORTED_FIELDS
    )
    for each in news:
        trip, loads = each.trip, each.account.loads.values()
        if not each.is_first:
            require_retains_cover_dispositions(trip)
        if not each.is_first or any(load.carried_over for load in loads):
            carry_over(trip, loads, user)
        action = Action.COMPLETED if each.is_first else Action.CHANGED
        trip.log_action(action, user, differences=each.differences)
        if each.is_first and trip.consignment.broke_down:
            _take_out_of_service(trip)
    touch_orders({code for each in news for code in each.orders})
    # Last, since readings wait from here to the end of the transaction.
    write_deliveries({key for each in news for key in each.deliveries})


def report_stop(
    trip: Trip,
    station: str,
    user: User | None = None,
    *,
    drops: Sequence[ReportedDrop] = (),
    at: datetime | None = None,
) -> None:
    """Record one stop of a trip under way, by default as planned and as ended just now.

    Doing it again changes only the figures that are given and differ.
    """
    follow_orders(_save_stop(trip, station, user, drops, at), user)


@conditional_write()
def _save_stop(
    trip: Trip, station: str, user: User | None, drops: Sequence[ReportedDrop], at: datetime | None
) -> set[str]:
    """Return the codes of the orders that it served."""
    trip = reload_trip(trip)
    if trip.state != TripState.DISPATCHED:
        raise RefusedError(f"{trip} is {trip.state}, and not under way.")
    trip = _as_driven(trip)
    if station not in (stop.station for stop in trip.stops.all()):
        raise InputError("station", f"{trip} has no stop at {station}.")
    ended = past_time("at", at)
    times = {f"drops[{i}].delivered_at": drop.delivered_at for i, drop in enumerate(drops)}
    for field, when in ({"at": ended} | times).items():
        if when and when < (trip.consignment.dispatched_at or when):
            raise InputError(field, "This is before the trip was dispatched.")
    account = FuelAccount(trip)
    before, keys = account.figures(), account.delivery_keys()
    was_made = any(drop.quantity for drop in account.drops if drop.station == station)
    account.add_planned_drops({station: ended})
    account.report_drops([drop._replace(station=station) for drop in drops])
    own = [drop for drop in account.drops if drop.station == station]
    is_made_now = not was_made and any(drop.quantity for drop in own)
    for drop in own:
        drop.is_assumed = False
        if not any(each.delivered_at for each in drops) and (at or is_made_now):
            drop.delivered_at = ended
    orders = {drop.order for drop in own}
    if differences := _differences(before, account.figures()):
        save_accounts([account])
        Consignment.objects.filter(pk=trip.consignment_id).touch()
        trip.log_action(Action.CHANGED, user, differences=differences)
        touch_orders(orders)
        write_deliveries(keys | account.delivery_keys())
    return orders


def _as_driven(trip: Trip) -> Trip:
    """The version of the trip that the truck was loaded for."""
    if trip.consignment.sent_as_id == trip.pk:
        return trip
    if sent_as := trip.consignment.sent_as:
        return reload_trip(sent_as)
    if trip.route.plan.approved_at:
        return trip
    if (current := version_in_force(trip)).spec().mark != trip.spec().mark:
        raise RefusedError(f"{trip} differs from trip {current.pk} of the plan in force.")
    return current


def _mark_completed(trip: Trip, reported: datetime | None) -> None:
    consignment, at = trip.consignment, past_time("at", reported)
    if consignment.dispatched_at is None:
        consignment.sent_as = trip
        consignment.dispatched_at = min(trip.loads_at(), at - trip.duration())
    elif at < consignment.dispatched_at:
        raise InputError("at", "This is before the trip was dispatched.")
    consignment.state, consignment.completed_at = TripState.COMPLETED, at


def _require_after_stops(account: FuelAccount, at: datetime) -> None:
    last = max(account.drops, key=lambda drop: drop.delivered_at, default=None)
    if last and at < last.delivered_at.replace(second=0, microsecond=0):  # forms take minutes
        when = format_moment(last.delivered_at)
        raise InputError("at", f"This is before the stop at {last.station}, which ended at {when}.")


def _stop_times(trip: Trip, reported: datetime | None) -> dict[str, datetime]:
    """When each stop of a trip that was just completed ended: as planned, moved by its delay."""
    at = trip.consignment.completed_at or timezone.now()
    # A delay may have come before the first stop. Dated too early, a drop would seem sold.
    delay = max(timedelta(), at - expected_at(trip, trip.arrival))
    if reported is None and delay > _MAX_DELAY:
        delay = timedelta()
    return {s.station: min(at, expected_at(trip, s.departure) + delay) for s in trip.stops.all()}


def _paperwork(consignment: Consignment) -> dict[str, Any]:
    return {
        "bill_of_lading": consignment.bill_of_lading or None,
        "km": consignment.actual_km,
        "broke_down": consignment.broke_down,
    }


def _differences(before: dict[str, Any], after: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        difference(name, before.get(name), after.get(name))
        for name in before | after
        if before.get(name) != after.get(name)
    ]


def _take_out_of_service(trip: Trip) -> None:
    """Add an outage for the rest of the day of a breakdown, if the fleet still has the vehicle."""
    route, day = trip.route, timezone.localdate(trip.consignment.completed_at)
    vehicle_type = VehicleType.objects.filter(code=route.vehicle_type, unlimited=False).first()
    outages = Outage.objects.periods(day)
    if not vehicle_type or any(
        outage.covers(route.vehicle_type, route.vehicle_name, day) for outage in outages
    ):
        return
    named = Vehicle.objects.filter(vehicle_type=vehicle_type, code=route.vehicle_code).first()
    if named or not vehicle_type.has_named_vehicles:
        Outage.objects.create(
            vehicle_type=vehicle_type,
            vehicle=named,
            vehicle_number=None if named else route.vehicle,
            first_day=day,
            last_day=day,
            reason="Breakdown",
        )
