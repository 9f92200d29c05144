"""How each of the network's collections is filtered and sorted."""

from django_filters import rest_framework as filters

from core.api.filters import DateTimeFilter, FilterSet, OrderingFilter, UpdatedSinceFilter
from network.choices import GaugeState, LimitKind


class CodedFilterSet(FilterSet):
    code = filters.CharFilter()
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("code", "updated_at")


class DepotFilterSet(CodedFilterSet):
    name = filters.CharFilter(lookup_expr="icontains", help_text="A part of the name.")
    ordering = OrderingFilter("code", "name", "updated_at")


class StationFilterSet(DepotFilterSet):
    product = filters.CharFilter("tanks__product__code", distinct=True)
    trailer_access = filters.BooleanFilter()
    in_use = filters.BooleanFilter()


class TankFilterSet(CodedFilterSet):
    station = filters.CharFilter("station__code")
    product = filters.CharFilter("product__code")
    call_in = filters.BooleanFilter()
    stock_unknown = filters.BooleanFilter()
    demand_unknown = filters.BooleanFilter()
    in_use = filters.BooleanFilter()
    ordering = OrderingFilter(
        "code", "capacity", "stock", "updated_at", station="station__code", product="product__code"
    )


class GaugeFilterSet(FilterSet):
    station = filters.CharFilter("station__code")
    state = filters.ChoiceFilter(choices=GaugeState.choices)
    polled_by_workers = filters.BooleanFilter()
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("updated_at", station="station__code")


class VehicleTypeFilterSet(CodedFilterSet):
    depot = filters.CharFilter("depot__code")
    unlimited = filters.BooleanFilter()
    ordering = OrderingFilter("code", "updated_at", depot="depot__code")


class VehicleFilterSet(CodedFilterSet):
    vehicle_type = filters.CharFilter("vehicle_type__code")
    depot = filters.CharFilter("vehicle_type__depot__code")
    ordering = OrderingFilter("code", "updated_at", vehicle_type="vehicle_type__code")


class _SupplyFilterSet(FilterSet):
    depot = filters.CharFilter("depot__code")
    product = filters.CharFilter("product__code")
    updated_since = UpdatedSinceFilter()


class PriceFilterSet(_SupplyFilterSet):
    since = filters.DateFilter("date", "gte")
    before = filters.DateFilter("date", "lt")
    ordering = OrderingFilter("id", "date", "updated_at")


class SupplyLimitFilterSet(_SupplyFilterSet):
    kind = filters.ChoiceFilter(choices=LimitKind.choices)
    ordering = OrderingFilter("id", "first_day", "updated_at")


class ByTankFilterSet(FilterSet):
    station = filters.CharFilter("tank__station__code")
    tank = filters.CharFilter("tank__code")
    product = filters.CharFilter("tank__product__code")


# A history can have millions of rows, so it sorts only by what has an index.


class ReadingFilterSet(ByTankFilterSet):
    since = DateTimeFilter("taken_at", "gte")
    before = DateTimeFilter("taken_at", "lt")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "taken_at", "updated_at")


class DeliveryFilterSet(ByTankFilterSet):
    since = DateTimeFilter("delivered_at", "gte")
    before = DateTimeFilter("delivered_at", "lt")
    from_trip = filters.BooleanFilter()
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "delivered_at", "updated_at")


class DailySalesFilterSet(ByTankFilterSet):
    since = filters.DateFilter("date", "gte")
    before = filters.DateFilter("date", "lt")
    updated_since = UpdatedSinceFilter()
    ordering = OrderingFilter("id", "date", "updated_at")
