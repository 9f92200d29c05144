"""Base classes for admin pages."""

from contextlib import AbstractContextManager, nullcontext
from typing import Any
from urllib.parse import urlencode

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest
from django.shortcuts import redirect
from django.urls import reverse
from unfold.admin import ModelAdmin

from access.changelog import logging_changes


class LoggedAdmin(ModelAdmin):
    """Validates and saves each form in one logged transaction. History opens the change log."""

    def changeform_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        with self._transaction_if_post(request):
            return super().changeform_view(request, *args, **kwargs)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        # Django would read the edited rows before its transaction, and then write them whole.
        with self._transaction_if_post(request):
            return super().changelist_view(request, extra_context)

    def delete_view(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        with self._transaction_if_post(request):
            return super().delete_view(request, *args, **kwargs)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        if not self.has_view_or_change_permission(request):
            raise PermissionDenied
        query = urlencode({"kind": self.opts.model_name, "object_id": object_id})
        return redirect(f"{reverse('admin:access_change_changelist')}?{query}")

    def edit_transaction(self) -> AbstractContextManager[None]:
        return logging_changes(self.model)

    def _transaction_if_post(self, request: HttpRequest) -> AbstractContextManager[None]:
        return self.edit_transaction() if request.method == "POST" else nullcontext()


class ViewOnlyAdmin(ModelAdmin):
    """Nobody may add, change or delete a row through Django's own forms."""

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_add_permission = has_delete_permission = has_change_permission
