"""The forecast settings, demand events and outlooks."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework import serializers

from access.api.logged_views import RecordViewSet, SingletonView
from core.api.serializers import CleanModelSerializer, SingletonSerializer
from core.api.views import CODE, ReadViewSet
from network.api.fields import CodesOrAllField
from network.api.views import addressed_as, find_by_codes
from network.models import Product, Station, Tank
from planning.datatypes.outlook import ReadingFlag
from planning.filtersets import DemandEventFilterSet, OutlookFilterSet
from planning.forecasting.network_forecast import is_live
from planning.forecasting.stored_outlooks import refresh_outlooks
from planning.models import DemandEvent, ForecastSettings, TankOutlook


class ForecastSettingsSerializer(SingletonSerializer[ForecastSettings]):
    live = serializers.SerializerMethodField(
        help_text="Plans start now, from forecasts. If not, the network is planned as entered."
    )

    class Meta:
        model = ForecastSettings
        fields = [
            "safety_rule",
            "service_level",
            "stale_after_hours",
            "country",
            "region",
            "live",
            "updated_at",
        ]

    def get_live(self, settings: ForecastSettings) -> bool:
        return is_live()


class ForecastSettingsView(SingletonView):
    """The safety stock rule of a live network, its holidays, and when a reading counts as stale."""

    queryset = ForecastSettings.objects.all()
    serializer_class = ForecastSettingsSerializer


class DemandEventSerializer(CleanModelSerializer[DemandEvent]):
    stations = CodesOrAllField(Station, "at_all_stations", help_text="Null for all.")
    products = CodesOrAllField(Product, "for_all_products", help_text="Null for all.")

    class Meta:
        model = DemandEvent
        fields = [
            *("id", "name", "first_day", "last_day", "percent", "stations", "products"),
            "updated_at",
        ]


class DemandEventViewSet(RecordViewSet):
    """Dates on which sales will be, or were, above or below the usual."""

    queryset = DemandEvent.objects.prefetch_related("stations", "products")
    serializer_class = DemandEventSerializer
    filterset_class = DemandEventFilterSet


class FlaggedReadingSerializer(serializers.Serializer[Any]):
    taken_at = serializers.DateTimeField()
    level = serializers.FloatField()
    flag = serializers.ChoiceField([flag.value for flag in ReadingFlag])


def _figures(help_text: str) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), help_text=help_text)


class OutlookSerializer(serializers.ModelSerializer[TankOutlook]):
    station = serializers.CharField(source="tank.station.code")
    tank = serializers.CharField(source="tank.code")
    product = serializers.CharField(source="tank.product.code")
    capacity = serializers.FloatField(source="tank.capacity")
    flagged_readings = FlaggedReadingSerializer(many=True, help_text="The latest, newest first.")
    demand = _figures("For each day of the horizon. The first is what is left of that day.")
    safety_stock = _figures("For the end of each day of the horizon.")
    usual_demand = _figures("From Monday to Sunday, without events and dated exceptions.")

    class Meta:
        model = TankOutlook
        fields = [
            *("station", "tank", "product", "capacity", "as_of", "urgency", "deliver_by"),
            *("runs_out_at", "level", "level_error", "known_at", "gauge", "flagged_readings"),
            *("demand", "demand_error", "safety_stock", "usual_demand", "days_of_history"),
        ]


@addressed_as("The station's code, a slash and the tank's code: `S001/T1`.", ("retrieve",))
class OutlookViewSet(ReadViewSet):
    """What each tank holds and will sell if nothing more is delivered, most urgent first."""

    queryset = TankOutlook.objects.select_related("tank__station", "tank__product")
    serializer_class = OutlookSerializer
    filterset_class = OutlookFilterSet
    lookup_url_kwarg = "codes"
    lookup_value_regex = CODE

    def filter_queryset(self, queryset: Any) -> Any:
        refresh_outlooks()
        return super().filter_queryset(queryset)

    def get_object(self) -> Any:
        tank = find_by_codes(Tank.objects.all(), self.kwargs["codes"])
        refresh_outlooks(only=tank)
        return get_object_or_404(self.get_queryset(), tank=tank)
