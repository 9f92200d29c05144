"""The forms that edit a plan's trips."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.db.models import Sum
from django.utils.text import capfirst
from unfold import widgets

from core.formatting import format_day, format_quantity
from network.form_fields import NumberInput
from planning.admin.trip_forms import TripForm
from planning.choices import TripState
from planning.clock import to_datetime
from planning.forecasting.expected_times import expected_times
from planning.models import Drop, Plan, Trip
from planning.plans.edits import AskedDrop
from planning.plans.fleet import Fleet, Truck, truck_key
from planning.plans.placement import NewTrip
from solver.engine import MAX_NUMBER, Station

_SELECT = widgets.UnfoldAdminSelectWidget


class EditForm(TripForm):
    def __init__(self, data: Any = None, initial: Any = None) -> None:
        super().__init__(data, initial=initial)
        self.dry_run = "check" in self.data

    def field_named(self, place: str) -> str | None:
        return super().field_named(place.removeprefix("to_new_trip."))

    def add_select(self, name: str, choices: Iterable[tuple[Any, Any]], **options: Any) -> None:
        self.fields[name] = forms.ChoiceField(choices=list(choices), widget=_SELECT, **options)

    def add_position(self, help_text: str) -> None:
        self.fields["position"] = forms.IntegerField(
            required=False, widget=widgets.UnfoldAdminIntegerFieldWidget, help_text=help_text
        )

    def add_truck(self, plan: Plan, day: int, *, label: str = "Truck", **options: Any) -> None:
        """Add the fields that `chosen_truck` reads. A shift or depot is asked only if it can be."""
        fleet = Fleet(plan)
        self._plan, self._day = plan, day
        self._trucks = {truck.key: truck for truck in fleet.trucks()}
        names = [(key, truck.name) for key, truck in self._trucks.items()]
        self.add_select("vehicle", [("", "Choose one"), *names], label=label, **options)
        days = [(n, format_day(plan.date_of(n))) for n in range(1, plan.days + 1)]
        self.add_select("day", days, initial=day, required=False)
        shifts = range(1, max((len(each.shifts or []) for each in fleet.types), default=0) + 1)
        depots = sorted({code for each in fleet.types for code in each.loads_at or []})
        for name, choices in (("shift", shifts), ("depot", depots)):
            if len(choices) > 1:
                pairs = [("", "The best"), *((each, each) for each in choices)]
                self.add_select(name, pairs, required=False)

    def chosen_truck(self, usual: Truck | None = None) -> NewTrip:
        given = self.cleaned_data
        truck = usual if usual and not given["vehicle"] else self._trucks[given["vehicle"]]
        day = self._plan.date_of(int(given["day"] or self._day))
        shift = int(given["shift"]) if given.get("shift") else None
        return NewTrip(day, truck.type.code, truck.number, shift, given.get("depot") or None)


class StopForm(EditForm):
    def __init__(self, trip: Trip, data: Any, initial: Any = None) -> None:
        super().__init__(data, initial=initial)
        stops = [(s.station, f"{s.station} {s.station_name}") for s in trip.stops.all()]
        self.add_select("station", stops, label="Stop")


class MoveForm(StopForm):
    """A truck, a day, a shift or a depot each ask for a new trip."""

    def __init__(self, trip: Trip, data: Any, initial: Any = None) -> None:
        super().__init__(trip, data, initial)
        self._trip, plan = trip, trip.route.plan
        others = Trip.objects.listed_in(plan).filter(consignment__state=TripState.PLANNED)
        ordered = others.exclude(pk=trip.pk).order_by("route__day", "route", "sequence")
        self._trips = {str(other.pk): other for other in ordered}
        labels = [(pk, capfirst(str(other.spec()))) for pk, other in self._trips.items()]
        self.add_select("to_trip", [("", "Choose one"), *labels], label="To trip", required=False)
        self.add_truck(plan, trip.route.day, label="Or to a new trip of", required=False)
        self.add_position("Among the trip's stops, from 1. Leave it empty for the best.")

    def clean(self) -> None:
        if self.cleaned_data.get("to_trip") and self._asks_for_new_trip():
            raise forms.ValidationError(
                "Choose a trip, or the truck and day of a new one. Not both."
            )

    def _asks_for_new_trip(self) -> bool:
        given = self.cleaned_data
        is_other_day = given.get("day") not in (None, "", str(self._trip.route.day))
        return is_other_day or any(map(given.get, ("vehicle", "shift", "depot")))

    @property
    def target(self) -> Trip | NewTrip:
        if not self._asks_for_new_trip():
            return self._trips.get(self.cleaned_data["to_trip"], self._trip)
        route = self._trip.route
        return self.chosen_truck(self._trucks.get(truck_key(route.vehicle_type, route.vehicle)))


class ReassignForm(EditForm):
    def __init__(self, trip: Trip, data: Any) -> None:
        super().__init__(data)
        self.add_truck(trip.route.plan, trip.route.day)


class TimeForm(EditForm):
    loading = forms.TimeField(
        label="Loading begins at",
        required=False,
        widget=widgets.UnfoldAdminTextInputWidget({"placeholder": "HH:MM"}),
        help_text="Leave it empty for as early as it can.",
    )

    def __init__(self, trip: Trip, data: Any) -> None:
        loading = expected_times([trip.route_id]).get(trip.pk, trip).loading
        loads_at = to_datetime(trip.route.date, loading)
        super().__init__(data, initial={"loading": f"{loads_at:%H:%M}"})

    @property
    def clock(self) -> str | None:
        time = self.cleaned_data["loading"]
        return None if time is None else f"{time:%H:%M}"


class StationForm(EditForm):
    """The first step of adding a stop, since the second has a field for each of its tanks."""

    def __init__(self, stations: Iterable[dict[str, Any]]) -> None:
        super().__init__()
        labels = [(each["code"], f"{each['code']} {each.get('name', '')}") for each in stations]
        self.add_select("station", labels)


class QuantitiesForm(EditForm):
    """A field for each tank of a station, and for each order that the trip brings to it."""

    def __init__(self, plan: Plan, station: Station, trip: Trip | None, data: Any) -> None:
        super().__init__(data)
        drops = Drop.objects.filter(stop__trip=trip.pk if trip else 0, stop__station=station.code)
        sums = (
            drops.order_by("tank", "order").values_list("tank", "order").annotate(Sum("quantity"))
        )
        self._present: dict[str, AskedDrop] = {}  # by the name of its field
        for number, tank in enumerate(station.tanks, 1):
            own = {order: quantity for code, order, quantity in sums if code == tank.code}
            lines = own if own and tank.call_in else {"": 0} | own
            for order, quantity in lines.items():
                name = f"tank_{number}" + (f"_{order}" if order else "")
                self._present[name] = AskedDrop(tank.code, quantity, order or None)
                holds = f"Its capacity is {format_quantity(tank.capacity)} {plan.unit}."
                self.fields[name] = NumberInput(
                    label=f"{tank.code} {tank.product}{order and f', order {order}'} ({plan.unit})",
                    help_text="It takes only what is ordered." if tank.call_in else holds,
                    initial=float(format_quantity(quantity).replace(",", "")) or None,
                    required=False,
                    min_value=0,
                    max_value=MAX_NUMBER,
                    widget=widgets.UnfoldAdminIntegerFieldWidget({"step": "any"}),
                )

    @property
    def drops(self) -> list[AskedDrop]:
        """An unedited quantity is not rounded, so that it counts as unchanged."""
        return [
            drop._replace(quantity=self.cleaned_data[name] or 0)
            if name in self.changed_data
            else drop
            for name, drop in self._present.items()
        ]

    def field_named(self, place: str) -> str | None:
        names = {f"drops[{i}]": name for i, name in enumerate(self._present)}
        return names.get(place.partition(".")[0]) or super().field_named(place)
