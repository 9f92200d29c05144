from access.api.logged_views import SingletonView
from core.api.serializers import SingletonSerializer
from planning.api.documents import OptionsField
from planning.models import PlanningSettings


class PlanningSettingsSerializer(SingletonSerializer[PlanningSettings]):
    options = OptionsField(required=False)

    class Meta:
        model = PlanningSettings
        fields = [
            *("days", "holding_cost", "notice_minutes", "approve_automatically", "options"),
            *("change_percent", "firm_hours", "updated_at"),
        ]


class PlanningSettingsView(SingletonView):
    """The settings for new plans. A run may override the solver's options."""

    queryset = PlanningSettings.objects.all()
    serializer_class = PlanningSettingsSerializer
