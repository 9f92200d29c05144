"""Trips, and the actions that dispatch, complete, cancel, pin and edit one."""

from collections.abc import Callable
from typing import Any

from django.db.models.functions import Greatest
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from core.api.serializers import StrictSerializer, validated_data
from core.api.views import ReadViewSet, VersionedView
from network.api.history import MomentField
from network.validators import LARGEST_COUNT
from planning import filtersets
from planning.api.completions import CompleteSerializer, ReportStopSerializer
from planning.api.plan_serializers import PlanEditSerializer, TripSerializer
from planning.dispatch import cancel_trip, complete_trip, dispatch_trip, recall_trip, report_stop
from planning.models import Trip
from planning.plans.edits import move_stop, remove_stop
from planning.plans.pins import pin_trip, unpin_trip
from planning.plans.stop_placement import NewTrip

_RUN, _EDIT = "planning.run_trips", "planning.change_plan"

# A trip's state is stored on its consignment, so `changed_at` follows both rows.
TRIPS = (
    Trip.objects.select_related("route", "consignment")
    .prefetch_related("stops__drops", "consignment__actual_drops", "consignment__actual_loads")
    .annotate(changed_at=Greatest("updated_at", "consignment__updated_at"))
)


class DispatchSerializer(StrictSerializer[Any]):
    at = MomentField(required=False, help_text="When loading began. Now, if left out.")


class RemoveStopSerializer(StrictSerializer[Any]):
    station = serializers.CharField()
    dry_run = serializers.BooleanField(default=False, help_text="Check and cost it; save nothing.")


class NewTripSerializer(StrictSerializer[Any]):
    date = serializers.DateField()
    vehicle_type = serializers.CharField()
    vehicle = serializers.IntegerField(required=False, min_value=1, max_value=LARGEST_COUNT)
    vehicle_code = serializers.CharField(required=False)
    shift = serializers.IntegerField(required=False, help_text="From 1. The best, if left out.")
    depot = serializers.CharField(required=False, help_text="To load at. The best, if left out.")

    def validate(self, attrs: dict[str, Any]) -> NewTrip:
        if ("vehicle" in attrs) == ("vehicle_code" in attrs):
            raise ValidationError("Give either vehicle or vehicle_code.")
        vehicle = attrs.get("vehicle") or attrs["vehicle_code"]
        return NewTrip(
            attrs["date"], attrs["vehicle_type"], vehicle, attrs.get("shift"), attrs.get("depot")
        )


class MoveStopSerializer(RemoveStopSerializer):
    to_trip = serializers.PrimaryKeyRelatedField(
        queryset=Trip.objects.all(),
        pk_field=serializers.IntegerField(),
        required=False,
        help_text="Of the same plan. With neither this nor `to_new_trip`, it stays in its trip.",
    )
    to_new_trip = NewTripSerializer(required=False)
    position = serializers.IntegerField(
        required=False, help_text="Among the trip's stops, from 1. The best, if left out."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "to_trip" in attrs and "to_new_trip" in attrs:
            raise ValidationError("Give to_trip or to_new_trip, not both.")
        return attrs


class TripViewSet(VersionedView, ReadViewSet):
    """Trips. Each is one truckload, from the depot to its stops and back."""

    queryset = TRIPS
    serializer_class = TripSerializer
    filterset_class = filtersets.TripFilterSet
    needed_permission = "planning.view_plan"

    @extend_schema(request=DispatchSerializer)
    @action(detail=True, methods=["post"], needed_permission=_RUN, url_path="dispatch")
    def send(self, request: Any, pk: str) -> Response:  # a view has its own `dispatch`
        """Record that a trip of the plan in force is on its way."""
        given = validated_data(DispatchSerializer, request.data)
        return self._change(lambda trip: dispatch_trip(trip, request.user, **given))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission=_RUN)
    def recall(self, request: Any, pk: str) -> Response:
        """Take a dispatch back. The trip is then planned again."""
        return self._change(lambda trip: recall_trip(trip, request.user))

    @extend_schema(request=ReportStopSerializer)
    @action(detail=True, methods=["post"], needed_permission=_RUN, url_path="report-stop")
    def report_stop(self, request: Any, pk: str) -> Response:
        """Record what one stop of a trip under way delivered."""
        given = validated_data(ReportStopSerializer, request.data)
        return self._change(lambda trip: report_stop(trip, user=request.user, **given))

    @extend_schema(request=CompleteSerializer)
    @action(detail=True, methods=["post"], needed_permission=_RUN)
    def complete(self, request: Any, pk: str) -> Response:
        """Record the trip's loads and deliveries. A repeated request corrects what differs."""
        given = validated_data(CompleteSerializer, request.data)
        return self._change(lambda trip: complete_trip(trip, request.user, **given))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission=_RUN)
    def cancel(self, request: Any, pk: str) -> Response:
        """Cancel the trip. None of its fuel will arrive."""
        return self._change(lambda trip: cancel_trip(trip, request.user))

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission=_EDIT)
    def pin(self, request: Any, pk: str) -> Response:
        """Pin the trip, so that every replan keeps it as it is."""
        return self._change(pin_trip)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission=_EDIT)
    def unpin(self, request: Any, pk: str) -> Response:
        """Unpin the trip, so that the next replan may change it."""
        return self._change(unpin_trip)

    @extend_schema(request=MoveStopSerializer, responses=PlanEditSerializer)
    @action(detail=True, methods=["post"], needed_permission=_EDIT, url_path="move-stop")
    def move_stop(self, request: Any, pk: str) -> Response:
        """Move a stop within this trip, to another or to a new one. Both trips are then pinned."""
        given = validated_data(MoveStopSerializer, request.data)
        with self.unchanged_object() as trip:
            to = given.pop("to_trip", None) or given.pop("to_new_trip", trip)
            edit = move_stop(trip, to=to, user=request.user, **given)
        return Response(PlanEditSerializer(edit).data)

    @extend_schema(request=RemoveStopSerializer, responses=PlanEditSerializer)
    @action(detail=True, methods=["post"], needed_permission=_EDIT, url_path="remove-stop")
    def remove_stop(self, request: Any, pk: str) -> Response:
        """Remove a stop and pin the trip. Replans make no stop at that station on that day."""
        given = validated_data(RemoveStopSerializer, request.data)
        with self.unchanged_object() as trip:
            edit = remove_stop(trip, user=request.user, **given)
        return Response(PlanEditSerializer(edit).data)

    def _change(self, change: Callable[[Trip], None]) -> Response:
        with self.unchanged_object() as trip:
            change(trip)
        return self.retrieve(self.request)
