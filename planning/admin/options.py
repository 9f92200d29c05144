"""The solver's options as form fields."""

from typing import Any

from django import forms
from django.forms.utils import pretty_name
from unfold import widgets

from network.form_fields import NumberInput
from solver.engine import DocumentError, Options
from solver.engine.documents.parsing import parse
from solver.options import OPTIONS, Option, nest

_LABELS = {
    "eligible": "Eligible transfers",
    "max_stops": "Most stops",
    "lns": "LNS",
}


def label_of(option: Option) -> str:
    return _LABELS.get(option.name) or pretty_name(option.name)


def _field(option: Option) -> forms.Field:
    details: dict[str, Any] = {"label": label_of(option), "help_text": option.description}
    if option.choices:
        choices = [(choice, choice) for choice in option.choices]
        return forms.ChoiceField(choices=choices, widget=widgets.UnfoldAdminSelectWidget, **details)
    if option.kind is bool:
        switch = widgets.UnfoldBooleanSwitchWidget
        return forms.BooleanField(required=False, widget=switch, **details)
    kind = forms.IntegerField if option.kind is int else NumberInput
    required = option.default is not None
    return kind(required=required, widget=widgets.UnfoldAdminIntegerFieldWidget, **details)


def _names_in(group: str | None) -> list[str]:
    return [option.name for option in OPTIONS if option.group == group]


OPTION_FIELDSETS: list[Any] = [
    ("Solver", {"fields": _names_in(None)}),
    (
        "Thesis method",
        {
            "fields": _names_in("thesis"),
            "classes": ["collapse"],
            "description": "These count only when the method is thesis.",
        },
    ),
]

_OptionFields: Any = type("_OptionFields", (forms.Form,), {o.name: _field(o) for o in OPTIONS})


class OptionsForm(_OptionFields):
    """Once it is valid, `options` holds what was entered."""

    options: Options

    def show(self, options: Options) -> None:
        self.initial.update({option.name: option.value_in(options) for option in OPTIONS})

    def clean(self) -> None:
        super().clean()
        try:
            self.options = parse(Options, nest(self.cleaned_data))
        except DocumentError as error:
            names = {option.place: option.name for option in OPTIONS}
            for place, cause in error.faults:
                self.add_error(names.get(place), f"{cause[0].upper()}{cause[1:]}.")
