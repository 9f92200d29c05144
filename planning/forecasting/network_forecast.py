"""Read the tanks and their history from the database, and forecast each tank."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime, timedelta
from functools import cache
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery, TextField, Value
from django.db.models.functions import Concat
from django.utils import timezone

from core.bulk import batches
from core.transactions import consistent_read
from network.days import dates_between, expand_ranges
from network.fields import WeekdayValues
from network.models import (
    DailySales,
    Delivery,
    IdlePeriod,
    Network,
    Product,
    Reading,
    Station,
    Tank,
    TankDay,
    VehicleType,
)
from network.models.history import date_starting_at
from planning.clock import to_datetime
from planning.datatypes.outlook import ForecastPolicy, Outlook, TimedValue
from planning.forecasting.calibration import Calibration
from planning.forecasting.inputs import (
    HISTORY_DAYS,
    MAX_CARRY_DAYS,
    DemandChange,
    EnteredStock,
    TankHistory,
    TankParameters,
)
from planning.forecasting.tank_forecast import forecast_tank
from planning.models import DemandEvent, ForecastReplay, ForecastSettings
from solver.engine import MAX_DAYS

DELIVERY_FIELDS = ("delivered_at", "quantity", "from_trip", "time_unknown", "ticket")
_TANKS_AT_ONCE = 20
# With thousands of rows, each field that is read takes a noticeable time.
_UNUSED_OF_TANKS = ("updated_at", "probes", "holding_cost", "ullage_margin")
_STATION_FIELDS = (
    *("code", "name", "closed_on", "hourly_sales", "holiday_region"),
    *("window_start", "window_end", "windows_by_day"),
)


class TankToForecast(NamedTuple):
    """A tank, with all that its forecast needs but its history."""

    tank: Tank
    parameters: TankParameters
    policy: ForecastPolicy
    calibration: Calibration


def is_live() -> bool:
    """Return whether plans start now, from forecasts. If not, the network is planned as entered."""
    if Network.load().start_date is None:
        return True
    set_aside_at = ForecastSettings.load().history_set_aside_at
    if set_aside_at and not Tank.objects.filter(history_changed_at__gt=set_aside_at).exists():
        return False
    return Reading.objects.exists() or Delivery.objects.exists()


def current_outlooks(now: datetime, days: int) -> dict[tuple[str, str], Outlook]:
    """Forecast all tanks. The keys are the codes of station and tank."""
    return by_codes(forecast_all(tanks_to_forecast(now), now, days))


def by_codes(outlooks: dict[Tank, Outlook]) -> dict[tuple[str, str], Outlook]:
    return {(tank.station.code, tank.code): outlook for tank, outlook in outlooks.items()}


def start_of(network: Network) -> datetime:
    """Return the time of the entered stocks, in a network that is planned as entered."""
    return to_datetime(network.first_day, network.start_time)


def stored_calibration() -> Calibration:
    """Return what the last replay of the history learnt, or the defaults if there was none."""
    return Calibration(**ForecastReplay.objects.values_list("calibration", flat=True).first() or {})


def tanks_to_forecast(now: datetime, tanks: QuerySet[Tank] | None = None) -> list[TankToForecast]:
    """Read the parameters and the policy of the managed tanks: of all, or among these."""
    tanks = Tank.objects.all() if tanks is None else tanks
    oldest = timezone.localdate(now) - timedelta(MAX_CARRY_DAYS)
    return read_parameters(now, tanks.filter(pk__in=Tank.objects.managed()), oldest)


@consistent_read()
def read_parameters(now: datetime, tanks: QuerySet[Tank], oldest: date) -> list[TankToForecast]:
    """Read what these tanks' forecasts need, with the events and exceptions since `oldest`."""
    now = timezone.localtime(now)
    network, settings = Network.load(), ForecastSettings.load()
    began = start_of(network) if network.start_date and start_of(network) <= now else None
    events = DemandEvent.objects.filter(last_day__gte=oldest)
    event_stations = set(events.values_list("pk", "stations"))
    event_products = set(events.values_list("pk", "products"))
    exceptions = by_tank(TankDay.objects.filter(date__gte=oldest), "date", "demand", "safety_stock")
    idle = by_tank(IdlePeriod.objects.filter(last_day__gte=oldest), "first_day", "last_day")
    products, calibration = dict(Product.objects.values_list("pk", "code")), stored_calibration()
    shift_ends = [end for row in VehicleType.objects.all() for _, end in row.shifts]
    last_shift_end, today, clock = max(shift_ends, default="24:00"), now.date(), f"{now:%H:%M}"

    @cache
    def of_station(station: Station) -> dict[str, Any]:
        is_too_late = clock > min(station.window_on(today)[1], last_shift_end)
        closed_on = expand_ranges(station.closed_on, today, today + timedelta(2 * MAX_DAYS))
        return {
            "closed_on": [*closed_on, *[today.isoformat()] * is_too_late],
            "hourly_sales": station.hourly_sales,
            "holiday_region": settings.holiday_region_for(station),
        }

    def parameters(tank: Tank) -> TankParameters:
        dated, station = exceptions[tank.pk], tank.station
        no_sales = {day: 0.0 for period in idle[tank.pk] for day in dates_between(*period)}
        return TankParameters(
            capacity=tank.capacity,
            stock=_entered_stock(tank, began),
            demand=full_week(tank.demand),
            safety_stock=None if tank.safety_stock is None else full_week(tank.safety_stock),
            dated_demand={day: demand for day, demand, _ in dated if demand is not None} | no_sales,
            dated_safety_stock={day: stock for day, _, stock in dated if stock is not None},
            events=[
                DemandChange(event.first_day, event.last_day, event.percent)
                for event in events
                if (event.at_all_stations or (event.pk, station.pk) in event_stations)
                and (event.for_all_products or (event.pk, tank.product_id) in event_products)
            ],
            product=products[tank.product_id],
            **of_station(station),
        )

    rows = list(tanks.defer(*_UNUSED_OF_TANKS))
    stations = Station.objects.only(*_STATION_FIELDS).in_bulk({tank.station_id for tank in rows})
    for tank in rows:  # so that a station's tanks share it, which `select_related` would not do
        tank.station = stations[tank.station_id]
    return [
        TankToForecast(tank, parameters(tank), settings.policy_for(tank), calibration)
        for tank in rows
    ]


