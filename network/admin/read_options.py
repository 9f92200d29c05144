from collections.abc import Mapping
from typing import Any

from django import forms
from unfold import widgets

from network.spreadsheets.options import label


def read_option_fields(options: Mapping[str, Any]) -> dict[str, forms.Field]:
    """For a form with a file. `ReadOptions` checks what is entered."""
    return {
        name: forms.CharField(
            label=label(name),
            help_text=option["help"],
            required=False,
            widget=_widget(option["choices"]),
        )
        for name, option in options.items()
    }


def _widget(choices: Mapping[str, str]) -> Any:
    if not choices:
        return widgets.UnfoldAdminTextInputWidget()
    explained = [(key, f"{key}: {text}") for key, text in choices.items()]
    return widgets.UnfoldAdminSelectWidget(choices=[("", "from the file"), *explained])
