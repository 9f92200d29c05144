"""Plans and their routes."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from planning import filtersets, lifecycle
from planning.api import plan_serializers as shown
from planning.api.refusals import refusals_as_errors
from planning.api.trips import TripViewSet
from planning.lifecycle.revising import scenario_of
from planning.models import Plan, Route
from solver import engine


class PlanViewSet(viewsets.ReadOnlyModelViewSet[Plan]):
    """What runs have proposed, the newest first. The one that is approved is in force."""

    queryset = Plan.objects.select_related("approved_by", "rejected_by")
    serializer_class = shown.PlanSerializer
    filterset_class = filtersets.PlanFilterSet
    needed_permission: str | None = None

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission="planning.approve_plan")
    def approve(self, request: Any, pk: str) -> Response:
        """Put it in force. If events have overtaken it, the answer is 409 with the reasons."""
        with refusals_as_errors():
            lifecycle.approve(self.get_object(), request.user)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission="planning.approve_plan")
    def reject(self, request: Any, pk: str) -> Response:
        """Turn a proposal down."""
        with refusals_as_errors():
            lifecycle.reject(self.get_object(), request.user)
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
    def scenario(self, request: Request, pk: str) -> Response:
        """The scenario that the document answers: its run's, less the fixed trips since edited."""
        return Response(scenario_of(self.get_object()).to_json_data())

    @extend_schema(responses=shown.ComparisonSerializer)
    @action(detail=True)
    def changes(self, request: Request, pk: str) -> Response:
        """How it differs from the plan in force that it replaces."""
        return Response(shown.ComparisonSerializer(lifecycle.what_changed(self.get_object())).data)

    @extend_schema(responses=shown.KpiSerializer(many=True))
    @action(detail=True, filterset_class=None)
    def kpis(self, request: Request, pk: str) -> Response:
        """The plan's measures. Those of one product name it."""
        return self._page(self.get_object().kpis.all(), shown.KpiSerializer)

    @extend_schema(responses=shown.ShortfallSerializer(many=True))
    @action(detail=True, filterset_class=None)
    def shortfalls(self, request: Request, pk: str) -> Response:
        """Each day on which a tank ends below its safety stock, and why."""
        return self._page(self.get_object().shortfalls.all(), shown.ShortfallSerializer)

    @extend_schema(responses=shown.PlanWarningSerializer(many=True))
    @action(detail=True, filterset_class=None)
    def warnings(self, request: Request, pk: str) -> Response:
        """Tanks that run dry before their trucks come, and trips that could not be kept."""
        return self._page(self.get_object().warnings.all(), shown.PlanWarningSerializer)

    @extend_schema(responses=shown.PlanEditSerializer(many=True))
    @action(detail=True, filterset_class=None)
    def edits(self, request: Request, pk: str) -> Response:
        """What planners have changed in it, and what each change cost."""
        edits = self.get_object().edits.defer("document").select_related("created_by")
        return self._page(edits, shown.PlanEditSerializer)

    def _page(self, rows: Any, serializer: type[serializers.Serializer[Any]]) -> Response:
        return self.get_paginated_response(serializer(self.paginate_queryset(rows), many=True).data)


class RouteViewSet(viewsets.ReadOnlyModelViewSet[Route]):
    """One vehicle's trips of one day."""

    queryset = Route.objects.prefetch_related(
        "trips__stops__drops", "trips__consignment__actual_drops"
    )
    serializer_class = shown.RouteSerializer
    filterset_class = filtersets.RouteFilterSet
    needed_permission = "planning.view_plan"


__all__ = ["PlanViewSet", "RouteViewSet", "TripViewSet"]
