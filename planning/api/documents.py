"""The engine's documents in requests, responses and the OpenAPI schema."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.http import HttpResponse
from drf_spectacular.contrib.pydantic import PydanticExtension
from drf_spectacular.drainage import warn
from drf_spectacular.plumbing import ResolvedComponent
from drf_spectacular.utils import extend_schema_field
from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail
from rest_framework.settings import api_settings

from planning.models import PlanningSettings
from solver.engine import WHOLE_DOCUMENT, DocumentError, Fault, Options, Scenario, parse_scenario
from solver.options import override_options
from solver.scenario_data import to_text

# Pydantic keeps its own keyword for a limit that follows a validator. The tighter limit is used.
_LIMITS: dict[str, tuple[str, Any]] = {
    "ge": ("minimum", max),
    "gt": ("exclusiveMinimum", max),
    "le": ("maximum", min),
    "lt": ("exclusiveMaximum", min),
    "multiple_of": ("multipleOf", max),
}


def errors_by_field(faults: list[Fault], code: str) -> dict[str, list[ErrorDetail]]:
    detail: dict[str, list[ErrorDetail]] = {}
    for place, cause in faults:
        field = api_settings.NON_FIELD_ERRORS_KEY if place in ("", WHOLE_DOCUMENT) else place
        detail.setdefault(field, []).append(ErrorDetail(cause, code))
    return detail


def scenario_response(data: dict[str, Any]) -> HttpResponse:
    """Answer with a scenario whose matrices are arrays. DRF would need them whole as lists."""
    text = to_text(data, ensure_ascii=False, separators=(",", ":"))
    return HttpResponse(text, content_type="application/json")


@contextmanager
def validating_document() -> Iterator[None]:
    """Turn a `DocumentError` into a `ValidationError`."""
    try:
        yield
    except DocumentError as error:
        raise serializers.ValidationError(errors_by_field(error.faults, "invalid")) from None


@extend_schema_field(Options)  # type: ignore[arg-type]
class OptionsField(serializers.DictField):
    """The solver's options. Those that a request leaves out come from the planning settings."""

    def to_internal_value(self, data: Any) -> Any:
        changes = super().to_internal_value(data)
        with validating_document():
            return override_options(PlanningSettings.load().solver_options, changes).to_json_data()

    def to_representation(self, value: Any) -> Any:
        return override_options(Options(), value).to_json_data()


@extend_schema_field(Scenario)  # type: ignore[arg-type]
class ScenarioField(serializers.Field[Scenario, Any, Any, Any]):
    def to_internal_value(self, data: Any) -> Scenario:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Must be an object, as in a scenario file.")
        with validating_document():
            return parse_scenario(data)


class DocumentSchema(PydanticExtension):  # type: ignore[no-untyped-call]
    """Adds a document and its parts to the OpenAPI schema's components."""

    target_class = "solver.engine.documents.fields.Document"
    priority = 1

    def get_name(self, auto_schema: Any, direction: Any) -> str:
        return _component_name(self.target.__name__)

    def map_serializer(self, auto_schema: Any, direction: Any) -> Any:
        schemas = document_schemas(self.target)
        if self.target is Options:  # what is left out comes from the planning settings instead
            for schema in schemas.values():
                for field in schema.get("properties", {}).values():
                    field.pop("default", None)
        whole = schemas.pop(self.get_name(auto_schema, direction))
        for name, schema in schemas.items():
            part = ResolvedComponent(name, ResolvedComponent.SCHEMA, schema, name)  # type: ignore[no-untyped-call]
            auto_schema.registry.register_on_missing(part)
            if auto_schema.registry[part].schema not in (schema, None):
                warn(f"Two different documents are named {name}. Rename one of the classes.")
        return whole


def document_schemas(document: type[BaseModel]) -> dict[str, JsonSchemaValue]:
    """Return the JSON Schemas of a document and its parts, in a form that suits code generators."""
    whole = document.model_json_schema(
        ref_template="#/components/schemas/" + _component_name("{model}"),
        mode="serialization",
        schema_generator=_Generator,
    )
    parts = whole.pop("$defs", {})
    parts.setdefault(document.__name__, whole)  # one that contains itself is among its own parts
    for part in parts.values():
        part.pop("title", None)  # a generator would name its class by this, not by the component
    return {_component_name(name): part for name, part in parts.items()}


def _component_name(class_name: str) -> str:
    """Add a suffix, since many documents have the same name as an API resource."""
    return f"{class_name}Document"


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        shape = super().generate_inner(schema)
        for name, (keyword, tighter) in _LIMITS.items():
            limit = shape.pop(name, None)
            if isinstance(limit, int | float):  # JSON Schema cannot limit a date
                shape[keyword] = tighter(limit, shape.get(keyword, limit))
        if _writes_one_or_many(schema, shape):
            return self.get_union_of_schemas([shape["items"], shape])
        return shape

    def tuple_schema(self, schema: Any) -> JsonSchemaValue:
        """Describe a tuple of like members as a list: few generators know `prefixItems`."""
        shape = super().tuple_schema(schema)
        members = shape.get("prefixItems", [])
        if members and "items" not in shape and all(each == members[0] for each in members):
            shape["items"] = shape.pop("prefixItems")[0]
        return shape


def _writes_one_or_many(schema: Any, shape: JsonSchemaValue) -> bool:
    """Return whether this is a list whose only item is written bare, as in `PerDay`.

    A list with a serializer is taken for one, unless the serializer declares its return type.
    """
    serializer = schema.get("serialization", {})
    is_untyped = "function" in serializer and "return_schema" not in serializer
    return is_untyped and "items" in shape and shape.get("minItems", 0) <= 1
