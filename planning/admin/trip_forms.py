"""The forms that complete a trip, and move or remove a stop."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.text import capfirst
from unfold import widgets

from core.formatting import format_day
from planning.choices import TripState
from planning.datatypes.trips import numbered_vehicle_name
from planning.models import Plan, Trip
from planning.plans.stop_placement import NewTrip

_SELECT = widgets.UnfoldAdminSelectWidget
_NEW_TRIP = "new"
_MAX_NUMBERED = 200  # of one type, in a list of vehicles


class TripForm(forms.Form):
    can_check = False  # whether it has a button that checks and costs the change, without saving

    @property
    def dry_run(self) -> bool:
        return self.can_check and "check" in self.data

    def field_named(self, place: str) -> str | None:
        """Return the name of the field for an `InputError`'s place, if the form has one."""
        return place if place in self.fields else None


class StopForm(TripForm):
    can_check = True
    station = forms.ChoiceField(label="Stop", widget=_SELECT)

    def __init__(self, trip: Trip, data: Any, initial: Any = None) -> None:
        super().__init__(data, initial=initial)
        self.trip = trip
        self._offer(
            "station", [(s.station, f"{s.station} {s.station_name}") for s in trip.stops.all()]
        )

    def _offer(self, name: str, choices: Any) -> None:
        field: Any = self.fields[name]
        field.choices = choices


class MoveForm(StopForm):
    to_trip = forms.ChoiceField(label="To", widget=_SELECT)
    position = forms.IntegerField(
        required=False,
        widget=widgets.UnfoldAdminIntegerFieldWidget,
        help_text="Among that trip's stops, from 1. Leave it empty for the best.",
    )
    day = forms.TypedChoiceField(label="Day of a new trip", coerce=int, widget=_SELECT)
    vehicle = forms.TypedChoiceField(label="Vehicle of a new trip", coerce=int, widget=_SELECT)
    shift = forms.TypedChoiceField(
        label="Shift of a new trip", coerce=int, empty_value=None, required=False, widget=_SELECT
    )
    depot = forms.ChoiceField(label="Depot of a new trip", required=False, widget=_SELECT)

    def __init__(self, trip: Trip, data: Any, initial: Any = None) -> None:
        super().__init__(trip, data, {"day": trip.route.day, **(initial or {})})
        plan = trip.route.plan
        others = Trip.objects.listed_in(plan).filter(consignment__state=TripState.PLANNED)
        self.trips = {
            str(other.pk): other for other in others.order_by("route__day", "route", "sequence")
        }
        self.vehicles = list(_vehicles(plan))
        labels = [(pk, capfirst(str(t.spec()))) for pk, t in self.trips.items() if t != trip]
        self._offer("to_trip", [(trip.pk, "This trip"), (_NEW_TRIP, "A new trip"), *labels])
        self._offer("day", [(n, format_day(plan.date_of(n))) for n in range(1, plan.days + 1)])
        self._offer("vehicle", [(i, name) for i, (_, _, name) in enumerate(self.vehicles)])
        types = plan.run.scenario["vehicle_types"]
        shifts = range(1, max(len(each.get("shifts", [])) for each in types) + 1)
        depots = sorted({code for each in types for code in each.get("loads_at", [])})
        for name, choices in (("shift", shifts), ("depot", depots)):
            if len(choices) > 1:
                self._offer(name, [("", "The best"), *((each, each) for each in choices)])
            else:
                del self.fields[name]

    @property
    def target(self) -> Trip | NewTrip:
        given = self.cleaned_data
        if given["to_trip"] != _NEW_TRIP:
            return self.trips.get(given["to_trip"], self.trip)
        vehicle_type, number, _ = self.vehicles[given["vehicle"]]
        day = self.trip.route.plan.date_of(given["day"])
        return NewTrip(day, vehicle_type, number, given.get("shift"), given.get("depot") or None)


def _vehicles(plan: Plan) -> Iterator[tuple[str, int, str]]:
    """Yield each vehicle's type, number and name. For an unlimited type, those in use plus one."""
    in_use = dict(plan.routes.order_by("vehicle").values_list("vehicle_type", "vehicle"))
    for vehicle_type in plan.run.scenario["vehicle_types"]:
        code = vehicle_type["code"]
        count = vehicle_type.get("count", in_use.get(code, 0) + 1)
        last = min(max(count) if isinstance(count, list) else count, _MAX_NUMBERED)
        names = [numbered_vehicle_name(code, number) for number in range(1, last + 1)]
        if "vehicles" in vehicle_type:
            names = [vehicle["code"] for vehicle in vehicle_type["vehicles"]]
        yield from ((code, number, name) for number, name in enumerate(names, 1))
