"""The pages and buttons that edit a plan's trips."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from planning.admin.base import PageAdmin, posted, require_permission, show_refusal, showing_errors
from planning.admin.edit_forms import (
    EditForm,
    MoveForm,
    QuantitiesForm,
    ReassignForm,
    StationForm,
    StopForm,
    TimeForm,
)
from planning.admin.trip_links import card_url
from planning.exceptions import InputError, RefusedError
from planning.models import Order, Plan, PlanEdit, Stop, Trip
from planning.plans.edits import add_stop, move_stop, remove_stop, set_quantities
from planning.plans.fleet import Fleet
from planning.plans.stop_pins import pin_stop, unpin_stop
from planning.plans.trip_edits import reassign_trip, set_trip_time
from planning.plans.undo import edit_to_undo, undo_edit
from solver.engine import Station, parse_document

_PINNED = "The trip is then pinned, so that replans keep it."
_ROOM = "Later trips bring less to its tanks, if they need the room."


def day_page(plan: Plan, day: date) -> str:
    """The URL of a day's timeline, under which the plan's last edit is shown."""
    return f"{reverse('admin:planning_plan_change', args=[plan.pk])}?day={plan.day_of(day)}#day"


def edit_context(plan: Plan, day: date) -> dict[str, Any]:
    """What a plan's page needs for its edits."""
    if not plan.is_open:
        return {}
    pins = Order.objects.filter(is_pin=True).values("code")
    pinned = Stop.objects.filter(trip__route__plan=plan, drops__order__in=pins)
    shifts = Fleet(plan).shifts(day)
    add_trip = reverse("admin:planning_plan_add_trip", args=[plan.pk])
    return {
        "add_trip_url": f"{add_trip}?day={plan.day_of(day)}",
        "last_edit": plan.edits.defer("document", "reversal").last(),
        "edit_to_undo": edit_to_undo(plan),
        "pinned_stops": set(pinned.values_list("pk", flat=True)),
        "idle_shifts": [(truck, shift) for truck, shift, is_at_work in shifts if not is_at_work],
    }


