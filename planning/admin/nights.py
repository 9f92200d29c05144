"""The pages of the nights and of their settings."""

import re
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin
from django.http import HttpRequest
from django.template.defaultfilters import truncatechars
from django.utils import timezone
from django.utils.dateformat import format as format_date
from unfold.widgets import UnfoldAdminTextInputWidget

from network.admin.base import RecordForm, SingletonAdmin
from network.form_fields import ClockInput
from planning.admin.base import PageAdmin, status_column
from planning.alerts.outbox import webhook_host
from planning.models import Plan
from planning.models.nightly_settings import NightlySettings
from planning.models.nights import Night
from planning.nightly.schedule import next_night_at
from solver.models import Run, Worker


@admin.register(Night)
class NightAdmin(PageAdmin):
    list_display = ["__str__", "state", "created_at", "attempts", "run_out_count", "short_reason"]
    list_filter = ["status", "date"]
    search_fields = ["date", "reason"]
    list_before_template = "planning/nights/next_night.html"
    page_template = "planning/nights/detail.html"
    state = status_column()

    @admin.display(description="predicted run-outs")
    def run_out_count(self, night: Night) -> int | None:
        return len(night.run_outs) or None

    @admin.display(description="reason")
    def short_reason(self, night: Night) -> str:
        if night.next_attempt_at:
            again = f"It is tried again at {timezone.localtime(night.next_attempt_at):%H:%M}."
            return f"{night.failed_attempts[-1].cause.label}. {again}"
        return truncatechars(night.reason, 100)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        context = {
            "next_night_at": next_night_at(NightlySettings.load(), timezone.now()),
            "last_good_night": Night.objects.last_good(),
            "has_worker": Worker.objects.alive().exists(),
        }
        return super().changelist_view(request, context | (extra_context or {}))

    def page_context(self, request: HttpRequest, row: Night) -> dict[str, Any]:
        runs = Run.objects.filter(pk__in=[attempt.run for attempt in row.failed_attempts])
        return {
            "night": row,
            "plan": Plan.objects.filter(run__night=row).first(),
            "stored_runs": set(runs.values_list("pk", flat=True)),
        }


class ListInput(forms.Field):
    """A list of words, typed on one line."""

    widget = UnfoldAdminTextInputWidget

    def __init__(self, *, encoder: object = None, decoder: object = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[str]:
        return re.findall(r"[^\s,;]+", self.prepare_value(value) or "")


class TimesInput(ListInput):
    def to_python(self, value: Any) -> list[str]:
        return sorted(ClockInput().to_python(clock) or "" for clock in super().to_python(value))


class NightlySettingsForm(RecordForm):
    class Meta:
        field_classes = {"recipients": ListInput, "extra_times": TimesInput}


@admin.register(NightlySettings)
class NightlySettingsAdmin(SingletonAdmin):
    form = NightlySettingsForm
    fieldsets = [
        (None, {"fields": ["enabled", "time", "extra_times", "time_zone", "next_night"]}),
        (
            "Failures and alerts",
            {"fields": ["retry_minutes", "recipients", "mail_server", "webhook"]},
        ),
        ("Pruning", {"fields": ["keep_days", "thin_after_days"]}),
    ]
    readonly_fields = ["time_zone", "next_night", "mail_server", "webhook"]
    change_form_outer_before_template = "planning/alerts/buttons.html"

    def formfield_for_dbfield(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if db_field.name in ("recipients", "extra_times"):
            kwargs["widget"] = UnfoldAdminTextInputWidget
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def time_zone(self, row: NightlySettings) -> str:
        return f"{settings.TIME_ZONE} (from FUELIRP_TIME_ZONE)"

    @admin.display(description="next replan")
    def next_night(self, row: NightlySettings) -> str:
        # Not from `row`, which holds what was typed when the form comes back with an error.
        due = next_night_at(NightlySettings.load(), timezone.now())
        return format_date(timezone.localtime(due), r"l j F Y \a\t H:i T") if due else "None"

    def mail_server(self, row: NightlySettings) -> str:
        return settings.EMAIL_HOST or "None. Set FUELIRP_EMAIL_URL, or no e-mail can be sent."

    def webhook(self, row: NightlySettings) -> str:
        return webhook_host() or "None. FUELIRP_WEBHOOK_URL sets one."
