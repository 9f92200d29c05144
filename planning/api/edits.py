"""The actions that edit a plan's trips. Each answers with the edit, and what it costs."""

from collections.abc import Callable
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.response import Response

from core.api.serializers import StrictFloatField, StrictSerializer, validated_data
from core.api.views import VersionedView
from network.validators import LARGEST_COUNT
from planning.api.plan_serializers import PlanEditSerializer
from planning.exceptions import NoChangeError
from planning.models import PlanEdit, Trip
from planning.plans.edits import AskedDrop, add_stop, move_stop, remove_stop, set_quantities
from planning.plans.placement import NewTrip
from planning.plans.stop_pins import pin_stop, unpin_stop
from planning.plans.trip_edits import reassign_trip, set_trip_time
from planning.plans.undo import undo_edit
from solver.engine import MAX_NUMBER

_MAX_DROPS = 100


class DryRunSerializer(StrictSerializer[Any]):
    dry_run = serializers.BooleanField(default=False, help_text="Check and cost it; save nothing.")


class StationChoiceSerializer(StrictSerializer[Any]):
    station = serializers.CharField()


class RemoveStopSerializer(StationChoiceSerializer, DryRunSerializer):
    pass


class _TruckSerializer(StrictSerializer[Any]):
    date = serializers.DateField()
    vehicle_type = serializers.CharField()
    vehicle = serializers.IntegerField(required=False, min_value=1, max_value=LARGEST_COUNT)
    vehicle_code = serializers.CharField(required=False)
    shift = serializers.IntegerField(required=False, help_text="From 1. The best, if left out.")
    depot = serializers.CharField(required=False, help_text="To load at. The best, if left out.")

    def validate(self, attrs: dict[str, Any]) -> Any:
        """Gather these fields in `to`."""
        if ("vehicle" in attrs) == ("vehicle_code" in attrs):
            raise ValidationError("Give either vehicle or vehicle_code.")
        attrs.setdefault("vehicle", attrs.pop("vehicle_code", None))
        to = NewTrip(*(attrs.pop(name, None) for name in NewTrip._fields))
        return attrs | {"to": to}


class NewTripSerializer(_TruckSerializer):
    def validate(self, attrs: dict[str, Any]) -> NewTrip:
        to: NewTrip = super().validate(attrs)["to"]
        return to


