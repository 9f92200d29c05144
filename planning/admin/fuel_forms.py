"""The forms that complete a trip, and account for what it left on board."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from django import forms
from django.utils import timezone
from unfold import widgets

from core.formatting import format_day, format_quantity
from network.display_units import display_units
from network.form_fields import NumberInput
from network.models import Tank
from network.validators import validate_text
from planning.admin.trip_forms import DrivenField, TripForm
from planning.choices import TripState
from planning.dispatch import Diversion, ReportedDrop, ReportedLoad
from planning.dispatch.retains import DIRECT_OUTCOMES
from planning.forecasting.stored_outlooks import present_moment
from planning.models import ActualDrop, ActualLoad, Drop, Retain, Trip
from planning.plans.validators import reload_trip

_TEXT = widgets.UnfoldAdminTextInputWidget
_LOAD_LABELS = {
    "gross": "Loaded, gross",
    "net": "Loaded, net",
    "carried_over": "Already on board",
    "returned": "Returned",
}
_SPARE_DIVERSIONS = 2


def as_printed(amount: float) -> float:
    return float(format_quantity(amount).replace(",", ""))


def drop_field_name(compartment: int, number: int) -> str:
    return f"compartment_{compartment}" + (f"_{number}" if number > 1 else "")


def _number(label: str, initial: float | None = None, **options: Any) -> NumberInput:
    options = {"required": False, "widget": widgets.UnfoldAdminIntegerFieldWidget} | options
    return NumberInput(label=label, initial=initial, min_value=0, **options)


def _text(label: str, max_length: int, **options: Any) -> forms.CharField:
    options |= {"required": False, "validators": [validate_text], "widget": _TEXT}
    return forms.CharField(label=label, max_length=max_length, **options)


def _moment(label: str) -> forms.DateTimeField:
    hint = "As YYYY-MM-DD HH:MM. Empty means just now."
    return forms.DateTimeField(label=label, required=False, widget=_TEXT, help_text=hint)


class TankOptions:
    """The tanks of some products, for the list from which a `TankField` suggests."""

    def __init__(self, products: Collection[str]) -> None:
        tanks = Tank.objects.filter(product__code__in=products).order_by("station__code", "code")
        rows = tanks.values_list("station__code", "code", "station__name", "product__code")
        self.codes = {f"{station} {tank}": (station, tank) for station, tank, _, _ in rows}
        self.labels = [(f"{s} {tank}", f"{name} {product}") for s, tank, name, product in rows]


class TankField(forms.CharField):
    """A station's code and a tank's. A select would be too long to search."""

    def __init__(self, options: TankOptions, **kwargs: Any) -> None:
        widget = _TEXT({"list": "tanks", "autocomplete": "off", "placeholder": "Station and tank"})
        super().__init__(required=False, widget=widget, **kwargs)
        self.codes = options.codes

    def clean(self, value: Any) -> tuple[str, str] | None:
        if (text := super().clean(value)) and text not in self.codes:
            raise forms.ValidationError("Choose a tank from the list. It has those of this fuel.")
        return self.codes.get(text)


class CompartmentFields(NamedTuple):
    number: int
    product: str
    planned: float
    loads: list[forms.BoundField]
    drops: list[forms.BoundField]


class CompletionForm(TripForm):
    """A trip as it was loaded: its paperwork, each compartment's figures, and any diversions."""

    def __init__(self, trip: Trip, data: Any, *, breakdown: bool = False) -> None:
        super().__init__(data)
        self.trip = trip = reload_trip(trip.consignment.sent_as or trip)
        consignment, self.unit = trip.consignment, trip.route.plan.unit
        self.is_correction = trip.state == TripState.COMPLETED
        self._breakdown, self._planned = breakdown, trip.numbered_drops()
        self._products = {key[0]: drop.product for key, drop in sorted(self._planned.items())}
        self.tanks = TankOptions(set(self._products.values()))
        self.on_board = [
            row
            for row in Retain.objects.of_vehicle(trip.route.vehicle_type, trip.route.vehicle_name)
            if row.consignment_id != consignment.pk
        ]
        self._loads = {load.compartment: load for load in consignment.actual_loads.all()}
        actual = list(consignment.actual_drops.all())
        self._actual = {drop.key: drop for drop in actual if not drop.is_diverted}
        self._add_paperwork()
        for key, drop in self._planned.items():
            self._add_drop(key, drop)
        for compartment, product in self._products.items():
            self._add_load(compartment, product, self._loads.get(compartment))
        self.diverted = [drop for drop in actual if drop.is_diverted]
        self._rows = range(len(self.diverted) + _SPARE_DIVERSIONS)
        for i in self._rows:
            self._add_diversion(i, self.diverted[i] if i < len(self.diverted) else None)
        self._places: dict[str, str] = {}  # the name of the field for each place in the report

    def _add_paperwork(self) -> None:
        trip, consignment = self.trip, self.trip.consignment
        self.fields["bill_of_lading"] = _text(
            "Bill of lading", 64, initial=consignment.bill_of_lading, help_text="Its number."
        )
        self.fields["km"] = DrivenField(
            consignment.actual_km,
            help_text=f"Planned: {display_units().distance(trip.km)}.",
            widget=widgets.UnfoldAdminIntegerFieldWidget,
        )
        if self.is_correction:
            return
        self.fields["at"] = _moment("Broke down at" if self._breakdown else "Back at the depot")
        if trip.route.date > timezone.localdate(present_moment()):
            self.fields["is_early"] = forms.BooleanField(
                label=f"It is planned for {format_day(trip.route.date)}, but was driven already",
                widget=widgets.UnfoldBooleanWidget,
                error_messages={"required": "Tick this to complete a trip of a later day."},
            )

    def _add_drop(self, key: tuple[int, int], drop: Drop) -> None:
        unreported = 0 if self._breakdown else drop.quantity
        amount = self._actual[key].quantity if key in self._actual else unreported
        order = f", for order {drop.order}" if drop.order else ""
        needs_hint = order or (key[0], 2) in self._planned  # or it is the compartment's load
        self.fields[drop_field_name(*key)] = _number(
            f"Into {drop.stop.station} {drop.tank}",
            as_printed(amount) if amount == drop.quantity else amount,
            required=True,
            help_text=f"Planned: {format_quantity(drop.quantity)}{order}." if needs_hint else "",
        )

    def _add_load(self, compartment: int, product: str, load: ActualLoad | None) -> None:
        has_retain = any(row.product == product for row in self.on_board)
        for name, label in _LOAD_LABELS.items():
            figure = getattr(load, name, None) or None
            if name == "gross" and load:
                figure = None if load.is_assumed else load.gross
            if name != "carried_over" or figure or has_retain:
                self.fields[f"{name}_{compartment}"] = _number(label, figure)

    def _add_diversion(self, i: int, drop: ActualDrop | None) -> None:
        tank = drop and f"{drop.station} {drop.tank}"
        if drop:  # its tank may have been deleted since
            self.tanks.codes[str(tank)] = drop.station, drop.tank
        self.fields[f"diverted_{i}_compartment"] = forms.TypedChoiceField(
            label="From compartment",
            choices=[("", ""), *((n, f"{n}: {product}") for n, product in self._products.items())],
            coerce=int,
            required=False,
            initial=drop and drop.compartment,
            widget=widgets.UnfoldAdminSelectWidget,
        )
        self.fields[f"diverted_{i}_tank"] = TankField(self.tanks, label="To tank", initial=tank)
        self.fields[f"diverted_{i}_quantity"] = _number("Quantity", drop.quantity if drop else None)
        self.fields[f"diverted_{i}_order"] = _text("For order", 64, initial=drop and drop.order)

    def paperwork(self) -> list[forms.BoundField]:
        return self._present(["bill_of_lading", "km", "at"])

    def compartments(self) -> Iterator[CompartmentFields]:
        for number, product in self._products.items():
            keys = [key for key in self._planned if key[0] == number]
            yield CompartmentFields(
                number,
                product,
                sum(self._planned[key].quantity for key in keys),
                self._present([f"{name}_{number}" for name in _LOAD_LABELS]),
                self._present([drop_field_name(*key) for key in keys]),
            )

    def diversion_rows(self) -> list[list[forms.BoundField]]:
        names = "compartment", "tank", "quantity", "order"
        return [self._present([f"diverted_{i}_{name}" for name in names]) for i in self._rows]

    def shows_diversions(self) -> bool:
        return any(field.value() for row in self.diversion_rows() for field in row)

    def _present(self, names: list[str]) -> list[forms.BoundField]:
        return [self[name] for name in names if name in self.fields]

    def clean(self) -> None:
        for i in self._rows:
            names = [f"diverted_{i}_{name}" for name in ("compartment", "tank", "quantity")]
            if self.cleaned_data.get(names[1]) or self.cleaned_data.get(names[2]):
                for name in names:
                    if name not in self.errors and not self.cleaned_data[name]:
                        self.add_error(name, "A diversion needs this.")

    def report(self) -> dict[str, Any]:
        """The arguments for `complete_trip`."""
        given = self.cleaned_data
        return {
            "at": given.get("at"),
            "bill_of_lading": given["bill_of_lading"],
            "km": given["km"] if "km" in self.changed_data else None,
            "breakdown": self._breakdown,
            "drops": self._reported_drops(),
            "loads": self._reported_loads(),
            "diversions": self._diversions(),
        }

    def _reported_drops(self) -> list[ReportedDrop]:
        """A figure that was left alone is not reported, so it is not rounded either."""
        drops: list[ReportedDrop] = []
        for compartment, number in self._planned:
            name = drop_field_name(compartment, number)
            if name in self.changed_data:
                self._places[f"drops[{len(drops)}].quantity"] = name
                drops.append(ReportedDrop(compartment, self.cleaned_data[name], number=number))
        return drops

    def _reported_loads(self) -> list[ReportedLoad]:
        loads: list[ReportedLoad] = []
        for compartment in self._products:
            names = {name: f"{name}_{compartment}" for name in _LOAD_LABELS}
            if set(names.values()) & set(self.changed_data):
                self._places |= {f"loads[{len(loads)}].{k}": name for k, name in names.items()}
                gross, net, carried_over, returned = map(self.cleaned_data.get, names.values())
                loads.append(
                    ReportedLoad(compartment, gross, net, carried_over or 0, returned or 0)
                )
        return loads

    def _diversions(self) -> list[Diversion]:
        diversions: list[Diversion] = []
        for i in self._rows:
            names = {k: f"diverted_{i}_{k}" for k in ("compartment", "tank", "quantity", "order")}
            compartment, codes, quantity, order = (self.cleaned_data[n] for n in names.values())
            if codes:
                self._places |= {f"diversions[{len(diversions)}].{k}": n for k, n in names.items()}
                diversions.append(Diversion(compartment, codes[0], codes[1], quantity, order=order))
        return diversions

    def field_named(self, place: str) -> str | None:
        return super().field_named(self._places.get(place, place))


class DispositionForm(TripForm):
    outcome = forms.ChoiceField(
        label="What became of it",
        choices=[(outcome.value, outcome.label) for outcome in DIRECT_OUTCOMES],
        widget=widgets.UnfoldAdminSelectWidget,
    )

    def __init__(self, retain: Retain, data: Any) -> None:
        super().__init__(data)
        self.tanks = TankOptions([retain.product])
        label = f"Quantity, in {retain.trip.route.plan.unit}"
        self.fields["quantity"] = _number(label, as_printed(retain.on_board), required=True)
        self.fields["at"] = _moment("When")
        self.fields["tank"] = TankField(self.tanks, help_text="If it was delivered.")
        self.fields["order"] = _text("For order", 64, help_text="If it served one.")
        self.fields["note"] = _text("Note", 200, help_text="Needed for a write-off.")

    def report(self) -> dict[str, Any]:
        """The arguments for `account_for`."""
        station, tank = self.cleaned_data["tank"] or ("", "")
        return self.cleaned_data | {"station": station, "tank": tank}
