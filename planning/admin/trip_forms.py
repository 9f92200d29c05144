"""What the forms that act on a trip share."""

from typing import Any

from django import forms

from network.display_units import display_units
from network.form_fields import NumberInput


class DrivenField(NumberInput):
    """The distance that a trip drove. It is entered in the network's unit, and cleaned to km."""

    def __init__(self, km: float | None = None, **options: Any) -> None:
        units = display_units()
        self._km_per_unit = units.km_per_unit
        label = f"Driven, in {'miles' if units.has_miles else 'km'}"
        initial = km and round(km / units.km_per_unit, 2)
        super().__init__(label=label, initial=initial, required=False, min_value=0, **options)

    def clean(self, value: Any) -> float | None:
        entered: float | None = super().clean(value)
        return entered and entered * self._km_per_unit


class TripForm(forms.Form):
    def field_named(self, place: str) -> str | None:
        """Return the name of the field for an `InputError`'s place, if the form has one."""
        return place if place in self.fields else None
