"""The template context of a plan's page."""

from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Q
from django.utils import timezone

from network.models import RoadSettings
from planning.admin.freshness import freshness_context
from planning.admin.plan_edits import edit_context
from planning.admin.timeline import timeline
from planning.admin.trip_cards import TripCard, product_totals, trip_cards
from planning.choices import PlanState
from planning.clock import clock_on
from planning.models import Kpi, Plan, RemovedStop, Stop, Trip, WhatIf
from planning.plans.in_force.check import check_trips
from planning.plans.in_force.stored_check import latest_report
from planning.plans.order_checks import order_news, unmet_orders
from planning.plans.stale_levels import stale_levels
from planning.reports.plan_changes import plan_changes

_TRIPS_PER_BATCH = 20
_MAX_FINDINGS_SHOWN = 100


def plan_context(plan: Plan, asked: Mapping[str, Any]) -> dict[str, Any]:
    kpis = list(plan.kpis.all())
    is_its_run = Q(baseline_run=plan.run_id) | Q(changed_run=plan.run_id)
    context: dict[str, Any] = {
        "plan": plan,
        "stale_levels": stale_levels(plan) if plan.is_open else [],
        "part_of": WhatIf.objects.filter(is_its_run).first(),
        "roads": RoadSettings.load(),
        "short_tanks": _short_tanks(plan),
        **_orders(plan),
        "stages_have_supply": any(stage["costs"].get("supply") for stage in plan.stages),
        "kpis": {kpi.name: kpi for kpi in kpis if not kpi.product},
        "products": _by_product(kpis),
        "warnings": plan.warnings.all(),
        "edits": plan.edits.defer("document", "reversal").select_related("created_by"),
        "changes": plan_changes(plan) if plan.replaces_id else None,
        **_day(plan, asked.get("day"), asked.get("trip")),
        **_search(plan, asked.get("q", "").strip()[:200]),
        **(_other_trips(plan) if plan.is_open else {}),
    }
    if plan.state == PlanState.APPROVED:
        cards = [*context.get("found", context["cards"]), *context["other_cards"]]
        context |= check_context(plan)
        context["card_check"] = check_trips([card.trip.consignment_id for card in cards])
    return context


def check_context(plan: Plan) -> dict[str, Any]:
    """Return the context of the panel on what no longer holds."""
    if plan.state != PlanState.APPROVED:
        return {"plan": plan}
    check = latest_report()
    shown = check.findings[:_MAX_FINDINGS_SHOWN]
    trips = Trip.objects.select_related("route", "consignment").in_bulk({f.trip for f in shown})
    return {
        "plan": plan,
        "check": check,
        "findings": [(trips[each.trip], each) for each in shown if each.trip in trips],
        **freshness_context(check),
    }


def _day(plan: Plan, day_param: str | None, trip_param: str | None) -> dict[str, Any]:
    days = _days(plan)
    asked = (day for day in days if str(day["number"]) == day_param)
    today = _working_day(plan) if plan.is_open else plan.start_date
    busy = [day for day in days if day["trips"]] or days
    shown = next(asked, None) or next((day for day in busy if day["date"] >= today), busy[0])
    cards = trip_cards(
        Trip.objects.with_stops().filter(route__plan=plan, route__day=shown["number"])
    )
    driven = [card for card in cards if card.trip.sequence]
    return {
        "days": days,
        "shown_day": shown,
        **_batches(cards, trip_param),
        "timeline": timeline(cards, shown["date"]),
        **edit_context(plan, shown["date"]),
        "day_totals": product_totals(driven),
        "short_stations": [
            *plan.shortfalls.filter(day=shown["number"]).values_list("station", "tank")
        ],
        "day_states": {card.trip.state for card in driven},
        "day_km": sum(card.trip.km for card in driven),
    }


def _working_day(plan: Plan) -> date:
    """Return today, or yesterday while last night's shift has trips that are not due back."""
    today = timezone.localdate()
    yesterday = today - timedelta(1)
    trips = Trip.objects.filter(route__plan=plan, route__date=yesterday, sequence__isnull=False)
    return (
        yesterday
        if trips.filter(arrival__gt=clock_on(yesterday, timezone.now())).exists()
        else today
    )


def _batches(cards: list[TripCard], trip_param: str | None) -> dict[str, Any]:
    """Split a long day's trips into batches, and show the batch with the requested trip."""
    batches = [cards[at : at + _TRIPS_PER_BATCH] for at in range(0, len(cards), _TRIPS_PER_BATCH)]
    asked = (batch for batch in batches if trip_param in [str(card.trip.pk) for card in batch])
    shown = next(asked, cards[:_TRIPS_PER_BATCH])
    return {
        "cards": shown,
        "listed": {card.trip.pk for card in shown},
        "batches": [(batch[0].trip, batch[-1].trip) for batch in batches],
    }


def _search(plan: Plan, text: str) -> dict[str, Any]:
    """Find the trips, on any day, whose station or vehicle matches the text."""
    if not text:
        return {}
    stops = Stop.objects.filter(trip__route__plan=plan).filter(
        Q(station__icontains=text) | Q(station_name__icontains=text)
    )
    routes = [route.pk for route in plan.routes.all() if text.lower() in route.vehicle_name.lower()]
    trips = Trip.objects.with_stops().filter(Q(pk__in=stops.values("trip")) | Q(route__in=routes))
    found = trips.order_by("route__day", "loading", "pk")
    return {
        "search_text": text,
        "found": trip_cards(found[:_TRIPS_PER_BATCH]),
        "found_count": found.count(),
    }


def _other_trips(plan: Plan) -> dict[str, Any]:
    under_way = Trip.objects.dispatched().exclude(consignment__trips__route__plan=plan)
    return {
        "other_cards": trip_cards([*under_way, *Trip.objects.left_to_load(plan)]),
        "removed_stops": RemovedStop.objects.filter(date__gte=plan.start_date),
    }


def _days(plan: Plan) -> list[dict[str, Any]]:
    totals = plan.routes.values("day").annotate(count=Count("trips__sequence"))
    trips = {total["day"]: total["count"] for total in totals.order_by()}
    return [
        {"number": day, "date": plan.date_of(day), "trips": trips.get(day, 0)}
        for day in range(1, plan.days + 1)
    ]


def _short_tanks(plan: Plan) -> list[dict[str, Any]]:
    """Return a row for each tank and cause of shortfall, earliest first."""
    groups: dict[tuple[str, str, str], list[Any]] = {}
    for day in plan.shortfalls.values():
        groups.setdefault((day["station"], day["tank"], day["cause"]), []).append(day)
    return [
        {
            **group[0],
            "days": len(group),
            "deepest": max(day["quantity"] for day in group),
            "unmet": sum(day["unmet"] for day in group),
        }
        for group in groups.values()
    ]


def _orders(plan: Plan) -> dict[str, Any]:
    unfilled, late = unmet_orders(plan)
    return {
        "unfilled_orders": list(unfilled.values()),
        "late_orders": list(late.values()),
        "order_news": order_news(plan) if plan.state == PlanState.PROPOSED else [],
    }


def _by_product(kpis: list[Kpi]) -> list[tuple[str, dict[str, float]]]:
    products: dict[str, dict[str, float]] = {}
    for kpi in kpis:
        if kpi.product:
            products.setdefault(kpi.product, {})[kpi.name] = kpi.value
    return list(products.items())
