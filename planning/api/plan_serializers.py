"""Plans and their parts, as the API shows them."""

from typing import Any

from rest_framework import serializers

from planning.choices import TripState
from planning.models import (
    ActualDrop,
    ActualLoad,
    Drop,
    Kpi,
    Plan,
    PlanEdit,
    PlanWarning,
    Route,
    Shortfall,
    Stop,
    Trip,
)
from planning.reports.plan_changes import ChangeKind


def _username(source: str) -> serializers.CharField:
    return serializers.CharField(source=f"{source}.username", allow_null=True, default=None)


def _moment(source: str) -> serializers.DateTimeField:
    return serializers.DateTimeField(source=source, allow_null=True)


class CostsSerializer(serializers.Serializer[Any]):
    routing = serializers.FloatField(source="routing_cost")
    holding = serializers.FloatField(source="holding_cost")
    fleet = serializers.FloatField(source="fleet_cost")
    supply = serializers.FloatField(source="supply_cost")
    total = serializers.FloatField(source="total_cost")


class StageSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    costs = serializers.DictField(child=serializers.FloatField())
    seconds = serializers.FloatField()


class PlanSerializer(serializers.ModelSerializer[Plan]):
    url = serializers.HyperlinkedIdentityField("api:plan-detail")
    costs = CostsSerializer(source="*")
    stages = StageSerializer(many=True, help_text="The costs after each step.")
    approved_by = _username("approved_by")
    rejected_by = _username("rejected_by")

    class Meta:
        model = Plan
        fields = [
            *("id", "url", "run", "created_at", "name", "unit", "start_date", "days", "method"),
            *("status", "costs", "lower_bound", "gap", "stages", "state", "replaces"),
            *("approved_at", "approved_by", "rejected_at", "rejected_by", "refusal"),
            "updated_at",
        ]


class KpiSerializer(serializers.ModelSerializer[Kpi]):
    class Meta:
        model = Kpi
        fields = ["name", "product", "label", "value", "unit"]


class ShortfallSerializer(serializers.ModelSerializer[Shortfall]):
    class Meta:
        model = Shortfall
        fields = [
            *("day", "date", "station", "station_name", "tank", "product", "quantity", "unmet"),
            *("cause", "reason"),
        ]


class DropSerializer(serializers.ModelSerializer[Drop]):
    class Meta:
        model = Drop
        fields = ["compartment", "tank", "product", "quantity", "order"]


class StopSerializer(serializers.ModelSerializer[Stop]):
    drops = DropSerializer(many=True)

    class Meta:
        model = Stop
        fields = [
            *("station", "station_name", "not_before", "arrival", "unloading", "departure", "drops")
        ]


class ActualDropSerializer(serializers.ModelSerializer[ActualDrop]):
    class Meta:
        model = ActualDrop
        fields = [
            *("compartment", "number", "station", "tank", "order", "quantity", "delivered_at"),
            *("planned", "is_assumed", "is_diverted"),
        ]


class ActualLoadSerializer(serializers.ModelSerializer[ActualLoad]):
    loaded = serializers.FloatField(help_text="`gross` and `carried_over`.")
    delivered = serializers.FloatField(help_text="The sum of its drops, the diverted ones too.")

    class Meta:
        model = ActualLoad
        fields = [
            *("compartment", "product", "planned", "gross", "net", "is_assumed", "carried_over"),
            *("loaded", "delivered", "returned", "retained"),
        ]


class PauseSerializer(serializers.Serializer[Any]):
    start = serializers.CharField()
    end = serializers.CharField()
    place = serializers.CharField(allow_null=True, help_text="Null on the road.")


