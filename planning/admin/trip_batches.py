"""The pages that dispatch or complete a day's trips at once."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.utils import timezone

from planning.admin.base import PageAdmin, require_permission
from planning.choices import PlanState, TripState
from planning.dispatch.batches import complete_trips, dispatch_trips, expected_returns
from planning.exceptions import RefusedError
from planning.forecasting.expected_times import show_expected_times
from planning.forecasting.network_forecast import is_live
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Plan, Trip
from planning.plans.in_force.check import check_trips
from planning.plans.in_force.findings import Finding


class _Row(NamedTuple):
    trip: Trip
    is_ticked: bool
    findings: list[Finding]

    @property
    def is_blocked(self) -> bool:
        return any(finding.prevents_dispatch for finding in self.findings)

    @property
    def quantity(self) -> float:
        return sum(drop.quantity for stop in self.trip.stops.all() for drop in stop.drops.all())


class TripBatches(PageAdmin):
    def get_urls(self) -> list[Any]:
        day = "<int:object_id>/days/<int:day>"
        return [
            self.route(f"{day}/dispatch/", self.dispatch_day, "day_dispatch"),
            self.route(f"{day}/complete/", self.complete_day, "day_complete"),
            *super().get_urls(),
        ]

    def dispatch_day(self, request: HttpRequest, object_id: str, day: int) -> HttpResponse:
        plan, trips = self._unfinished(request, object_id, day)

        def rows(planned: list[Trip]) -> list[_Row]:
            found = check_trips([trip.consignment_id for trip in planned]).by_consignment
            return [_Row(t, True, found.get(t.consignment_id, [])) for t in planned]

        planned = [trip for trip in trips if trip.state == TripState.PLANNED]
        return self._batch_view(request, plan, day, planned, "dispatch", rows, dispatch_trips)

    def complete_day(self, request: HttpRequest, object_id: str, day: int) -> HttpResponse:
        plan, trips = self._unfinished(request, object_id, day)
        is_later = plan.date_of(day) > timezone.localdate(present_moment())

        def rows(unfinished: list[Trip]) -> list[_Row]:
            back, now, has_clock = expected_returns(unfinished), timezone.now(), is_live()
            return [
                _Row(t, t.state == TripState.DISPATCHED and (back[t] <= now or not has_clock), [])
                for t in sorted(unfinished, key=lambda trip: back[trip])
            ]

        def complete(chosen: list[Trip], user: Any) -> None:
            if is_later and "is_early" not in request.POST:
                raise RefusedError("These trips are of a later day. Confirm that they were driven.")
            complete_trips(chosen, user)

        return self._batch_view(
            request, plan, day, trips, "complete", rows, complete, must_confirm=is_later
        )

    def _unfinished(self, request: Any, object_id: str, day: int) -> tuple[Plan, list[Trip]]:
        """A day's trips. Day 1 includes those of earlier plans that are not finished."""
        require_permission(request, "planning.run_trips")
        plan = self.visible_row(request, object_id)
        if not 1 <= day <= plan.days:
            raise Http404
        if plan.state != PlanState.APPROVED:
            return plan, []
        when = plan.date_of(day)
        on_the_day = Q(route__date__lte=when) if day == 1 else Q(route__date=when)
        trips = [
            *Trip.objects.to_dispatch().filter(on_the_day),
            *Trip.objects.dispatched().filter(on_the_day),
        ]
        return plan, sorted(trips, key=lambda trip: (trip.loads_at(), trip.route.vehicle_name))

    def _batch_view(
        self,
        request: Any,
        plan: Plan,
        day: int,
        trips: list[Trip],
        verb: str,
        make_rows: Callable[[list[Trip]], list[_Row]],
        change: Callable[[list[Trip], Any], None],
        **context: Any,
    ) -> HttpResponse:
        back = f"{reverse('admin:planning_plan_change', args=[plan.pk])}?day={day}"
        ticked = set(request.POST.getlist("trips"))
        if request.method == "POST":
            chosen = [trip for trip in trips if str(trip.pk) in ticked]
            try:
                _require_choice(chosen, ticked)
                change(chosen, request.user)
                done = f"{pluralize(len(chosen), ' is,s are')} {verb.removesuffix('e')}ed"
                messages.success(request, f"{len(chosen)} trip{done}.")
                return redirect(f"{back}#trips")
            except RefusedError as refusal:
                context["reasons"] = refusal.reasons
        rows = make_rows(trips)
        if request.method == "POST":
            rows = [row._replace(is_ticked=str(row.trip.pk) in ticked) for row in rows]
        show_expected_times(trips)
        context |= {
            "title": f"{verb.capitalize()} trips",
            "verb": verb,
            "plan": plan,
            "date": plan.date_of(day),
            "rows": rows,
            "back": f"{back}#trips",
        }
        return self.render(request, "planning/trips/batch.html", context)


def _require_choice(chosen: list[Trip], ticked: set[str]) -> None:
    if not ticked:
        raise RefusedError("Tick at least one trip.")
    if len(chosen) < len(ticked):
        raise RefusedError("Some trips have changed since you opened this page. Look again.")
