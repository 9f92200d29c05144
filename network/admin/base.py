"""What the admin's pages have in common."""

from typing import Any

from django.db import models
from django.http import HttpRequest
from django.shortcuts import redirect
from unfold import widgets
from unfold.admin import ModelAdmin, TabularInline

from access.admin.logged import LoggedAdmin
from network.admin.forms import RecordForm
from network.admin.spreadsheets import SpreadsheetAdmin
from network.fields import DayNamesField, WeekField

_ONE_LINE: Any = {
    field: {"widget": widgets.UnfoldAdminTextInputWidget} for field in (WeekField, DayNamesField)
}


class RecordAdmin(SpreadsheetAdmin, LoggedAdmin):
    form = RecordForm
    formfield_overrides = _ONE_LINE
    warn_unsaved_form = True

    def get_changelist_form(self, request: HttpRequest, **kwargs: Any) -> Any:
        return super().get_changelist_form(request, form=RecordForm, **kwargs)

    def formfield_for_manytomany(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        kwargs["widget"] = widgets.UnfoldAdminCheckboxSelectMultipleWidget
        return db_field.formfield(**kwargs)


class RecordInline(TabularInline):
    form = RecordForm
    formfield_overrides = _ONE_LINE
    extra = 0


class PartInline(RecordInline):
    """Rows with no permissions of their own: who may see or edit their owner may do so to them."""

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
    """One form, with no list before it."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_object(self, request: HttpRequest, *args: Any, **kwargs: Any) -> models.Model:
        row: models.Model = self.model.load()
        return row

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        return redirect(f"admin:{self.opts.app_label}_{self.opts.model_name}_change", 1)
