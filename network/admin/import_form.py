from functools import cached_property
from itertools import islice
from typing import Any

from django import forms
from unfold import widgets

from network.admin.read_options import read_option_fields
from network.exchange.importing import MOST_SHOWN, Preview, preview_import
from network.exchange.kinds import Kind
from network.spreadsheets import ReadOptions, Remark, SpreadsheetError, limits
from network.spreadsheets.options import OPTIONS

_LEFT_OUT = "-"
_MOST_OFFERED = 200
_OUTDATED = "The file or the database has changed since the preview. Nothing was imported yet."


class ImportForm(forms.Form):
    """A file, how to read it, and a column for each field."""

    use_required_attribute = False

    file = forms.FileField(
        allow_empty_file=True,
        widget=widgets.UnfoldAdminFileFieldWidget({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm"}),
    )

    def __init__(self, kind: Kind, *args: Any) -> None:
        super().__init__(*args)
        self._kind = kind
        self.fields |= read_option_fields(OPTIONS)
        for name in kind.fields:
            self.fields[f"map_{name}"] = forms.CharField(
                label=name, required=False, widget=widgets.UnfoldAdminSelectWidget()
            )

    @cached_property
    def content(self) -> bytes:
        return bytes(self.cleaned_data["file"].read(limits.MOST_BYTES + 1))

    def run(self, user: Any, confirmed: str | None) -> tuple[Preview, bool]:
        """Preview the file, and store it if the user has confirmed that very preview."""
        preview = Preview()
        try:
            preview = preview_import(self._kind, self.content, self.mapping(), self.options(), user)
            if confirmed == preview.fingerprint(self.content):
                preview.apply()
                return preview, True
            if confirmed:
                preview.warnings.insert(0, Remark(_OUTDATED))
        except SpreadsheetError as error:
            preview.faults, preview.pending = error.faults, None
        return preview, False

    def shown(self, preview: Preview) -> dict[str, Any]:
        return {
            "preview": preview,
            "fingerprint": preview.fingerprint(self.content),
            "faults": preview.faults[:MOST_SHOWN],
            "warnings": preview.warnings[:MOST_SHOWN],
            "changes": list(islice(preview.changes(), MOST_SHOWN)),
            "column_fields": self._column_fields(preview),
        }

    def options(self) -> ReadOptions:
        return ReadOptions(**{name: self.cleaned_data[name] for name in OPTIONS})

    def mapping(self) -> dict[str, str]:
        chosen = {name: self.cleaned_data[f"map_{name}"] for name in self._kind.fields}
        return {name: "" if text == _LEFT_OUT else text for name, text in chosen.items() if text}

    def option_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in OPTIONS]

    def _column_fields(self, preview: Preview) -> list[forms.BoundField]:
        """Each offers the file's columns, and says which one was recognised."""
        mapping = self.mapping()
        for name in self._kind.fields:
            found = f"{preview.columns[name]} (recognised)" if name in preview.columns else ""
            self.fields[f"map_{name}"].widget.choices = [
                ("", "by its heading" if name in mapping else found),
                (_LEFT_OUT, "leave it out"),
                *((column, column) for column in preview.header[:_MOST_OFFERED]),
            ]
        return [self[f"map_{name}"] for name in self._kind.fields]
