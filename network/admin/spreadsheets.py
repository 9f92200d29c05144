"""Import and export, on each list that has a kind of spreadsheet.

The browser keeps the chosen file, and sends it for each preview and again for the import. So the
server never stores one.
"""

from typing import Any

from django.contrib import messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import path, re_path, reverse
from unfold.admin import ModelAdmin

from network.admin.import_form import ImportForm
from network.exchange.exporting import download, export, template
from network.exchange.importing import Preview
from network.exchange.kinds import KINDS, Kind
from network.exchange.permissions import may_export, may_import
from network.spreadsheets import SpreadsheetError
from network.spreadsheets.writing import FORMAT_PATTERN


class SpreadsheetAdmin(ModelAdmin):
    list_before_template = "network/spreadsheet_buttons.html"

    @property
    def kind(self) -> type[Kind] | None:
        return next((k for k in KINDS.values() if self.model in (k.model, *k.also_shows)), None)

    def get_urls(self) -> list[Any]:
        if not self.kind or self.kind.model is not self.model:
            return super().get_urls()
        guard, name = self.admin_site.admin_view, _url_name(self.kind)
        views = {"export": self.export_view, "template": self.template_view}
        return [
            path("import/", guard(self.import_view), {"kind": self.kind}, f"{name}_import"),
            *(
                re_path(
                    rf"^{word}\.{FORMAT_PATTERN}$",
                    guard(view),
                    {"kind": self.kind},
                    f"{name}_{word}",
                )
                for word, view in views.items()
            ),
            *super().get_urls(),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        links = {}
        if (kind := self.kind) and may_import(request.user, kind):
            links["import"] = reverse(f"admin:{_url_name(kind)}_import")
        if kind and may_export(request.user, kind):
            filters = f"?{request.GET.urlencode()}" * (
                bool(request.GET) and kind.model is self.model
            )
            links |= {form: url + filters for form, url in _downloads(kind, "export").items()}
        return super().changelist_view(request, {**(extra_context or {}), "spreadsheet": links})

    def export_view(self, request: HttpRequest, kind: type[Kind], file_format: str) -> HttpResponse:
        """The rows that the list's filters and search leave."""
        if not may_export(request.user, kind):
            raise PermissionDenied
        try:
            listed = self.get_changelist_instance(request).queryset
            chosen = (
                kind.model.objects.filter(pk__in=listed.values("pk"))
                if listed.query.where
                else None
            )
            return download(export(kind(), file_format, chosen), kind.title, file_format)
        except (IncorrectLookupParameters, SpreadsheetError) as error:
            messages.error(request, f"Nothing was exported. {error}")
            return redirect(f"admin:{_url_name(kind)}_changelist")

    def template_view(
        self, request: HttpRequest, kind: type[Kind], file_format: str
    ) -> HttpResponse:
        if not may_import(request.user, kind):
            raise PermissionDenied
        return download(template(kind(), file_format), f"{kind.title}-template", file_format)

    def import_view(self, request: HttpRequest, kind: type[Kind]) -> HttpResponse:
        if not may_import(request.user, kind):
            raise PermissionDenied
        form = ImportForm(
            kind(), *([request.POST, request.FILES] if request.method == "POST" else [])
        )
        context = {
            **self.admin_site.each_context(request),
            "opts": self.opts,
            "title": f"Import {self.opts.verbose_name_plural}",
            "kind": kind(),
            "form": form,
            "templates": _downloads(kind, "template"),
        }
        if form.is_valid():
            preview, is_stored = form.run(request.user, request.POST.get("confirm"))
            if is_stored:
                return self._imported(request, kind, preview)
            context |= form.shown(preview)
        return TemplateResponse(request, "network/import.html", context)

    def _imported(self, request: HttpRequest, kind: type[Kind], preview: Preview) -> HttpResponse:
        messages.success(request, f"Imported. {preview.summary}")
        may_list = self.has_view_or_change_permission(request)
        url = reverse(f"admin:{_url_name(kind)}_changelist" if may_list else "admin:index")
        return (
            HttpResponse(headers={"HX-Redirect": url})
            if "HX-Request" in request.headers
            else redirect(url)
        )


def _url_name(kind: type[Kind]) -> str:
    return f"{kind.model._meta.app_label}_{kind.model._meta.model_name}"


def _downloads(kind: type[Kind], view: str) -> dict[str, str]:
    name = f"admin:{_url_name(kind)}_{view}"
    return {form: reverse(name, kwargs={"file_format": form}) for form in ("xlsx", "csv")}
