"""The lists that belong to one plan."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework.generics import ListAPIView

from planning import filtersets
from planning.api import plan_serializers as shown
from planning.models import Kpi, Plan, PlanEdit, PlanWarning, Shortfall


class _PartsView(ListAPIView[Any]):
    needed_permission = "planning.view_plan"

    def filter_queryset(self, queryset: Any) -> Any:
        plan = get_object_or_404(Plan, pk=self.kwargs["id"])
        return super().filter_queryset(queryset.filter(plan=plan))


class KpisView(_PartsView):
    """The plan's measures. Those of one product name it."""

    queryset = Kpi.objects.select_related("plan")
    serializer_class = shown.KpiSerializer
    filterset_class = filtersets.KpiFilterSet


class ShortfallsView(_PartsView):
    """Each day on which a tank ends below its safety stock, and why."""

    queryset = Shortfall.objects.all()
    serializer_class = shown.ShortfallSerializer
    filterset_class = filtersets.ShortfallFilterSet


class WarningsView(_PartsView):
    """Tanks that run dry before their trucks come, and trips that could not be kept."""

    queryset = PlanWarning.objects.all()
    serializer_class = shown.PlanWarningSerializer
    filterset_class = filtersets.PlanWarningFilterSet


class EditsView(_PartsView):
    """What planners have changed in the plan, and what each change cost."""

    queryset = PlanEdit.objects.defer("document").select_related("created_by")
    serializer_class = shown.PlanEditSerializer
    filterset_class = filtersets.PlanEditFilterSet
