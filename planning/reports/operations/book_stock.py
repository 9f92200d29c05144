"""Each tank's book stock against its gauge: a first reading, plus deliveries, less sales."""

import math
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
from django.db.models import DateTimeField, ExpressionWrapper, F, Max, Min, OuterRef, Subquery
from django.db.models.functions import Coalesce, TruncDate
from django.utils import timezone

from network.models import DailySales, Delivery, Reading, Tank
from planning.forecasting.inputs import TankHistory
from planning.forecasting.network_forecast import DELIVERY_FIELDS, by_tank, tank_history
from planning.forecasting.time_axis import Curve, Days, shared_days
from planning.forecasting.unloadings import list_unloadings
from planning.reports.operations.figures import ratio
from planning.reports.operations.period import Period


@dataclass(frozen=True)
class BookStock:
    """One tank, from one of its readings to a later one."""

    tank: Tank
    opened_at: datetime
    opening: float
    closed_at: datetime
    gauge: float
    delivered: float
    sold: float | None  # None if it has no daily sales, and so no book
    days_without_sales: int

    @property
    def book(self) -> float | None:
        return None if self.sold is None else self.opening + self.delivered - self.sold

    @property
    def variance(self) -> float | None:
        """What the gauge shows above the book. A loss is negative."""
        return None if self.book is None else round(self.gauge - self.book, 6) + 0.0

    @property
    def variance_share(self) -> float | None:
        return None if self.variance is None else ratio(self.variance, self.sold or 0)


def book_stocks(period: Period, tanks: dict[int, Tank]) -> list[BookStock]:
    """The tanks that were read twice. Complete books come first, by the size of their variance."""
    sales = DailySales.objects.filter(date__gte=period.since, date__lt=period.before)
    around = period.widened(1)  # a ticket may be dated a little away from its trip
    deliveries = Delivery.objects.filter(
        delivered_at__gte=around.start, delivered_at__lt=around.end
    )
    sold, delivered = by_tank(sales, "date", "quantity"), by_tank(deliveries, *DELIVERY_FIELDS)
    books = [
        _book(tanks[pk], tank_history([(start, opening), (end, gauge)], delivered[pk], sold[pk]))
        for pk, start, opening, end, gauge in _first_and_last_readings(period, sales)
        if pk in tanks and start and end and start < end
    ]
    return sorted(books, key=_by_need_of_attention)


def _by_need_of_attention(book: BookStock) -> tuple[Any, ...]:
    is_incomplete = book.days_without_sales > 0
    return book.sold is None, is_incomplete, -abs(book.variance or 0), book.tank.pk


def _first_and_last_readings(period: Period, sales: Any) -> Any:
    """Each tank's outermost readings in the period, but within the dates of its daily sales."""
    own_sales = sales.filter(tank=OuterRef("pk")).order_by().values("tank")

    def sales_date(extreme: Any, otherwise: date) -> Coalesce:
        return Coalesce(Subquery(own_sales.annotate(day=extreme("date")).values("day")), otherwise)

    readings = Reading.objects.filter(
        tank=OuterRef("pk"),
        level__gte=0,
        taken_at__gte=period.start,
        taken_at__lte=min(period.end, timezone.now()),
    )
    first = readings.filter(taken_at__date__gte=OuterRef("first_sales")).order_by("taken_at")
    # A reading at midnight closes the day before.
    just_before = ExpressionWrapper(F("taken_at") - timedelta(seconds=1), DateTimeField())
    last = readings.alias(closes=TruncDate(just_before)).filter(closes__lte=OuterRef("last_sales"))
    ends = first[:1], last.order_by("-taken_at")[:1]
    tanks = Tank.objects.annotate(
        first_sales=sales_date(Min, period.since), last_sales=sales_date(Max, period.last_day)
    )
    columns = (Subquery(end.values(name)) for end in ends for name in ("taken_at", "level"))
    return tanks.values_list("pk", *columns)


def _book(tank: Tank, history: TankHistory) -> BookStock:
    (opened_at, opening), (closed_at, gauge) = history.readings
    first, last = (timezone.localdate(at) for at in (opened_at, closed_at))
    zone = timezone.get_current_timezone()
    days = shared_days(zone, first - timedelta(1), (last - first).days + 3)
    start, end = days.positions([opened_at, closed_at]).tolist()
    daily = days.spread(history.sales)
    is_unknown = np.isnan(daily[math.floor(start) : math.ceil(end)])
    sold = None
    if not is_unknown.all():
        weights = np.cumsum([0, *(tank.station.hourly_sales or [1] * 24)])
        sold = float(Curve(np.nan_to_num(daily), weights / weights[-1]).between([start, end])[0])
    delivered = _delivered(history, days, start, end)
    unknown = int(is_unknown.sum())
    return BookStock(tank, opened_at, opening, closed_at, gauge, delivered, sold, unknown)


def _delivered(history: TankHistory, days: Days, start: float, end: float) -> float:
    """What went in between two positions. A ticket counts in place of its trip."""
    total = 0.0
    for unloading in list_unloadings(history, days, len(days.dates)):
        is_overruled = unloading.has_trip and unloading.is_disputed
        is_timed = unloading.day is None or unloading.has_trip
        at = unloading.at if is_timed else unloading.at - 0.5  # noon
        if start < at <= end and not (unloading.is_repeat or is_overruled):
            total += unloading.quantity
    return total
