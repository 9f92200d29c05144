from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from network.admin.base import PartInline, ReadOnlyAdmin
from planning.models import FixedDrop, FixedTrip


class FixedDropInline(PartInline):
    model = FixedDrop

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).select_related("tank__station")


@admin.register(FixedTrip)
class FixedTripAdmin(ReadOnlyAdmin):
    """Fixed trips come with a scenario. Deleting one leaves its deliveries to the solver."""

    list_display = ["date", "vehicle_type", "vehicle", "vehicle_number", "started"]
    list_select_related = ["vehicle_type", "vehicle"]
    inlines = [FixedDropInline]
