"""Planned against actual, by day. Both lines of a chart are of the same trips and costs."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from django.db.models import Sum

from planning.choices import RetainOutcome
from planning.models import ActualDrop, Disposition
from planning.reports.charts import Chart, Series
from planning.reports.operations.figures import Figures, Work
from planning.reports.operations.period import Period
from planning.reports.operations.report import Report
from planning.reports.operations.trips import completed_trips, driving_cost


def report_charts(report: Report) -> list[Chart]:
    days: Any = {row.key: row.figures for row in report.days if row.figures.trips}
    delivered = _series(days, lambda work: work.delivered)
    return [
        Chart(f"Delivered, in {report.unit}", "Day", "", delivered),
        _cost_chart(f"Cost per 1,000 {report.unit} delivered", days),
    ]


def driving_cost_chart(period: Period, unit: str) -> Chart:
    """For the overview. It leaves out the trucks' fixed costs, which take each plan's scenario."""
    trips = completed_trips(period, unit)
    days: dict[date, Figures] = defaultdict(Figures)
    rows = trips.values_list("route__date", "routing_cost", "km", "consignment__actual_km")
    for day, cost, km, actual_km in rows:
        days[day].planned.driving_cost += cost
        days[day].actual.driving_cost += driving_cost(cost, km, actual_km)
    drops = ActualDrop.objects.filter(consignment__sent_as__in=trips).order_by()
    by_day = drops.values_list("consignment__sent_as__route__date")
    for day, planned, delivered in by_day.annotate(Sum("planned"), Sum("quantity")):
        days[day].planned.delivered, days[day].actual.delivered = planned, delivered
    later = Disposition.objects.filter(
        retain__consignment__sent_as__in=trips, outcome=RetainOutcome.DELIVERED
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
