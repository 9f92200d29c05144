from typing import Any

from django import forms


class RecordForm(forms.ModelForm[Any]):
    """Saves what the planner edited, and keeps what others changed while the page was open."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk is not None:
            for field in self.fields.values():
                field.show_hidden_initial = True  # the page sends back what it showed

    def clean(self) -> None:
        super().clean()
        for name in list(self.cleaned_data):
            field = self.fields[name]
            if field.show_hidden_initial and name not in self.changed_data:
                stored = self[name].initial
                self.cleaned_data[name] = field.clean(field.prepare_value(stored))
