"""The base class and helpers of planning's admin pages."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from django.utils.html import format_html, format_html_join
from unfold.decorators import display

from access.admin.base import ViewOnlyAdmin
from planning.exceptions import InputError, RefusedError
from planning.templatetags.planning_tags import STATUS_TONES


class PageAdmin(ViewOnlyAdmin):
    """Shows a row with `page_template` and `page_context`, in place of Django's form."""

    list_before_template = "planning/runs/buttons.html"
    page_template: str

    def route(self, route: str, view: Callable[..., HttpResponse], name: str) -> URLPattern:
        """Return the URL pattern of an admin view, named APP_MODEL_`name`."""
        name = f"{self.opts.app_label}_{self.opts.model_name}_{name}"
        return path(route, self.admin_site.admin_view(view), name=name)

    def page_context(self, request: HttpRequest, row: Any) -> dict[str, Any]:
        raise NotImplementedError

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **kwargs: Any) -> Any:
        row = self.visible_row(request, object_id)
        context = {"original": row, "title": str(row), **self.page_context(request, row)}
        return self.render(request, self.page_template, context)

    def visible_row(self, request: HttpRequest, object_id: str) -> Any:
        """Return the row, or raise `PermissionDenied` or `Http404`."""
        if not self.has_view_permission(request):
            raise PermissionDenied
        if (row := self.get_object(request, object_id)) is None:
            raise Http404
        return row

    def render(
        self, request: HttpRequest, template: str, context: dict[str, Any]
    ) -> TemplateResponse:
        frame = {**self.admin_site.each_context(request), "opts": self.opts}
        return TemplateResponse(request, template, frame | context)


def status_column(field: str = "status", *, sortable: bool = True) -> Any:
    """Return a list column that shows a field as a coloured label."""
    column = display(description=field, ordering=field if sortable else None, label=STATUS_TONES)
    return column(lambda model_admin, row: getattr(row, field))


def require_permission(request: HttpRequest, permission: str) -> None:
    if not request.user.has_perm(permission):
        raise PermissionDenied


def show_refusal(request: HttpRequest, headline: str, reasons: Iterable[str]) -> None:
    lines = format_html_join("", "<br>{}", zip(reasons))
    messages.error(request, format_html("{}{}", headline, lines))


def posted(request: HttpRequest) -> Any:
    """Return the data to bind to a form: that of a POST, or else None."""
    return request.POST if request.method == "POST" else None


@contextmanager
def showing_errors(form: Any) -> Iterator[None]:
    """Make a refusal, or a wrong value, an error of a `TripForm`."""
    try:
        yield
    except RefusedError as refusal:
        for reason in refusal.reasons:
            form.add_error(None, reason)
    except InputError as error:
        form.add_error(form.field_named(error.field), str(error))
