"""Planned against actual, by day. Both lines of a chart are of the same trips and costs."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from django.db.models import Exists, OuterRef, Sum

from planning.choices import RetainOutcome
from planning.models import Disposition
from planning.reports.charts import Chart, Series
from planning.reports.operations.figures import Figures, Work
from planning.reports.operations.period import Period
from planning.reports.operations.report import Report
from planning.reports.operations.trips import DRIVEN_COST, completed_trips
from solver.engine import MAX_DAYS


def report_charts(report: Report) -> list[Chart]:
    days: Any = {row.key: row.figures for row in report.days if row.figures.trips}
    delivered = _series(days, lambda work: work.delivered)
    return [
        Chart(f"Delivered, in {report.unit}", "Day", "", delivered),
        _cost_chart(f"Cost per 1,000 {report.unit} delivered", days),
    ]


def driving_cost_chart(period: Period, unit: str) -> Chart:
    """For the overview. It leaves out the trucks' fixed costs, which take each plan's scenario."""
    earliest = period.widened(MAX_DAYS).start  # by which the index skips the trips of past years
    trips = completed_trips(period, unit).filter(consignment__completed_at__gte=earliest)
    days: dict[date, Figures] = defaultdict(Figures)
    by_day = trips.order_by().values_list("route__date")
    for day, planned, driven in by_day.annotate(Sum("routing_cost"), cost=Sum(DRIVEN_COST)):
        days[day].planned.driving_cost, days[day].actual.driving_cost = planned, driven
    drops = "consignment__actual_drops__planned", "consignment__actual_drops__quantity"
    for day, planned, delivered in by_day.annotate(*(Sum(name) for name in drops)):
        days[day].planned.delivered, days[day].actual.delivered = planned or 0, delivered or 0
    later = Disposition.objects.filter(
        Exists(trips.filter(consignment=OuterRef("retain__consignment"))),
        outcome=RetainOutcome.DELIVERED,
    )
    for day, quantity in later.values_list("retain__consignment__sent_as__route__date", "quantity"):
        days[day].actual.delivered += quantity
    return _cost_chart(f"Driving cost per 1,000 {unit} delivered", days)


def _cost_chart(title: str, days: Mapping[date, Figures]) -> Chart:
    series = _series(days, lambda work: work.cost_per_1000)
    return Chart(title, "Day", "", series, is_money=True)


def _series(days: Mapping[date, Figures], figure: Callable[[Work], float | None]) -> list[Series]:
    dates = sorted(days)
    return [
        Series("Planned", [(day, figure(days[day].planned)) for day in dates], "joined"),
        Series("Actual", [(day, figure(days[day].actual)) for day in dates], "bars", "muted"),
    ]
