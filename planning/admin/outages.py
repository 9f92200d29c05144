from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest

from network.admin.base import RecordAdmin
from planning.models import Outage


@admin.register(Outage)
class OutageAdmin(RecordAdmin):
    list_display = ["vehicle_name", "vehicle_type", "first_day", "last_day", "reason"]
    list_filter = ["vehicle_type"]
    list_select_related = ["vehicle_type", "vehicle"]
    search_fields = ["vehicle__code", "vehicle_type__code", "reason"]
    fields = ["vehicle_type", "vehicle", "vehicle_number", "first_day", "last_day", "reason"]

    @admin.display(description="vehicle")
    def vehicle_name(self, outage: Outage) -> str:
        return outage.vehicle_name

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        messages.info(request, "Plans stay as they are. Plan again to share out the work anew.")
