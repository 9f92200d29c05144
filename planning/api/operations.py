"""The operations report, as JSON and as a spreadsheet."""

from typing import Any

from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.serializers import StrictSerializer, validated_data
from core.api.views import StrictView
from network.api.spreadsheets import FILE_RESPONSES, FileView
from planning.reports.operations.period import ANY_DATE, DEFAULT_DAYS, Period
from planning.reports.operations.report import Report, operations_report
from planning.reports.operations.spreadsheets import download_report

_PERMISSION = "planning.view_operationsreport"


class PeriodSerializer(StrictSerializer[Any]):
    since = serializers.DateField(
        required=False,
        validators=ANY_DATE,
        help_text=f"The first date. By default, {DEFAULT_DAYS} days before `before`.",
    )
    before = serializers.DateField(
        required=False,
        validators=ANY_DATE,
        help_text="The date after the last. By default, tomorrow.",
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        period = Period.of(**attrs)
        if period.before <= period.since:
            raise ValidationError({"before": "Must be later than `since`."})
        return period._asdict()


class _Figure(serializers.FloatField):
    def to_representation(self, value: float) -> Any:
        return round(value, 4) + 0.0  # not -0


class WorkSerializer(serializers.Serializer[Any]):
    delivered = _Figure()
    loaded = _Figure()
    load_factor = _Figure(allow_null=True, help_text="`loaded` over the compartments' room.")
    km = _Figure(help_text="A trip whose km were not reported counts as planned.")
    driving_cost = _Figure()
    vehicle_cost = _Figure(help_text="Of the shifts and days that trucks worked.")
    cost = _Figure(help_text="The sum of these two.")
    cost_per_1000 = _Figure(allow_null=True)


class UndeliveredSerializer(serializers.Serializer[Any]):
    """These add up to what was really loaded, less what was delivered."""

    returned = _Figure()
    carried_over = _Figure(help_text="To a later trip.")
    written_off = _Figure()
    on_board = _Figure()


class _FiguresSerializer(serializers.Serializer[Any]):
    trips = serializers.IntegerField(source="figures.trips", help_text="Completed ones.")
    planned = WorkSerializer(source="figures.planned")
    actual = WorkSerializer(source="figures.actual")
    diverted = _Figure(source="figures.diverted", help_text="Delivered, but not as a planned drop.")
    retains = serializers.IntegerField(
        source="figures.retains", help_text="Times that a tank did not take all of its drop."
    )
    retain_quantity = _Figure(source="figures.retain_quantity")
    orders_due = serializers.IntegerField(source="figures.orders_due")
    orders_on_time = serializers.IntegerField(source="figures.orders_on_time")


class _TripFiguresSerializer(_FiguresSerializer):
    trips_with_km = serializers.IntegerField(source="figures.trips_with_km")
    breakdowns = serializers.IntegerField(source="figures.breakdowns")
    undelivered = UndeliveredSerializer(source="figures.undelivered")


class OperationsTotalSerializer(_TripFiguresSerializer):
    run_outs = serializers.IntegerField(source="figures.run_outs")


class OperationsDaySerializer(OperationsTotalSerializer):
    date = serializers.DateField(source="key")


class OperationsDepotSerializer(_TripFiguresSerializer):
    depot = serializers.CharField(source="key", help_text="Where the trips loaded.")
    name = serializers.CharField(source="detail", allow_blank=True)


class OperationsTruckSerializer(_TripFiguresSerializer):
    vehicle_name = serializers.CharField(source="key")
    vehicle_type = serializers.CharField(source="detail")


class OperationsStationSerializer(_FiguresSerializer):
    """A trip's km and costs are shared among its stations by quantity."""

    station = serializers.CharField(source="key")
    name = serializers.CharField(source="detail", allow_blank=True)
    run_outs = serializers.IntegerField(source="figures.run_outs")


class _TankSerializer(serializers.Serializer[Any]):
    station = serializers.CharField(source="tank.station.code")
    tank = serializers.CharField(source="tank.code")
    product = serializers.CharField(source="tank.product.code")


class ActualRunOutSerializer(_TankSerializer):
    began_at = serializers.DateTimeField(help_text="Its first empty reading.")
    ended_at = serializers.DateTimeField(allow_null=True, help_text="Its next reading with fuel.")


class BookStockSerializer(_TankSerializer):
    opened_at = serializers.DateTimeField()
    opening = _Figure(help_text="The reading at that time.")
    delivered = _Figure()
    sold = _Figure(allow_null=True, help_text="Null without daily sales, and so is the book.")
    book = _Figure(allow_null=True, help_text="`opening` + `delivered` - `sold`.")
    closed_at = serializers.DateTimeField()
    gauge = _Figure(help_text="The reading at that time.")
    variance = _Figure(allow_null=True, help_text="`gauge` - `book`.")
    variance_share = _Figure(allow_null=True, help_text="Of `sold`.")
    days_without_sales = serializers.IntegerField(help_text="They count as no sales.")


class OperationsReportSerializer(serializers.Serializer[Any]):
    since = serializers.DateField(source="period.since")
    before = serializers.DateField(source="period.before")
    unit = serializers.CharField()
    currency = serializers.CharField(allow_blank=True)
    trips_under_way = serializers.IntegerField(help_text="They count once they are completed.")
    trips_in_other_units = serializers.IntegerField(help_text="They are left out.")
    total = OperationsTotalSerializer()
    days = OperationsDaySerializer(many=True, help_text="Those on which something happened.")
    depots = OperationsDepotSerializer(many=True)
    trucks = OperationsTruckSerializer(many=True)
    stations = OperationsStationSerializer(many=True)
    run_outs = ActualRunOutSerializer(many=True)
    tanks = BookStockSerializer(many=True, help_text="Those that were read at least twice.")


def _report_for(request: Request) -> Report:
    given = {name: value for name, value in request.query_params.items() if name != "format"}
    dates = {name: value for name, value in given.items() if value or name not in Period._fields}
    return operations_report(Period(**validated_data(PeriodSerializer, dates)))


class OperationsView(StrictView):
    needed_permission = _PERMISSION

    @extend_schema(parameters=[PeriodSerializer], responses=OperationsReportSerializer)
    def get(self, request: Request) -> Response:
        """What happened in a period, beside what was planned."""
        return Response(OperationsReportSerializer(_report_for(request)).data)


class OperationsWorkbookView(FileView):
    needed_permission = _PERMISSION

    @extend_schema(
        operation_id="reports_operations_workbook_retrieve",
        parameters=[PeriodSerializer],
        responses=FILE_RESPONSES,
    )
    def get(self, request: Request) -> HttpResponse:
        """The report as a workbook, with a sheet for each table."""
        return download_report(_report_for(request), None, "xlsx")


class OperationsTableView(FileView):
    needed_permission = _PERMISSION

    @extend_schema(
        operation_id="reports_operations_table_retrieve",
        parameters=[PeriodSerializer],
        responses=FILE_RESPONSES,
    )
    def get(self, request: Request, table: str, file_format: str) -> HttpResponse:
        """One table of the report."""
        return download_report(_report_for(request), table, file_format)
