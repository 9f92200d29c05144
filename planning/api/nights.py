"""The nights and their settings."""

from datetime import datetime
from typing import Any

from django.db.models import F
from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from access.api.logged_views import SingletonView
from core.api.serializers import SingletonSerializer
from core.api.views import ReadViewSet
from planning.choices import FailureCause
from planning.filtersets import NightFilterSet
from planning.models.nightly_settings import NightlySettings
from planning.models.nights import Night
from planning.nightly.schedule import next_night_at


class NightlySettingsSerializer(SingletonSerializer[NightlySettings]):
    recipients = serializers.ListField(child=serializers.EmailField(), required=False)
    extra_times = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Further replans of each day, as HH:MM. All times are at least an hour apart.",
    )
    time_zone = serializers.SerializerMethodField()
    next_night_at = serializers.SerializerMethodField(
        help_text="Null if it is switched off. It lies in the past while no worker is running."
    )

    class Meta:
        model = NightlySettings
        fields = [
            *("enabled", "time", "time_zone", "next_night_at", "recipients", "keep_days"),
            *("extra_times", "retry_minutes", "thin_after_days", "updated_at"),
        ]

    def get_time_zone(self, row: NightlySettings) -> str:
        return timezone.get_default_timezone_name()

    @extend_schema_field(serializers.DateTimeField(allow_null=True))
    def get_next_night_at(self, row: NightlySettings) -> datetime | None:
        due = next_night_at(row, timezone.now())
        return timezone.localtime(due) if due else None


class NightlySettingsView(SingletonView):
    """When the nightly replan runs, who gets its alerts, and how long old data is kept."""

    queryset = NightlySettings.objects.all()
    serializer_class = NightlySettingsSerializer


class RunOutSerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    station = serializers.CharField()
    station_name = serializers.CharField()
    tank = serializers.CharField()
    product = serializers.CharField()
    reason = serializers.CharField()


class FailedAttemptSerializer(serializers.Serializer[Any]):
    began_at = serializers.DateTimeField()
    ended_at = serializers.DateTimeField()
    cause = serializers.ChoiceField(FailureCause.choices)
    reason = serializers.CharField()
    run = serializers.IntegerField(allow_null=True)


class NightSerializer(serializers.ModelSerializer[Night]):
    url = serializers.HyperlinkedIdentityField("api:night-detail")
    plan = serializers.IntegerField(source="plan_id", allow_null=True)
    run_outs = RunOutSerializer(many=True)
    failed_attempts = FailedAttemptSerializer(many=True)

    class Meta:
        model = Night
        fields = [
            *("id", "url", "date", "status", "due_at", "created_at", "ended_at", "run", "plan"),
            *("reason", "run_outs", "extra_time", "attempts", "failed_attempts", "next_attempt_at"),
            "updated_at",
        ]


class NightViewSet(ReadViewSet):
    """The unattended replans, the newest first."""

    queryset = Night.objects.annotate(plan_id=F("run__plan"))
    serializer_class = NightSerializer
    filterset_class = NightFilterSet
