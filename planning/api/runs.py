"""Start, follow and stop runs."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.exceptions import Conflict
from core.api.serializers import StrictSerializer, validated_data
from core.api.views import ReadViewSet
from network.models import VehicleType
from planning.api.documents import (
    OptionsField,
    ScenarioField,
    errors_by_field,
    scenario_response,
    validating_document,
)
from planning.api.idempotency import IDEMPOTENCY_KEY, OnCreated, run_once
from planning.api.parsers import ScenarioParser
from planning.filtersets import RunFilterSet
from planning.models import PlanningSettings
from planning.replan.pipeline import start_run
from planning.studies.runs import start_study
from solver.choices import RunKind
from solver.engine import DocumentError, FleetSizing, Options, Scenario, parse_document
from solver.models import Run
from solver.runs import cancel_run, prepare_scenario, stop_run


class NewRunSerializer(StrictSerializer[Run]):
    kind = serializers.ChoiceField(RunKind.choices, default=RunKind.PLAN)
    vehicle_type = serializers.CharField(
        required=False,
        help_text="For fleet sizing: the type whose number is varied, if there are several.",
    )
    options = OptionsField(required=False)
    scenario = ScenarioField(
        required=False, help_text="Solved instead of the network, as a study that changes nothing."
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["kind"] == RunKind.FLEET_SIZING:
            attrs["vehicle_type"] = _type_to_size(attrs)
        elif "vehicle_type" in attrs:
            raise ValidationError({"vehicle_type": "Only fleet sizing takes one."})
        return attrs


def _type_to_size(attrs: dict[str, Any]) -> str:
    types = attrs["scenario"].vehicle_types if "scenario" in attrs else VehicleType.objects.all()
    codes: list[str] = [vehicle_type.code for vehicle_type in types]
    if "vehicle_type" not in attrs:
        if len(codes) != 1:
            raise ValidationError({"vehicle_type": "Say which type to size."}, "required")
        return codes[0]
    if attrs["vehicle_type"] not in codes:
        cause = f"There is no vehicle type {attrs['vehicle_type']}."
        raise ValidationError({"vehicle_type": cause}, "does_not_exist")
    return str(attrs["vehicle_type"])


def start_requested_run(body: Any, user: User, on_created: OnCreated) -> Run:
    data = validated_data(NewRunSerializer, body)
    given, code = data.get("options"), data.get("vehicle_type", "")
    options = parse_document(Options, given) if given else PlanningSettings.load().solver_options
    if scenario := data.get("scenario"):
        with validating_document():
            scenario = prepare_scenario(scenario)
        with transaction.atomic():
            run = start_study(scenario, options, kind=data["kind"], vehicle_type=code, user=user)
            on_created(run)
        return run
    fleet = VehicleType.objects.get(code=code) if code else None
    try:
        return start_run(options, fleet_to_size=fleet, user=user, on_created=on_created)
    except DocumentError as error:
        raise Conflict(errors_by_field(error.faults, "network_not_plannable")) from None


def last_change_of(run: str = "") -> Coalesce:
    """Return an expression for when a run last changed. A heartbeat follows any other change."""
    return Coalesce(*(run + name for name in ("ended_at", "heartbeat_at", "created_at")))


def accepted(serializer: Any) -> Response:
    """Return 202 with the row, and its address as `Location`."""
    url = str(serializer.data["url"])  # a WSGI server may refuse DRF's subclass of str
    return Response(serializer.data, status.HTTP_202_ACCEPTED, headers={"Location": url})


class ProgressSerializer(serializers.Serializer[Any]):
    stage = serializers.CharField()
    seconds = serializers.FloatField(required=False)
    cost = serializers.FloatField(allow_null=True)
    lower_bound = serializers.FloatField(allow_null=True)
    shortfall = serializers.FloatField(allow_null=True)


class RunSerializer(serializers.ModelSerializer[Run]):
    url = serializers.HyperlinkedIdentityField("api:run-detail")
    options = OptionsField()
    progress = ProgressSerializer(allow_null=True)
    created_by = serializers.CharField(source="created_by.username", allow_null=True)
    plan = serializers.IntegerField(source="plan.pk", allow_null=True)
    study = serializers.SerializerMethodField(help_text="Of a posted scenario or a what-if.")
    updated_at = serializers.DateTimeField()

    class Meta:
        model = Run
        fields = [
            *("id", "url", "kind", "status", "name", "vehicle_type", "options", "created_by"),
            *("created_at", "started_at", "ended_at", "seconds", "stop_requested", "progress"),
            *("reason", "plan", "study", "updated_at"),
        ]

    def get_study(self, run: Run) -> bool:
        return hasattr(run, "study")


class RunViewSet(ReadViewSet):
    """Jobs for the solver, the newest first."""

    queryset = (
        Run.objects.without_documents()
        .select_related("created_by", "plan", "study")
        .annotate(updated_at=last_change_of())
    )
    serializer_class = RunSerializer
    filterset_class = RunFilterSet
    parser_classes = [ScenarioParser]

    @extend_schema(
        request=NewRunSerializer, responses={202: RunSerializer}, parameters=[IDEMPOTENCY_KEY]
    )
    def create(self, request: Any) -> Response:
        """Queue a run on the network, or on a posted scenario. Fetch its `url` until it ends."""
        run = run_once(request, partial(start_requested_run, request.data, request.user))
        return accepted(self.get_serializer(self.get_queryset().get(pk=run.pk)))

    @extend_schema(request=None, responses={202: RunSerializer})
    @action(detail=True, methods=["post"], needed_permission="solver.change_run")
    def stop(self, request: Request, pk: str) -> Response:
        """Stop a running run early, and keep the best plan that it has found."""
        return self._change(stop_run, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], needed_permission="solver.change_run")
    def cancel(self, request: Request, pk: str) -> Response:
        """End a queued or running run, without a result."""
        return self._change(cancel_run, status.HTTP_200_OK)

    @extend_schema(responses=Scenario)
    @action(detail=True)
    def scenario(self, request: Request, pk: str) -> HttpResponse:
        """The scenario of this run, in the format that `manage.py solve` reads."""
        run = self.get_object()
        if not run.stored_scenario:
            raise NotFound(f"{run} failed before it had a scenario.")
        return scenario_response(run.scenario_with_arrays())

    @extend_schema(responses=ProgressSerializer(many=True))
    @action(detail=True, url_path="progress-history", filterset_class=None, pagination_class=None)
    def progress_history(self, request: Request, pk: str) -> Response:
        """The best cost and bound over time. A long history is thinned out."""
        return Response(ProgressSerializer(self.get_object().progress_history, many=True).data)

    @extend_schema(responses=FleetSizing)
    @action(detail=True, url_path="fleet-sizing")
    def fleet_sizing(self, request: Request, pk: str) -> Response:
        """The cost and the shortfall at each size of the fleet, and the size to choose."""
        run = self.get_object()
        if run.kind != RunKind.FLEET_SIZING or run.result is None:
            raise NotFound(f"{run} is not a finished fleet sizing.")
        return Response(run.result)

    def _change(self, change: Callable[[Run], None], code: int) -> Response:
        change(self.get_object())
        return Response(self.get_serializer(self.get_object()).data, code)
