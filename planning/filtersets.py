from django import forms
from django_filters import rest_framework as filters

from planning.models import Outage, Plan, PlanState, RemovedStop, Route, Trip, TripState
from solver.models import Run


class _IdFilter(filters.Filter):
    field_class = forms.IntegerField


class RunFilterSet(filters.FilterSet):
    class Meta:
        model = Run
        fields = ["kind", "status"]


class PlanFilterSet(filters.FilterSet):
    run = _IdFilter("run__id")

    class Meta:
        model = Plan
        fields = ["status", "state", "method", "start_date"]


class RouteFilterSet(filters.FilterSet):
    plan = _IdFilter("plan__id")
    day = _IdFilter()

    class Meta:
        model = Route
        fields = ["date", "depot", "vehicle_type", "vehicle_code"]


class TripFilterSet(filters.FilterSet):
    plan = _IdFilter("route__plan__id")
    route = _IdFilter("route__id")
    day = _IdFilter("route__day")
    date = filters.DateFilter("route__date")
    depot = filters.CharFilter("route__depot")
    vehicle_type = filters.CharFilter("route__vehicle_type")
    vehicle_code = filters.CharFilter("route__vehicle_code")
    station = filters.CharFilter("stops__station", distinct=True)
    plan_state = filters.ChoiceFilter("route__plan__state", choices=PlanState.choices)
    state = filters.ChoiceFilter("consignment__state", choices=TripState.choices)
    consignment = _IdFilter("consignment__id")
    pinned = filters.BooleanFilter("pinned_at", "isnull", exclude=True)

    class Meta:
        model = Trip
        fields = ["tows_trailer"]


class OutageFilterSet(filters.FilterSet):
    vehicle_type = filters.CharFilter("vehicle_type__code")
    vehicle_code = filters.CharFilter("vehicle__code")

    class Meta:
        model = Outage
        fields: list[str] = []


class RemovedStopFilterSet(filters.FilterSet):
    class Meta:
        model = RemovedStop
        fields = ["station", "date"]
