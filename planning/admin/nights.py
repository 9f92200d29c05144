from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.template.defaultfilters import truncatechars
from django.utils import timezone
from unfold.decorators import display

from planning.admin.pages import PageAdmin
from planning.models import Plan
from planning.models.nightly_settings import NightlySettings
from planning.models.nights import Night
from planning.nightly.opening import next_night_at
from planning.templatetags.figures import STATUS_TONES
from solver.models import Worker


@admin.register(Night)
class NightAdmin(PageAdmin):
    list_display = ["__str__", "state", "created_at", "dry_tanks", "why"]
    list_filter = ["status", "date"]
    search_fields = ["date", "reason"]
    list_before_template = "planning/next_night.html"
    page_template = "planning/night.html"

    @display(description="status", ordering="status", label=STATUS_TONES)
    def state(self, night: Night) -> str:
        return night.status

    @admin.display(description="predicted run-outs")
    def dry_tanks(self, night: Night) -> int | None:
        return len(night.run_outs) or None

    @admin.display(description="reason")
    def why(self, night: Night) -> str:
        return truncatechars(night.reason, 100)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        context = {
            "next_night_at": next_night_at(NightlySettings.load(), timezone.now()),
            "last_good_night": Night.objects.last_good(),
            "has_worker": Worker.objects.alive().exists(),
        }
        return super().changelist_view(request, context | (extra_context or {}))

    def page_context(self, request: HttpRequest, row: Night) -> dict[str, Any]:
        return {"night": row, "plan": Plan.objects.filter(run__night=row).first()}
