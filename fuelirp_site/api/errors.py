"""The API's one error shape: `{"errors": [{"field": ..., "code": ..., "message": ...}]}`."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.db import IntegrityError
from django.db.models import ProtectedError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework import serializers, status
from rest_framework.exceptions import APIException, ErrorDetail, ValidationError
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler


class Conflict(APIException):
    """The request is sound, but the present state of things does not allow it."""

    status_code = status.HTTP_409_CONFLICT
    default_code = "conflict"


class ErrorSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(
        allow_null=True, help_text="A path such as `exceptions[2].date`, or null for the whole."
    )
    code = serializers.CharField()
    message = serializers.CharField()


class ErrorListSerializer(serializers.Serializer[Any]):
    def get_fields(self) -> dict[str, Any]:
        return {"errors": ErrorSerializer(many=True)}  # a serializer has an `errors` of its own


def handle_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, ProtectedError):
        users = Counter(str(row._meta.verbose_name_plural) for row in error.protected_objects)
        listed = ", ".join(f"{name} ({count})" for name, count in users.items())
        error = Conflict(f"It is still used by {listed}.", "in_use")
    elif isinstance(error, IntegrityError):  # it was validated, so another request came between
        error = Conflict("Another change came first. Try again.")
    response = exception_handler(error, context)
    if response is not None:
        is_by_field = isinstance(error, ValidationError | Conflict)
        detail = error.detail if is_by_field else response.data["detail"]  # type: ignore[attr-defined]
        response.data = {"errors": list(_flatten(detail, ""))}
    return response


def _flatten(detail: Any, path: str) -> Iterator[dict[str, Any]]:
    if isinstance(detail, dict):
        for key, inner in detail.items():
            yield from _flatten(inner, _step(path, key))
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else _step(path, index))
    else:
        code = detail.code if isinstance(detail, ErrorDetail) else None
        yield _error(_encodable(path) or None, code or "invalid", _encodable(detail))


def _step(path: str, key: str | int) -> str:
    if isinstance(key, int):
        return f"{path}[{key}]"
    if key == api_settings.NON_FIELD_ERRORS_KEY:
        return path
    return f"{path}.{key}" if path else key


def _encodable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which UTF-8 cannot send back."""
    return text.encode(errors="backslashreplace").decode()


def _error(field: str | None, code: str, message: str) -> dict[str, Any]:
    return {"field": field, "code": code, "message": message}


@csrf_exempt
def unknown_route(request: HttpRequest) -> JsonResponse:
    message = "There is no such route. Routes end with a slash; /api/v1/docs/ lists them."
    return JsonResponse({"errors": [_error(None, "not_found", message)]}, status=404)
