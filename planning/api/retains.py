"""Fuel that was left on a truck, and the actions that account for it."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from core.api.serializers import StrictFloatField, StrictSerializer, validated_data
from core.api.views import ReadViewSet, VersionedView
from network.api.history import MomentField
from network.validators import validate_text
from planning import filtersets
from planning.dispatch.retains import DIRECT_OUTCOMES, account_for, undo_last_disposition
from planning.models import Disposition, Retain

_RUN = "planning.run_trips"


class DispositionSerializer(serializers.ModelSerializer[Disposition]):
    carried_into_trip = serializers.IntegerField(
        source="carried_into.consignment.sent_as_id", allow_null=True, default=None
    )

    class Meta:
        model = Disposition
        fields = [
            *("outcome", "quantity", "at", "station", "tank", "order", "carried_into_trip", "note")
        ]


class RetainSerializer(serializers.ModelSerializer[Retain]):
    trip = serializers.IntegerField(source="trip.pk")
    vehicle_type = serializers.CharField(source="trip.route.vehicle_type")
    vehicle_name = serializers.CharField()
    since = serializers.DateTimeField(source="consignment.completed_at")
    on_board = serializers.FloatField(help_text="What is not yet accounted for.")
    dispositions = DispositionSerializer(many=True)
    updated_at = serializers.DateTimeField(source="consignment.updated_at")

    class Meta:
        model = Retain
        fields = [
            *("id", "trip", "vehicle_type", "vehicle_name", "since", "compartment", "product"),
            *("retained", "on_board", "dispositions", "updated_at"),
        ]


class AccountForSerializer(StrictSerializer[Any]):
    outcome = serializers.ChoiceField([outcome.value for outcome in DIRECT_OUTCOMES])
    quantity = StrictFloatField(required=False, help_text="All that is on board, if left out.")
    at = MomentField(required=False, help_text="Now, if left out.")
    station = serializers.CharField(required=False, help_text="If it was delivered.")
    tank = serializers.CharField(required=False, help_text="If it was delivered.")
    order = serializers.CharField(required=False, help_text="If it served one.")
    note = serializers.CharField(required=False, max_length=200, validators=[validate_text])


class RetainViewSet(VersionedView, ReadViewSet):
    """Compartments that still held fuel when their trips ended."""

    queryset = Retain.objects.with_balance().prefetch_related(
        "dispositions__carried_into__consignment"
    )
    serializer_class = RetainSerializer
    filterset_class = filtersets.RetainFilterSet
    needed_permission = "planning.view_plan"

    @extend_schema(request=AccountForSerializer)
    @action(detail=True, methods=["post"], needed_permission=_RUN, url_path="account-for")
    def account_for(self, request: Any, pk: str) -> Response:
        """Record that the fuel was returned, delivered or written off."""
        given = validated_data(AccountForSerializer, request.data)
        with self.unchanged_object() as retain:
            account_for(retain, user=request.user, **given)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission=_RUN)
    def undo(self, request: Any, pk: str) -> Response:
        """Delete the last disposition, so that its fuel is on board again."""
        with self.unchanged_object() as retain:
            undo_last_disposition(retain, request.user)
        return self.retrieve(request)
