"""Trips, and the actions that dispatch, complete, cancel, pin and edit one."""

from collections.abc import Callable
from typing import Any

from django.db.models.functions import Greatest
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.response import Response

from core.api.serializers import StrictSerializer, validated_data
from core.api.views import ReadViewSet
from network.api.history import MomentField
from planning import filtersets
from planning.api.completions import CompleteSerializer, ReportStopSerializer
from planning.api.edits import TripEdits
from planning.api.plan_serializers import TripSerializer
from planning.dispatch import (
    cancel_trip,
    complete_trip,
    dispatch_trip,
    recall_trip,
    report_stop,
    start_loading,
)
from planning.models import Trip
from planning.plans.pins import pin_trip, unpin_trip

_RUN, _EDIT = "planning.run_trips", "planning.change_plan"

# A trip's state is stored on its consignment, so `changed_at` follows both rows.
TRIPS = (
    Trip.objects.select_related("route", "consignment")
    .prefetch_related("stops__drops", "consignment__actual_drops", "consignment__actual_loads")
    .annotate(changed_at=Greatest("updated_at", "consignment__updated_at"))
)


class DispatchSerializer(StrictSerializer[Any]):
    at = MomentField(required=False, help_text="When loading began. Now, if left out.")


class TripViewSet(TripEdits, ReadViewSet):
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

    @extend_schema(request=DispatchSerializer)
    @action(detail=True, methods=["post"], needed_permission=_RUN, url_path="start-loading")
    def start_loading(self, request: Any, pk: str) -> Response:
        """Record when a trip that is already dispatched really began to load."""
        given = validated_data(DispatchSerializer, request.data)
        return self._change(lambda trip: start_loading(trip, request.user, **given))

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

    def _change(self, change: Callable[[Trip], None]) -> Response:
        with self.unchanged_object() as trip:
            change(trip)
        return self.retrieve(self.request)
