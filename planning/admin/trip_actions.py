"""The buttons and forms of the trips on a plan's page."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from network.models import Vehicle, VehicleType
from planning.admin.base import PageAdmin, posted, require_permission, show_refusal, showing_errors
from planning.admin.trip_forms import TripForm
from planning.dispatch import cancel_trip, dispatch_trip, recall_trip, start_loading
from planning.exceptions import RefusedError
from planning.models import Plan, Trip
from planning.plans.pins import pin_trip, unpin_trip

_RUN, _EDIT = "planning.run_trips", "planning.change_plan"

# Each button's permission, its action, and the verb for its message.
_BUTTONS: dict[str, tuple[str, Callable[[Trip, Any], None], str]] = {
    "dispatch": (_RUN, dispatch_trip, "dispatched"),
    "recall": (_RUN, recall_trip, "taken back"),
    "start-loading": (_RUN, start_loading, "marked as loading now"),
    "pin": (_EDIT, lambda trip, user: pin_trip(trip), "pinned"),
    "unpin": (_EDIT, lambda trip, user: unpin_trip(trip), "unpinned"),
}


class TripActions(PageAdmin):
    """Views that act on a trip. The URL's plan is the page to return to, and may not own it."""

    def get_urls(self) -> list[Any]:
        views: dict[str, Callable[..., HttpResponse]] = {
            "cancel": self.cancel,
            "outage": self.outage,
            "<slug:button>": require_POST(self.press),
        }
        routes = (
            self.route(f"<int:object_id>/trips/<int:pk>/{step}/", view, f"trip_{view.__name__}")
            for step, view in views.items()
        )
        return [*routes, *super().get_urls()]

    def press(self, request: HttpRequest, object_id: str, pk: int, button: str) -> HttpResponse:
        if button not in _BUTTONS:
            raise Http404
        permission, change, done = _BUTTONS[button]
        plan, trip = self._find(request, object_id, pk, permission)
        try:
            change(trip, request.user)
        except RefusedError as refusal:
            show_refusal(request, f"The {trip.spec()} cannot be {done}.", refusal.reasons)
            return redirect(_page_of(plan, trip))  # to the top, where the reasons are shown
        messages.success(request, f"The {trip.spec()} is {done}.")
        return redirect(f"{_page_of(plan, trip)}#trip-{trip.pk}")

    def cancel(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        plan, trip = self._find(request, object_id, pk, _RUN)

        def save() -> str:
            cancel_trip(trip, request.user)
            return f"The {trip.spec()} is cancelled. Plan again to make up for it."

        hint = "This cannot be undone. If the truck has loaded, complete the trip instead."
        form = TripForm(posted(request))
        return self._form_view(request, plan, trip, form, save, title="Cancel the trip", hint=hint)

    def outage(self, request: HttpRequest, object_id: str, pk: int) -> HttpResponse:
        """Redirect to the form for a new outage, with the trip's vehicle and date filled in."""
        route = self._find(request, object_id, pk, "planning.add_outage")[1].route
        vehicle_type = VehicleType.objects.filter(code=route.vehicle_type).first()
        named = Vehicle.objects.filter(vehicle_type=vehicle_type, code=route.vehicle_code).first()
        initial = {
            "vehicle_type": vehicle_type.pk if vehicle_type else "",
            **({"vehicle": named.pk} if named else {"vehicle_number": route.vehicle}),
            **dict.fromkeys(["first_day", "last_day"], route.date.isoformat()),
        }
        return redirect(f"{reverse('admin:planning_outage_add')}?{urlencode(initial)}")

    def _find(self, request: Any, object_id: str, pk: int, permission: str) -> tuple[Plan, Trip]:
        require_permission(request, permission)
        plan = self.visible_row(request, object_id)
        return plan, get_object_or_404(Trip.objects.with_stops(), pk=pk)

    def _form_view(
        self,
        request: Any,
        plan: Plan,
        trip: Trip,
        form: TripForm,
        save: Callable[[], str],
        **context: Any,
    ) -> HttpResponse:
        """Show the form, or call `save` if it is valid."""
        back, subject = _page_of(plan, trip), str(trip.spec())
        with showing_errors(form):
            if form.is_valid():
                messages.success(request, save())
                return redirect(back)
        context |= {"form": form, "subject": subject, "back": f"{back}#trip-{trip.pk}"}
        return self.render(request, "planning/trips/form.html", context)


def _page_of(plan: Plan, trip: Trip) -> str:
    day = plan.day_of(trip.route.date)
    return f"{reverse('admin:planning_plan_change', args=[plan.pk])}?day={day}&trip={trip.pk}"
