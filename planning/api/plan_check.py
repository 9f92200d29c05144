"""What no longer holds in a plan."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from core.api.views import StrictView
from planning.choices import PlanState
from planning.forecasting.outlook_age import outlook_age
from planning.models import Plan
from planning.plans.in_force.findings import FindingKind
from planning.plans.in_force.report import CheckReport
from planning.plans.in_force.stored_check import latest_report
from planning.plans.stale_levels import stale_levels


class FindingSerializer(serializers.Serializer[Any]):
    trip = serializers.IntegerField()
    kind = serializers.ChoiceField([kind.value for kind in FindingKind])
    message = serializers.CharField()
    prevents_dispatch = serializers.BooleanField()


class ExpectedStopSerializer(serializers.Serializer[Any]):
    arrival = serializers.CharField()
    unloading = serializers.CharField()
    departure = serializers.CharField()


class LateTripSerializer(serializers.Serializer[Any]):
    trip = serializers.IntegerField()
    delay = serializers.IntegerField(help_text="In minutes.")
    loading = serializers.CharField()
    departure = serializers.CharField()
    stops = serializers.DictField(child=ExpectedStopSerializer(), help_text="By station.")
    arrival = serializers.CharField()


class ExpectedRunOutSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    tank = serializers.CharField()
    runs_out_at = serializers.DateTimeField(source="at")
    next_drop_at = serializers.DateTimeField(source="drop.at", allow_null=True, default=None)


class StaleLevelSerializer(serializers.Serializer[Any]):
    station = serializers.CharField()
    tank = serializers.CharField()
    known_at = serializers.DateTimeField()


class PlanCheckSerializer(serializers.Serializer[Any]):
    in_force = serializers.BooleanField(help_text="If not, only `stale_levels` is filled.")
    checked_at = serializers.DateTimeField(allow_null=True, help_text="Null if not checked yet.")
    is_current = serializers.BooleanField(
        help_text="If not, the lists may be incomplete until a worker has checked it again."
    )
    tanks_behind = serializers.IntegerField(
        help_text="Tanks whose outlooks are missing, or lack their newest readings."
    )
    findings = FindingSerializer(many=True)
    overdue_trips = serializers.ListField(child=serializers.IntegerField())
    late_trips = LateTripSerializer(many=True, help_text="With their expected times.")
    run_outs = ExpectedRunOutSerializer(many=True, help_text="In two days, before any drop.")
    stale_levels = StaleLevelSerializer(many=True, help_text="When the plan was made.")
    unchecked = serializers.ListField(child=serializers.CharField())


class PlanCheckView(StrictView):
    needed_permission = "planning.view_plan"

    @extend_schema(responses=PlanCheckSerializer)
    def get(self, request: Any, id: int) -> Response:
        """The latest check of the plan in force against the network, the orders and the levels."""
        plan = get_object_or_404(Plan, pk=id)
        is_in_force = plan.state == PlanState.APPROVED
        check = latest_report() if is_in_force else CheckReport()
        answer = {
            "in_force": is_in_force,
            "checked_at": check.checked_at,
            "is_current": check.is_current,
            "tanks_behind": outlook_age().waiting if is_in_force else 0,
            "findings": check.findings,
            "overdue_trips": check.overdue,
            "late_trips": [{"trip": pk, **times._asdict()} for pk, times in check.late.items()],
            "run_outs": check.run_outs,
            "stale_levels": stale_levels(plan),
            "unchecked": check.unchecked,
        }
        return Response(PlanCheckSerializer(answer).data)
