"""The base classes of the API's views. `access.api.logged_views` adds those that edit rows."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from rest_framework import status
from rest_framework.exceptions import ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.permissions import SAFE_METHODS, IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import APIRootView
from rest_framework.views import APIView
from rest_framework.viewsets import ReadOnlyModelViewSet

from core.api.etags import etag, require_match
from core.preconditions import precondition

ID = "[0-9]{1,18}"
CODE = r"[^\x00]+"  # it may hold dots and slashes; PostgreSQL refuses NUL


class RootView(APIRootView):
    """The collections of the API."""

    permission_classes = [IsAuthenticated]


class StrictView(APIView):
    needed_permission: str | None = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in SAFE_METHODS and request.query_params:  # such as ?dry_run=true
            cause = f"A {request.method} takes no query parameters."
            raise ValidationError(dict.fromkeys(request.query_params, cause), "unknown")


class ReadViewSet(StrictView, ReadOnlyModelViewSet[Any]):
    lookup_value_regex = ID


class VersionedView(StrictView, GenericAPIView[Any]):
    # Sends each row with its ETag, and checks If-Match. A docstring would enter the OpenAPI schema.

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.show(self.get_object())

    def show(self, row: Any, code: int = status.HTTP_200_OK) -> Response:
        serializer: Any = self.get_serializer(row)
        return Response(serializer.data, code, headers={"ETag": etag(serializer)})

    def matching_object(self) -> Any:
        """Return the row, if it matches the request's If-Match header."""
        row = self.get_object()
        serializer: Any = self.get_serializer(row)
        require_match(self.request, serializer)
        return row

    @contextmanager
    def unchanged_object(self) -> Iterator[Any]:
        """Yield the row. With If-Match, the block's `conditional_write` checks it once more."""
        has_condition = "If-Match" in self.request.headers
        with precondition(self.matching_object) if has_condition else nullcontext():
            yield self.matching_object()
