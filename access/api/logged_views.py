"""Base classes of views that edit rows. Each edit is logged, and refused if its row is stale."""

from contextlib import AbstractContextManager
from typing import Any

from rest_framework import status
from rest_framework.generics import RetrieveUpdateAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from access.api.upsert import Upsert, tally_response
from access.changelog import logging_changes
from core.api.etags import require_current
from core.api.views import ReadViewSet, VersionedView


class _EditableView(VersionedView):
    def edit_transaction(self) -> AbstractContextManager[None]:
        return logging_changes(self.get_queryset().model)

    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        body, partial = request.data, kwargs.get("partial", False)
        with self.edit_transaction():  # so no change comes between check and write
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
    """Reads and updates a table of one row."""

    def get_object(self) -> Any:
        return self.get_queryset().model.load()


class RecordViewSet(_EditableView, ReadViewSet):
    """Adds, updates and deletes rows. A posted list is upserted by `key`."""

    key = {"id": "id"}

    def create(self, request: Request) -> Response:
        if isinstance(body := request.data, list):
            return tally_response(Upsert(self, body).apply())
        with self.edit_transaction():
            new = self.get_serializer(data=body)
            new.is_valid(raise_exception=True)
            return self.show(new.save(), status.HTTP_201_CREATED)

    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with self.edit_transaction():
            self.perform_destroy(self.matching_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    def perform_destroy(self, instance: Any) -> None:
        instance.delete()
