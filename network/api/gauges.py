"""The API of the tank gauges, and of the polls that are made in a customer's network."""

import time
from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from access.api.logged_views import RecordViewSet
from access.api.upsert import require_change_permission
from core.api.serializers import CleanModelSerializer, StrictSerializer, validated_data
from core.api.views import CODE, StrictView
from network import filtersets
from network.api.fields import CodeRelatedField
from network.choices import GaugeState
from network.gauges.console import MAX_REPLY_BYTES, Poll
from network.gauges.recording import record_poll
from network.locks import history_transaction
from network.models import Gauge, LastPoll, Reading, Station
from network.validators import validate_text


class ProbeSerializer(serializers.Serializer[Any]):
    """A probe's figures, in the network's unit. They are null if it gives no valid level."""

    number = serializers.IntegerField()
    volume = serializers.FloatField(allow_null=True)
    ullage = serializers.FloatField(allow_null=True)


class LastPollSerializer(serializers.ModelSerializer[LastPoll]):
    problems = serializers.ListField(
        child=serializers.CharField(), help_text="What needs somebody's attention."
    )
    notes = serializers.ListField(
        child=serializers.CharField(), help_text="What else was left out, and why."
    )
    probes = ProbeSerializer(many=True)

    class Meta:
        model = LastPoll
        fields = ["polled_at", "read_at", "tanks_read", "problems", "notes", "probes"]


class GaugeSerializer(CleanModelSerializer[Gauge]):
    station = CodeRelatedField(queryset=Station.objects.all())
    has_security_code = serializers.BooleanField(read_only=True)
    state = serializers.SerializerMethodField()
    last_poll = LastPollSerializer(read_only=True, allow_null=True)

    class Meta:
        model = Gauge
        fields = [
            *("station", "host", "port", "security_code", "has_security_code"),
            *("polled_by_workers", "poll_minutes", "unit", "in_use"),
            *("state", "last_poll", "updated_at"),
        ]
        extra_kwargs = {"security_code": {"write_only": True}}

    def check_row(self, row: Gauge, attrs: dict[str, Any]) -> None:
        row.validate_unique()
        super().check_row(row, attrs)

    @extend_schema_field(serializers.ChoiceField(GaugeState.values))
    def get_state(self, gauge: Any) -> str:
        if not hasattr(gauge, "state"):  # it has just been added
            gauge = Gauge.objects.with_state().get(pk=gauge.pk)
        return str(gauge.state)


class GaugeViewSet(RecordViewSet):
    """The consoles that measure stations' tanks, each at its station's code.

    A security code can be set, or removed with `""`, but not read. If left out, it stays.
    """

    queryset = Gauge.objects.all()
    serializer_class = GaugeSerializer
    filterset_class = filtersets.GaugeFilterSet
    key = {"station": "station__code"}
    lookup_field, lookup_url_kwarg, lookup_value_regex = "station__code", "code", CODE

    def get_queryset(self) -> Any:
        return Gauge.objects.with_state()


def _reply_field(function: str) -> serializers.CharField:
    return serializers.CharField(
        required=False,
        allow_blank=True,
        trim_whitespace=False,
        max_length=MAX_REPLY_BYTES,
        help_text=f"The reply to `{function}`, from its time up to its `&&`.",
    )


class GaugePollSerializer(StrictSerializer[Any]):
    station = CodeRelatedField(queryset=Station.objects.all())
    inventory = _reply_field("i20100")
    units = _reply_field("i51700")
    deliveries = _reply_field("i20200")
    error = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=200,
        validators=[validate_text],
        help_text="What ended the poll early.",
    )
    seconds_ago = serializers.IntegerField(
        default=0, min_value=0, max_value=24 * 3600, help_text="The age of the inventory."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not (attrs.get("inventory") or attrs.get("error")):
            raise ValidationError({"inventory": "Send the inventory, or an error."}, "required")
        return attrs


class GaugePollView(StrictView):
    needed_permission = "network.add_reading"

    @extend_schema(request=GaugePollSerializer, responses=LastPollSerializer)
    def post(self, request: Request) -> Response:
        """Store a poll that was made in a customer's network, as `poll_gauges --post` does."""
        fields = validated_data(GaugePollSerializer, request.data)
        station, age = fields.pop("station"), fields.pop("seconds_ago")
        poll = Poll(**fields, read_at=time.monotonic() - age)
        with history_transaction():
            recorded = record_poll(_gauge_that_is_posted(station), poll)
            if recorded.readings.updated:
                require_change_permission(request.user, Reading)
        return Response(LastPollSerializer(recorded.last_poll).data)


def _gauge_that_is_posted(station: Station) -> Gauge:
    gauge = Gauge.objects.filter(station=station).first()
    if gauge is None:
        cause = f"{station.code} has no gauge. An administrator can add it."
    elif gauge.polled_by_workers:
        cause = f"Workers poll the gauge of {station.code}. An administrator can switch that off."
    elif not (gauge.in_use and station.in_use):
        cause = f"{station.code} or its gauge is out of use."
    else:
        return gauge
    raise ValidationError({"station": cause})
