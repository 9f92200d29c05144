from dataclasses import fields
from typing import Any

from django import forms
from unfold import widgets

from network.exchange.importing import Preview
from network.exchange.kinds import Kind
from network.spreadsheets import ReadOptions, limits
from network.spreadsheets.options import label

_LEFT_OUT = "-"


class ImportForm(forms.Form):
    """A file, how to read it, and a column for each field."""

    use_required_attribute = False

    file = forms.FileField(
        allow_empty_file=True,
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm", "class": "upload"}),
    )

    def __init__(self, kind: Kind, *args: Any) -> None:
        super().__init__(*args)
        self._kind = kind
        for option in fields(ReadOptions):
            choices = [(key, f"{key}: {text}") for key, text in option.metadata["choices"].items()]
            self.fields[option.name] = forms.CharField(
                label=label(option.name),
                help_text=option.metadata["help"],
                required=False,
                widget=widgets.UnfoldAdminSelectWidget(choices=[("", "from the file"), *choices])
                if choices
                else widgets.UnfoldAdminTextInputWidget(),
            )
        for name in kind.fields:
            self.fields[f"map_{name}"] = forms.CharField(
                label=name, required=False, widget=widgets.UnfoldAdminSelectWidget()
            )

    def content(self) -> bytes:
        return bytes(self.cleaned_data["file"].read(limits.MOST_BYTES + 1))

    def options(self) -> ReadOptions:
        return ReadOptions(
            **{field.name: self.cleaned_data[field.name] for field in self.option_fields()}
        )

    def mapping(self) -> dict[str, str]:
        chosen = {name: self.cleaned_data[f"map_{name}"] for name in self._kind.fields}
        return {name: "" if text == _LEFT_OUT else text for name, text in chosen.items() if text}

    def option_fields(self) -> list[forms.BoundField]:
        return [self[option.name] for option in fields(ReadOptions)]

    def column_fields(self, preview: Preview) -> list[forms.BoundField]:
        """Each offers the file's columns, and says which one was recognised."""
        mapping = self.mapping()
        for name in self._kind.fields:
            found = "" if name in mapping else preview.columns.get(name, "")
            self.fields[f"map_{name}"].widget.choices = [
                (
                    "",
                    f"{found} (recognised)"
                    if found
                    else "by its heading"
                    if name in mapping
                    else "",
                ),
                (_LEFT_OUT, "leave it out"),
                *((column, column) for column in preview.header[:200]),
            ]
        return [self[f"map_{name}"] for name in self._kind.fields]
