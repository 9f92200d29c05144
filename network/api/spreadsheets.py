"""The API that imports and exports spreadsheets."""

from dataclasses import asdict
from itertools import islice
from typing import Any

from django.http import HttpResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api.parsers import UploadParser
from core.api.serializers import StrictSerializer, validated_data
from core.api.views import StrictView
from network.api.fields import read_option_fields
from network.spreadsheets.columns import parse_mapping
from network.spreadsheets.exporter import download_response, export_sheet
from network.spreadsheets.formats import limits
from network.spreadsheets.formats.errors import Remark, SpreadsheetError
from network.spreadsheets.formats.read_options import READ_OPTION_DETAILS, ReadOptions
from network.spreadsheets.formats.writer import CONTENT_TYPES
from network.spreadsheets.importer import MAX_SHOWN, ImportChoices, ImportPreview, preview_import
from network.spreadsheets.kinds import KINDS
from network.spreadsheets.permissions import may_export, may_import

KIND_PATTERN = f"(?P<kind>{'|'.join(KINDS)})"
# A generated client reads every answer as the first type listed, and only bytes suit both formats.
FILE_RESPONSES: Any = {
    (200, kind.split(";")[0]): OpenApiTypes.BINARY
    for kind in ("application/octet-stream", *CONTENT_TYPES.values())
}


class ImportSerializer(StrictSerializer[Any]):
    file = serializers.FileField(help_text="CSV or xlsx.")
    map = serializers.CharField(default="", help_text="As FIELD=COLUMN,...")
    forget_map = serializers.BooleanField(
        default=False, help_text="Drop the mapping that is remembered for these headings."
    )
    set = serializers.CharField(default="", help_text="Values for every row, as FIELD=VALUE,...")
    skip_bad_rows = serializers.BooleanField(
        default=False, help_text="Import the other rows, and answer with these."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Store nothing.")

    def get_fields(self) -> dict[str, Any]:
        return super().get_fields() | read_option_fields(READ_OPTION_DETAILS)


class ImportResultSerializer(serializers.Serializer[Any]):
    dry_run = serializers.BooleanField()
    counts = serializers.DictField(
        child=serializers.DictField(child=serializers.IntegerField()),
        help_text="For each kind of row, how many are `created`, `updated` and `unchanged`.",
    )
    columns = serializers.DictField(child=serializers.CharField(), help_text="Of each field.")
    unused_columns = serializers.ListField(child=serializers.CharField())
    warnings = serializers.ListField(child=serializers.CharField())
    changes = serializers.ListField(
        child=serializers.CharField(), help_text=f"The first {MAX_SHOWN}."
    )
    skipped_count = serializers.IntegerField(help_text="Of rows.")
    skipped = serializers.ListField(child=serializers.CharField(), help_text="Their faults.")
    skipped_csv = serializers.CharField(
        allow_blank=True, help_text="All the skipped rows, as a file to mend and import."
    )


class ImportView(StrictView):
    parser_classes = [UploadParser]
    permission_classes = [IsAuthenticated]

    @extend_schema(request=ImportSerializer, responses=ImportResultSerializer)
    def post(self, request: Request, kind: str) -> Response:
        """Add or update rows from a file: all of them or none, unless bad rows are skipped."""
        if not may_import(request.user, KINDS[kind]):
            raise PermissionDenied
        given = validated_data(ImportSerializer, request.data)
        data, dry_run = given.pop("file").read(limits.MAX_BYTES + 1), given.pop("dry_run")
        try:
            constants = parse_mapping([given.pop("set")], "VALUE")
            choices = ImportChoices(constants, given.pop("skip_bad_rows"), given.pop("forget_map"))
            mapping, options = parse_mapping([given.pop("map")]), ReadOptions(**given)
            preview = preview_import(KINDS[kind](), data, mapping, options, request.user, choices)
            if preview.faults or not dry_run:
                preview.apply()
        except SpreadsheetError as error:
            raise ValidationError({"file": list(map(str, error.faults))}) from None
        return Response({"dry_run": dry_run, **_result(preview)})


class FileView(APIView):
    """A view whose URL decides the file format, so the Accept header is ignored."""

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        return super().perform_content_negotiation(request, force=True)


class ExportView(FileView):
    permission_classes = [IsAuthenticated]

    @extend_schema(operation_id="exports_retrieve", responses=FILE_RESPONSES)
    def get(self, request: Request, kind: str, file_format: str) -> HttpResponse:
        """All rows of a kind, as a file that imports again."""
        if not may_export(request.user, KINDS[kind]):
            raise PermissionDenied
        if request.query_params:
            faults = dict.fromkeys(request.query_params, "An export has no filters.")
            raise ValidationError(faults, "unknown")
        try:
            return download_response(export_sheet(KINDS[kind](), file_format), kind, file_format)
        except SpreadsheetError as error:
            raise ValidationError(str(error)) from None


def _result(preview: ImportPreview) -> dict[str, Any]:
    counts = {name.replace(" ", "_"): asdict(tally) for name, tally in preview.tallies.items()}
    return {
        "counts": counts,
        "columns": preview.columns,
        "unused_columns": preview.unused,
        "warnings": _listed(preview.warnings),
        "changes": list(map(str, islice(preview.changes(), MAX_SHOWN))),
        "skipped_count": preview.skipped_count,
        "skipped": _listed(preview.skipped),
        "skipped_csv": preview.skipped_csv if preview.skipped else "",
    }


def _listed(remarks: list[Remark]) -> list[str]:
    more = len(remarks) - MAX_SHOWN
    return [*map(str, remarks[:MAX_SHOWN]), *[f"And {more:,} more."] * (more > 0)]
