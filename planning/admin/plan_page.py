"""What a plan's page shows."""

from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.db.models import Count
from django.utils import timezone

from planning import lifecycle
from planning.lifecycle.in_force import counted_by, downtimes, gone_trips
from planning.lifecycle.rows import whole
from planning.models import ActualDrop, Kpi, Plan, RemovedStop, Shortfall, Trip, TripState


def plan_context(plan: Plan, asked_day: str | None) -> dict[str, Any]:
    days = _days(plan)
    asked = (day for day in days if str(day["number"]) == asked_day)
    today = timezone.localdate() if plan.is_open else plan.start_date
    busy = [day for day in days if day["trips"]] or days
    shown = next(asked, None) or next((day for day in busy if day["date"] >= today), busy[0])
    trips = whole(route__plan=plan, route__day=shown["number"])
    kpis = list(plan.kpis.all())
    return {
        "plan": plan,
        "short_tanks": _short_tanks(plan),
        "kpis": {kpi.name: kpi for kpi in kpis if not kpi.product},
        "products": _by_product(kpis),
        "days": days,
        "shown_day": shown,
        "trips": _for_display(trips, plan),
        "warnings": plan.warnings.all(),
        "edits": plan.edits.defer("document").select_related("created_by"),
        "changes": lifecycle.what_changed(plan) if plan.replaces_id else None,
        **(_work_in_hand(plan) if plan.is_open else {}),
    }


def _work_in_hand(plan: Plan) -> dict[str, Any]:
    still_to_load = counted_by(plan).filter(consignment__state=TripState.PLANNED)
    under_way = gone_trips().exclude(consignment__trips__route__plan=plan)
    return {
        "other_trips": _for_display([*under_way, *still_to_load], plan),
        "removed_stops": RemovedStop.objects.filter(date__gte=plan.start_date),
    }


def _for_display(trips: Iterable[Trip], plan: Plan) -> list[Any]:
    """With `is_stranded` on each trip, and `actual` on the drops of those that are completed."""
    rows: list[Any] = list(trips)
    outages = downtimes(plan.start_date - timedelta(1))
    completed = ActualDrop.objects.filter(consignment__in=[row.consignment_id for row in rows])
    actual = {(drop.consignment_id, drop.compartment): drop for drop in completed}
    for trip in rows:
        vehicle = trip.route.vehicle_type, trip.route.vehicle_name
        trip.is_stranded = trip.state in (TripState.PLANNED, TripState.DISPATCHED) and any(
            outage.covers(*vehicle, trip.route.date) for outage in outages
        )
        for stop in trip.stops.all():
            for drop in stop.drops.all():
                drop.actual = actual.get((trip.consignment_id, drop.compartment))
    return rows


def _days(plan: Plan) -> list[dict[str, Any]]:
    totals = plan.routes.values("day").annotate(count=Count("trips__sequence"))
    trips = {total["day"]: total["count"] for total in totals.order_by()}
    return [
        {"number": day, "date": plan.start_date + timedelta(day - 1), "trips": trips.get(day, 0)}
        for day in range(1, plan.days + 1)
    ]


def _short_tanks(plan: Plan) -> list[dict[str, Any]]:
    """A line for each tank and cause, the earliest first."""
    spells: dict[tuple[str, str, str], list[Shortfall]] = {}
    for shortfall in plan.shortfalls.all():
        key = shortfall.station, shortfall.tank, shortfall.cause
        spells.setdefault(key, []).append(shortfall)
    return [
        {
            "first": spell[0],
            "days": len(spell),
            "deepest": max(day.quantity for day in spell),
            "unmet": sum(day.unmet for day in spell),
        }
        for spell in spells.values()
    ]


def _by_product(kpis: list[Kpi]) -> list[tuple[str, dict[str, float]]]:
    products: dict[str, dict[str, float]] = {}
    for kpi in kpis:
        if kpi.product:
            products.setdefault(kpi.product, {})[kpi.name] = kpi.value
    return list(products.items())
