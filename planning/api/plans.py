"""Plans, their routes, and the lists that belong to one plan."""

from typing import Any

from django.db.models import OuterRef, Prefetch, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.generics import ListAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.views import ReadViewSet
from core.transactions import consistent_read
from planning import filtersets
from planning.api import plan_serializers as serializers
from planning.api.documents import scenario_response
from planning.api.edits import PlanEdits
from planning.api.trips import TRIPS
from planning.models import Kpi, Plan, PlanEdit, PlanWarning, Route, Shortfall
from planning.plans.approval import approve_plan, reject_plan
from planning.plans.draft import scenario_of
from planning.reports.plan_changes import plan_changes
from solver import engine
from solver.scenario_data import to_data


class PlanViewSet(PlanEdits, ReadViewSet):
    """The plans that runs have made, newest first. The approved one is in force."""

    queryset = Plan.objects.select_related("approved_by", "rejected_by")
    serializer_class = serializers.PlanSerializer
    filterset_class = filtersets.PlanFilterSet

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission="planning.approve_plan")
    def approve(self, request: Any, pk: str) -> Response:
        """Put the plan in force. If it can no longer be driven, the answer is 409 with reasons."""
        with self.unchanged_object() as plan:
            approve_plan(plan, request.user)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission="planning.approve_plan")
    def reject(self, request: Any, pk: str) -> Response:
        """Reject a proposed plan."""
        with self.unchanged_object() as plan:
            reject_plan(plan, request.user)
        return self.retrieve(request)

    @extend_schema(responses=engine.Plan)
    @action(detail=True)
    def document(self, request: Request, pk: str) -> Response:
        """The whole plan with its edits, as `manage.py solve` writes one."""
        return Response(self.get_object().document)

    @extend_schema(responses=engine.Plan)
    @action(detail=True, url_path="original-document")
    def original_document(self, request: Request, pk: str) -> Response:
        """The whole plan as the solver made it, before any edit."""
        return Response(self.get_object().run.result)

    @extend_schema(responses=engine.Scenario)
    @action(detail=True)
    def scenario(self, request: Request, pk: str) -> HttpResponse:
        """The plan's scenario: that of its run, without the fixed trips that edits changed."""
        return scenario_response(to_data(scenario_of(self.get_object())))

    @extend_schema(responses=serializers.PlanChangesSerializer)
    @action(detail=True)
    def changes(self, request: Request, pk: str) -> Response:
        """How the plan differs from the plan in force that it replaces."""
        return Response(serializers.PlanChangesSerializer(plan_changes(self.get_object())).data)


class RouteViewSet(ReadViewSet):
    """One vehicle's trips of one shift."""

    queryset = Route.objects.prefetch_related(Prefetch("trips", TRIPS)).annotate(
        updated_at=Subquery(
            TRIPS.filter(route=OuterRef("pk")).order_by("-changed_at").values("changed_at")[:1]
        )
    )
    serializer_class = serializers.RouteSerializer
    filterset_class = filtersets.RouteFilterSet
    needed_permission = "planning.view_plan"

    # Like `TripQuerySet`, these read trips, stops and drops from one state.
    @consistent_read()
    def get_object(self) -> Any:
        return super().get_object()

    @consistent_read()
    def paginate_queryset(self, queryset: Any) -> Any:
        return super().paginate_queryset(queryset)


class _PartsView(ListAPIView[Any]):
    needed_permission = "planning.view_plan"

    def filter_queryset(self, queryset: Any) -> Any:
        plan = get_object_or_404(Plan, pk=self.kwargs["id"])
        return super().filter_queryset(queryset.filter(plan=plan))


class KpisView(_PartsView):
    """The plan's KPIs. Those for one product have its code in `product`."""

    queryset = Kpi.objects.select_related("plan")
    serializer_class = serializers.KpiSerializer
    filterset_class = filtersets.KpiFilterSet


class ShortfallsView(_PartsView):
    """Each day on which a tank ends below its safety stock, and why."""

    queryset = Shortfall.objects.all()
    serializer_class = serializers.ShortfallSerializer
    filterset_class = filtersets.ShortfallFilterSet


class WarningsView(_PartsView):
    """Tanks that run out before their delivery, and trips that could not be kept."""

    queryset = PlanWarning.objects.all()
    serializer_class = serializers.PlanWarningSerializer
    filterset_class = filtersets.PlanWarningFilterSet


class EditsView(_PartsView):
    """What planners have changed in the plan, and what each change cost."""

    queryset = PlanEdit.objects.defer("document", "reversal").select_related("created_by")
    serializer_class = serializers.PlanEditSerializer
    filterset_class = filtersets.PlanEditFilterSet
