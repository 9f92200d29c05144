from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response

from fuelirp_site.api.serializers import StrictSerializer
from planning.models import Plan
from planning.reports.geojson import plan_geojson


class _GeoJsonRenderer(JSONRenderer):
    media_type = "application/geo+json"
    format = "geojson"


class DayQuerySerializer(StrictSerializer[Any]):
    day = serializers.IntegerField(
        required=False, min_value=1, help_text="Only this day's trips. The first day is 1."
    )


@extend_schema_field({"type": "array", "items": {}})
class _CoordinatesField(serializers.JSONField):
    pass


class GeometrySerializer(serializers.Serializer[Any]):
    type = serializers.ChoiceField(["Point", "LineString"])
    coordinates = _CoordinatesField()


class FeaturePropertiesSerializer(serializers.Serializer[Any]):
    """A depot or a station has `code` and `name`. A trip has the rest."""

    kind = serializers.ChoiceField(["depot", "station", "trip"])
    code = serializers.CharField(required=False)
    name = serializers.CharField(required=False, allow_blank=True)
    trip = serializers.IntegerField(required=False)
    route = serializers.IntegerField(required=False)
    sequence = serializers.IntegerField(required=False)
    day = serializers.IntegerField(required=False)
    date = serializers.DateField(required=False)
    depot = serializers.CharField(required=False)
    vehicle_type = serializers.CharField(required=False)
    vehicle_name = serializers.CharField(required=False)
    stations = serializers.ListField(child=serializers.CharField(), required=False)
    km = serializers.FloatField(required=False)
    follows_roads = serializers.BooleanField(
        required=False, help_text="False if any of its legs is drawn straight."
    )


class FeatureSerializer(serializers.Serializer[Any]):
    type = serializers.ChoiceField(["Feature"])
    geometry = GeometrySerializer(allow_null=True, help_text="Null where a position is not known.")
    properties = FeaturePropertiesSerializer()


class FeatureCollectionSerializer(serializers.Serializer[Any]):
    type = serializers.ChoiceField(["FeatureCollection"])
    coordinate_unit = serializers.ChoiceField(
        ["degrees", "km"], help_text="Longitude and latitude, or else the scenario's x and y."
    )
    pending_legs = serializers.IntegerField(
        help_text="Legs drawn straight only because the router needs more time. Ask again for them."
    )
    features = FeatureSerializer(many=True)


class PlanGeoJsonView(GenericAPIView[Plan]):
    queryset = Plan.objects.all()
    lookup_field = "id"
    filter_backends = []
    renderer_classes = [JSONRenderer, _GeoJsonRenderer]

    @extend_schema(parameters=[DayQuerySerializer], responses=FeatureCollectionSerializer)
    def get(self, request: Request, id: int) -> Response:
        """The plan's depots and stations as points, and a line for each trip."""
        plan = self.get_object()
        given = {name: value for name, value in request.query_params.items() if name != "format"}
        query = DayQuerySerializer(data=given)
        query.is_valid(raise_exception=True)
        if (day := query.validated_data.get("day")) and day > plan.days:
            raise ValidationError({"day": f"The plan's last day is {plan.days}."})
        return Response(plan_geojson(plan, day))
