"""The check of the whole plan in force, as plain data that can be stored."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from django.utils import timezone

from core.transactions import consistent_read
from planning.forecasting.expected_times import ExpectedTimes
from planning.forecasting.network_forecast import is_live
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Order, Plan, Trip
from planning.plans.in_force.check import check_plan_in_force
from planning.plans.in_force.findings import FindingKind
from planning.plans.in_force.levels import RISK_HORIZON, RunOut, emptying_outlooks, run_outs
from planning.plans.in_force.order_risks import orders_at_risk


class ReportedFinding(NamedTuple):
    trip: int
    kind: FindingKind
    message: str
    prevents_dispatch: bool


class ReportedRisk(NamedTuple):
    order: int
    version: datetime
    state: str
    remaining: float
    reason: str


@dataclass(frozen=True)
class CheckReport:
    """What no longer holds, with trips and orders by their ids. By default, no check was made."""

    checked_at: datetime | None = None
    is_current: bool = False  # the network, the plan and the orders are as they were then
    plan: int | None = None
    is_live: bool = False
    findings: list[ReportedFinding] = field(default_factory=list)
    overdue: list[int] = field(default_factory=list)
    late: dict[int, ExpectedTimes] = field(default_factory=dict)
    tanks_at_risk: list[RunOut] = field(default_factory=list)  # dry soon, and before any drop
    order_risks: list[ReportedRisk] = field(default_factory=list)  # the most urgent first
    unchecked: list[str] = field(default_factory=list)
    versions: dict[int, str] = field(default_factory=dict)  # of the trips that it names

    @property
    def blocked(self) -> set[int]:
        """The trips that cannot be dispatched."""
        return {finding.trip for finding in self.findings if finding.prevents_dispatch}

    @property
    def run_outs(self) -> list[RunOut]:
        """The run-outs that are news. If no time passes, the plan reports them itself."""
        return self.tanks_at_risk if self.is_live else []

    @property
    def has_trouble(self) -> bool:
        return bool(self.findings or self.overdue or self.run_outs)

    @property
    def holds(self) -> bool:
        return self.is_current and not self.has_trouble

    def outdated(self) -> "CheckReport":
        """This report, without what it says of a plan, trips and orders that have changed since."""
        plan = Plan.objects.in_force()
        if self.checked_at and self.plan != (plan and plan.pk):
            return CheckReport()
        present = _versions(self.versions.keys())
        same = {trip for trip, version in self.versions.items() if present.get(trip) == version}
        orders = Order.objects.filter(pk__in=[risk.order for risk in self.order_risks])
        order_versions = dict(orders.values_list("pk", "updated_at"))
        return replace(
            self,
            is_current=False,
            findings=[finding for finding in self.findings if finding.trip in same],
            overdue=[trip for trip in self.overdue if trip in same],
            late={trip: times for trip, times in self.late.items() if trip in same},
            order_risks=[r for r in self.order_risks if order_versions.get(r.order) == r.version],
        )


@consistent_read()
def make_report() -> CheckReport:
    """Check all unfinished trips, the tanks and the orders. Levels are the stored outlooks'."""
    started, plan = timezone.now(), Plan.objects.in_force()
    check, now = check_plan_in_force(), present_moment()
    emptying = list(emptying_outlooks().filter(runs_out_at__lt=now + RISK_HORIZON))
    lost = {trip.pk for trip in check.blocked}
    named = {*(finding.trip for finding in check.findings), *check.overdue, *check.late}
    return CheckReport(
        checked_at=started,
        is_current=True,
        plan=plan.pk if plan else None,
        is_live=is_live(),
        findings=[ReportedFinding(each.trip.pk, *each[1:]) for each in check.findings],
        overdue=[trip.pk for trip in check.overdue],
        late={trip.pk: times for trip, times in check.late.items()},
        tanks_at_risk=[each for each in run_outs(emptying, plan, now, lost) if each.is_at_risk],
        order_risks=[
            ReportedRisk(o.pk, o.updated_at, o.state, o.remaining, reason)
            for o, reason in orders_at_risk()
        ],
        unchecked=check.unchecked,
        versions={t.pk: _version(t.state, t.updated_at, t.consignment.updated_at) for t in named},
    )


def _versions(trips: Collection[int]) -> dict[int, str]:
    columns = "pk", "consignment__state", "updated_at", "consignment__updated_at"
    rows = Trip.objects.filter(pk__in=trips).values_list(*columns)
    return {pk: _version(*parts) for pk, *parts in rows}


def _version(state: str, *changed_at: datetime) -> str:
    return f"{state} {max(changed_at).timestamp()}"
