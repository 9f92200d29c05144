"""The bodies of the requests that report what a trip did."""

from typing import Any

from rest_framework import serializers

from core.api.serializers import StrictFloatField, StrictSerializer
from network.api.history import MomentField
from network.validators import validate_text
from planning.dispatch import Diversion, ReportedDrop, ReportedLoad

_WHICH_DROP = "To tell the drops of a metered compartment apart."
_RECORDS = {"drops": ReportedDrop, "loads": ReportedLoad, "diversions": Diversion}


def _figure(help_text: str) -> StrictFloatField:
    return StrictFloatField(required=False, min_value=0, help_text=help_text)


class UnloadedSerializer(StrictSerializer[Any]):
    compartment = serializers.IntegerField()
    quantity = _figure("0 if it was not delivered.")
    delivered_at = MomentField(required=False, help_text="When unloading ended.")
    station = serializers.CharField(required=False, help_text=_WHICH_DROP)
    tank = serializers.CharField(required=False, help_text=_WHICH_DROP)
    order = serializers.CharField(required=False, allow_blank=True, help_text=_WHICH_DROP)
    number = serializers.IntegerField(
        required=False, help_text="Its place among the compartment's drops, from 1."
    )


class LoadedSerializer(StrictSerializer[Any]):
    compartment = serializers.IntegerField()
    gross = _figure("From the bill of lading.")
    net = _figure("The same at standard temperature.")
    carried_over = _figure("On board from an earlier trip.")
    returned = _figure("Pumped back at a depot.")
    retained = _figure("Still on board. The rest, if left out.")


class DiversionSerializer(StrictSerializer[Any]):
    compartment = serializers.IntegerField()
    station = serializers.CharField()
    tank = serializers.CharField()
    quantity = StrictFloatField(min_value=0)
    delivered_at = MomentField(required=False, help_text="When unloading ended.")
    order = serializers.CharField(required=False, allow_blank=True, help_text="If it served one.")


class _ReportSerializer(StrictSerializer[Any]):
    drops = UnloadedSerializer(many=True, required=False, help_text="Those not as planned.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        lists = {name: record for name, record in _RECORDS.items() if name in attrs}
        return attrs | {name: [lists[name](**item) for item in attrs[name]] for name in lists}


class CompleteSerializer(_ReportSerializer):
    at = MomentField(required=False, help_text="When the truck was back. Now, if left out.")
    bill_of_lading = serializers.CharField(
        required=False, allow_blank=True, max_length=64, validators=[validate_text]
    )
    km = _figure("As driven.")
    loads = LoadedSerializer(many=True, required=False, help_text="By compartment.")
    diversions = DiversionSerializer(
        many=True,
        required=False,
        help_text="All the fuel that went to other tanks than planned. It replaces earlier ones.",
    )
    breakdown = serializers.BooleanField(
        required=False, help_text="Drops that are not reported were not made."
    )


class ReportStopSerializer(_ReportSerializer):
    station = serializers.CharField()
    at = MomentField(required=False, help_text="When unloading ended. Now, if left out.")
