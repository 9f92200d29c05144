from rest_framework import generics

from fuelirp_site.api.serializers import CleanModelSerializer
from planning.api.documents import OptionsField
from planning.models import PlanningSettings


class SettingsSerializer(CleanModelSerializer[PlanningSettings]):
    options = OptionsField(required=False)

    class Meta:
        model = PlanningSettings
        fields = ["days", "holding_cost", "options"]


class SettingsView(generics.RetrieveUpdateAPIView[PlanningSettings]):
    """How plans are made, unless a run asks for something else."""

    queryset = PlanningSettings.objects.all()
    serializer_class = SettingsSerializer

    def get_object(self) -> PlanningSettings:
        return PlanningSettings.load()
