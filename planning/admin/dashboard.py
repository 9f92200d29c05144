"""The admin's home page. Each panel is shown only to users who may view its rows."""

from collections import Counter
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Case, Count, F, Q, When, prefetch_related_objects
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from network.admin.gauges import gauges_context
from network.models import DemoTank, Depot, Network, Station, Tank, VehicleType
from network.setup_warnings import setup_warnings
from network.spreadsheets.kinds import KINDS
from network.spreadsheets.permissions import may_import
from planning.admin.freshness import freshness_context
from planning.choices import TripState
from planning.clock import to_datetime
from planning.datatypes.outlook import GaugeStatus, Urgency
from planning.forecasting.due_drops import DueDrop
from planning.forecasting.expected_times import show_expected_times
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Night, NightlySettings, Order, Outage, Plan, Retain, TankOutlook, Trip
from planning.nightly.schedule import missed_night, next_night_at
from planning.plans.in_force.levels import emptying_outlooks, run_outs
from planning.plans.in_force.report import CheckReport
from planning.plans.in_force.stored_check import latest_report
from planning.plans.stale_levels import stale_levels
from planning.reports.operations.charts import driving_cost_chart
from planning.reports.operations.period import Period
from solver.choices import RunKind
from solver.models import Run

_MAX_TANKS_SHOWN = 8
_DOUBTFUL = (GaugeStatus.IMPOSSIBLE, GaugeStatus.STUCK, GaugeStatus.STALE, GaugeStatus.UNCONFIRMED)
_MAX_ORDERS_SHOWN = 5
_MAX_TRIPS_SHOWN = 12
_STATUS_ORDER = (
    "out of service",
    "blocked",
    "overdue",
    "late",
    "planned",
    "dispatched",
    "completed",
    "cancelled",
)
_CHART_DAYS = 90


def dashboard_context(request: HttpRequest, context: dict[str, Any]) -> dict[str, Any]:
    context |= {"title": "Overview", **overview_context(request.user)}
    if not context["steps"] and request.user.has_perm("planning.view_plan"):
        since = timezone.localdate(context["now"]) - timedelta(_CHART_DAYS)
        context["costs"] = driving_cost_chart(Period.of(since), context["network"].unit)
    return context


def overview_context(user: Any) -> dict[str, Any]:
    """Return the context of all that a page left open fetches again. It forecasts nothing."""
    network, now = Network.load(), present_moment()
    context: dict[str, Any] = {
        "network": network,
        "now": now,
        "is_demo": DemoTank.objects.exists(),
        "steps": (steps := first_steps(user)),
        "next_step": next((step for step in steps if not step["is_done"]), None),
    }
    if steps:
        return context
    if user.has_perms(["network.view_depot", "network.view_station", "network.view_price"]):
        context["setup_warnings"] = list(setup_warnings())
    if user.has_perm("network.view_gauge"):
        context |= gauges_context()
    if user.has_perm("planning.view_night"):
        context |= _night_context()
    if user.has_perm("solver.view_run"):
        replans = Run.objects.without_documents().filter(kind=RunKind.PLAN, study=None)
        context["last_run"] = replans.first()
    sees_check = user.has_perm("planning.view_plan") or user.has_perm("planning.view_order")
    check = latest_report() if sees_check else None
    context |= freshness_context(check) | {"check": check}
    if check and user.has_perm("planning.view_order"):
        context |= _orders_context(check)
    plans = None
    if check and user.has_perm("planning.view_plan"):
        plans = _Plans(Plan.objects.in_force(), Plan.objects.latest_proposal(), check)
        context |= _trips_context(plans.in_force, now, check) | {
            "retains": Retain.objects.unaccounted().count(),
            "in_force": _plan_summary(plans.in_force, now),
            "waiting": _plan_summary(plans.proposal, now),
        }
    if user.has_perm("planning.view_tankoutlook"):
        context |= _tanks_context(now, plans)
    return context


class _Plans(NamedTuple):
    in_force: Plan | None
    proposal: Plan | None
    check: CheckReport


def _orders_context(check: CheckReport) -> dict[str, Any]:
    if not (shown := check.order_risks[:_MAX_ORDERS_SHOWN]):
        return {}
    orders = Order.objects.select_related("tank__station", "tank__product")
    by_id = orders.in_bulk([risk.order for risk in shown])
    return {
        "order_risks": [(by_id[r.order], r, r.reason) for r in shown if r.order in by_id],
        "order_risk_count": len(check.order_risks),
    }


def _night_context() -> dict[str, Any]:
    settings, now = NightlySettings.load(), timezone.now()
    return {
        "night": Night.objects.first(),
        "last_good_night": Night.objects.last_good(),
        "is_night_missed": missed_night(settings, now) is not None,
        "next_night_at": next_night_at(settings, now),
    }


def _plan_summary(plan: Plan | None, now: datetime) -> dict[str, Any] | None:
    if plan is None:
        return None
    return {
        "plan": plan,
        "kpis": dict(plan.kpis.filter(product="").values_list("name", "value")),
        "short_tanks": plan.shortfalls.order_by().values("station", "tank").distinct().count(),
        "warnings": plan.warnings.count(),
        "stale_levels": len(stale_levels(plan)),
        "has_ended": plan.last_day < timezone.localdate(now),
    }


class _Step(NamedTuple):
    name: str
    hint: str
    needed: Any  # the step is done once this model has a row
    entered_in: Any  # the model whose admin form adds that row
    spreadsheet: str


