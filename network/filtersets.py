from django_filters import rest_framework as filters

from network.models import Station, Tank, Vehicle, VehicleType
from network.models.history import ANY_TIME


class StationFilterSet(filters.FilterSet):
    name = filters.CharFilter(lookup_expr="icontains", help_text="A part of the name.")
    product = filters.CharFilter("tanks__product__code", distinct=True)

    class Meta:
        model = Station
        fields = ["trailer_access"]


class TankFilterSet(filters.FilterSet):
    station = filters.CharFilter("station__code")
    product = filters.CharFilter("product__code")

    class Meta:
        model = Tank
        fields = ["code"]


class ByTankFilterSet(filters.FilterSet):
    station = filters.CharFilter("tank__station__code")
    tank = filters.CharFilter("tank__code")
    product = filters.CharFilter("tank__product__code")


class ReadingFilterSet(ByTankFilterSet):
    since = filters.IsoDateTimeFilter("taken_at", "gte", validators=ANY_TIME)
    before = filters.IsoDateTimeFilter("taken_at", "lt", validators=ANY_TIME)


class DeliveryFilterSet(ByTankFilterSet):
    since = filters.IsoDateTimeFilter("delivered_at", "gte", validators=ANY_TIME)
    before = filters.IsoDateTimeFilter("delivered_at", "lt", validators=ANY_TIME)
    from_trip = filters.BooleanFilter()


class DailySalesFilterSet(ByTankFilterSet):
    since = filters.DateFilter("date", "gte")
    before = filters.DateFilter("date", "lt")


class VehicleTypeFilterSet(filters.FilterSet):
    depot = filters.CharFilter("depot__code")

    class Meta:
        model = VehicleType
        fields = ["unlimited"]


class VehicleFilterSet(filters.FilterSet):
    vehicle_type = filters.CharFilter("vehicle_type__code")
    depot = filters.CharFilter("vehicle_type__depot__code")

    class Meta:
        model = Vehicle
        fields = ["code"]
