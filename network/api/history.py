"""Readings, deliveries and daily sales: sent singly or in bulk, and harmless to send again."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.urls import URLPattern
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema, extend_schema_view
from rest_framework import mixins, serializers, status, viewsets
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from network import filtersets
from network.api.history_serializers import (
    DailySalesSerializer,
    DeliverySerializer,
    ReadingSerializer,
    RecordSerializer,
    TallySerializer,
)
from network.models import DailySales, Delivery, Reading
from network.recording import erase, record

MOST_ROWS = 10_000


def _takes_one_or_many(serializer: type[RecordSerializer]) -> Any:
    name = serializer.__name__.removesuffix("Serializer")
    either = PolymorphicProxySerializer(
        f"OneOrMany{name}", [serializer, serializer(many=True)], None, many=False
    )
    answers = dict.fromkeys([status.HTTP_200_OK, status.HTTP_201_CREATED], TallySerializer)
    description = f"Store one, or a list of up to {MOST_ROWS:,}: all of them or none."
    return extend_schema_view(
        create=extend_schema(request=either, responses=answers, description=description)
    )


class _RecordViewSet(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet[Any]):
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        # With a join, the database could sort every row to find the first page.
        return rows.order_by(f"-{rows.model.time_field}", "-id").prefetch_related("tank__station")

    def create(self, request: Request) -> Response:
        rows = self._read(request.data)
        options = self.get_queryset().model._meta
        with transaction.atomic():
            tally = record(rows)
            change = f"{options.app_label}.change_{options.model_name}"
            if tally.updated and not request.user.has_perm(change):
                raise PermissionDenied("You may add rows, but not change those that are stored.")
        code = status.HTTP_201_CREATED if tally.created else status.HTTP_200_OK
        return Response(TallySerializer(tally).data, code)

    def perform_destroy(self, instance: Any) -> None:
        erase(type(instance).objects.filter(pk=instance.pk))

    def _read(self, body: Any) -> Any:
        if not isinstance(body, Mapping | list):
            raise ValidationError("Send an object, or a list of objects.")
        if isinstance(body, Mapping):
            one = self.get_serializer(data=body)
            one.is_valid(raise_exception=True)
            return [one.validated_data]
        if len(body) > MOST_ROWS:
            cause = f"A list may hold {MOST_ROWS:,} rows, and this has {len(body):,}. Split it."
            raise ValidationError(cause, "max_length")
        return serializers.ListField(child=self.get_serializer()).run_validation(body)


@_takes_one_or_many(ReadingSerializer)
class ReadingViewSet(_RecordViewSet):
    """Tank levels, newest first. The tank's outlook lists those that are not believed."""

    queryset = Reading.objects.all()
    serializer_class = ReadingSerializer
    filterset_class = filtersets.ReadingFilterSet


@_takes_one_or_many(DeliverySerializer)
class DeliveryViewSet(_RecordViewSet):
    """Fuel that went into tanks, newest first."""

    queryset = Delivery.objects.all()
    serializer_class = DeliverySerializer
    filterset_class = filtersets.DeliveryFilterSet


@_takes_one_or_many(DailySalesSerializer)
class DailySalesViewSet(_RecordViewSet):
    """What the pumps sold from a tank on a date, newest first."""

    queryset = DailySales.objects.all()
    serializer_class = DailySalesSerializer
    filterset_class = filtersets.DailySalesFilterSet


router = SimpleRouter()
router.register("readings", ReadingViewSet)
router.register("deliveries", DeliveryViewSet)
router.register("daily-sales", DailySalesViewSet, "daily-sales")
paths: list[URLPattern] = []
