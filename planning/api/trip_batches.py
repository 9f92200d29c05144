"""Dispatch or complete many trips in one request."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from core.api.serializers import StrictSerializer, validated_data
from core.api.views import StrictView
from network.api.history import MomentField
from planning.api.plan_serializers import TripSerializer
from planning.api.trips import TRIPS
from planning.dispatch.batches import complete_trips, dispatch_trips
from planning.models import Trip

_MAX_TRIPS = 1000


class TripBatchSerializer(StrictSerializer[Any]):
    trips = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=2**63 - 1),
        allow_empty=False,
        max_length=_MAX_TRIPS,
        help_text="Their ids.",
    )

    def validate_trips(self, ids: list[int]) -> list[Trip]:
        found = Trip.objects.with_stops().in_bulk(ids)
        if missing := [str(pk) for pk in ids if pk not in found]:
            raise ValidationError(f"There is no trip {', '.join(missing)}.", "does_not_exist")
        return list(found.values())


class DispatchBatchSerializer(TripBatchSerializer):
    at = MomentField(required=False, help_text="When they were dispatched. Now, if left out.")


class _BatchView(StrictView):
    needed_permission = "planning.run_trips"

    def show(self, trips: list[Trip]) -> Response:
        rows = TRIPS.filter(pk__in=[trip.pk for trip in trips])
        return Response(TripSerializer(rows, many=True).data)


class DispatchManyView(_BatchView):
    @extend_schema(request=DispatchBatchSerializer, responses=TripSerializer(many=True))
    def post(self, request: Any) -> Response:
        """Dispatch all of these trips, or none. A 409 has a reason for each that is refused."""
        given = validated_data(DispatchBatchSerializer, request.data)
        dispatch_trips(user=request.user, **given)
        return self.show(given["trips"])


class CompleteManyView(_BatchView):
    @extend_schema(request=TripBatchSerializer, responses=TripSerializer(many=True))
    def post(self, request: Any) -> Response:
        """Complete all of these trips, or none: as planned, and at their expected times."""
        trips = validated_data(TripBatchSerializer, request.data)["trips"]
        complete_trips(trips, request.user)
        return self.show(trips)
