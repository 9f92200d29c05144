"""The API of readings, deliveries and daily sales. Sending a row again is harmless."""

from collections.abc import Mapping
from datetime import UTC, date, datetime, time, tzinfo
from functools import cached_property
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.dateparse import parse_datetime
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers, status
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from access.api.upsert import (
    TallySerializer,
    check_list_length,
    one_of,
    require_change_permission,
    tally_response,
)
from core.api.serializers import CleanModelSerializer, StrictSerializer
from core.api.views import ReadViewSet
from network import filtersets
from network.history import delete_history, save_history
from network.locks import history_transaction
from network.models import DailySales, Delivery, Reading, Station, Tank
from network.models.history import ANY_TIME, start_of_date

MAX_ROWS = 10_000


def _is_bare_date(text: str) -> bool:
    return len(text) <= len("YYYY-MM-DD")


class MomentField(serializers.DateTimeField):
    """A date and time. Without an offset it is local, and in a repeated hour it is the first.

    Refusing the repeated hour would lose a whole night's rows from an unattended sender.
    """

    default_error_messages = {"no_time": "Needs a time of day, as in 2027-01-04T06:00:00+01:00."}
    default_validators = ANY_TIME  # nearer the calendar's ends, adding a duration overflows
    needs_time = True

    def to_internal_value(self, value: Any) -> datetime:
        moment = super().to_internal_value(value)
        if self.needs_time and _is_bare_date(value):
            self.fail("no_time")
        return moment

    @cached_property
    def _zone(self) -> tzinfo:
        return timezone.get_current_timezone()

    def enforce_timezone(self, value: datetime) -> datetime:
        zone = self._zone
        try:
            return value.replace(tzinfo=value.tzinfo or zone).astimezone(UTC).astimezone(zone)
        except OverflowError:
            self.fail("overflow")


class MomentOrDate(MomentField):
    needs_time = False


class HistorySerializer(StrictSerializer[Any], serializers.ModelSerializer[Any]):
    # It makes two queries, however many rows it validates.

    serializer_field_mapping = {
        **CleanModelSerializer.serializer_field_mapping,
        models.DateTimeField: MomentField,
    }
    station = serializers.CharField(source="tank.station.code")
    tank = serializers.CharField(source="tank.code")

    def get_validators(self) -> list[Any]:
        return []

    def run_validators(self, value: Any) -> None:
        """There are none, and DRF would gather their input for each row."""

    @cached_property
    def _tanks(self) -> dict[str, dict[str, int]]:
        codes = Station.objects.values_list("code", flat=True)
        tanks: dict[str, dict[str, int]] = {code: {} for code in codes}
        for station, code, pk in Tank.objects.values_list("station__code", "code", "pk"):
            tanks.setdefault(station, {})[code] = pk
        return tanks

    def validate(self, attrs: dict[str, Any]) -> Any:
        codes = attrs.pop("tank")
        station, tank = codes["station"]["code"], codes["code"]
        if station not in self._tanks:
            raise ValidationError({"station": f"There is no station {station}."}, "does_not_exist")
        if tank not in self._tanks[station]:
            raise ValidationError({"tank": f"{station} has no tank {tank}."}, "does_not_exist")
        model: Any = self.Meta.model
        return model(tank_id=self._tanks[station][tank], **attrs)


class ReadingSerializer(HistorySerializer):
    class Meta:
        model = Reading
        fields = ["id", "station", "tank", "taken_at", "level", "updated_at"]


class DeliverySerializer(HistorySerializer):
    delivered_at = MomentOrDate(
        help_text="When unloading ended. If the time is unknown, send the date alone, or its 00:00"
        " with `time_unknown`; it is answered as the start of that date."
    )
    time_unknown = serializers.BooleanField(
        required=False,
        help_text="The ticket has a date but no time of day. If this is left out, it is true only"
        " where `delivered_at` is a date alone.",
    )

    class Meta:
        model = Delivery
        fields = [
            "id",
            "station",
            "tank",
            "delivered_at",
            "time_unknown",
            "ticket",
            "quantity",
            "shared",
            "from_trip",
            "updated_at",
        ]

    def to_internal_value(self, data: Any) -> Any:
        attrs = super().to_internal_value(data)
        text = data["delivered_at"]
        if "time_unknown" not in data:  # a form's missing checkbox would count as false
            attrs["time_unknown"] = _is_bare_date(text)
        if attrs["time_unknown"]:
            attrs["delivered_at"] = start_of_date(self._date(text, attrs["delivered_at"]))
        elif _is_bare_date(text):
            cause = MomentField.default_error_messages["no_time"]
            raise ValidationError({"delivered_at": [cause]}, "no_time")
        return attrs

    def _date(self, text: str, moment: datetime) -> date:
        """Return the date that begins at this moment, in the site's zone or in the sender's."""
        if moment.astimezone(UTC) == start_of_date(moment.date()):
            return moment.date()
        written = parse_datetime(text)
        if written is None or written.time() != time():
            cause = "This has a time of day, but time_unknown is true. Send the date alone."
            raise ValidationError({"delivered_at": [cause]})
        return written.date()


class DailySalesSerializer(HistorySerializer):
    class Meta:
        model = DailySales
        fields = ["id", "station", "tank", "date", "quantity", "updated_at"]


def _takes_one_or_many(serializer: type[HistorySerializer]) -> Any:
    name = serializer.__name__.removesuffix("Serializer")
    body = one_of(f"OneOrMany{name}", serializer, serializer(many=True))
    answers = dict.fromkeys([status.HTTP_200_OK, status.HTTP_201_CREATED], TallySerializer)
    description = f"Store one, or a list of up to {MAX_ROWS:,}: all of them or none."
    return extend_schema_view(
        create=extend_schema(request=body, responses=answers, description=description)
    )


class _HistoryViewSet(mixins.DestroyModelMixin, ReadViewSet):
    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        # With a join, the database could sort every row to find the first page.
        return rows.order_by(f"-{rows.model.time_field}", "-id")

    def paginate_queryset(self, queryset: Any) -> Any:
        """Fetch the page's tanks. On SQLite, `prefetch_related` fails for a thousand of them."""
        rows: Any = super().paginate_queryset(queryset)
        tanks = Tank.objects.select_related("station").in_bulk({row.tank_id for row in rows})
        for row in rows:
            row.tank = tanks[row.tank_id]
        return rows

    def create(self, request: Request) -> Response:
        rows = self._read(request.data)
        with history_transaction():
            tally = save_history(rows)
            if tally.updated:
                require_change_permission(request.user, self.get_queryset().model)
        return tally_response(tally)

    def perform_destroy(self, instance: Any) -> None:
        delete_history(type(instance).objects.filter(pk=instance.pk))

    def _read(self, body: Any) -> Any:
        if not isinstance(body, Mapping | list):
            raise ValidationError("Send an object, or a list of objects.")
        if isinstance(body, Mapping):
            one = self.get_serializer(data=body)
            one.is_valid(raise_exception=True)
            return [one.validated_data]
        check_list_length(body, MAX_ROWS)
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
