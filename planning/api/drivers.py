"""Which truck each driver has, and a driver's own trips."""

from collections.abc import Callable
from typing import Any

from django.contrib.auth.models import User
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response
from rest_framework.validators import UniqueValidator

from access.api.logged_views import RecordViewSet
from core.api.serializers import StrictFloatField, StrictSerializer, validated_data
from core.api.views import ReadViewSet
from network.validators import validate_text
from planning import filtersets
from planning.api.completions import ReportStopSerializer
from planning.api.plan_serializers import ActualDropSerializer, StopSerializer
from planning.api.vehicles import VehicleReferenceSerializer
from planning.choices import TripState
from planning.dispatch.drivers import (
    driver_of,
    finish_trip,
    record_stop,
    start_trip,
    stations_of,
    trips_of,
)
from planning.forecasting.expected_times import show_expected_times
from planning.models import Driver, Trip


class DriverSerializer(VehicleReferenceSerializer[Driver]):
    user = serializers.SlugRelatedField(
        slug_field="username",
        queryset=User.objects.all(),
        validators=[UniqueValidator(Driver.objects.all(), "This user already has a truck.")],
    )

    class Meta:
        model = Driver
        fields = ["id", "user", "vehicle_type", "vehicle", "vehicle_code", "updated_at"]


class DriverViewSet(RecordViewSet):
    """The truck that each driver has."""

    queryset = Driver.objects.select_related("user", "vehicle_type", "vehicle")
    serializer_class = DriverSerializer
    filterset_class = filtersets.DriverFilterSet


class SiteSerializer(serializers.Serializer[Any]):
    address = serializers.CharField(allow_blank=True)
    contact = serializers.CharField(allow_blank=True)
    phone = serializers.CharField(allow_blank=True)
    site_notes = serializers.CharField(allow_blank=True)
    lat = serializers.FloatField(allow_null=True)
    lon = serializers.FloatField(allow_null=True)


class DriverStopSerializer(StopSerializer):
    site = SiteSerializer(allow_null=True, help_text="Null if the station has been deleted.")

    class Meta(StopSerializer.Meta):
        fields = [*StopSerializer.Meta.fields, "site"]


class DriverTripSerializer(serializers.ModelSerializer[Trip]):
    date = serializers.DateField(source="route.date")
    vehicle_name = serializers.CharField(source="route.vehicle_name")
    depot = serializers.CharField(source="loading_depot", help_text="Where it loads.")
    unit = serializers.CharField(source="route.plan.unit")
    state = serializers.ChoiceField(TripState.choices)
    stops = DriverStopSerializer(many=True)
    actual_drops = ActualDropSerializer(source="consignment.actual_drops", many=True)

    class Meta:
        model = Trip
        fields = [
            *("id", "date", "vehicle_name", "depot", "unit", "state"),
            *("loading", "departure", "arrival", "stops", "actual_drops"),
        ]


class FinishSerializer(StrictSerializer[Any]):
    bill_of_lading = serializers.CharField(
        required=False, allow_blank=True, max_length=64, validators=[validate_text]
    )
    km = StrictFloatField(required=False, min_value=0, help_text="As driven.")


class DriverTripViewSet(ReadViewSet):
    """The trips of the caller's own truck, until tomorrow. A late truck's times are moved."""

    queryset = Trip.objects.none()
    serializer_class = DriverTripSerializer
    filterset_class = filtersets.DriverTripFilterSet
    needed_permission = "planning.drive_trips"

    def get_queryset(self) -> Any:
        if getattr(self, "swagger_fake_view", False):
            return self.queryset
        return trips_of(driver_of(self.request.user))

    def get_serializer(self, *args: Any, **kwargs: Any) -> Any:
        if args:
            trips = list(args[0]) if kwargs.get("many") else [args[0]]
            show_expected_times(trips)
            stations = stations_of(trips)
            for stop in (stop for trip in trips for stop in trip.stops.all()):
                stop.site = stations.get(stop.station)
        return super().get_serializer(*args, **kwargs)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def start(self, request: Any, pk: str) -> Response:
        """Record that loading begins now."""
        return self._change(lambda trip: start_trip(trip, request.user))

    @extend_schema(request=ReportStopSerializer)
    @action(detail=True, methods=["post"], url_path="report-stop")
    def report_stop(self, request: Any, pk: str) -> Response:
        """Record what one stop delivered."""
        given = validated_data(ReportStopSerializer, request.data)
        return self._change(lambda trip: record_stop(trip, user=request.user, **given))

    @extend_schema(request=FinishSerializer)
    @action(detail=True, methods=["post"])
    def finish(self, request: Any, pk: str) -> Response:
        """Record that the truck is back. Each stop must have been reported."""
        given = validated_data(FinishSerializer, request.data)
        return self._change(lambda trip: finish_trip(trip, request.user, **given))

    def _change(self, change: Callable[[Trip], None]) -> Response:
        change(self.get_object())
        return self.retrieve(self.request)
