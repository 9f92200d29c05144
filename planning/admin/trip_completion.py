"""The pages that complete a trip, or record its breakdown."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.html import format_html

from core.formatting import format_quantity
from planning.admin.base import PageAdmin, posted, require_permission, showing_errors
from planning.admin.fuel_forms import CompletionForm
from planning.admin.trip_links import card_url
from planning.dispatch import complete_trip
from planning.models import Retain, Trip


class TripCompletion(PageAdmin):
    def get_urls(self) -> list[Any]:
        return [
            self.route("<int:object_id>/trips/<int:pk>/complete/", self.complete, "trip_complete"),
            self.route(
                "<int:object_id>/trips/<int:pk>/breakdown/", self.breakdown, "trip_breakdown"
            ),
            *super().get_urls(),
        ]

    def breakdown(self, request: HttpRequest, object_id: str, pk: int) -> HttpResponse:
        return self.complete(request, object_id, pk, breakdown=True)

    def complete(
        self, request: Any, object_id: str, pk: int, breakdown: bool = False
    ) -> HttpResponse:
        require_permission(request, "planning.run_trips")
        plan = self.visible_row(request, object_id)
        trip = get_object_or_404(Trip.objects.with_stops(), pk=pk)
        form = CompletionForm(trip, posted(request), breakdown=breakdown)
        if form.is_valid():
            with showing_errors(form):
                complete_trip(trip, request.user, **form.report())
                _say_what_follows(request, trip, breakdown=breakdown)
                return redirect(card_url(plan, trip))
        title = "Correct the trip" if form.is_correction else "Complete the trip"
        context = {
            "title": "Record the breakdown" if breakdown else title,
            "breakdown": breakdown,
            "form": form,
            "back": card_url(plan, trip),
        }
        return self.render(request, "planning/trips/completion.html", context)


def _say_what_follows(request: HttpRequest, trip: Trip, *, breakdown: bool) -> None:
    done = "ended in a breakdown. Plan again to make up for it" if breakdown else "is completed"
    messages.success(request, f"The {trip.spec()} {done}.")
    for retain in Retain.objects.unaccounted().filter(consignment=trip.consignment_id):
        messages.warning(
            request,
            format_html(
                '{} {} of {} are still on board. <a class="underline" href="{}">Account for it</a>',
                format_quantity(retain.on_board),
                trip.route.plan.unit,
                retain,
                reverse("admin:planning_retain_change", args=[retain.pk]),
            ),
        )