class TripSerializer(serializers.ModelSerializer[Trip]):
    plan = serializers.IntegerField(source="route.plan_id")
    day = serializers.IntegerField(source="route.day")
    date = serializers.DateField(source="route.date")
    depot = serializers.CharField(source="loading_depot", help_text="Where it loads.")
    shift = serializers.IntegerField(source="route.shift")
    vehicle_type = serializers.CharField(source="route.vehicle_type")
    vehicle = serializers.IntegerField(source="route.vehicle")
    vehicle_code = serializers.CharField(source="route.vehicle_code", allow_blank=True)
    stops = StopSerializer(many=True)
    breaks = PauseSerializer(many=True, help_text="The driver's.")
    waits = PauseSerializer(many=True, help_text="Besides the breaks.")
    consignment = serializers.IntegerField(
        source="consignment_id", help_text="The same for this trip in every plan that has it."
    )
    state = serializers.ChoiceField(TripState.choices)
    pinned = serializers.BooleanField(source="is_pinned")
    dispatched_at = _moment("consignment.dispatched_at")
    completed_at = _moment("consignment.completed_at")
    cancelled_at = _moment("consignment.cancelled_at")
    actual_drops = ActualDropSerializer(source="consignment.actual_drops", many=True)
    actual_loads = ActualLoadSerializer(source="consignment.actual_loads", many=True)
    bill_of_lading = serializers.CharField(source="consignment.bill_of_lading", allow_blank=True)
    actual_km = serializers.FloatField(source="consignment.actual_km", allow_null=True)
    broke_down = serializers.BooleanField(source="consignment.broke_down")
    updated_at = serializers.DateTimeField(source="changed_at")

    class Meta:
        model = Trip
        fields = [
            *("id", "plan", "route", "sequence", "day", "date", "depot", "vehicle_type", "vehicle"),
            *("vehicle_code", "started", "loading", "departure", "arrival", "km", "weight_kg"),
            *("tows_trailer", "routing_cost", "stops", "consignment", "state", "pinned"),
            *("dispatched_at", "completed_at", "cancelled_at", "actual_drops", "updated_at"),
            *("shift", "not_before", "leaves_home", "breaks", "waits"),
            *("actual_loads", "bill_of_lading", "actual_km", "broke_down"),
        ]


class RouteSerializer(serializers.ModelSerializer[Route]):
    trips = TripSerializer(many=True)
    updated_at = serializers.DateTimeField(help_text="That of the trip which changed last.")

    class Meta:
        model = Route
        fields = [
            *("id", "plan", "day", "date", "depot", "vehicle_type", "vehicle", "vehicle_code"),
            *("shift", "trips", "updated_at"),
        ]


class PlanWarningSerializer(serializers.ModelSerializer[PlanWarning]):
    class Meta:
        model = PlanWarning
        fields = ["kind", "message", "station", "tank", "runs_out_at"]


class PlanEditSerializer(serializers.ModelSerializer[PlanEdit]):
    id = serializers.IntegerField(allow_null=True, help_text="Null if nothing was saved.")
    created_by = _username("created_by")

    class Meta:
        model = PlanEdit
        fields = [
            *("plan", "created_at", "created_by", "description", "cost_change", "shortfall_change"),
            *("id", "undoes"),
        ]


class StopSummarySerializer(serializers.Serializer[Any]):
    trip = serializers.IntegerField()
    date = serializers.DateField()
    vehicle_type = serializers.CharField()
    vehicle_name = serializers.CharField(source="vehicle")
    quantities = serializers.DictField(child=serializers.FloatField(), help_text="By tank.")


class StopChangeSerializer(serializers.Serializer[Any]):
    kind = serializers.ChoiceField([kind.value for kind in ChangeKind])
    station = serializers.CharField(source="stop.station")
    before = StopSummarySerializer(allow_null=True)
    after = StopSummarySerializer(allow_null=True)


class SteadinessSerializer(serializers.Serializer[Any]):
    planned = serializers.IntegerField(help_text="The trips whose change had a price.")
    changed = serializers.IntegerField(help_text="In truck, stops, quantities or times.")
    needed = serializers.IntegerField(
        allow_null=True, help_text="The changes that the tanks, orders and rules called for."
    )
    gain = serializers.FloatField(allow_null=True, help_text="What the other changes save.")


class PlanChangesSerializer(serializers.Serializer[Any]):
    replaces = serializers.IntegerField(allow_null=True, help_text="The plan compared with.")
    trips_kept = serializers.IntegerField()
    trips_added = serializers.IntegerField()
    trips_removed = serializers.IntegerField()
    stops = StopChangeSerializer(many=True, help_text="Those that differ, the earliest first.")
    steadiness = SteadinessSerializer(
        allow_null=True, help_text="Before any edit. Null if changes had no price."
    )
