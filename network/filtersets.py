from django_filters import rest_framework as filters

from network.models import Station, Tank, Vehicle, VehicleType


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
