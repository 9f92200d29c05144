"""What it has cost to deliver a thousand units, day by day."""

from datetime import date, timedelta

from django.db.models import F, Sum

from planning.charts import Chart, Series
from planning.models import Kpi, Trip, TripState

_DAYS = 90


def cost_chart(today: date, unit: str) -> Chart:
    since = today - timedelta(_DAYS)
    series = [
        Series("Approved plan, all costs", _planned(since, unit), "joined"),
        Series("Completed trips, routing only", _driven(since, unit), "bars", "muted"),
    ]
    return Chart(f"Cost per 1,000 {unit} delivered, by day", "Day", "", series, is_money=True)


def _planned(since: date, unit: str) -> list[tuple[date, float]]:
    """Of the plans that start on one day, the last to be approved."""
    kpis = Kpi.objects.filter(
        name="cost_per_1000",
        product="",
        plan__approved_at__isnull=False,
        plan__start_date__gte=since,
        plan__unit=unit,
    )
    by_day = dict(kpis.order_by("plan__approved_at").values_list("plan__start_date", "value"))
    return sorted(by_day.items())


def _driven(since: date, unit: str) -> list[tuple[date, float]]:
    trips = Trip.objects.filter(
        consignment__sent_as=F("pk"),
        consignment__state=TripState.COMPLETED,
        route__date__gte=since,
        route__plan__unit=unit,
    )
    by_day = trips.order_by("route__date").values_list("route__date")
    delivered = dict(by_day.annotate(Sum("consignment__actual_drops__quantity")))
    costs = by_day.annotate(Sum("routing_cost"))
    return [(day, 1000 * cost / delivered[day]) for day, cost in costs if delivered.get(day)]
