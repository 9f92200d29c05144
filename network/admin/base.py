"""Base classes of the admin's pages, forms and inlines."""

from typing import Any

from django import forms
from django.contrib.admin.utils import flatten
from django.db import models
from django.http import HttpRequest
from django.shortcuts import redirect
from unfold import widgets
from unfold.admin import ModelAdmin, TabularInline

from access.admin.base import LoggedAdmin
from network.admin.spreadsheets import SpreadsheetAdmin
from network.fields import OneLineField

_ONE_LINE: Any = {OneLineField: {"widget": widgets.UnfoldAdminTextInputWidget}}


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


class _CheckboxLists:
    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        kwargs["widget"] = widgets.UnfoldAdminCheckboxSelectMultipleWidget
        return db_field.formfield(**kwargs)


class RecordAdmin(_CheckboxLists, SpreadsheetAdmin, LoggedAdmin):
    form = RecordForm
    formfield_overrides = _ONE_LINE
    warn_unsaved_form = True

    def get_changelist_form(self, request: HttpRequest, **kwargs: Any) -> Any:
        return super().get_changelist_form(request, form=self.form, **kwargs)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        """Open each `optional` section in which something has been entered."""
        sections: Any = super().get_fieldsets(request, obj)
        return [
            (title, {**options, "classes": []})
            if obj and "collapse" in options.get("classes", ()) and _has_any(obj, options["fields"])
            else (title, options)
            for title, options in sections
        ]


def optional(title: str, *fields: Any) -> Any:
    """Return a section of a form that stays collapsed while its fields have their defaults."""
    return title, {"fields": fields, "classes": ["collapse"]}


def _has_any(row: models.Model, names: Any) -> bool:
    fields: Any = map(row._meta.get_field, flatten(names))
    return any(
        field.value_from_object(row) != ([] if field.many_to_many else field.get_default())
        for field in fields
    )


class RecordInline(_CheckboxLists, TabularInline):
    form = RecordForm
    formfield_overrides = _ONE_LINE
    extra = 0


class PartInline(RecordInline):
    """An inline for rows that have no permissions of their own, and use their owner's."""

    hide_title = True

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return True

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        owner = self.admin_site.get_model_admin(self.parent_model)
        return owner.has_change_permission(request) if obj else owner.has_add_permission(request)

    has_add_permission = has_delete_permission = has_change_permission


class ReadOnlyAdmin(ModelAdmin):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class SingletonAdmin(RecordAdmin):
    """The admin of a model with one row. Its list redirects to that row's form."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> models.Model:
        row: models.Model = self.model.load()
        return row

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_change", 1)
