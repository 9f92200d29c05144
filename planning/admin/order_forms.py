"""The short form for an order that comes by phone, and the field that finds its tank."""

import re
from datetime import date, timedelta
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.admin.widgets import AutocompleteSelect
from django.utils import timezone
from unfold import widgets

from core.api.views import ID
from core.formatting import format_day
from network.models import Network, Tank
from planning.clock import to_datetime
from planning.forecasting.stored_outlooks import present_moment
from planning.models import Order

_DAYS_OFFERED = 14
_HOURS = {
    "": ("Any time", "00:00", "23:59"),
    "morning": ("Morning, by 12:00", "00:00", "12:00"),
    "afternoon": ("Afternoon, 12:00 to 18:00", "12:00", "18:00"),
    "evening": ("Evening, from 18:00", "18:00", "23:59"),
}


def describe_tank(tank: Tank) -> str:
    station = f"{tank.station.code} {tank.station.name}".strip()
    return f"{station}, tank {tank.code} ({tank.product.code})"


class TankSelect(AutocompleteSelect):
    """Searches as one types, and shows each tank with its station's name and its product."""

    url_name = "%s:planning_order_tanks"

    def optgroups(self, name: str, value: Any, attrs: Any = None) -> Any:
        """Leave out a value that is no id, on which Django's query would fail."""
        ids = [each for each in value if re.fullmatch(ID, str(each))]
        return super().optgroups(name, ids, attrs)


def tank_field() -> Any:
    column: Any = Order._meta.get_field("tank")
    field = column.formfield(
        queryset=Tank.objects.select_related("station", "product"),
        widget=TankSelect(column, admin.site),
        label="Station and tank",
        help_text="Type a part of the station's name or code, and of the product.",
    )
    field.label_from_instance = describe_tank
    return field


class PhoneOrderForm(forms.ModelForm[Order]):
    day = forms.TypedChoiceField(
        coerce=date.fromisoformat, required=False, widget=widgets.UnfoldAdminSelectWidget
    )
    hours = forms.ChoiceField(
        label="Time",
        choices=[(key, label) for key, (label, _, _) in _HOURS.items()],
        required=False,
        widget=widgets.UnfoldAdminSelectWidget,
    )

    class Meta:
        model = Order
        fields = ["tank", "quantity", "min_quantity", "note"]
        labels = {"min_quantity": "At least"}
        help_texts = {"min_quantity": "If less would do."}
        widgets = {
            "quantity": widgets.UnfoldAdminIntegerFieldWidget,
            "min_quantity": widgets.UnfoldAdminIntegerFieldWidget,
            "note": widgets.UnfoldAdminTextInputWidget,
        }

    def __init__(self, data: Any, initial: Any) -> None:
        super().__init__(data, initial=initial)
        self.fields["tank"] = tank_field()
        self.fields["quantity"].label = f"Quantity ({Network.load().unit})"
        today = timezone.localdate(present_moment())
        days = [today + timedelta(number) for number in range(_DAYS_OFFERED)]
        labels = [*map(format_day, days)]
        labels[:2] = f"Today, {labels[0]}", f"Tomorrow, {labels[1]}"
        field: Any = self.fields["day"]
        field.choices = [*zip(map(str, days), labels, strict=True), ("", "Any day")]
        field.initial = str(days[1])

    def clean(self) -> None:
        super().clean()
        day, hours = self.cleaned_data.get("day"), self.cleaned_data.get("hours", "")
        if day:
            _, first, last = _HOURS[hours]
            self.instance.earliest = to_datetime(day, first)
            self.instance.latest = to_datetime(day, last)
            if self.instance.latest <= present_moment():
                self.add_error("hours", "That time has passed.")
        elif hours and "day" not in self.errors:
            self.add_error("day", "Choose the day for that time.")
