from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import URLPattern, path
from unfold import widgets

from network.admin.base import ReadOnlyAdmin
from network.admin.read_options import read_option_fields
from network.models import TravelMatrix
from network.roads.uploading import FILE_HELP, MINUTES_HELP, READ_OPTIONS, upload_matrix
from network.spreadsheets import SpreadsheetError


class MatrixForm(forms.Form):
    file = forms.FileField(help_text=FILE_HELP, widget=widgets.UnfoldAdminFileFieldWidget)
    minutes_file = forms.FileField(
        required=False, help_text=MINUTES_HELP, widget=widgets.UnfoldAdminFileFieldWidget
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields |= read_option_fields(READ_OPTIONS)


@admin.register(TravelMatrix)
class TravelMatrixAdmin(ReadOnlyAdmin):
    """A matrix is uploaded, or comes with a scenario. It is replaced or deleted, never edited."""

    list_display = ["__str__", "places", "driving_times", "updated_at"]
    fields = ["places", "driving_times", "updated_at"]
    list_before_template = "network/matrix_button.html"

    @admin.display(boolean=True)
    def driving_times(self, matrix: TravelMatrix) -> bool:
        return matrix.has_driving_times

    def get_urls(self) -> list[URLPattern]:
        view = self.admin_site.admin_view(self.upload)
        return [path("upload/", view, name="network_travelmatrix_upload"), *super().get_urls()]

    def upload(self, request: HttpRequest) -> HttpResponse:
        if not request.user.has_perm("network.change_travelmatrix"):
            raise PermissionDenied
        form = MatrixForm(request.POST, request.FILES) if request.method == "POST" else MatrixForm()
        if form.is_valid():
            try:
                upload = upload_matrix(**form.cleaned_data)
            except SpreadsheetError as error:
                for fault in error.faults:
                    form.add_error(None, str(fault))
            else:
                messages.success(request, str(upload))
                for warning in upload.warnings:
                    messages.warning(request, warning)
                return redirect("admin:network_travelmatrix_changelist")
        context = {"title": "Upload a matrix", "opts": self.opts, "form": form}
        frame = self.admin_site.each_context(request)
        return TemplateResponse(request, "network/matrix_upload.html", frame | context)
