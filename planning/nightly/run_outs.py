"""The tanks that will run dry, with a night's new plan or without one."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime, time, timedelta
from typing import TypedDict

from django.db.models import F, Q
from django.utils import timezone

from network.models import Tank
from planning.commitments.loads import TankKey
from planning.forecast import Outlook
from planning.forecast.inputs import Timed
from planning.forecasting import current_outlooks, is_live
from planning.models import Drop, Outage, Plan, Route
from planning.models.lifecycle import TripState
from planning.models.plans import WarningKind
from solver.engine.documents.fields import to_minutes

# Without a new plan every tank runs dry some day. Beyond this, a later night can see to it.
_DAYS_AFTER_A_FAILURE = 3


class RunOut(TypedDict):
    date: str
    station: str
    station_name: str
    tank: str
    product: str
    reason: str


def run_outs_of(plan: Plan, now: datetime) -> list[RunOut]:
    """What the plan itself warns of: tanks that it serves too late, or leaves without fuel."""
    today = timezone.localdate(now)
    causes: dict[TankKey, tuple[date, str]] = {}
    for warning in plan.warnings.filter(kind=WarningKind.RUNS_DRY):
        day = timezone.localdate(warning.runs_out_at or now)
        causes[warning.station, warning.tank] = day, warning.message
    for shortfall in plan.shortfalls.filter(unmet__gt=0, date__gte=today):
        causes.setdefault((shortfall.station, shortfall.tank), (shortfall.date, shortfall.reason))
    return _describe({key: cause for key, cause in causes.items() if cause[0] >= today})


def run_outs_without_a_new_plan(plan: Plan | None, now: datetime) -> list[RunOut]:
    """From the latest levels, and the trips of the plan in force that can still be counted on."""
    if not is_live():
        return []
    outlooks = current_outlooks(now, _DAYS_AFTER_A_FAILURE)
    drops = _drops_to_come(plan, outlooks, now)
    causes = {}
    for key, outlook in outlooks.items():
        if dry_at := first_dry_moment(outlook, drops[key], now):
            late = min((at for at, _ in drops[key] if at > dry_at), default=None)
            relief = f"Its next drop is due {_spell(late)}." if late else "No drop is to follow."
            state = "It is dry already." if dry_at <= now else f"It runs dry {_spell(dry_at)}."
            causes[key] = timezone.localdate(dry_at), f"{state} {relief}"
    return _describe(causes)


def first_dry_moment(outlook: Outlook, drops: list[Timed], now: datetime) -> datetime | None:
    """Each day's sales are spread evenly over what is left of it."""
    stock, waiting = max(outlook.level, 0), sorted(drops, reverse=True)
    for start, end, sales in _days(outlook, now):
        rate = sales / (end - start).total_seconds()
        while start < end:
            while waiting and waiting[-1][0] <= start:
                stock += waiting.pop()[1]
            until = min(end, waiting[-1][0]) if waiting else end
            sold = rate * (until - start).total_seconds()
            if sold > stock + 1e-6:
                return start + timedelta(seconds=max(stock, 0) / rate)
            start, stock = until, stock - sold
    return None


def _days(outlook: Outlook, now: datetime) -> Iterator[tuple[datetime, datetime, float]]:
    start = now.astimezone(UTC)
    for number, sales in enumerate(outlook.demand, 1):
        end = _moment(timezone.localdate(now) + timedelta(number), "00:00")
        yield start, end, sales
        start = end


def _drops_to_come(
    plan: Plan | None, outlooks: Mapping[TankKey, Outlook], now: datetime
) -> dict[TankKey, list[Timed]]:
    under_way = Q(
        stop__trip__consignment__state=TripState.DISPATCHED,
        stop__trip__consignment__sent_as=F("stop__trip"),
    )
    planned = Q(stop__trip__consignment__state=TripState.PLANNED, stop__trip__route__plan=plan)
    rows = Drop.objects.filter(under_way | planned if plan else under_way)
    outages = list(Outage.objects.select_related("vehicle_type", "vehicle"))
    loads: dict[tuple[TankKey, datetime, datetime | None], float] = defaultdict(float)
    for drop in rows.select_related("stop__trip__route", "stop__trip__consignment"):
        trip, key = drop.stop.trip, (drop.stop.station, drop.tank)
        due, left_at = _moment(trip.route.date, drop.stop.unloading), trip.consignment.dispatched_at
        if key in outlooks and (left_at or (due > now and _can_drive(trip.route, outages))):
            loads[key, due, left_at] += drop.quantity
    drops = defaultdict(list)
    for (key, due, left_at), quantity in loads.items():
        seen = outlooks[key].arrived_since(left_at) if left_at else 0
        if quantity > seen:
            drops[key].append((due, quantity - seen))
    return drops


def _can_drive(route: Route, outages: list[Outage]) -> bool:
    return not any(
        (outage.vehicle_type.code, outage.vehicle_name) == (route.vehicle_type, route.vehicle_name)
        and outage.first_day <= route.date <= (outage.last_day or date.max)
        for outage in outages
    )


def _moment(day: date, clock: str) -> datetime:
    midnight = datetime.combine(day, time(), timezone.get_default_timezone())
    return (midnight + timedelta(minutes=to_minutes(clock))).astimezone(UTC)


def _spell(moment: datetime) -> str:
    return f"on {timezone.localtime(moment):%A at %H:%M}"


def _describe(causes: Mapping[TankKey, tuple[date, str]]) -> list[RunOut]:
    tanks = Tank.objects.values_list("station__code", "code", "station__name", "product__code")
    run_outs = [
        RunOut(
            date=causes[station, tank][0].isoformat(),
            station=station,
            station_name=name,
            tank=tank,
            product=product,
            reason=causes[station, tank][1],
        )
        for station, tank, name, product in tanks
        if (station, tank) in causes
    ]
    return sorted(run_outs, key=lambda item: (item["date"], item["station"], item["tank"]))
