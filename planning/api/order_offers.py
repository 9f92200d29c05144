"""The actions that offer ways to fit an order into the plan in force, and take one."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.response import Response

from core.api.serializers import validated_data
from core.api.views import VersionedView
from planning.api.edits import NewTripSerializer, TargetSerializer, edit_action
from planning.api.plan_serializers import PlanEditSerializer
from planning.plans.order_offers import Offer, fit_order, offers_for
from planning.plans.placement import NewTrip


class FitOrderSerializer(TargetSerializer):
    """With neither `to_trip` nor `to_new_trip`, the order takes its best offer."""


class OfferTargetSerializer(serializers.Serializer[Any]):
    to_trip = serializers.IntegerField(required=False)
    to_new_trip = NewTripSerializer(required=False)


class OfferSerializer(serializers.Serializer[Any]):
    description = serializers.CharField(source="edit.description")
    vehicle_name = serializers.CharField()
    unloads_at = serializers.DateTimeField()
    is_late = serializers.BooleanField()
    quantity = serializers.FloatField()
    cost_change = serializers.FloatField(source="edit.cost_change")
    shortfall_change = serializers.FloatField(source="edit.shortfall_change")
    fit = serializers.SerializerMethodField(help_text="The body for `fit/` that takes this offer.")

    @extend_schema_field(OfferTargetSerializer)
    def get_fit(self, offer: Offer) -> dict[str, Any]:
        if not isinstance(offer.to, NewTrip):
            return {"to_trip": offer.to.pk}
        fields = offer.to._replace(date=offer.to.date.isoformat())._asdict()  # type: ignore[arg-type]
        return {"to_new_trip": {name: value for name, value in fields.items() if value}}


class OffersSerializer(serializers.Serializer[Any]):
    offers = OfferSerializer(many=True, help_text="The best first.")


class OrderOffers(VersionedView):
    @extend_schema(responses=OffersSerializer)
    @action(detail=True, needed_permission="planning.view_plan")
    def offers(self, request: Any, code: str) -> Response:
        """The few best ways to fit the order into the plan in force, or 409 with why none does."""
        return Response(OffersSerializer({"offers": offers_for(self.get_object())}).data)

    @edit_action("fit", FitOrderSerializer)
    def fit(self, request: Any, code: str) -> Response:
        """Put what the order lacks on a trip of the plan in force, and pin that trip."""
        given = validated_data(FitOrderSerializer, request.data)
        with self.unchanged_object() as order:
            return Response(PlanEditSerializer(fit_order(order, user=request.user, **given)).data)
