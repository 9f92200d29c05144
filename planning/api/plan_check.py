"""What no longer holds in a plan."""

from typing import Any

from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.response import Response

from core.api.views import StrictView
from planning.choices import PlanState
from planning.models import Plan
from planning.plans.in_force.check import PlanCheck, check_plan_in_force
from planning.plans.in_force.findings import FindingKind
from planning.plans.stale_levels import stale_levels


class FindingSerializer(serializers.Serializer[Any]):
    trip = serializers.IntegerField(source="trip.pk")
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
        """Check the plan in force against the network and the levels as they are now."""
        plan = get_object_or_404(Plan, pk=id)
        is_in_force = plan.state == PlanState.APPROVED
        check = check_plan_in_force() if is_in_force else PlanCheck()
        answer = {
            "in_force": is_in_force,
            "findings": check.findings,
            "overdue_trips": [trip.pk for trip in check.overdue],
            "late_trips": [{"trip": t.pk, **times._asdict()} for t, times in check.late.items()],
            "run_outs": check.run_outs,
            "stale_levels": stale_levels(plan),
            "unchecked": check.unchecked,
        }
        return Response(PlanCheckSerializer(answer).data)
