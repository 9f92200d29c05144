"""Models and QuerySets that keep `updated_at` right, through bulk writes too."""

from collections.abc import Iterable
from typing import Any, ClassVar, Self, TypeVar

from django.db import models
from django.utils import timezone

_Row = TypeVar("_Row", bound=models.Model)


class TimestampedQuerySet(models.QuerySet[_Row]):
    """Sets `updated_at` in bulk writes, which skip `auto_now`. `bulk_update` calls `update`."""

    def update(self, **fields: Any) -> int:
        return super().update(**{"updated_at": timezone.now(), **fields})

    def bulk_create(self, *args: Any, **kwargs: Any) -> list[_Row]:
        if kwargs.get("update_fields"):
            kwargs["update_fields"] = sorted({*kwargs["update_fields"], "updated_at"})
        return super().bulk_create(*args, **kwargs)

    def touch(self) -> None:
        """Set `updated_at`, after a change to related rows that are shown as part of these."""
        self.update()


class TimestampedManager(models.Manager[_Row]):
    """Written out, since mypy loses track of an `as_manager()` that other modules inherit."""

    def get_queryset(self) -> TimestampedQuerySet[_Row]:
        return TimestampedQuerySet(self.model, using=self._db)

    def filter(self, *args: Any, **kwargs: Any) -> TimestampedQuerySet[_Row]:
        return self.get_queryset().filter(*args, **kwargs)


class Timestamped(models.Model):
    updated_at = models.DateTimeField(auto_now=True)

    objects: ClassVar[TimestampedManager[Self]] = TimestampedManager()

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        if kwargs.get("update_fields"):
            kwargs["update_fields"] = {*kwargs["update_fields"], "updated_at"}
        super().save(**kwargs)


def table_versions(tables: Iterable[Any]) -> list[object]:
    """Return values that change whenever a row of these models is added, changed or deleted."""
    return [t.objects.aggregate(models.Count("pk"), models.Max("updated_at")) for t in tables]
