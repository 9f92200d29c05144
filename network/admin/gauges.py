"""The admin's pages for tank gauges. No page holds a security code, not even in a hidden field."""

from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import URLPattern, path
from django.views.decorators.http import require_POST
from unfold import widgets

from network.admin.base import RecordAdmin, RecordForm
from network.choices import GAUGE_TROUBLES, GaugeState
from network.gauge_address import validate_security_code
from network.gauges.schedule import make_due
from network.models import Gauge, Network

_MAX_ON_OVERVIEW = 5
_TROUBLE = "trouble"


def gauges_context() -> dict[str, Any]:
    """Return the context of the overview's panel on gauges that need attention."""
    troubled = Gauge.objects.with_state().filter(**{"state__in": GAUGE_TROUBLES})
    longest_unread = F("last_poll__read_at").asc(nulls_first=True)
    shown = list(troubled.order_by(longest_unread, "pk")[:_MAX_ON_OVERVIEW])
    return {"troubled_gauges": shown, "troubled_gauge_count": troubled.count() if shown else 0}


class GaugeForm(RecordForm):
    new_security_code = forms.CharField(
        label="Security code",
        required=False,
        validators=[validate_security_code],
        widget=widgets.UnfoldAdminPasswordWidget({"autocomplete": "new-password"}),
        help_text="Six characters, if the console has one. It is never shown again.",
    )
    remove_security_code = forms.BooleanField(
        label="Remove the security code", required=False, widget=widgets.UnfoldBooleanSwitchWidget
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        code = self.fields["new_security_code"]
        code.show_hidden_initial = False  # a form with errors would send back what was typed
        if self.instance.has_security_code:
            code.help_text = "One is stored. Leave this empty to keep it."
        if self.is_bound and self.data.get("new_security_code"):
            code.help_text = "Type it again: a page with errors does not keep it."

    def clean(self) -> None:
        super().clean()
        new, is_removed = map(self.cleaned_data.get, ("new_security_code", "remove_security_code"))
        if new and is_removed:
            self.add_error("new_security_code", "Give a new code or remove the old one, not both.")
        elif new or is_removed:
            self.instance.security_code = new or ""


class _StateFilter(admin.SimpleListFilter):
    title = parameter_name = "state"

    def lookups(self, request: HttpRequest, model_admin: Any) -> Any:
        return [(_TROUBLE, "needs attention"), *GaugeState.choices]

    def queryset(self, request: HttpRequest, queryset: Any) -> Any:
        if not (state := self.value()):
            return queryset
        return queryset.filter(state__in=GAUGE_TROUBLES if state == _TROUBLE else [state])


@admin.register(Gauge)
class GaugeAdmin(RecordAdmin):
    form = GaugeForm
    list_display = ["station_code", "station_name", "reached_at", "state", "last_read", "problem"]
    list_filter = [_StateFilter, "polled_by_workers"]
    search_fields = ["station__code", "station__name", "host"]
    autocomplete_fields = ["station"]
    actions = ["poll_now"]
    change_form_outer_before_template = "network/gauges/last_poll.html"

    def get_queryset(self, request: HttpRequest) -> Any:
        return Gauge.objects.with_state()

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """Django lets a list's URL filter by any field, which would give a code away by trial."""
        return "security_code" not in lookup and super().lookup_allowed(lookup, value, request)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        code = ["new_security_code"]
        if obj and not self.has_change_permission(request, obj):
            code = []
        elif obj and obj.has_security_code:
            code.append("remove_security_code")
        return [
            (None, {"fields": ["station", "host", "port", *code]}),
            ("Polling", {"fields": ["poll_minutes", "unit", "polled_by_workers", "in_use"]}),
        ]

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view
        return [
            path("<int:pk>/status/", view(self.status_view), name="network_gauge_status"),
            path("<int:pk>/poll/", view(require_POST(self.poll_view)), name="network_gauge_poll"),
            *super().get_urls(),
        ]

    def render_change_form(self, request: HttpRequest, context: Any, **kwargs: Any) -> Any:
        if gauge := kwargs["obj"]:  # the stored one: a form with errors has changed its own
            context |= _last_poll_context(self.get_queryset(request).get(pk=gauge.pk))
        return super().render_change_form(request, context, **kwargs)

    def status_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.has_view_permission(request):
            raise PermissionDenied
        context = _last_poll_context(get_object_or_404(self.get_queryset(request), pk=pk))
        return render(request, self.change_form_outer_before_template, context)

    def poll_view(self, request: HttpRequest, pk: int) -> HttpResponse:
        if not self.has_change_permission(request):
            raise PermissionDenied
        make_due([get_object_or_404(Gauge, pk=pk)])
        return redirect("admin:network_gauge_change", pk)

    @admin.action(description="Poll now", permissions=["change"])
    def poll_now(self, request: HttpRequest, queryset: Any) -> None:
        make_due(gauges := Gauge.objects.for_workers().filter(pk__in=queryset.values("pk")))
        messages.success(request, f"Gauges that a worker will now poll: {gauges.count():,}.")

    @admin.display(description="station", ordering="station__code")
    def station_code(self, gauge: Gauge) -> str:
        return gauge.station.code

    @admin.display(description="name", ordering="station__name")
    def station_name(self, gauge: Gauge) -> str:
        return gauge.station.name

    @admin.display(description="address", ordering="host")
    def reached_at(self, gauge: Gauge) -> str:
        host = f"[{gauge.host}]" if ":" in gauge.host else gauge.host
        return f"{host}:{gauge.port}" if gauge.polled_by_workers else "posts to the API"

    @admin.display(ordering="state")
    def state(self, gauge: Gauge) -> str:
        return render_to_string("network/gauges/state.html", {"gauge": gauge})

    @admin.display(ordering="last_poll__read_at")
    def last_read(self, gauge: Gauge) -> Any:
        return gauge.last_poll.read_at if hasattr(gauge, "last_poll") else None

    def problem(self, gauge: Gauge) -> str:
        return render_to_string("network/gauges/problem.html", {"gauge": gauge})


def _last_poll_context(gauge: Gauge) -> dict[str, Any]:
    last, tanks = getattr(gauge, "last_poll", None), list(gauge.station.tanks.in_use())
    is_polled = Gauge.objects.for_workers().filter(pk=gauge.pk).exists()
    is_due = Gauge.objects.due().filter(pk=gauge.pk).exists()
    return {
        "gauge": gauge,
        "is_polled": is_polled,
        "is_awaited": is_due or (is_polled and last and last.is_under_way),
        "unit": Network.load().unit,
        "probes": [
            (probe, [tank for tank in tanks if probe["number"] in tank.probes])
            for probe in (last.probes if last else [])
        ],
        "unprobed": [tank for tank in tanks if not tank.probes],
    }
