"""A station's tank gauge, and what its last poll gave."""

from datetime import timedelta
from typing import Any, ClassVar, cast

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Case, ExpressionWrapper, F, Q, Value, When
from django.db.models.functions import Cast, Coalesce
from django.utils import timezone

from core.models import range_validators
from network.choices import GAUGE_TROUBLES, GaugeState, GaugeUnit
from network.gauge_address import (
    MAX_PORT,
    USUAL_PORT,
    Address,
    validate_host,
    validate_security_code,
)
from network.locks import TANK_LOCKS
from network.models.base import Record, RecordManager, RecordQuerySet
from network.models.places import Station

_IN_USE = Q(in_use=True, station__in_use=True)
_GRACE = timedelta(minutes=10)  # after two intervals without a poll


class GaugeManager(RecordManager["Gauge"]):
    def for_workers(self) -> RecordQuerySet["Gauge"]:
        return self.get_queryset().filter(_IN_USE, polled_by_workers=True)

    def due(self) -> RecordQuerySet["Gauge"]:
        """Those that workers should poll now, longest due first. A changed gauge is due at once."""
        waits = Q(last_poll__due_at__gt=timezone.now(), last_poll__gauge_version=F("updated_at"))
        due = self.for_workers().filter(Q(last_poll=None) | ~waits)
        return due.order_by(F("last_poll__due_at").asc(nulls_first=True), "pk")

    def with_state(self) -> RecordQuerySet["Gauge"]:
        """All gauges, each with its `state`, its station and its last poll."""
        minutes = Cast("poll_minutes", models.IntegerField())  # SQLite multiplies no other kind
        two_intervals = ExpressionWrapper(minutes * timedelta(minutes=2), models.DurationField())
        expected_by = Coalesce("last_poll__polled_at", "updated_at") + two_intervals
        state = Case(
            When(~_IN_USE, then=Value(GaugeState.OUT_OF_USE)),
            When(expected_by__lt=timezone.now() - _GRACE, then=Value(GaugeState.OVERDUE)),
            When(last_poll__polled_at=None, then=Value(GaugeState.WAITING)),
            When(last_poll__problems=[], then=Value(GaugeState.OK)),
            When(last_poll__tanks_read=0, then=Value(GaugeState.FAILED)),
            default=Value(GaugeState.DOUBTFUL),
            output_field=models.CharField(),
        )
        gauges: Any = self.get_queryset().select_related("station", "last_poll")
        return cast(
            RecordQuerySet[Gauge], gauges.alias(expected_by=expected_by).annotate(state=state)
        )


class Gauge(Record):
    """The console that measures a station's tanks. Each tank names its own probes."""

    station = models.OneToOneField(Station, models.CASCADE, related_name="gauge")
    host = models.CharField(
        max_length=253,
        blank=True,
        validators=[validate_host],
        help_text="The console's IP address or host name.",
    )
    port = models.PositiveIntegerField(default=USUAL_PORT, validators=range_validators(1, MAX_PORT))
    security_code = models.CharField(
        max_length=6,
        blank=True,
        validators=[validate_security_code],
        help_text="Six characters, if the console has one. It is never shown again.",
    )
    polled_by_workers = models.BooleanField(
        default=True,
        help_text="If not, poll_gauges runs in the station's own network and posts to the API.",
    )
    poll_minutes = models.PositiveIntegerField(
        "minutes between polls", default=60, validators=range_validators(5, 24 * 60)
    )
    unit = models.CharField(
        max_length=7,
        choices=GaugeUnit,
        blank=True,
        help_text="Of the console's volumes. If empty, the console is asked.",
    )
    in_use = models.BooleanField(default=True, help_text="If not, it is not polled.")

    objects: ClassVar[GaugeManager] = GaugeManager()

    edit_locks = TANK_LOCKS
    state: str  # only from `with_state`

    # It has no check constraint: PostgreSQL would quote the whole row, code and all, in the error.

    def __str__(self) -> str:
        return f"Gauge of {self.station.code}"

    def clean(self) -> None:
        if self.polled_by_workers and not self.host:
            cause = ValidationError("Workers need this to poll the gauge.", "required")
            raise ValidationError({"host": cause})

    @property
    def address(self) -> Address:
        return Address(self.host, self.port, self.security_code)

    @property
    def has_security_code(self) -> bool:
        return bool(self.security_code)

    @property
    def needs_attention(self) -> bool:
        return self.state in GAUGE_TROUBLES


class LastPoll(models.Model):
    """What a gauge's last poll gave, and when the next is due. Polling never changes the gauge."""

    gauge = models.OneToOneField(Gauge, models.CASCADE, primary_key=True, related_name="last_poll")
    due_at = models.DateTimeField(default=timezone.now)
    gauge_version = models.DateTimeField(null=True)  # its `updated_at` when a poll last began
    is_under_way = models.BooleanField(default=False)
    polled_at = models.DateTimeField(null=True)
    read_at = models.DateTimeField(null=True, help_text="When a poll last gave a reading.")
    tanks_read = models.PositiveIntegerField(default=0)
    problems = models.JSONField(default=list, help_text="What needs somebody's attention.")
    notes = models.JSONField(default=list, help_text="What else was left out, and why.")
    probes = models.JSONField(default=list, help_text="All that the console reported.")
    clock_ahead = models.DurationField(null=True)  # of UTC
    deliveries_seen = models.JSONField(default=list)  # the console repeats them at each poll

    class Meta:
        default_permissions = ()  # it is a part of its gauge

    def __str__(self) -> str:
        return f"Last poll of gauge {self.pk}"
