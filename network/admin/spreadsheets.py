"""The admin's import and export, on each list that has a sheet kind.

The browser keeps the chosen file, and sends it for each preview and again for the import. So the
server never stores one.
"""

from base64 import b64encode
from collections.abc import Mapping
from functools import cached_property
from itertools import islice
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.admin.options import IncorrectLookupParameters
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import path, re_path, reverse
from unfold import widgets
from unfold.admin import ModelAdmin

from network.spreadsheets.columns import parse_mapping
from network.spreadsheets.exporter import download_response, export_sheet, export_template
from network.spreadsheets.formats import limits
from network.spreadsheets.formats.errors import Remark, SpreadsheetError
from network.spreadsheets.formats.read_options import READ_OPTION_DETAILS, ReadOptions, label
from network.spreadsheets.formats.writer import FORMAT_PATTERN, encode_csv
from network.spreadsheets.importer import MAX_SHOWN, ImportChoices, ImportPreview, preview_import
from network.spreadsheets.kinds import KINDS, SheetKind
from network.spreadsheets.permissions import may_export, may_import

_LEFT_OUT = "-"
_MAX_COLUMN_CHOICES = 200
_OUTDATED = "The file or the database has changed since the preview. Nothing was imported yet."


class SpreadsheetAdmin(ModelAdmin):
    list_before_template = "network/spreadsheets/buttons.html"

    @property
    def kind(self) -> type[SheetKind] | None:
        return next((k for k in KINDS.values() if self.model in (k.model, *k.also_shows)), None)

    def get_urls(self) -> list[Any]:
        if not self.kind or self.kind.model is not self.model:
            return super().get_urls()
        view, name = self.admin_site.admin_view, _url_name(self.kind)
        kind, suffix = {"kind": self.kind}, rf"\.{FORMAT_PATTERN}$"
        return [
            path("import/", view(self.import_view), kind, f"{name}_import"),
            re_path(f"^export{suffix}", view(self.export_view), kind, f"{name}_export"),
            re_path(f"^template{suffix}", view(self.template_view), kind, f"{name}_template"),
            *super().get_urls(),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> Any:
        links = {}
        if (kind := self.kind) and may_import(request.user, kind):
            links["import"] = reverse(f"admin:{_url_name(kind)}_import")
        if kind and may_export(request.user, kind):
            has_filters = request.GET and kind.model is self.model
            filters = f"?{request.GET.urlencode()}" if has_filters else ""
            links |= {form: url + filters for form, url in _downloads(kind, "export").items()}
        return super().changelist_view(request, {**(extra_context or {}), "spreadsheet": links})

    def export_view(
        self, request: HttpRequest, kind: type[SheetKind], file_format: str
    ) -> HttpResponse:
        """Export the rows that match the list's filters and search."""
        if not may_export(request.user, kind):
            raise PermissionDenied
        try:
            listed = self.get_changelist_instance(request).queryset
            chosen = kind.model.objects.filter(pk__in=listed.values("pk"))
            content = export_sheet(kind(), file_format, chosen if listed.query.where else None)
            return download_response(content, kind.title, file_format)
        except (IncorrectLookupParameters, SpreadsheetError) as error:
            messages.error(request, f"Nothing was exported. {error}")
            return redirect(f"admin:{_url_name(kind)}_changelist")

    def template_view(
        self, request: HttpRequest, kind: type[SheetKind], file_format: str
    ) -> HttpResponse:
        if not may_import(request.user, kind):
            raise PermissionDenied
        content = export_template(kind(), file_format)
        return download_response(content, f"{kind.title}-template", file_format)

    def import_view(self, request: HttpRequest, kind: type[SheetKind]) -> HttpResponse:
        if not may_import(request.user, kind):
            raise PermissionDenied
        submitted = (request.POST, request.FILES) if request.method == "POST" else ()
        form = ImportForm(kind(), *submitted)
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
            if is_stored and not preview.skipped:  # skipped rows can be downloaded only here
                return self._imported(request, kind, preview)
            context |= form.preview_context(preview) | {"is_stored": is_stored}
        return TemplateResponse(request, "network/spreadsheets/import.html", context)

    def _imported(
        self, request: HttpRequest, kind: type[SheetKind], preview: ImportPreview
    ) -> HttpResponse:
        messages.success(request, f"Imported. {preview.summary}")
        may_list = self.has_view_or_change_permission(request)
        url = reverse(f"admin:{_url_name(kind)}_changelist" if may_list else "admin:index")
        if "HX-Request" in request.headers:
            return HttpResponse(headers={"HX-Redirect": url})
        return redirect(url)


def _url_name(kind: type[SheetKind]) -> str:
    return f"{kind.model._meta.app_label}_{kind.model._meta.model_name}"


def _downloads(kind: type[SheetKind], view: str) -> dict[str, str]:
    name = f"admin:{_url_name(kind)}_{view}"
    return {form: reverse(name, kwargs={"file_format": form}) for form in ("xlsx", "csv")}


class ImportForm(forms.Form):
    """A file, how to read it, and a column for each field."""

    use_required_attribute = False

    file = forms.FileField(
        allow_empty_file=True,
        widget=widgets.UnfoldAdminFileFieldWidget({"accept": ".csv,.tsv,.txt,.xlsx,.xlsm"}),
    )
    set = forms.CharField(
        label="Same in every row",
        help_text="For what the file does not say, such as station=017, tank=T1",
        required=False,
        widget=widgets.UnfoldAdminTextInputWidget(),
    )
    skip_bad_rows = forms.BooleanField(
        help_text="Import the other rows. The skipped ones can be downloaded.",
        required=False,
        widget=widgets.UnfoldBooleanWidget(),
    )
    forget_map = forms.BooleanField(
        label="Forget the remembered columns", required=False, widget=widgets.UnfoldBooleanWidget()
    )

    def __init__(self, kind: SheetKind, *args: Any) -> None:
        super().__init__(*args)
        self._kind = kind
        kind.add_network_fields()
        self.fields |= read_option_fields(READ_OPTION_DETAILS)
        for name in kind.fields:
            self.fields[f"map_{name}"] = forms.CharField(
                label=name, required=False, widget=widgets.UnfoldAdminSelectWidget()
            )

    @cached_property
    def content(self) -> bytes:
        return bytes(self.cleaned_data["file"].read(limits.MAX_BYTES + 1))

    def run(self, user: Any, confirmed: str | None) -> tuple[ImportPreview, bool]:
        """Return the preview, and whether it was stored: only if its fingerprint is `confirmed`."""
        preview = ImportPreview()
        try:
            how = self.mapping(), self.options(), user, self.choices()
            preview = preview_import(self._kind, self.content, *how)
            if confirmed == preview.fingerprint(self.content):
                preview.apply()
                return preview, True
            if confirmed:
                preview.warnings.insert(0, Remark(_OUTDATED))
        except SpreadsheetError as error:
            preview.faults, preview.pending = error.faults, None
        return preview, False

    def preview_context(self, preview: ImportPreview) -> dict[str, Any]:
        return {
            "preview": preview,
            "fingerprint": preview.fingerprint(self.content),
            "faults": preview.faults[:MAX_SHOWN],
            "warnings": preview.warnings[:MAX_SHOWN],
            "skipped": preview.skipped[:MAX_SHOWN],
            "skipped_file": b64encode(encode_csv(preview.skipped_csv)).decode(),
            "changes": list(islice(preview.changes(), MAX_SHOWN)),
            "column_fields": self._column_fields(preview),
        }

    def options(self) -> ReadOptions:
        return ReadOptions(**{name: self.cleaned_data[name] for name in READ_OPTION_DETAILS})

    def choices(self) -> ImportChoices:
        given = self.cleaned_data
        constants = parse_mapping([given["set"]], "VALUE")
        return ImportChoices(constants, given["skip_bad_rows"], given["forget_map"])

    def mapping(self) -> dict[str, str]:
        chosen = {name: self.cleaned_data[f"map_{name}"] for name in self._kind.fields}
        return {name: "" if text == _LEFT_OUT else text for name, text in chosen.items() if text}

    def option_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in READ_OPTION_DETAILS]

    def _column_fields(self, preview: ImportPreview) -> list[forms.BoundField]:
        """Return a choice of the file's columns for each field, showing the recognised one."""
        mapping = self.mapping()
        # A column for each product is offered only in a file that has no column for all.
        names = [
            name
            for name, column in self._kind.fields.items()
            if name in mapping or column.stands_for not in preview.columns
        ]
        for name in names:
            found = preview.columns.get(name, "left out" if name in preview.remembered else "")
            if found:
                found += " (remembered)" if name in preview.remembered else " (recognised)"
            self.fields[f"map_{name}"].widget.choices = [
                ("", "by its heading" if name in mapping else found),
                (_LEFT_OUT, "leave it out"),
                *((column, column) for column in preview.header[:_MAX_COLUMN_CHOICES]),
            ]
        return [self[f"map_{name}"] for name in names]


def read_option_fields(options: Mapping[str, Any]) -> dict[str, forms.Field]:
    """Return a form field for each read option. `ReadOptions` validates their values."""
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