class TargetSerializer(DryRunSerializer):
    to_trip = serializers.PrimaryKeyRelatedField(
        queryset=Trip.objects.all(), pk_field=serializers.IntegerField(), required=False
    )
    to_new_trip = NewTripSerializer(required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Put the one that is given, or None, in `to`."""
        if "to_trip" in attrs and "to_new_trip" in attrs:
            raise ValidationError("Give to_trip or to_new_trip, not both.")
        to = attrs.pop("to_trip", None) or attrs.pop("to_new_trip", None)
        return attrs | {"to": to}


def _position() -> serializers.IntegerField:
    help_text = "Among the trip's stops, from 1. The best, if left out."
    return serializers.IntegerField(required=False, help_text=help_text)


class MoveStopSerializer(StationChoiceSerializer, TargetSerializer):
    """With neither `to_trip` nor `to_new_trip`, the stop stays in its trip."""

    position = _position()


class AskedDropSerializer(StrictSerializer[Any]):
    tank = serializers.CharField()
    quantity = StrictFloatField(min_value=0, max_value=MAX_NUMBER)
    order = serializers.CharField(required=False, help_text="The order that it serves.")

    def validate(self, attrs: dict[str, Any]) -> AskedDrop:
        return AskedDrop(**attrs)


class SetQuantitiesSerializer(StationChoiceSerializer, DryRunSerializer):
    drops = serializers.ListField(child=AskedDropSerializer(), min_length=1, max_length=_MAX_DROPS)


class AddStopSerializer(SetQuantitiesSerializer):
    position = _position()


class AddTripSerializer(_TruckSerializer, SetQuantitiesSerializer):
    pass


class ReassignSerializer(_TruckSerializer, DryRunSerializer):
    date = serializers.DateField(required=False, help_text="The trip's own, if left out.")


class SetTimeSerializer(DryRunSerializer):
    loading = serializers.RegexField(
        r"^([0-3][0-9]|4[0-7]):[0-5][0-9]$",
        allow_null=True,
        help_text="When loading begins, as HH:MM. Null is as early as it can.",
        error_messages={"invalid": "Give a time as HH:MM."},
    )


class UndoSerializer(StrictSerializer[Any]):
    edit = serializers.IntegerField(
        required=False, help_text="The id of the last edit, so that no other is undone."
    )


def edit_action(path: str, request: Any) -> Callable[[Any], Any]:
    """Declare an action that edits a plan."""
    route = action(["post"], detail=True, url_path=path, needed_permission="planning.change_plan")
    return lambda view: extend_schema(request=request, responses=PlanEditSerializer)(route(view))


class TripEdits(VersionedView):
    @edit_action("move-stop", MoveStopSerializer)
    def move_stop(self, request: Any, pk: str) -> Response:
        """Move a stop within this trip, to another or to a new one. Both trips are then pinned."""
        given = validated_data(MoveStopSerializer, request.data)
        to = given.pop("to")
        return self._edit(lambda trip: move_stop(trip, to=to or trip, user=request.user, **given))

    @edit_action("remove-stop", RemoveStopSerializer)
    def remove_stop(self, request: Any, pk: str) -> Response:
        """Remove a stop and pin the trip. Replans make no stop at that station on that day."""
        given = validated_data(RemoveStopSerializer, request.data)
        return self._edit(lambda trip: remove_stop(trip, user=request.user, **given))

    @edit_action("add-stop", AddStopSerializer)
    def add_stop(self, request: Any, pk: str) -> Response:
        """Add a stop and pin the trip. Later drops into its tanks are cut to make room."""
        given = validated_data(AddStopSerializer, request.data)
        return self._edit(lambda trip: add_stop(trip.route.plan, trip, user=request.user, **given))

    @edit_action("set-quantities", SetQuantitiesSerializer)
    def set_quantities(self, request: Any, pk: str) -> Response:
        """Change what some tanks get at a stop, and pin the trip. The others stay as they are."""
        given = validated_data(SetQuantitiesSerializer, request.data)
        return self._edit(lambda trip: set_quantities(trip, user=request.user, **given))

    @edit_action("set-time", SetTimeSerializer)
    def set_time(self, request: Any, pk: str) -> Response:
        """Set when the trip loads, and pin it."""
        given = validated_data(SetTimeSerializer, request.data)
        return self._edit(lambda trip: set_trip_time(trip, user=request.user, **given))

    @edit_action("reassign", ReassignSerializer)
    def reassign(self, request: Any, pk: str) -> Response:
        """Give the trip to another truck, shift or day, and pin it."""
        given = validated_data(ReassignSerializer, request.data)
        to = given.pop("to")

        def reassign(trip: Trip) -> PlanEdit:
            dated = to._replace(date=to.date or trip.route.date)
            return reassign_trip(trip, dated, request.user, **given)

        return self._edit(reassign)

    @edit_action("pin-stop", StationChoiceSerializer)
    def pin_stop(self, request: Any, pk: str) -> Response:
        """Pin one stop to its day. Replans may still change its truck and its hour."""
        given = validated_data(StationChoiceSerializer, request.data)
        return self._edit(lambda trip: pin_stop(trip, user=request.user, **given))

    @edit_action("unpin-stop", StationChoiceSerializer)
    def unpin_stop(self, request: Any, pk: str) -> Response:
        """Let replans choose the stop's day again."""
        given = validated_data(StationChoiceSerializer, request.data)
        return self._edit(lambda trip: unpin_stop(trip, user=request.user, **given))

    def _edit(self, make: Callable[[Trip], PlanEdit]) -> Response:
        with self.unchanged_object() as trip:
            try:
                edit = make(trip)
            except NoChangeError as error:  # no failure, so that a request can be repeated
                nothing = {"cost_change": 0, "shortfall_change": 0}
                edit = PlanEdit(plan=trip.route.plan, description=str(error), **nothing)
        return Response(PlanEditSerializer(edit).data)


class PlanEdits(VersionedView):
    @edit_action("add-trip", AddTripSerializer)
    def add_trip(self, request: Any, pk: str) -> Response:
        """Add a pinned trip with one stop. Later drops into its tanks are cut to make room."""
        given = validated_data(AddTripSerializer, request.data)
        with self.unchanged_object() as plan:
            return Response(PlanEditSerializer(add_stop(plan, user=request.user, **given)).data)

    @edit_action("undo", UndoSerializer)
    def undo(self, request: Any, pk: str) -> Response:
        """Undo the last edit that still stands. The answer is the edit that undoes it."""
        edit_id = validated_data(UndoSerializer, request.data).get("edit")
        with self.unchanged_object() as plan:
            return Response(PlanEditSerializer(undo_edit(plan, request.user, edit_id=edit_id)).data)
