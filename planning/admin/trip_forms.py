"""The base of the forms that act on a trip."""

from django import forms


class TripForm(forms.Form):
    def field_named(self, place: str) -> str | None:
        """Return the name of the field for an `InputError`'s place, if the form has one."""
        return place if place in self.fields else None
