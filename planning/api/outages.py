from access.api.logged_views import RecordViewSet
from planning import filtersets
from planning.api.vehicles import VehicleReferenceSerializer
from planning.models import Outage


class OutageSerializer(VehicleReferenceSerializer[Outage]):
    class Meta:
        model = Outage
        fields = [
            *("id", "vehicle_type", "vehicle", "vehicle_code", "first_day", "last_day", "reason"),
            "updated_at",
        ]


class OutageViewSet(RecordViewSet):
    """Vehicles that are out of service for some dates."""

    queryset = Outage.objects.select_related("vehicle_type", "vehicle")
    serializer_class = OutageSerializer
    filterset_class = filtersets.OutageFilterSet
