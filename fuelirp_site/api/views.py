"""What the API's views have in common."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from django.db import transaction
from rest_framework import status
from rest_framework.exceptions import ValidationError
from rest_framework.generics import GenericAPIView, RetrieveUpdateAPIView
from rest_framework.permissions import SAFE_METHODS, IsAuthenticated
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import APIRootView
from rest_framework.views import APIView
from rest_framework.viewsets import ReadOnlyModelViewSet

from access.changelog import logging_changes
from fuelirp_site.api.upserting import Upsert, tally_response
from fuelirp_site.api.versions import etag, require_current, require_match

ID = "[0-9]{1,18}"
CODE = r"[^\x00]+"  # it may hold dots and slashes; PostgreSQL cannot be asked for a NUL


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
    # A row comes with its ETag, and whatever changes the row honours If-Match.

    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.show(self.get_object())

    def show(self, row: Any, code: int = status.HTTP_200_OK) -> Response:
        shown: Any = self.get_serializer(row)
        return Response(shown.data, code, headers={"ETag": etag(shown)})

    def matching_object(self) -> Any:
        row = self.get_object()
        shown: Any = self.get_serializer(row)
        require_match(self.request, shown)
        return row

    @contextmanager
    def unchanged_object(self) -> Iterator[Any]:
        """For a step that takes the write lock itself. With If-Match, the lock begins here."""
        with transaction.atomic() if "If-Match" in self.request.headers else nullcontext():
            yield self.matching_object()


class _EditableView(VersionedView):
    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        body, partial = request.data, kwargs.get("partial", False)
        with logging_changes():  # a transaction, so no change comes between check and write
            change: Any = self.get_serializer(self.matching_object(), data=body, partial=partial)
            change.is_valid(raise_exception=True)
            if not change.changes_nothing():
                require_current(change)
                self.perform_update(change)
            return self.show(self.get_queryset().get(pk=change.instance.pk))

    def partial_update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return self.update(request, partial=True)

    def perform_update(self, serializer: Any) -> None:
        serializer.save()


class SingletonView(_EditableView, RetrieveUpdateAPIView[Any]):
    """A table of one row."""

    def get_object(self) -> Any:
        return self.get_queryset().model.load()


class RecordViewSet(_EditableView, ReadViewSet):
    """Rows that a client keeps up to date, one by one or in a list."""

    key = {"id": "id"}

    def create(self, request: Request) -> Response:
        if isinstance(body := request.data, list):
            return tally_response(Upsert(self, body).apply())
        with logging_changes():
            new = self.get_serializer(data=body)
            new.is_valid(raise_exception=True)
            return self.show(new.save(), status.HTTP_201_CREATED)

    @logging_changes()
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        self.perform_destroy(self.matching_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    def perform_destroy(self, instance: Any) -> None:
        instance.delete()
