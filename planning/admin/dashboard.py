"""The admin's home page. Each panel is shown only to users who may view its rows."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import Count, F, Min, Q, prefetch_related_objects
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone

from network.admin.gauges import gauges_context
from network.models import DemoTank, Depot, Network, Station, Tank, VehicleType
from network.setup_warnings import setup_warnings
from network.spreadsheets.kinds import KINDS
from network.spreadsheets.permissions import may_import
from planning.choices import TripState
from planning.clock import to_datetime
from planning.datatypes.outlook import GaugeStatus, Urgency
from planning.forecasting.due_drops import DueDrop
from planning.forecasting.expected_times import show_expected_times
from planning.forecasting.network_forecast import is_live
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Night, NightlySettings, Outage, Plan, Retain, TankOutlook, Trip
from planning.nightly.schedule import missed_night, next_night_at
from planning.orders.risks import orders_at_risk
from planning.plans.in_force.check import check_plan_in_force
from planning.plans.in_force.levels import run_outs
from planning.plans.stale_levels import stale_levels
from planning.reports.operations.charts import driving_cost_chart
from planning.reports.operations.period import Period
from solver.choices import RunKind
from solver.models import Run, Worker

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
    user, network, now = request.user, Network.load(), present_moment()
    context |= {
        "title": "Overview",
        "network": network,
        "now": now,
        "is_live": is_live(),
        "is_demo": DemoTank.objects.exists(),
        "steps": (steps := first_steps(user)),
        "next_step": next((step for step in steps if not step["is_done"]), None),
        "has_worker": Worker.objects.alive().exists(),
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
    if user.has_perm("planning.view_tankoutlook"):
        # The stored outlooks. The page then fetches fresh ones, which can take seconds.
        context |= tanks_context(user)
    if user.has_perm("planning.view_order"):
        risks = orders_at_risk()
        context |= {"order_risks": risks[:_MAX_ORDERS_SHOWN], "order_risk_count": len(risks)}
    if user.has_perm("planning.view_plan"):
        in_force = Plan.objects.in_force()
        since = timezone.localdate(now) - timedelta(_CHART_DAYS)
        check = check_plan_in_force(quick=True)
        context |= trips_context(in_force, now, check.blocked) | {
            "check": check,
            "retains": Retain.objects.unaccounted().count(),
            "in_force": _plan_summary(in_force),
            "waiting": _plan_summary(Plan.objects.latest_proposal()),
            "costs": driving_cost_chart(Period.of(since), network.unit),
        }
    return context


def _night_context() -> dict[str, Any]:
    settings, now = NightlySettings.load(), timezone.now()
    return {
        "night": Night.objects.first(),
        "last_good_night": Night.objects.last_good(),
        "is_night_missed": missed_night(settings, now) is not None,
        "next_night_at": next_night_at(settings, now),
    }


def _plan_summary(plan: Plan | None) -> dict[str, Any] | None:
    if plan is None:
        return None
    return {
        "plan": plan,
        "kpis": dict(plan.kpis.filter(product="").values_list("name", "value")),
        "short_tanks": plan.shortfalls.order_by().values("station", "tank").distinct().count(),
        "warnings": plan.warnings.count(),
        "stale_levels": len(stale_levels(plan)),
        "has_ended": plan.last_day < timezone.localdate(present_moment()),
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
    tank: int
    drop: DueDrop | None
    proposed_drop: DueDrop | None
    is_at_risk: bool


def tanks_context(user: Any) -> dict[str, Any]:
    """Return the context of the panels on run-outs and doubtful gauges."""
    outlooks = TankOutlook.objects.select_related("tank__station", "tank__product")
    totals = outlooks.aggregate(
        count=Count("pk"),
        oldest=Min("as_of"),
        must_go=Count("pk", filter=Q(urgency=Urgency.MUST_GO)),
        unread=Count("pk", filter=Q(gauge=GaugeStatus.UNREAD)),
        doubtful=Count("pk", filter=Q(gauge__in=_DOUBTFUL)),
    )
    now = present_moment()
    emptying = _run_outs(now, with_plans=user.has_perm("planning.view_plan"))
    first = sorted(emptying, key=lambda run_out: not run_out.is_at_risk)[:_MAX_TANKS_SHOWN]
    rows = outlooks.in_bulk([run_out.tank for run_out in first])
    oldest_first = F("known_at").asc(nulls_first=True)
    return {
        "tanks": totals,
        "now": now,
        "is_live": is_live(),
        "at_risk": sum(run_out.is_at_risk for run_out in emptying),
        "run_outs": [(rows[run_out.tank], run_out) for run_out in first if run_out.tank in rows],
        "doubtful": outlooks.filter(gauge__in=_DOUBTFUL).order_by(oldest_first)[:_MAX_TANKS_SHOWN],
        "doubtful_filter": ",".join(_DOUBTFUL),
    }


def _run_outs(now: datetime, *, with_plans: bool) -> list[_RunOut]:
    """List run-outs, earliest first, with the next drop of the plan in force and of a proposal."""
    if not with_plans:
        return [_RunOut(each.tank_id, None, None, False) for each in run_outs(None, now)]
    proposed = {}
    if proposal := Plan.objects.latest_proposal():
        proposed = {each.tank_id: each.drop for each in run_outs(proposal, now)}
    return [
        _RunOut(each.tank_id, each.drop, proposed.get(each.tank_id), each.is_at_risk)
        for each in run_outs(Plan.objects.in_force(), now)
    ]


def plan_check_context(user: Any) -> dict[str, Any]:
    """Return what replaces the quick check of the plan in force, once the outlooks are fresh."""
    if not user.has_perm("planning.view_plan") or not (plan := Plan.objects.in_force()):
        return {}
    return {"in_force": _plan_summary(plan), "check": check_plan_in_force()}


def trips_context(
    in_force: Plan | None, now: datetime, blocked: Collection[Trip] = ()
) -> dict[str, Any]:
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
    prefetch_related_objects(list(trips), "stops")
    delays = show_expected_times(trips)
    outages = Outage.objects.periods(today - timedelta(1))

    def status_of(trip: Trip) -> str:
        state = trip.state
        if trip.is_stranded(outages):
            return "out of service"
        if trip in blocked:
            return "blocked"
        if state == TripState.PLANNED and trip.loads_at() < now:
            return "overdue"
        return "late" if state == TripState.DISPATCHED and delays.get(trip.pk) else state

    rows = [(status_of(trip), trip) for trip in trips]
    rows.sort(key=lambda row: (_STATUS_ORDER.index(row[0]), row[1].loads_at()))
    shown = rows[:_MAX_TRIPS_SHOWN]
    day = in_force.day_of(today) if in_force else 0
    return {
        "trips": shown,
        "trip_states": {trip.state for trip in trips},
        "more_trips": len(rows) - len(shown),
        "trip_counts": Counter(state for state, _ in rows).most_common(),
        "day_in_force": day if in_force and 1 <= day <= in_force.days else None,
    }
