"""Plans and their parts, which the API only reads."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning import filtersets
from planning.models import Drop, Kpi, Plan, Route, Shortfall, Stop, Trip
from solver import engine


class CostsSerializer(serializers.Serializer[Any]):
    routing = serializers.FloatField(source="routing_cost")
    holding = serializers.FloatField(source="holding_cost")
    fleet = serializers.FloatField(source="fleet_cost")
    total = serializers.FloatField(source="total_cost")


class StageSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    costs = serializers.DictField(child=serializers.FloatField())
    seconds = serializers.FloatField()


class PlanSerializer(serializers.ModelSerializer[Plan]):
    url = serializers.HyperlinkedIdentityField("api:plan-detail")
    costs = CostsSerializer(source="*")
    stages = StageSerializer(many=True, help_text="The costs after each step.")

    class Meta:
        model = Plan
        fields = [
            *("id", "url", "run", "created_at", "name", "unit", "start_date", "days", "method"),
            *("status", "costs", "lower_bound", "gap", "stages"),
        ]


class KpiSerializer(serializers.ModelSerializer[Kpi]):
    class Meta:
        model = Kpi
        fields = ["name", "product", "label", "value", "unit"]


class ShortfallSerializer(serializers.ModelSerializer[Shortfall]):
    class Meta:
        model = Shortfall
        fields = [
            *("day", "date", "station", "station_name", "tank", "product", "quantity", "unmet"),
            *("cause", "reason"),
        ]


class DropSerializer(serializers.ModelSerializer[Drop]):
    class Meta:
        model = Drop
        fields = ["compartment", "tank", "product", "quantity"]


class StopSerializer(serializers.ModelSerializer[Stop]):
    drops = DropSerializer(many=True)

    class Meta:
        model = Stop
        fields = ["station", "station_name", "arrival", "unloading", "departure", "drops"]


class TripSerializer(serializers.ModelSerializer[Trip]):
    plan = serializers.IntegerField(source="route.plan_id")
    day = serializers.IntegerField(source="route.day")
    date = serializers.DateField(source="route.date")
    depot = serializers.CharField(source="route.depot")
    vehicle_type = serializers.CharField(source="route.vehicle_type")
    vehicle = serializers.IntegerField(source="route.vehicle")
    vehicle_code = serializers.CharField(source="route.vehicle_code", allow_blank=True)
    stops = StopSerializer(many=True)

    class Meta:
        model = Trip
        fields = [
            *("id", "plan", "route", "sequence", "day", "date", "depot", "vehicle_type", "vehicle"),
            *("vehicle_code", "started", "loading", "departure", "arrival", "km", "weight_kg"),
            *("tows_trailer", "routing_cost", "stops"),
        ]


class RouteSerializer(serializers.ModelSerializer[Route]):
    trips = TripSerializer(many=True)

    class Meta:
        model = Route
        fields = [
            *("id", "plan", "day", "date", "depot", "vehicle_type", "vehicle", "vehicle_code"),
            "trips",
        ]


class PlanViewSet(viewsets.ReadOnlyModelViewSet[Plan]):
    """What runs have proposed, the newest first."""

    queryset = Plan.objects.all()
    serializer_class = PlanSerializer
    filterset_class = filtersets.PlanFilterSet

    @extend_schema(responses=engine.Plan)
    @action(detail=True)
    def document(self, request: Request, pk: str) -> Response:
        """The whole plan, as `manage.py solve` writes it."""
        return Response(self.get_object().run.result)

    @extend_schema(responses=KpiSerializer(many=True))
    @action(detail=True, filterset_class=None)
    def kpis(self, request: Request, pk: str) -> Response:
        """The plan's measures. Those of one product name it."""
        return self._page(self.get_object().kpis.all(), KpiSerializer)

    @extend_schema(responses=ShortfallSerializer(many=True))
    @action(detail=True, filterset_class=None)
    def shortfalls(self, request: Request, pk: str) -> Response:
        """Each day on which a tank ends below its safety stock, and why."""
        return self._page(self.get_object().shortfalls.all(), ShortfallSerializer)

    def _page(self, rows: Any, serializer: type[serializers.Serializer[Any]]) -> Response:
        return self.get_paginated_response(serializer(self.paginate_queryset(rows), many=True).data)


class RouteViewSet(viewsets.ReadOnlyModelViewSet[Route]):
    """One vehicle's trips of one day."""

    queryset = Route.objects.prefetch_related("trips__stops__drops")
    serializer_class = RouteSerializer
    filterset_class = filtersets.RouteFilterSet
    needed_permission = "planning.view_plan"


class TripViewSet(viewsets.ReadOnlyModelViewSet[Trip]):
    """One load: from the depot to its stops, and back."""

    queryset = Trip.objects.select_related("route").prefetch_related("stops__drops")
    serializer_class = TripSerializer
    filterset_class = filtersets.TripFilterSet
    needed_permission = "planning.view_plan"
