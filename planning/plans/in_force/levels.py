"""Check the drops that are due against the stored outlooks: for room, and for run-outs."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from core.formatting import format_quantity
from network.models import Delivery, Tank
from planning.choices import TripState
from planning.clock import format_moment, minute_on, to_datetime
from planning.datatypes.trips import TankKey, quantities_by_tank
from planning.forecasting.due_drops import DueDrop, due_drops, next_drop
from planning.forecasting.expected_times import ExpectedTimes
from planning.forecasting.projection import hourly_periods, sales_until
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.models import Plan, TankOutlook, Trip
from planning.plans.in_force.findings import Finding, FindingKind
from planning.plans.level_check import MIN_LEVEL_TOLERANCE
from solver.engine import DAY_MINUTES

RISK_HORIZON = timedelta(days=2)  # what is later can be left to a later plan
_MAX_AGE = timedelta(hours=1)


class Landing(NamedTuple):
    at: datetime
    trip: Trip
    quantity: float
    is_overdue: bool  # it is planned, and should have loaded by now


def landings_soon(
    trips: Sequence[Trip], late: Mapping[int, ExpectedTimes], now: datetime
) -> dict[TankKey, list[Landing]]:
    """By tank, the unreported drops of the next two days. An overdue trip is taken to load now."""
    landings = defaultdict(list)
    for trip in trips:
        times, made, day = late.get(trip.pk), trip.consignment.stops_made(), trip.route.date
        overdue = timedelta()
        if trip.state == TripState.PLANNED:
            overdue = max(overdue, now - to_datetime(day, times.loading if times else trip.loading))
        for stop, spec in zip(trip.stops.all(), trip.spec().stops, strict=True):
            clock = times.stops[stop.station].unloading if times else stop.unloading
            at = to_datetime(day, clock) + overdue
            if stop.station not in made and at < now + RISK_HORIZON:
                for key, quantity in quantities_by_tank([spec]).items():
                    landings[key].append(Landing(at, trip, quantity, overdue > _MAX_AGE))
    return {key: sorted(own, key=lambda landing: landing.at) for key, own in landings.items()}


def update_outlooks(keys: Collection[TankKey]) -> None:
    """Bring these tanks' stored outlooks up to date."""
    tanks = Tank.objects.filter(station__code__in={code for code, _ in keys})
    rows = tanks.values_list("pk", "station__code", "code")
    if wanted := [pk for pk, station, code in rows if (station, code) in keys]:
        refresh_outlooks(Tank.objects.filter(pk__in=wanted))


def room_findings(landings: Mapping[TankKey, Sequence[Landing]]) -> Iterator[Finding]:
    """The drops that will not fit, by more than their outlooks can be wrong."""
    outlooks = TankOutlook.objects.filter(tank__station__code__in={code for code, _ in landings})
    for outlook in outlooks.select_related("tank__station").defer("flagged_readings"):
        key = outlook.tank.station.code, outlook.tank.code
        for landing, excess in _excesses(outlook, landings[key]) if key in landings else ():
            amount = f"{format_quantity(excess)} {landing.trip.route.plan.unit}"
            message = f"Tank {key[1]} of {key[0]} will have no room for about {amount} of its drop"
            yield Finding(
                landing.trip, FindingKind.NO_ROOM, f"{message} at {format_moment(landing.at)}."
            )


def _excesses(outlook: TankOutlook, landings: Sequence[Landing]) -> Iterator[tuple[Landing, float]]:
    day, capacity = timezone.localdate(outlook.as_of), outlook.tank.capacity
    if outlook.level + sum(landing.quantity for landing in landings) <= capacity:
        return
    start = minute_on(day, outlook.as_of)
    demand = outlook.demand[: (timezone.localdate(landings[-1].at) - day).days + 1]
    periods = list(hourly_periods(demand, start, outlook.hourly_sales))
    level, sold = outlook.level, 0.0
    for landing in landings:
        minute = minute_on(day, landing.at)
        if minute >= len(outlook.demand) * DAY_MINUTES:
            return
        if landing.trip.state == TripState.DISPATCHED and _may_have_landed(landing, outlook):
            continue
        total = sales_until(minute, periods)
        level, sold = max(0.0, level - (total - sold)), total
        days = math.ceil(max(0, minute - start) / DAY_MINUTES)
        error = math.hypot(outlook.level_error, outlook.demand_error * days)
        excess = level + landing.quantity - capacity
        if excess > max(MIN_LEVEL_TOLERANCE * capacity, error):
            yield landing, min(excess, landing.quantity)
        if not landing.is_overdue:
            level = min(capacity, level + landing.quantity)


def _may_have_landed(landing: Landing, outlook: TankOutlook) -> bool:
    """Whether the level may hold a drop under way already. A truck can be early."""
    left_at = landing.trip.consignment.dispatched_at or landing.at
    since = min(landing.at, max(left_at, landing.trip.loads_at()) + _MAX_AGE / 2)
    return landing.at < outlook.as_of or (outlook.known_at or left_at) > since


class RunOut(NamedTuple):
    tank_id: int
    station: str
    tank: str
    at: datetime
    drop: DueDrop | None  # the next one that the plan has for it
    is_at_risk: bool  # it runs out soon, before any drop


def emptying_outlooks() -> QuerySet[TankOutlook]:
    """The outlooks that run out, earliest first.

    One is left out until it has its tank's latest delivery, without which it is a false alarm.
    """
    missed = Delivery.objects.filter(
        tank=OuterRef("pk"),
        delivered_at__gte=OuterRef("as_of") - RISK_HORIZON,
        updated_at__gt=OuterRef("as_of"),
    )
    is_sound = Q(history_changed_at=F("tank__history_changed_at")) | ~Exists(missed)
    outlooks = TankOutlook.objects.filter(is_sound, tank__in=Tank.objects.managed())
    emptying = outlooks.exclude(runs_out_at=None).select_related("tank__station", "tank__product")
    return emptying.order_by("runs_out_at", "pk")


def run_outs(
    outlooks: Sequence[TankOutlook], plan: Plan | None, now: datetime, lost: Collection[int] = ()
) -> list[RunOut]:
    """Set each outlook that runs out against its next drop. `lost` trips bring no fuel."""
    due = due_drops(plan, now, {each.tank.station.code for each in outlooks}) if outlooks else {}
    found = []
    for outlook in outlooks:
        key, at = (outlook.tank.station.code, outlook.tank.code), outlook.runs_out_at
        assert at
        coming = [drop for drop in due.get(key, []) if drop.trip not in lost]
        drop = next_drop(coming, outlook.known_at, now)
        is_at_risk = at < now + RISK_HORIZON and (drop is None or drop.at > at)
        found.append(RunOut(outlook.pk, *key, at, drop, is_at_risk))
    return found
