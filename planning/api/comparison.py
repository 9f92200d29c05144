"""Any two plans, compared."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.generics import RetrieveAPIView

from planning.models import Plan
from planning.reports.comparison import compare_plans


class ComparedFigureSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(help_text="A cost, `gap`, or the name of a KPI.")
    unit = serializers.CharField(allow_blank=True)
    first = serializers.FloatField(allow_null=True)
    second = serializers.FloatField(allow_null=True)
    change = serializers.FloatField(allow_null=True, help_text="The second less the first.")
    relative_change = serializers.FloatField(allow_null=True, help_text="As a share of the first.")


class DayWorkSerializer(serializers.Serializer[Any]):
    trips = serializers.IntegerField()
    km = serializers.FloatField()
    delivered = serializers.FloatField()


class ComparedDaySerializer(serializers.Serializer[Any]):
    date = serializers.DateField()
    first = DayWorkSerializer(allow_null=True, help_text="Null if the plan lacks this day.")
    second = DayWorkSerializer(allow_null=True)


class StationSupplySerializer(serializers.Serializer[Any]):
    dates = serializers.ListField(child=serializers.DateField())
    delivered = serializers.FloatField()
    shortfall = serializers.FloatField()


class ComparedStationSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    station_name = serializers.CharField(allow_blank=True)
    first = StationSupplySerializer()
    second = StationSupplySerializer()


class ComparisonSerializer(serializers.Serializer[Any]):
    first = serializers.IntegerField(source="first.pk")
    second = serializers.IntegerField(source="second.pk")
    caveats = serializers.ListField(child=serializers.CharField())
    figures = ComparedFigureSerializer(many=True)
    days = ComparedDaySerializer(many=True)
    stations = ComparedStationSerializer(many=True, help_text="Those served differently.")


class ComparisonView(RetrieveAPIView[Any]):
    """This plan as the first and the other as the second: by figure, by day and by station."""

    queryset = Plan.objects.all()
    serializer_class = ComparisonSerializer

    def get_object(self) -> Any:
        return compare_plans(*(get_object_or_404(Plan, pk=self.kwargs[k]) for k in ("id", "other")))
