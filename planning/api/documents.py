"""The engine's documents in requests, responses and the OpenAPI schema."""

from typing import Any

from drf_spectacular.contrib.pydantic import PydanticExtension
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import extend_schema_field
from pydantic.json_schema import GenerateJsonSchema
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail
from rest_framework.settings import api_settings

from planning.models import PlanningSettings
from solver.engine import DocumentError, Fault, Options, Scenario, parse_scenario
from solver.engine.documents.parsing import THE_WHOLE
from solver.options import override


def by_place(faults: list[Fault], code: str) -> dict[str, list[ErrorDetail]]:
    detail: dict[str, list[ErrorDetail]] = {}
    for place, cause in faults:
        field = api_settings.NON_FIELD_ERRORS_KEY if place in ("", THE_WHOLE) else place
        detail.setdefault(field, []).append(ErrorDetail(cause, code))
    return detail


@extend_schema_field(Options)  # type: ignore[arg-type]
class OptionsField(serializers.DictField):
    """The solver's options. Those that a request leaves out come from the planning settings."""

    def to_internal_value(self, data: Any) -> Any:
        changes = super().to_internal_value(data)
        try:
            return override(PlanningSettings.load().solver_options, changes).to_json_data()
        except DocumentError as error:
            raise serializers.ValidationError(by_place(error.faults, "invalid")) from None

    def to_representation(self, value: Any) -> Any:
        return override(Options(), value).to_json_data()


@extend_schema_field(Scenario)  # type: ignore[arg-type]
class ScenarioField(serializers.Field[Scenario, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Scenario:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Must be an object, as in a scenario file.")
        try:
            return parse_scenario(data)
        except DocumentError as error:
            raise serializers.ValidationError(by_place(error.faults, "invalid")) from None


class _AsWritten(GenerateJsonSchema):
    def ser_schema(self, schema: Any) -> Any:
        """Only per-day figures have a serializer of their own: it writes one number, or a list."""
        number = {"type": "number", "minimum": 0}
        return {"oneOf": [number, {"type": "array", "items": number}]}


class DocumentSchema(PydanticExtension):  # type: ignore[no-untyped-call]
    """Names the documents' components apart from the resources, which share their vocabulary."""

    target_class = "solver.engine.documents.fields.Document"
    priority = 1

    def get_name(self, auto_schema: Any, direction: Any) -> str:
        return f"{self.target.__name__}Document"

    def map_serializer(self, auto_schema: Any, direction: Any) -> Any:
        template = "#/components/schemas/{model}Document"
        schema = self.target.model_json_schema(
            ref_template=template, mode="serialization", schema_generator=_AsWritten
        )
        for name, part in schema.pop("$defs", {}).items():
            component = ResolvedComponent(f"{name}Document", ResolvedComponent.SCHEMA, part, name)  # type: ignore[no-untyped-call]
            auto_schema.registry.register_on_missing(component)
        return schema
