"""The page of the operations report, and its downloads."""

from datetime import date, timedelta
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import re_path
from django.utils import timezone
from unfold.widgets import UnfoldAdminTextInputWidget

from planning.admin.base import PageAdmin
from planning.models import OperationsReport
from planning.reports.operations.charts import report_charts
from planning.reports.operations.period import ANY_DATE, DEFAULT_DAYS, Period
from planning.reports.operations.report import operations_report
from planning.reports.operations.spreadsheets import TABLE_PATTERN, download_report


def _date_field(label: str) -> forms.DateField:
    widget = UnfoldAdminTextInputWidget({"type": "date"})
    return forms.DateField(label=label, required=False, validators=ANY_DATE, widget=widget)


class PeriodForm(forms.Form):
    first = _date_field("From")
    last = _date_field("To")

    def clean(self) -> None:
        first, last = map(self.cleaned_data.get, ("first", "last"))
        if first and last and last < first:
            self.add_error("last", "The period ends before it begins.")

    def period(self) -> Period:
        last = self.cleaned_data["last"]
        return Period.of(self.cleaned_data["first"], last and last + timedelta(1))


@admin.register(OperationsReport)
class OperationsReportAdmin(PageAdmin):
    def get_urls(self) -> list[Any]:
        export = self.admin_site.admin_view(self.export)
        return [
            self.route("", self.changelist_view, "changelist"),
            self.route("operations.xlsx", self.export, "export"),
            re_path(f"^{TABLE_PATTERN}$", export, name="planning_operationsreport_export"),
        ]

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        form = self._form(request)
        context = {"title": "Operations report", "form": form, "shortcuts": _shortcuts()}
        if form.is_valid():
            report = operations_report(form.period())
            context |= {
                "form": PeriodForm(initial=_dates(report.period)),
                "report": report,
                "query": urlencode(_dates(report.period)),
                "charts": report_charts(report),
            }
        return self.render(request, "planning/operations/page.html", context)

    def export(
        self, request: HttpRequest, table: str | None = None, file_format: str = "xlsx"
    ) -> HttpResponse:
        if not (form := self._form(request)).is_valid():
            return self.changelist_view(request)
        return download_report(operations_report(form.period()), table, file_format)

    def _form(self, request: HttpRequest) -> PeriodForm:
        if not self.has_view_permission(request):
            raise PermissionDenied
        return PeriodForm(request.GET)


def _dates(period: Period) -> dict[str, str]:
    return {"first": period.since.isoformat(), "last": period.last_day.isoformat()}


def _shortcuts() -> dict[str, str]:
    """The query strings of the usual periods, by their names."""
    today = timezone.localdate()
    month = today.replace(day=1)
    periods = {
        "Today": Period.of(today),
        "Yesterday": Period(today - timedelta(1), today),
        "Last 7 days": Period.of(today - timedelta(6)),
        f"Last {DEFAULT_DAYS} days": Period.of(),
        "This month": Period.of(month),
        "Last month": Period((month - timedelta(1)).replace(day=1), month),
        "This year": Period.of(date(today.year, 1, 1)),
    }
    return {name: urlencode(_dates(period)) for name, period in periods.items()}
