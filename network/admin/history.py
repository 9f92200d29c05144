"""Lists and forms for readings, deliveries and daily sales, of which there may be millions."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin import actions
from django.http import HttpRequest
from django.utils import formats, timezone
from unfold.admin import ModelAdmin

from access.changelog import logging_changes
from network.admin.base import RecordAdmin, RecordForm
from network.history import delete_history, save_history
from network.locks import history_transaction
from network.models import DailySales, Delivery, Reading, Tank
from network.models.history import date_starting_at, start_of_date

_MAX_DELETED = 10_000  # each is listed for confirmation, and logged


class OwnsHistory(ModelAdmin):
    """An admin whose page for deleting counts the related history, instead of listing it."""

    path_from_history: str

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        listed, counts, forbidden, protected = super().get_deleted_objects(objs, request)
        for model in (Reading, Delivery, DailySales):
            if count := model.objects.filter(**{f"{self.path_from_history}__in": objs}).count():
                counts[model._meta.verbose_name_plural] = count
                if not self.admin_site.get_model_admin(model).has_delete_permission(request):
                    forbidden.add(model._meta.verbose_name)
        return listed, counts, forbidden, protected


class _HistoryAdmin(RecordAdmin):
    """A list that stays quick: it sorts only by the indexed time, and avoids joins and counts."""

    actions = ["delete_selected"]
    search_fields = ["tank__code"]  # shows the box; see get_search_results
    search_help_text = "A station's code or name, and a tank's code"
    show_facets = admin.ShowFacets.NEVER
    show_full_result_count = False
    history_view = ModelAdmin.history_view  # single rows of history are not in the change log

    @contextmanager
    def edit_transaction(self) -> Iterator[None]:
        with history_transaction(), logging_changes():
            yield

    def get_queryset(self, request: HttpRequest) -> Any:
        return super().get_queryset(request).prefetch_related("tank__station", "tank__product")

    def get_autocomplete_fields(self, request: HttpRequest) -> list[str]:
        """Offer the tank search only to those who may view tanks. Others get a list of codes."""
        return ["tank"] if self._may_view_tanks(request) else []

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        tanks = Tank.objects.select_related("station")
        return super().formfield_for_foreignkey(db_field, request, queryset=tanks, **kwargs)

    def get_ordering(self, request: HttpRequest) -> list[str]:
        return [f"-{self.model.time_field}", "-id"]

    def get_sortable_by(self, request: HttpRequest) -> list[str]:
        return [self.model.time_field]

    def get_search_results(self, request: HttpRequest, queryset: Any, search_term: str) -> Any:
        if not search_term:
            return queryset, False
        tank_pages = self.admin_site.get_model_admin(Tank)
        tanks, _ = tank_pages.get_search_results(request, Tank.objects.all(), search_term)
        return queryset.filter(tank__in=tanks), False

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return ["tank", "tank_name", self.model.time_field] if obj else []

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        is_dead_link = obj and not self._may_view_tanks(request)
        tank = "tank_name" if is_dead_link else "tank"
        return [tank, self.model.time_field, self.model.figure_field]

    def _may_view_tanks(self, request: HttpRequest) -> bool:
        return self.admin_site.get_model_admin(Tank).has_view_permission(request)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        save_history([obj])
        key = {"tank": obj.tank, obj.time_field: getattr(obj, obj.time_field)}
        numbers = {name: getattr(obj, name) for name in obj.number_fields}
        # A ticket without a number may turn out to be a stored one that has a number.
        stored = self.model.objects.filter(**key)
        obj.pk = (stored.filter(**numbers).first() or stored.first()).pk

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        delete_history(self.model.objects.filter(pk=obj.pk))

    def delete_queryset(self, request: HttpRequest, queryset: Any) -> None:
        delete_history(queryset)

    @admin.action(description="Delete selected %(verbose_name_plural)s", permissions=["delete"])
    def delete_selected(self, request: HttpRequest, queryset: Any) -> Any:
        if queryset.count() <= _MAX_DELETED:
            return actions.delete_selected(self, request, queryset)
        messages.error(request, f"Select at most {_MAX_DELETED:,}. Nothing was deleted.")
        return None

    @admin.display(description="tank")
    def tank_name(self, row: Any) -> str:
        return str(row.tank)

    def station(self, row: Any) -> str:
        return row.tank.station.name

    def product(self, row: Any) -> str:
        return row.tank.product.code

    @admin.display(description="quantity")
    def figure(self, row: Any) -> str:
        return f"{getattr(row, row.figure_field):,.10g}"


@admin.register(Reading)
class ReadingAdmin(_HistoryAdmin):
    list_display = ["tank_name", "station", "product", "taken_at", "figure"]
    list_filter = ["taken_at"]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {**super().get_changeform_initial_data(request), "taken_at": timezone.now()}

    @admin.display(description="level")
    def figure(self, row: Any) -> str:
        return super().figure(row)


class _DateAndOptionalTimeField(forms.SplitDateTimeField):
    """A date and time field that returns a date if the time is left empty."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.require_all_fields = False

    def compress(self, data_list: Any) -> Any:
        if data_list and data_list[0] and data_list[1] is None:
            return data_list[0]
        return super().compress(data_list)


class DeliveryForm(RecordForm):
    def clean_delivered_at(self) -> datetime:
        when: date = self.cleaned_data["delivered_at"]
        if isinstance(when, datetime):
            return when
        self.instance.time_unknown = True
        try:
            return start_of_date(when)
        except OverflowError:
            raise forms.ValidationError("Enter a valid date.") from None


@admin.register(Delivery)
class DeliveryAdmin(_HistoryAdmin):
    form = DeliveryForm
    list_display = ["tank_name", "station", "product", "when", "ticket", "figure", "source"]
    list_filter = ["delivered_at"]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name == "delivered_at":
            kwargs["form_class"] = _DateAndOptionalTimeField
            kwargs["help_text"] = "When unloading ended. Leave the time empty if it is unknown."
        return super().formfield_for_dbfield(db_field, request, **kwargs)

    def get_sortable_by(self, request: HttpRequest) -> list[str]:
        return ["when"]

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        return [*super().get_readonly_fields(request, obj), "when", *["ticket"] * bool(obj)]

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        tank, time, figure = super().get_fields(request, obj)
        return [tank, "when" if obj else time, "ticket", figure]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        obj.shared = False  # a figure that was typed in stands
        super().save_model(request, obj, form, change)

    @admin.display(description="delivered at", ordering="delivered_at")
    def when(self, delivery: Delivery) -> str:
        if delivery.time_unknown:
            return f"{formats.date_format(date_starting_at(delivery.delivered_at))}, time unknown"
        return formats.date_format(timezone.localtime(delivery.delivered_at), "DATETIME_FORMAT")

    def source(self, delivery: Delivery) -> str:
        if delivery.shared:
            return "share of a ticket"
        return "completed trip" if delivery.from_trip else "ticket"


@admin.register(DailySales)
class DailySalesAdmin(_HistoryAdmin):
    list_display = ["tank_name", "station", "product", "date", "figure"]
    list_filter = ["date"]