class PlanEdits(PageAdmin):
    def get_urls(self) -> list[Any]:
        of_trip: dict[str, Callable[..., HttpResponse]] = {
            "move-stop": self.move_stop,
            "remove-stop": self.remove_stop,
            "add-stop": self.add_stop,
            "quantities": self.quantities,
            "time": self.time,
            "reassign": self.reassign,
            "pin-stop": require_POST(self.pin_stop),
            "unpin-stop": require_POST(self.unpin_stop),
        }
        return [
            *(
                self.route(f"<int:object_id>/trips/<int:pk>/{step}/", view, f"trip_{view.__name__}")
                for step, view in of_trip.items()
            ),
            self.route("<int:object_id>/add-trip/", self.add_trip, "add_trip"),
            self.route("<int:object_id>/undo/<int:pk>/", require_POST(self.undo), "undo"),
            *super().get_urls(),
        ]

    def move_stop(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        trip = self._trip(request, object_id, pk)
        form = MoveForm(trip, posted(request), request.GET.dict())

        def save() -> PlanEdit:
            station, position = form.cleaned_data["station"], form.cleaned_data["position"]
            return move_stop(
                trip, station, form.target, request.user, position=position, dry_run=form.dry_run
            )

        hint = (
            "With no trip, truck or other day, it moves within its own trip."
            " The trips that this changes are pinned, so that replans keep them."
        )
        return self._edit(request, trip, form, save, title="Move the stop", hint=hint)

    def remove_stop(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        trip = self._trip(request, object_id, pk)
        form = StopForm(trip, posted(request), request.GET.dict())

        def save() -> PlanEdit:
            station = form.cleaned_data["station"]
            return remove_stop(trip, station, request.user, dry_run=form.dry_run)

        hint = "The rest of the trip is pinned, and replans leave the station alone on that day."
        return self._edit(request, trip, form, save, title="Remove the stop", hint=hint)

    def add_stop(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        trip = self._trip(request, object_id, pk)
        plan, page = trip.route.plan, {"title": "Add the stop", "hint": f"{_PINNED} {_ROOM}"}
        if (station := _station(request, plan)) is None:
            return self._ask_for_station(request, plan, trip.route.date, trip, **page)
        form = QuantitiesForm(plan, station, None, posted(request))
        form.add_position("Among the trip's stops, from 1. Leave it empty for the best.")

        def save() -> PlanEdit:
            options = {"position": form.cleaned_data["position"], "dry_run": form.dry_run}
            return add_stop(plan, trip, station.code, form.drops, request.user, **options)

        return self._edit(request, trip, form, save, station=station, **page)

    def add_trip(self, request: Any, object_id: str) -> HttpResponse:
        plan = self._plan(request, object_id)
        day = _asked_day(request, plan)
        hint = f"It begins with one stop, and you can add others. {_PINNED} {_ROOM}"
        page = {"title": "Add the trip", "hint": hint}
        if (station := _station(request, plan)) is None:
            return self._ask_for_station(request, plan, day, None, **page)
        form = QuantitiesForm(plan, station, None, posted(request))
        form.add_truck(plan, plan.day_of(day))

        def save() -> PlanEdit:
            to = form.chosen_truck()
            return add_stop(plan, to, station.code, form.drops, request.user, dry_run=form.dry_run)

        return self._form_page(request, plan, day, form, save, station=station, **page)

    def quantities(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        trip = self._trip(request, object_id, pk)
        if (station := _station(request, trip.route.plan)) is None:
            return redirect(day_page(trip.route.plan, trip.route.date))
        form = QuantitiesForm(trip.route.plan, station, trip, posted(request))

        def save() -> PlanEdit:
            user, code = request.user, station.code
            return set_quantities(trip, code, form.drops, user, dry_run=form.dry_run)

        page = {"title": "Change the quantities", "hint": f"{_PINNED} {_ROOM}"}
        return self._edit(request, trip, form, save, station=station, **page)

    def time(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        trip = self._trip(request, object_id, pk)
        form = TimeForm(trip, posted(request))

        def save() -> PlanEdit:
            return set_trip_time(trip, form.clock, request.user, dry_run=form.dry_run)

        hint = f"The truck's later trips move with it. {_PINNED}"
        return self._edit(request, trip, form, save, title="Set the time", hint=hint)

    def reassign(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        trip = self._trip(request, object_id, pk)
        form = ReassignForm(trip, posted(request))

        def save() -> PlanEdit:
            to = form.chosen_truck()
            if "dragged" in request.POST:  # which shows no cost beforehand
                form.dry_run = reassign_trip(trip, to, dry_run=True).shortfall_change > 0
            return reassign_trip(trip, to, request.user, dry_run=form.dry_run)

        hint = f"It takes the best place among that truck's trips. {_PINNED}"
        return self._edit(request, trip, form, save, title="Hand over the trip", hint=hint)

    def pin_stop(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        return self._press(request, self._trip(request, object_id, pk), pin_stop, "pinned")

    def unpin_stop(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        return self._press(request, self._trip(request, object_id, pk), unpin_stop, "unpinned")

    def undo(self, request: Any, object_id: str, pk: int) -> HttpResponse:
        plan = self._plan(request, object_id)
        page = day_page(plan, _asked_day(request, plan))
        try:
            undo_edit(plan, request.user, edit_id=pk)
        except RefusedError as refusal:
            show_refusal(request, "The edit cannot be undone.", refusal.reasons)
            page = page.removesuffix("#day")  # the reasons are at the top
        return redirect(page)

    def _plan(self, request: HttpRequest, object_id: str) -> Plan:
        require_permission(request, "planning.change_plan")
        plan: Plan = self.visible_row(request, object_id)
        return plan

    def _trip(self, request: HttpRequest, object_id: str, pk: int) -> Trip:
        plan = self._plan(request, object_id)
        return get_object_or_404(Trip.objects.with_stops(), pk=pk, route__plan=plan)

    def _press(
        self, request: Any, trip: Trip, change: Callable[..., PlanEdit], done: str
    ) -> HttpResponse:
        page = card_url(trip.route.plan, trip)
        try:
            change(trip, request.POST.get("station", ""), request.user)
        except (RefusedError, InputError) as error:
            show_refusal(request, f"The stop cannot be {done}.", str(error).splitlines())
            page = page.partition("#")[0]  # the reasons are at the top
        return redirect(page)

    def _ask_for_station(
        self, request: HttpRequest, plan: Plan, day: date, trip: Trip | None, **context: Any
    ) -> HttpResponse:
        context |= {"form": StationForm(_stations(plan)), "trip": trip, "day": plan.day_of(day)}
        context |= {"back": day_page(plan, day), "is_first_step": True}
        return self.render(request, "planning/edits/form.html", context)

    def _edit(
        self, request: Any, trip: Trip, form: EditForm, save: Callable[[], PlanEdit], **context: Any
    ) -> HttpResponse:
        plan, day = trip.route.plan, trip.route.date
        return self._form_page(request, plan, day, form, save, trip=trip, **context)

    def _form_page(
        self,
        request: HttpRequest,
        plan: Plan,
        day: date,
        form: EditForm,
        save: Callable[[], PlanEdit],
        **context: Any,
    ) -> HttpResponse:
        """Show the form, or call `save` if it is valid. A dry run shows it again, with the edit."""
        with showing_errors(form):
            if form.is_valid():
                context["edit"] = save()
                if not form.dry_run:
                    chosen = form.cleaned_data.get("day")
                    return redirect(day_page(plan, plan.date_of(int(chosen)) if chosen else day))
        context |= {"form": form, "back": day_page(plan, day)}
        return self.render(request, "planning/edits/form.html", context)


def _stations(plan: Plan) -> list[dict[str, Any]]:
    stored: Any = Plan.objects.values_list("run__scenario__stations", flat=True)
    return list(stored.get(pk=plan.pk))


def _station(request: HttpRequest, plan: Plan) -> Station | None:
    """The station of the plan's scenario that the URL names."""
    named = (each for each in _stations(plan) if each["code"] == request.GET.get("station"))
    return next((parse_document(Station, data) for data in named), None)


def _asked_day(request: HttpRequest, plan: Plan) -> date:
    days = {str(number): number for number in range(1, plan.days + 1)}
    return plan.date_of(days.get(request.GET.get("day", ""), 1))
