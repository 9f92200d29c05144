"""How each of planning's collections is filtered and sorted."""

from typing import Any

from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters

from core.api.filters import (
    DateTimeFilter,
    FilterSet,
    IntegerFilter,
    OrderingFilter,
    UpdatedSinceFilter,
)
from network.filtersets import ByTankFilterSet
from planning import models
from planning.choices import OrderState, TripState
from planning.models import Order
from solver.engine import TOLERANCE
from solver.models import Run


class RunFilterSet(FilterSet):
    name = filters.CharFilter(lookup_expr="icontains", help_text="A part of the name.")
    created_by = filters.CharFilter("created_by__username")
    study = filters.BooleanFilter("study", "isnull", exclude=True)
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "created_at", "ended_at", "updated_at")

    class Meta:
        model = Run
        fields = ["kind", "status"]


class WhatIfFilterSet(FilterSet):
    plan = IntegerFilter("plan__id")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "created_at", "updated_at")


class PlanFilterSet(FilterSet):
    run = IntegerFilter("run__id")
    name = filters.CharFilter(lookup_expr="icontains", help_text="A part of the name.")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "created_at", "start_date", "total_cost", "gap", "updated_at")

    class Meta:
        model = models.Plan
        fields = ["status", "state", "method", "start_date"]


class KpiFilterSet(FilterSet):
    name = filters.CharFilter()
    product = filters.CharFilter()


class ShortfallFilterSet(FilterSet):
    day = IntegerFilter()
    ordering = OrderingFilter("day", "station", "quantity", "unmet")

    class Meta:
        model = models.Shortfall
        fields = ["date", "station", "tank", "product", "cause"]


class PlanWarningFilterSet(FilterSet):
    ordering = OrderingFilter("station", "runs_out_at")

    class Meta:
        model = models.PlanWarning
        fields = ["kind", "station", "tank"]


class PlanEditFilterSet(FilterSet):
    updated_since = UpdatedSinceFilter("created_at")
    ordering = OrderingFilter("created_at")


class RouteFilterSet(FilterSet):
    plan = IntegerFilter("plan__id")
    plan_state = filters.ChoiceFilter("plan__state", choices=models.PlanState.choices)
    day = IntegerFilter()
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "date", "vehicle_type", "vehicle", "updated_at")

    class Meta:
        model = models.Route
        fields = ["date", "depot", "vehicle_type", "vehicle_code"]


def _loading_at(trips: QuerySet[models.Trip], name: str, code: str) -> QuerySet[models.Trip]:
    return trips.filter(Q(depot=code) | Q(depot="", route__depot=code))


class TripFilterSet(FilterSet):
    plan = IntegerFilter("route__plan__id")
    plan_state = filters.ChoiceFilter("route__plan__state", choices=models.PlanState.choices)
    route = IntegerFilter("route__id")
    day = IntegerFilter("route__day")
    date = filters.DateFilter("route__date")
    depot = filters.CharFilter(method=_loading_at)
    vehicle_type = filters.CharFilter("route__vehicle_type")
    vehicle_code = filters.CharFilter("route__vehicle_code")
    station = filters.CharFilter("stops__station", distinct=True)
    order = filters.CharFilter("stops__drops__order", distinct=True)
    state = filters.ChoiceFilter("consignment__state", choices=models.TripState.choices)
    consignment = IntegerFilter("consignment__id")
    pinned = filters.BooleanFilter("pinned_at", "isnull", exclude=True)
    tows_trailer = filters.BooleanFilter()
    updated_since = UpdatedSinceFilter("changed_at")
    ordering = OrderingFilter("id", "loading", "km", date="route__date", updated_at="changed_at")


class FixedTripFilterSet(FilterSet):
    date = filters.DateFilter()
    vehicle_type = filters.CharFilter("vehicle_type__code")
    ordering = OrderingFilter("id", "date")


def _outstanding(orders: QuerySet[Any], name: str, wanted: bool) -> QuerySet[Any]:
    is_outstanding = Q(pk__in=Order.objects.outstanding().values("pk"))
    return orders.filter(is_outstanding if wanted else ~is_outstanding)


class OrderFilterSet(ByTankFilterSet):
    code = filters.CharFilter()
    state = filters.ChoiceFilter(choices=OrderState.choices)
    outstanding = filters.BooleanFilter(method=_outstanding, help_text="Open or planned.")
    is_pin = filters.BooleanFilter(help_text="False leaves out those that hold pinned stops.")
    due_since = DateTimeFilter("latest", "gte")
    due_before = DateTimeFilter("latest", "lt")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter(
        *("code", "quantity", "earliest", "latest", "created_at", "updated_at"),
        station="tank__station__code",
    )


class OutageFilterSet(FilterSet):
    vehicle_type = filters.CharFilter("vehicle_type__code")
    vehicle_code = filters.CharFilter("vehicle__code")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "first_day", "last_day", "updated_at")


class DriverFilterSet(FilterSet):
    user = filters.CharFilter("user__username")
    vehicle_type = filters.CharFilter("vehicle_type__code")
    vehicle_code = filters.CharFilter("vehicle__code")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "updated_at")


class DriverTripFilterSet(FilterSet):
    date = filters.DateFilter("route__date")
    state = filters.ChoiceFilter("consignment__state", choices=TripState.choices)
    ordering = OrderingFilter("id")


class RetainFilterSet(FilterSet):
    product = filters.CharFilter()
    trip = IntegerFilter("consignment__sent_as__id")
    on_board = filters.BooleanFilter(method="_on_board", help_text="Not all is accounted for.")
    ordering = OrderingFilter("id", "retained")

    def _on_board(self, rows: QuerySet[Any], name: str, wanted: bool) -> QuerySet[Any]:
        has_fuel = Q(on_board__gt=TOLERANCE)
        return rows.filter(has_fuel if wanted else ~has_fuel)


class RemovedStopFilterSet(FilterSet):
    plan = IntegerFilter("plan__id")
    station = filters.CharFilter()
    date = filters.DateFilter()
    ordering = OrderingFilter("id", "date", "station")


class DemandEventFilterSet(FilterSet):
    name = filters.CharFilter(lookup_expr="icontains", help_text="A part of the name.")
    since = filters.DateFilter("last_day", "gte", help_text="Those that are not over by then.")
    before = filters.DateFilter("first_day", "lt")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "name", "first_day", "last_day", "updated_at")


class OutlookFilterSet(ByTankFilterSet):
    runs_out_before = DateTimeFilter("runs_out_at", "lt")
    ordering = OrderingFilter("deliver_by", "runs_out_at", "level", station="tank__station__code")

    class Meta:
        model = models.TankOutlook
        fields = ["urgency", "gauge"]


class NightFilterSet(FilterSet):
    updated_since = UpdatedSinceFilter()
    nightly = filters.BooleanFilter(
        method="filter_nightly", help_text="False for the replans at the extra times."
    )
    ordering = OrderingFilter("id", "date", "updated_at")

    def filter_nightly(self, nights: Any, name: str, value: bool) -> Any:
        return nights.filter(extra_time="") if value else nights.exclude(extra_time="")

    class Meta:
        model = models.Night
        fields = ["status", "date"]


class AlertFilterSet(FilterSet):
    night = IntegerFilter("night__id")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "created_at", "updated_at")

    class Meta:
        model = models.Alert
        fields = ["status", "event", "channel", "recipient"]