def forecast_all(subjects: list[TankToForecast], now: datetime, days: int) -> dict[Tank, Outlook]:
    """Forecast tanks from their whole history."""
    now, by_id = timezone.localtime(now), {subject.tank.pk: subject for subject in subjects}
    outlooks = {}
    for pk, history in read_histories(set(by_id), now):
        _, parameters, policy, calibration = by_id[pk]
        outlooks[pk] = forecast_tank(history, parameters, policy, now, days, calibration)
    return {subject.tank: outlooks[pk] for pk, subject in by_id.items()}


def _entered_stock(tank: Tank, began: datetime | None) -> EnteredStock:
    at = tank.stock_entered_at
    if began and not tank.stock_overrides_readings:
        at = max(at, began)
    return EnteredStock(at, tank.stock, tank.stock_overrides_readings)


def full_week(week: WeekdayValues) -> list[float]:
    return week if isinstance(week, list) else [week] * 7


def read_histories(
    tanks: set[int], now: datetime, days: int = HISTORY_DAYS
) -> Iterator[tuple[int, TankHistory]]:
    """Yield each tank's id and history, one at a time: there may be millions of readings."""
    start, oldest = now - timedelta(days), now - timedelta(max(days, MAX_CARRY_DAYS))
    earlier = _last_readings_before(start, tanks)
    unread = set(earlier)

    def since(field: str, recent: date, old: date) -> Q:
        """Filter by age. A tank without a recent reading needs older rows."""
        older = Q((f"{field}__gte", old), tank__in=unread)
        return Q((f"{field}__gte", recent), tank__in=tanks - unread) | older

    deliveries = Delivery.objects.filter(since("delivered_at", start, oldest))
    delivered = by_tank(deliveries, *DELIVERY_FIELDS)
    sales = DailySales.objects.filter(since("date", start.date(), oldest.date()))
    sold = by_tank(sales, "date", "quantity")

    def history(tank: int, readings: list[TimedValue]) -> TankHistory:
        return tank_history(readings or earlier.get(tank, []), delivered[tank], sold[tank])

    left = set(tanks)
    for tank, readings in read_readings(tanks, start):
        left.remove(tank)
        yield tank, history(tank, readings)
    yield from ((tank, history(tank, [])) for tank in left)


def read_readings(
    tanks: Collection[int], since: datetime | None
) -> Iterator[tuple[int, list[TimedValue]]]:
    """Yield the id and the readings of each of these tanks that has any."""
    readings = Reading.objects.filter(taken_at__gte=since) if since else Reading.objects.all()
    # Django takes several times as long to parse SQLite's times as SQLite takes to find them.
    is_text = connection.vendor == "sqlite"
    at = Concat("taken_at", Value("+00:00"), output_field=TextField()) if is_text else F("taken_at")
    # PostgreSQL hands over all of a query's rows at once, so the queries are kept small.
    is_short = since is not None and timezone.now() - since < timedelta(1)
    for some in batches(sorted(tanks), _TANKS_AT_ONCE * (50 if is_short else 1)):
        rows = (
            readings.filter(tank__in=some).order_by("tank_id").values_list("tank_id", at, "level")
        )
        for tank, group in groupby(rows, itemgetter(0)):
            _, times, levels = zip(*group, strict=True)
            parsed = map(datetime.fromisoformat, times) if is_text else times
            yield tank, list(zip(parsed, levels, strict=True))


def tank_history(
    readings: list[TimedValue], deliveries: Iterable[Any], sales: Iterable[Any]
) -> TankHistory:
    """Sort a tank's rows by their kind. A delivery has the values of `DELIVERY_FIELDS`."""
    timed, dated, numbered, of_trips = [], [], [], []
    for at, quantity, from_trip, time_unknown, ticket in deliveries:
        if from_trip:
            of_trips.append((at, quantity))
        elif time_unknown:
            dated.append((date_starting_at(at), quantity))
        elif ticket:
            numbered.append((at, quantity, ticket))
        else:
            timed.append((at, quantity))
    return TankHistory(readings, timed, of_trips, dict(sales), dated, numbered)


def by_tank(rows: QuerySet[Any], *fields: str) -> dict[int, list[Any]]:
    """Return these fields of the rows, grouped by the id of their tank."""
    grouped = defaultdict(list)
    for tank, *values in rows.values_list("tank_id", *fields):
        grouped[tank].append(values)
    return grouped


def _last_readings_before(start: datetime, tanks: set[int]) -> dict[int, list[TimedValue]]:
    """Return the last reading, if any, of each tank that has had none since `start`."""
    own = Reading.objects.filter(tank=OuterRef("pk"))
    last = own.order_by("-taken_at")[:1]
    unread = Tank.objects.filter(~Exists(own.filter(taken_at__gte=start)), pk__in=tanks)
    at, level = (Subquery(last.values(name)) for name in ("taken_at", "level"))
    return {
        pk: [(at, level)] if at else [] for pk, at, level in unread.values_list("pk", at, level)
    }
