"""The API of orders."""

from datetime import datetime
from typing import Any, cast

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import DateTimeField, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from access.api.logged_views import RecordViewSet
from core.api.exceptions import Conflict
from core.api.serializers import CleanModelSerializer
from core.api.views import CODE
from network.api.history import MomentField
from network.models import Station, Tank
from planning.api.order_offers import OrderOffers
from planning.choices import OrderState
from planning.filtersets import OrderFilterSet
from planning.models import Order
from planning.orders.changes import cancel_orders, is_deletable
from planning.plans.order_edits import withdraw_unwanted_drops


def _amount(help_text: str) -> serializers.FloatField:
    return serializers.FloatField(read_only=True, help_text=help_text)


class OrderSerializer(CleanModelSerializer[Order]):
    serializer_field_mapping = {
        **CleanModelSerializer.serializer_field_mapping,
        DateTimeField: MomentField,
    }
    station = serializers.CharField(source="tank.station.code")
    tank = serializers.CharField(
        source="tank.code", required=False, help_text="Not needed if the station has only one."
    )
    product = serializers.CharField(source="tank.product.code", read_only=True)
    state = serializers.ChoiceField(OrderState.choices, read_only=True)
    delivered = _amount("By completed trips.")
    on_the_road = _amount("On dispatched trips.")
    planned = _amount("In trips of the plan in force that are not dispatched.")
    remaining = _amount("What is still to be delivered. 0 once it is delivered or cancelled.")

    class Meta:
        model = Order
        fields = [
            *("code", "station", "tank", "product", "quantity", "min_quantity", "earliest"),
            *("latest", "note", "cancelled", "state", "delivered", "on_the_road", "planned"),
            *("remaining", "is_pin", "created_at", "updated_at"),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if codes := attrs.get("tank"):
            attrs["tank"] = self._find_tank(codes.get("station", {}).get("code"), codes.get("code"))
        return super().validate(attrs)

    def to_internal_value(self, data: Any) -> Any:
        attrs = super().to_internal_value(data)
        # A read-only field is ignored, but a client must not believe that it has cancelled.
        if data.get("state") == OrderState.CANCELLED and "cancelled" not in data:
            raise ValidationError({"state": ['To cancel an order, send "cancelled": true.']})
        return attrs

    def _find_tank(self, station: str | None, code: str | None) -> Tank:
        """Of a stored order, either code may be left out."""
        if stored := self.instance.tank if self.instance else None:
            station = station or stored.station.code
            code = code or (stored.code if station == stored.station.code else None)
        tanks = Tank.objects.select_related("station", "product").filter(station__code=station)
        fitting = list(tanks.filter(code=code) if code else tanks)
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            raise ValidationError({"tank": f"{station} has several tanks. Name one."}, "required")
        if not Station.objects.filter(code=station).exists():
            raise ValidationError({"station": f"There is no station {station}."}, "does_not_exist")
        cause = f"{station} has no tank {code}." if code else f"{station} has no tanks."
        raise ValidationError({"tank": cause}, "does_not_exist")

    def holds(self, name: str, value: Any) -> bool:
        stored = getattr(self.instance, name)
        if isinstance(stored, datetime) and value:  # in a repeated hour, == is never true
            return bool(stored.timestamp() == value.timestamp())
        return super().holds(name, value)


class OrderViewSet(OrderOffers, RecordViewSet):
    """Fuel that customers have asked for. A change takes what is not wanted out of the plan."""

    queryset = Order.objects.all()
    serializer_class = OrderSerializer
    filterset_class = OrderFilterSet
    key = {"code": "code"}
    lookup_field = "code"
    lookup_value_regex = f"{CODE}(?<!/cancel)(?<!/offers)(?<!/fit)"  # a code may hold slashes

    def get_queryset(self) -> QuerySet[Order]:
        if getattr(self, "swagger_fake_view", False):  # the schema needs no database
            return Order.objects.none()
        return Order.objects.with_progress()

    def show(self, row: Any, code: int = 200) -> Response:
        return super().show(self.get_queryset().get(pk=row.pk), code)

    def create(self, request: Request) -> Response:
        response = super().create(request)
        if isinstance(request.data, list):
            self._adjust_plan()
        return response

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        response = super().update(request, *args, **kwargs)
        if not self._adjust_plan():
            return response
        return self.show(Order.objects.get(code=response.data["code"]))

    def perform_destroy(self, instance: Order) -> None:
        if refusal := instance.pin_refusal():
            raise Conflict(refusal)
        if not is_deletable(instance):
            raise Conflict(f"Order {instance} is on a trip, or has been. Cancel it instead.")
        instance.delete()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission="planning.change_order")
    def cancel(self, request: Request, code: str) -> Response:
        """Cancel what remains of an order. Doing it again changes nothing."""
        with transaction.atomic():
            order = self.matching_object()
            if refusal := order.pin_refusal():
                raise Conflict(refusal)
            if order.state == OrderState.DELIVERED:
                raise Conflict(f"Order {order} has been delivered.")
            cancel_orders([order])
        self._adjust_plan()
        return self.show(order)

    def _adjust_plan(self) -> list[str]:
        return withdraw_unwanted_drops(cast(User, self.request.user))
