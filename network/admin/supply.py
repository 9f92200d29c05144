"""The admin's pages for the depots' prices and limits."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils import timezone

from access.changelog import logging_changes
from network.admin.base import RecordAdmin
from network.choices import LimitKind
from network.display_units import display_units
from network.models import Depot, Price, Product, SupplyLimit

_SEARCHED = ["depot__code", "depot__name", "product__code"]


@admin.register(Price)
class PriceAdmin(RecordAdmin):
    list_display = ["date", "depot", "product", "unit_price"]
    list_filter = ["depot", "product"]
    list_select_related = ["depot", "product"]
    search_fields = _SEARCHED
    ordering = ["-date"]

    @admin.display(description="price", ordering="price")
    def unit_price(self, row: Price) -> str:
        return display_units().rate(row.price)


class _OutForm(forms.Form):
    depot = forms.ModelChoiceField(Depot.objects.all())
    product = forms.ModelChoiceField(Product.objects.all())


@admin.register(SupplyLimit)
class SupplyLimitAdmin(RecordAdmin):
    list_display = ["depot", "product", "kind", "first_day", "last_day", "limit"]
    list_filter = ["kind", "depot", "product"]
    list_select_related = ["depot", "product"]
    list_before_template = "network/supply/today.html"
    search_fields = _SEARCHED
    ordering = ["-first_day"]

    def get_urls(self) -> list[Any]:
        view = self.admin_site.admin_view(self.out_today_view)
        return [path("out-today/", view, name="network_supplylimit_out"), *super().get_urls()]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        racks = _products_by_depot() if self.has_add_permission(request) else {}
        return super().changelist_view(request, {**(extra_context or {}), "racks": racks.items()})

    def out_today_view(self, request: HttpRequest) -> HttpResponse:
        if not self.has_add_permission(request):
            raise PermissionDenied
        if request.method == "POST":
            with logging_changes():
                if (form := _OutForm(request.POST)).is_valid():
                    row, _ = SupplyLimit.mark_out_today(**form.cleaned_data)
                    text = f"{row.depot} has no {row.product} today. Plan again to load elsewhere."
                    messages.success(request, text)
                else:
                    messages.error(request, "That depot or product no longer exists.")
        return redirect("admin:network_supplylimit_changelist")

    @admin.display(description="quantity", ordering="quantity")
    def limit(self, row: SupplyLimit) -> str:
        return "" if row.quantity is None else f"{row.quantity:,.10g}"


def _products_by_depot() -> dict[Depot, list[tuple[Product, SupplyLimit | None]]]:
    """Return the products that each depot loads, each with the row that says it is out today."""
    today, products = timezone.localdate(), list(Product.objects.all())
    rows = SupplyLimit.objects.filter(kind=LimitKind.OUT, first_day__lte=today)
    out = {(row.depot_id, row.product_id): row for row in rows.exclude(last_day__lt=today)}
    return {
        depot: [(product, out.get((depot.pk, product.pk))) for product in loaded]
        for depot in Depot.objects.prefetch_related("products")
        if (loaded := list(filter(depot.loads, products)))
    }
