from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status, viewsets
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from fuelirp_site.api.errors import Conflict
from fuelirp_site.api.serializers import StrictSerializer
from network.api.fields import Code
from network.models import VehicleType
from planning.api.documents import OptionsField, by_place
from planning.filtersets import RunFilterSet
from planning.replanning import start_run
from solver.engine import DocumentError, Options, Scenario
from solver.engine.documents.fleet_sizing import FleetSizing
from solver.engine.documents.parsing import parse
from solver.models import Run, RunKind
from solver.runs import RunStateError, cancel_run, stop_run


class NewRunSerializer(StrictSerializer[Run]):
    kind = serializers.ChoiceField(RunKind.choices, default=RunKind.PLAN)
    vehicle_type = Code(
        queryset=VehicleType.objects.all(),
        required=False,
        help_text="For fleet sizing: the type whose number is varied, if there are several.",
    )
    options = OptionsField(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["kind"] == RunKind.FLEET_SIZING and "vehicle_type" not in attrs:
            if VehicleType.objects.count() != 1:
                raise ValidationError({"vehicle_type": "Say which type to size."}, "required")
            attrs["vehicle_type"] = VehicleType.objects.get()
        if attrs["kind"] == RunKind.PLAN and "vehicle_type" in attrs:
            raise ValidationError({"vehicle_type": "Only fleet sizing takes one."})
        return attrs

    def create(self, validated_data: dict[str, Any]) -> Run:
        given = validated_data.get("options")
        options = parse(Options, given) if given else None
        vehicle_type, user = validated_data.get("vehicle_type"), validated_data["user"]
        try:
            return start_run(options, fleet_to_size=vehicle_type, user=user)
        except DocumentError as error:
            raise Conflict(by_place(error.faults, "network_not_plannable")) from None


class ProgressSerializer(serializers.Serializer[Any]):
    stage = serializers.CharField()
    cost = serializers.FloatField(allow_null=True)
    lower_bound = serializers.FloatField(allow_null=True)
    shortfall = serializers.FloatField(allow_null=True)


class RunSerializer(serializers.ModelSerializer[Run]):
    url = serializers.HyperlinkedIdentityField("api:run-detail")
    options = OptionsField()
    progress = ProgressSerializer(allow_null=True)
    created_by = serializers.CharField(source="created_by.username", allow_null=True)
    plan = serializers.IntegerField(source="plan.pk", allow_null=True)

    class Meta:
        model = Run
        fields = [
            *("id", "url", "kind", "status", "name", "vehicle_type", "options", "created_by"),
            *("created_at", "started_at", "ended_at", "seconds", "stop_requested", "progress"),
            *("reason", "plan"),
        ]


class RunViewSet(viewsets.ReadOnlyModelViewSet[Run]):
    """Jobs for the solver, the newest first."""

    queryset = Run.objects.without_documents().select_related("created_by", "plan")
    serializer_class = RunSerializer
    filterset_class = RunFilterSet
    needed_permission: str | None = None

    @extend_schema(request=NewRunSerializer, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Queue a run on the network as it stands. Ask for its `url` until it has ended."""
        new_run = NewRunSerializer(data=request.data)
        new_run.is_valid(raise_exception=True)
        run = self.get_serializer(new_run.save(user=request.user)).data
        return Response(run, status.HTTP_202_ACCEPTED, headers={"Location": run["url"]})

    @extend_schema(request=None, responses={202: RunSerializer})
    @action(detail=True, methods=["post"], needed_permission="solver.change_run")
    def stop(self, request: Request, pk: str) -> Response:
        """Have a running run finish early, with the best that it has found."""
        return self._change(stop_run, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission="solver.change_run")
    def cancel(self, request: Request, pk: str) -> Response:
        """End a queued or running run, without a result."""
        return self._change(cancel_run, status.HTTP_200_OK)

    @extend_schema(responses=Scenario)
    @action(detail=True)
    def scenario(self, request: Request, pk: str) -> Response:
        """The network as this run saw it, as `manage.py solve` reads it."""
        run = self.get_object()
        if not run.scenario:
            raise NotFound(f"{run} failed before it had a scenario.")
        return Response(run.scenario)

    @extend_schema(responses=FleetSizing)
    @action(detail=True, url_path="fleet-sizing")
    def fleet_sizing(self, request: Request, pk: str) -> Response:
        """The cost and the shortfall at each size of the fleet, and the size to choose."""
        run = self.get_object()
        if run.kind != RunKind.FLEET_SIZING or run.result is None:
            raise NotFound(f"{run} is not a finished fleet sizing.")
        return Response(run.result)

    def _change(self, change: Callable[[Run], None], code: int) -> Response:
        try:
            change(self.get_object())
        except RunStateError as error:
            raise Conflict(str(error)) from None
        return Response(self.get_serializer(self.get_object()).data, code)
