"""The list of drivers, and the page on which a driver sees and reports their truck's trips."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django import forms
from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import path, reverse
from django.views.decorators.http import require_POST

from network.admin.base import RecordAdmin
from network.form_fields import NumberInput
from network.models import Depot, Station
from network.validators import validate_text
from planning.admin.base import require_permission, showing_errors
from planning.admin.fuel_forms import as_printed, drop_field_name
from planning.admin.trip_cards import CardStop, TripCard, trip_cards
from planning.admin.trip_forms import DrivenField, TripForm
from planning.choices import TripState
from planning.dispatch import ReportedDrop
from planning.dispatch.drivers import (
    driver_of,
    finish_trip,
    may_start,
    record_stop,
    start_trip,
    stations_of,
    trips_of,
)
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Driver, Drop, Stop, Trip
from planning.plans.in_force.check import check_trips

DRIVE = "planning.drive_trips"
_DECIMAL = {"inputmode": "decimal"}


class StopReportForm(TripForm):
    """What each drop of one stop delivered."""

    def __init__(self, trip: Trip, stop: Stop, data: Any = None) -> None:
        super().__init__(data, auto_id=f"stop-{stop.pk}-%s")
        actual = {drop.key: drop.quantity for drop in trip.consignment.actual_drops.all()}
        self._drops = {key: d for key, d in trip.numbered_drops().items() if d.stop == stop}
        for key, drop in self._drops.items():
            amount = actual.get(key, drop.quantity)
            self.fields[drop_field_name(*key)] = NumberInput(
                initial=as_printed(amount) if amount == drop.quantity else amount,
                min_value=0,
                widget=forms.NumberInput(_DECIMAL),
            )

    def rows(self) -> list[tuple[Drop, forms.BoundField]]:
        by_tank = sorted(self._drops.items(), key=lambda item: item[1].tank)
        return [(drop, self[drop_field_name(*key)]) for key, drop in by_tank]

    def drops(self) -> list[ReportedDrop]:
        """A quantity that was left alone is not rounded."""
        figures = {name: self.cleaned_data[name] for name in self.changed_data}
        return [
            ReportedDrop(key[0], figures.get(drop_field_name(*key)), number=key[1])
            for key in self._drops
        ]

    def field_named(self, place: str) -> str | None:
        return {f"drops[{i}].quantity": name for i, name in enumerate(self.fields)}.get(place)


class FinishForm(TripForm):
    bill_of_lading = forms.CharField(required=False, max_length=64, validators=[validate_text])

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["km"] = DrivenField(widget=forms.NumberInput(_DECIMAL))


class _DriverStop(NamedTuple):
    card_stop: CardStop
    station: Station | None
    form: TripForm
    is_made: bool


@admin.register(Driver)
class DriverAdmin(RecordAdmin):
    list_display = ["user", "vehicle_name", "vehicle_type"]
    list_select_related = ["user", "vehicle_type", "vehicle"]
    search_fields = ["user__username", "vehicle__code", "vehicle_type__code"]
    fields = ["user", "vehicle_type", "vehicle", "vehicle_number"]

    @admin.display(description="vehicle")
    def vehicle_name(self, driver: Driver) -> str:
        return driver.vehicle_name

    def formfield_for_foreignkey(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        if db_field.name == "user":
            may = Q(groups__permissions__codename="drive_trips") | Q(driver__isnull=False)
            may |= Q(user_permissions__codename="drive_trips") | Q(is_superuser=True)
            kwargs["queryset"] = User.objects.filter(may).distinct().order_by("username")
            kwargs["help_text"] = "An administrator adds users, and puts them in the driver group."
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def get_urls(self) -> list[Any]:
        views: dict[str, tuple[str, Callable[..., HttpResponse]]] = {
            "my_trips": ("", self.my_trips),
            "start": ("<int:pk>/start/", require_POST(self.start)),
            "stop": ("<int:pk>/stops/<int:sequence>/", require_POST(self.stop)),
            "finish": ("<int:pk>/finish/", require_POST(self.finish)),
        }
        routes = (
            path(f"my-trips/{step}", self.admin_site.admin_view(v), name=f"planning_driver_{name}")
            for name, (step, v) in views.items()
        )
        return [*routes, *super().get_urls()]

    def my_trips(self, request: HttpRequest) -> HttpResponse:
        require_permission(request, DRIVE)
        return _page(request)

    def start(self, request: HttpRequest, pk: int) -> HttpResponse:
        if (trip := _own_trip(request, pk)) is None:
            return _gone(request)
        form = TripForm(request.POST)
        return _save(request, f"trip-{pk}", form, lambda: start_trip(trip, request.user))

    def stop(self, request: Any, pk: int, sequence: int) -> HttpResponse:
        trip = _own_trip(request, pk)
        if not (trip and (stop := {s.sequence: s for s in trip.stops.all()}.get(sequence))):
            return _gone(request)
        form = StopReportForm(trip, stop, request.POST)

        def save() -> None:
            record_stop(trip, stop.station, request.user, drops=form.drops())

        return _save(request, f"stop-{stop.pk}", form, save)

    def finish(self, request: HttpRequest, pk: int) -> HttpResponse:
        if (trip := _own_trip(request, pk)) is None:
            return _gone(request)
        form = FinishForm(request.POST, auto_id=f"finish-{pk}-%s")
        return _save(
            request,
            f"finish-{pk}",
            form,
            lambda: finish_trip(trip, request.user, **form.cleaned_data),
        )


def _own_trip(request: HttpRequest, pk: int) -> Trip | None:
    require_permission(request, DRIVE)
    return trips_of(driver_of(request.user)).filter(pk=pk).first()


def _gone(request: HttpRequest) -> HttpResponse:
    """The same answer for a trip that was replanned, one of another truck, and none at all."""
    messages.error(request, "That trip is not among your truck's. These are its trips now.")
    response = _page(request)
    response.status_code = 404
    return response


def _save(request: HttpRequest, anchor: str, form: TripForm, save: Callable[[], None]) -> Any:
    if form.is_valid():
        with showing_errors(form):
            save()
            return redirect(f"{reverse('admin:planning_driver_my_trips')}#{anchor}")
    return _page(request, {anchor: form})


def _page(request: HttpRequest, posted: dict[str, TripForm] | None = None) -> TemplateResponse:
    """`posted` has the form that was refused, by the anchor of its part of the page."""
    driver, forms_by_anchor = driver_of(request.user), posted or {}
    trips = list(trips_of(driver))
    findings = check_trips([t.consignment_id for t in trips]).by_consignment if trips else {}
    stations, startable = stations_of(trips), set(filter(may_start, trips))

    depots = dict(Depot.objects.exclude(name="").values_list("code", "name"))
    unfinished = [trip for trip in trips if trip.state != TripState.COMPLETED]

    def part(card: TripCard) -> dict[str, Any]:
        trip, made = card.trip, card.trip.consignment.stops_made()
        stops = [
            _DriverStop(
                each,
                stations.get(each.stop.station),
                forms_by_anchor.get(f"stop-{each.stop.pk}") or StopReportForm(trip, each.stop),
                each.stop.station in made,
            )
            for each in card.stops
        ]
        found, finish = findings.get(trip.consignment_id, []), f"finish-{trip.pk}"
        anchors = {f"trip-{trip.pk}", finish, *(f"stop-{each.stop.pk}" for each in card.stops)}
        is_begun = trip in unfinished and made
        return {
            "card": card,
            "is_open": trip in unfinished[:1] or is_begun or anchors & forms_by_anchor.keys(),
            "depot": depots.get(trip.loading_depot, trip.loading_depot),
            "stops": stops,
            "findings": found,
            "is_blocked": any(finding.prevents_dispatch for finding in found),
            "may_start": trip in startable,
            "start_form": forms_by_anchor.get(f"trip-{trip.pk}"),
            "has_made_all": all(stop.is_made for stop in stops),
            "finish_form": forms_by_anchor.get(finish) or FinishForm(auto_id=f"{finish}-%s"),
        }

    context = {"driver": driver, "now": present_moment(), "trips": [*map(part, trip_cards(trips))]}
    return TemplateResponse(request, "planning/drivers/page.html", context)
