"""A plan's trips and drops as spreadsheets."""

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request

from network.api import spreadsheets
from planning.models import Plan
from planning.reports.spreadsheets import download_plan


class PlanExportView(spreadsheets.FileView):
    queryset = Plan.objects.all()

    @extend_schema(operation_id="plans_export_retrieve", responses=spreadsheets.FILE_RESPONSES)
    def get(self, request: Request, id: int, sheet: str, file_format: str) -> HttpResponse:
        """A row for each of the plan's trips, or for each drop."""
        plan = get_object_or_404(Plan, pk=id)
        return download_plan(plan, sheet, file_format)
