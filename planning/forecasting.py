"""From the network and its history in the database to each tank's outlook."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import Max, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from network.models import DailySales, Delivery, Network, Reading, Tank, TankDay, VehicleType
from planning.forecast import EnteredStock, Event, Figures, History, Outlook, Policy, forecast_tank
from planning.forecast.inputs import HISTORY_DAYS, LONGEST_RECKONING_DAYS, Timed
from planning.models.forecasts import DemandEvent, ForecastSettings
from planning.profiles import Week


class Subject(NamedTuple):
    """A tank, with all that its forecast needs but its history."""

    tank: Tank
    figures: Figures
    policy: Policy


def is_live() -> bool:
    """Whether plans start now, from forecasts. If not, the network is planned as entered."""
    if Network.load().start_date is None:
        return True
    set_aside_at = ForecastSettings.load().history_set_aside_at
    if set_aside_at and not Tank.objects.filter(history_changed_at__gt=set_aside_at).exists():
        return False
    return Reading.objects.exists() or Delivery.objects.exists()


def current_outlooks(now: datetime, days: int) -> dict[tuple[str, str], Outlook]:
    """By the codes of station and tank."""
    outlooks = forecast_all(list_subjects(now), now, days)
    return {(tank.station.code, tank.code): outlook for tank, outlook in outlooks.items()}


def start_of(network: Network) -> datetime:
    """The moment at which a network that is planned as entered holds its stocks."""
    hours, minutes = map(int, network.start_time.split(":"))
    midnight = datetime.combine(network.first_day, time(), timezone.get_default_timezone())
    return midnight + timedelta(hours=hours, minutes=minutes)


def list_subjects(now: datetime) -> list[Subject]:
    now = timezone.localtime(now)
    network, settings = Network.load(), ForecastSettings.load()
    oldest = now.date() - timedelta(LONGEST_RECKONING_DAYS)
    events = _Events(oldest)
    exceptions = _by_tank(
        TankDay.objects.filter(date__gte=oldest), "date", "demand", "safety_stock"
    )
    last_shift_end = VehicleType.objects.aggregate(end=Max("shift_end"))["end"] or "24:00"

    def figures(tank: Tank) -> Figures:
        dated, station = exceptions[tank.pk], tank.station
        is_too_late = f"{now:%H:%M}" > min(station.window_end or "24:00", last_shift_end)
        return Figures(
            capacity=tank.capacity,
            stock=_entered_stock(tank, network, now),
            demand=_seven(tank.demand),
            safety_stock=None if tank.safety_stock is None else _seven(tank.safety_stock),
            dated_demand={day: demand for day, demand, _ in dated if demand is not None},
            dated_safety_stock={day: stock for day, _, stock in dated if stock is not None},
            events=events.of(tank),
            closed_on=[*station.closed_on, *[now.date().isoformat()] * is_too_late],
        )

    tanks = Tank.objects.select_related("station")
    return [Subject(tank, figures(tank), settings.policy_for(tank)) for tank in tanks]


def forecast_all(subjects: list[Subject], now: datetime, days: int) -> dict[Tank, Outlook]:
    now = timezone.localtime(now)
    by_id = {subject.tank.pk: subject for subject in subjects}
    outlooks = {
        pk: forecast_tank(history, by_id[pk].figures, by_id[pk].policy, now, days)
        for pk, history in _histories(by_id, now)
    }
    return {subject.tank: outlooks[pk] for pk, subject in by_id.items()}


def _histories(subjects: dict[int, Subject], now: datetime) -> Iterator[tuple[int, History]]:
    """One tank at a time, since all their readings together may run to millions."""
    start = now - timedelta(HISTORY_DAYS)
    before = Reading.objects.filter(tank=OuterRef("pk"), taken_at__lt=start).order_by("-taken_at")
    tanks = Tank.objects.filter(pk__in=subjects).values_list(
        "pk", Subquery(before.values("taken_at")[:1]), Subquery(before.values("level")[:1])
    )
    earlier = {pk: [(at, level)] for pk, at, level in tanks if at}
    readings = Reading.objects.filter(tank__in=subjects, taken_at__gte=start)

    # Without a recent reading, the level is reckoned from further back.
    unread = set(subjects) - set(readings.values_list("tank_id", flat=True).distinct())
    oldest = now - timedelta(LONGEST_RECKONING_DAYS)

    def since(field: str, recent: date, old: date) -> Q:
        reckoned = Q((f"{field}__gte", old), tank__in=unread)
        return Q((f"{field}__gte", recent), tank__in=set(subjects) - unread) | reckoned

    deliveries = Delivery.objects.filter(since("delivered_at", start - timedelta(7), oldest))
    delivered = _by_tank(deliveries, "delivered_at", "quantity", "from_trip")
    sales = DailySales.objects.filter(since("date", start.date(), oldest.date()))
    sold = _by_tank(sales, "date", "quantity")

    def history(pk: int, recent: list[Timed]) -> History:
        return History(
            readings=earlier.get(pk, []) + recent,
            deliveries=[(at, size) for at, size, from_trip in delivered[pk] if not from_trip],
            trip_deliveries=[(at, size) for at, size, from_trip in delivered[pk] if from_trip],
            sales=dict(sold[pk]),
        )

    rows = readings.order_by("tank_id").values_list("tank_id", "taken_at", "level").iterator()
    left = set(subjects)
    for pk, group in groupby(rows, itemgetter(0)):
        left.remove(pk)
        yield pk, history(pk, [(at, level) for _, at, level in group])
    yield from ((pk, history(pk, [])) for pk in left)


class _Events:
    def __init__(self, oldest: date) -> None:
        rows = DemandEvent.objects.filter(last_day__gte=oldest)
        self.rows = list(rows)
        self.stations = set(rows.values_list("pk", "stations"))
        self.products = set(rows.values_list("pk", "products"))

    def of(self, tank: Tank) -> list[Event]:
        return [
            Event(row.first_day, row.last_day, row.percent)
            for row in self.rows
            if (row.at_all_stations or (row.pk, tank.station_id) in self.stations)
            and (row.for_all_products or (row.pk, tank.product_id) in self.products)
        ]


def _entered_stock(tank: Tank, network: Network, now: datetime) -> EnteredStock:
    at = tank.stock_entered_at
    if network.start_date and not tank.stock_overrides_readings and start_of(network) <= now:
        at = max(at, start_of(network))
    return EnteredStock(at, tank.stock, tank.stock_overrides_readings)


def _by_tank(rows: QuerySet[Any], *fields: str) -> dict[int, list[Any]]:
    grouped = defaultdict(list)
    for tank, *values in rows.values_list("tank_id", *fields):
        grouped[tank].append(values)
    return grouped


def _seven(week: Week) -> list[float]:
    return week if isinstance(week, list) else [week] * 7
