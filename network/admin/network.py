"""The admin's pages for the network settings and the products."""

from typing import Any

from django.contrib import admin

from network.admin.base import RecordAdmin, RecordForm, SingletonAdmin, optional
from network.models import Network, Product


@admin.register(Network)
class NetworkAdmin(SingletonAdmin):
    fieldsets = [
        (None, {"fields": ["name", "unit", "start_date", "start_time", "detour_factor"]}),
        ("Money and distances", {"fields": ["currency", "distance_unit"]}),
        optional("Round loads and time", "quantity_step", "time_model"),
    ]


class ProductForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if others := self.fields.get("not_with"):
            others.queryset = Product.objects.exclude(pk=self.instance.pk)  # type: ignore[attr-defined]


@admin.register(Product)
class ProductAdmin(RecordAdmin):
    list_display = ["code", "kg_per_unit"]
    search_fields = ["code"]
    form = ProductForm
    fieldsets = [
        (None, {"fields": ["code", "kg_per_unit"]}),
        optional("Products that must be kept apart", "not_with"),
    ]