_STEPS = (
    _Step("depots", "Where trucks load.", Depot, Depot, "depots"),
    _Step(
        "stations and tanks",
        "One sheet of tanks brings their stations and products.",
        Tank,
        Station,
        "tanks",
    ),
    _Step("trucks", "Their depots, compartments and shifts.", VehicleType, VehicleType, "vehicles"),
)


def first_steps(user: Any) -> list[dict[str, Any]]:
    """Return the steps that set up a network, or an empty list once all are done."""
    is_done = [step.needed.objects.exists() for step in _STEPS]
    if all(is_done):
        return []
    return [
        {"name": step.name, "hint": step.hint, "is_done": done, **_step_links(step, user)}
        for step, done in zip(_STEPS, is_done, strict=True)
    ]


def _step_links(step: _Step, user: Any) -> dict[str, str]:
    name, kind, links = step.entered_in._meta.model_name, KINDS[step.spreadsheet], {}
    if user.has_perm(f"network.add_{name}"):
        links["add_url"] = reverse(f"admin:network_{name}_add")
    if may_import(user, kind):
        links["import_url"] = reverse(f"admin:network_{kind.model._meta.model_name}_import")
    return links


class _RunOut(NamedTuple):
    drop: DueDrop | None
    proposed_drop: DueDrop | None
    is_at_risk: bool


def _tanks_context(now: datetime, plans: _Plans | None) -> dict[str, Any]:
    """Return the context of the panels on run-outs and doubtful gauges."""
    outlooks = TankOutlook.objects.select_related("tank__station", "tank__product")
    totals = outlooks.aggregate(
        count=Count("pk"),
        must_go=Count("pk", filter=Q(urgency=Urgency.MUST_GO)),
        unread=Count("pk", filter=Q(gauge=GaugeStatus.UNREAD)),
        doubtful=Count("pk", filter=Q(gauge__in=_DOUBTFUL)),
    )
    first = _first_to_run_out(now, plans)  # whose outlooks can be newer than the check
    checked = len(plans.check.tanks_at_risk) if plans else 0
    oldest_first = F("known_at").asc(nulls_first=True)
    return {
        "tanks": totals,
        "run_outs": first,
        "at_risk": max(checked, sum(run_out.is_at_risk for _, run_out in first)),
        "doubtful": outlooks.filter(gauge__in=_DOUBTFUL).order_by(oldest_first)[:_MAX_TANKS_SHOWN],
        "doubtful_filter": ",".join(_DOUBTFUL),
    }


def _first_to_run_out(now: datetime, plans: _Plans | None) -> list[tuple[TankOutlook, _RunOut]]:
    """The check picks the tanks at risk. Their times and their next drops are read afresh."""
    if plans is None:
        earliest = emptying_outlooks()[:_MAX_TANKS_SHOWN]
        return [(outlook, _RunOut(None, None, False)) for outlook in earliest]
    at_risk = Q(pk__in=[each.tank_id for each in plans.check.tanks_at_risk[:_MAX_TANKS_SHOWN]])
    rank = Case(When(at_risk, then=0), default=1)
    shown = list(emptying_outlooks().order_by(rank, "runs_out_at", "pk")[:_MAX_TANKS_SHOWN])
    found = dict(zip(shown, run_outs(shown, plans.in_force, now, plans.check.blocked), strict=True))
    unserved = [outlook for outlook in shown if plans.proposal and not found[outlook].drop]
    proposed = {each.tank_id: each.drop for each in run_outs(unserved, plans.proposal, now)}
    return [
        (outlook, _RunOut(each.drop, proposed.get(outlook.pk), each.is_at_risk))
        for outlook, each in found.items()
    ]


def _trips_context(in_force: Plan | None, now: datetime, check: CheckReport) -> dict[str, Any]:
    """Return the context of the panel on today's trips, with the most urgent first."""
    today = timezone.localdate(now)
    wanted = Q(pk__in=Trip.objects.dispatched(completed_since=to_datetime(today)).values("pk"))
    if in_force:
        wanted |= Q(route__plan=in_force, route__date=today)
        last_night = Q(route__date=today - timedelta(1), arrival__gt="24:00")
        wanted |= last_night & Q(route__plan=in_force, consignment__state=TripState.PLANNED)
        wanted |= Q(pk__in=Trip.objects.left_to_load(in_force).values("pk"))
    versions = Trip.objects.filter(wanted).select_related("route", "consignment").order_by("pk")
    trips = {trip.consignment_id: trip for trip in versions}.values()  # as the latest plan has it
    outages, blocked = Outage.objects.periods(today - timedelta(1)), check.blocked

    def loads_at(trip: Trip) -> datetime:
        return to_datetime(trip.route.date, check.late.get(trip.pk, trip).loading)

    def status_of(trip: Trip) -> str:
        state, times = trip.state, check.late.get(trip.pk)
        if trip.is_stranded(outages):
            return "out of service"
        if trip.pk in blocked:
            return "blocked"
        if state == TripState.PLANNED and loads_at(trip) < now:
            return "overdue"
        return "late" if state == TripState.DISPATCHED and times and times.delay else state

    rows = [(status_of(trip), trip) for trip in trips]
    rows.sort(key=lambda row: (_STATUS_ORDER.index(row[0]), loads_at(row[1])))
    shown = rows[:_MAX_TRIPS_SHOWN]
    prefetch_related_objects(shown_trips := [trip for _, trip in shown], "stops")
    show_expected_times(shown_trips)
    day = in_force.day_of(today) if in_force else 0
    return {
        "trips": shown,
        "trip_states": {trip.state for trip in trips},
        "more_trips": len(rows) - len(shown),
        "trip_counts": Counter(state for state, _ in rows).most_common(),
        "day_in_force": day if in_force and 1 <= day <= in_force.days else None,
    }
