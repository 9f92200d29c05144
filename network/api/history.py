"""Readings, deliveries and daily sales: sent singly or in bulk, and harmless to send again."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers, status
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from fuelirp_site.api.upserting import (
    TallySerializer,
    either,
    refuse_long_list,
    require_may_change,
    tally_response,
)
from fuelirp_site.api.views import ReadViewSet
from network import filtersets
from network.api.history_serializers import (
    DailySalesSerializer,
    DeliverySerializer,
    HistorySerializer,
    ReadingSerializer,
)
from network.models import DailySales, Delivery, Reading
from network.recording import erase, record

MOST_ROWS = 10_000


def _takes_one_or_many(serializer: type[HistorySerializer]) -> Any:
    name = serializer.__name__.removesuffix("Serializer")
    body = either(f"OneOrMany{name}", serializer, serializer(many=True))
    answers = dict.fromkeys([status.HTTP_200_OK, status.HTTP_201_CREATED], TallySerializer)
    description = f"Store one, or a list of up to {MOST_ROWS:,}: all of them or none."
    return extend_schema_view(
        create=extend_schema(request=body, responses=answers, description=description)
    )


class _HistoryViewSet(mixins.DestroyModelMixin, ReadViewSet):
    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        # With a join, the database could sort every row to find the first page.
        return rows.order_by(f"-{rows.model.time_field}", "-id").prefetch_related("tank__station")

    def create(self, request: Request) -> Response:
        rows = self._read(request.data)
        with transaction.atomic():
            tally = record(rows)
            if tally.updated:
                require_may_change(request.user, self.get_queryset().model)
        return tally_response(tally)

    def perform_destroy(self, instance: Any) -> None:
        erase(type(instance).objects.filter(pk=instance.pk))

    def _read(self, body: Any) -> Any:
        if not isinstance(body, Mapping | list):
            raise ValidationError("Send an object, or a list of objects.")
        if isinstance(body, Mapping):
            one = self.get_serializer(data=body)
            one.is_valid(raise_exception=True)
            return [one.validated_data]
        refuse_long_list(body, MOST_ROWS)
        return serializers.ListField(child=self.get_serializer()).run_validation(body)


@_takes_one_or_many(ReadingSerializer)
class ReadingViewSet(_HistoryViewSet):
    """Tank levels, newest first. The tank's outlook lists those that are not believed."""

    queryset = Reading.objects.all()
    serializer_class = ReadingSerializer
    filterset_class = filtersets.ReadingFilterSet


@_takes_one_or_many(DeliverySerializer)
class DeliveryViewSet(_HistoryViewSet):
    """Fuel that went into tanks, newest first."""

    queryset = Delivery.objects.all()
    serializer_class = DeliverySerializer
    filterset_class = filtersets.DeliveryFilterSet


@_takes_one_or_many(DailySalesSerializer)
class DailySalesViewSet(_HistoryViewSet):
    """What the pumps sold from a tank on a date, newest first."""

    queryset = DailySales.objects.all()
    serializer_class = DailySalesSerializer
    filterset_class = filtersets.DailySalesFilterSet
