from django import forms
from django_filters import rest_framework as filters

from planning.models import Plan, Route, Trip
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
        fields = ["status", "method", "start_date"]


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

    class Meta:
        model = Trip
        fields = ["tows_trailer"]
