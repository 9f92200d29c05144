"""`Record`, the base of the network's models. A change of code marks related records as changed."""

from collections.abc import Collection, Iterable
from typing import Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import ForeignObjectRel

from core.bulk import batches
from core.timestamps import Timestamped, TimestampedManager, TimestampedQuerySet
from core.transactions import hold_edit_locks
from network.signals import code_changing

_Record = TypeVar("_Record", bound=Timestamped)


class RecordQuerySet(TimestampedQuerySet[_Record]):
    @property
    def _listed_by(self) -> str:
        model: Any = self.model  # a `Record`, which mypy's Django plugin cannot take as a bound
        return str(model.listed_by)

    def bulk_create(self, *args: Any, **kwargs: Any) -> list[_Record]:
        rows = super().bulk_create(*args, **kwargs)
        owner, updated = self._listed_by, kwargs.get("update_fields")
        if owner and (not updated or owner in updated):
            for keys in batches(sorted({getattr(row, f"{owner}_id") for row in rows})):
                self.touch_owners(keys)
        return rows

    @transaction.atomic
    def delete(self) -> tuple[int, dict[str, int]]:
        hold_edit_locks(self.model)
        self.touch_mentions()
        return super().delete()

    def touch_owners(self, keys: Iterable[Any]) -> None:
        owners: Any = self.model._meta.get_field(self._listed_by).related_model
        owners.objects.filter(pk__in=keys).touch()

    def touch_mentions(self) -> None:
        """Mark as changed every record that shows the code of one of these records."""
        if self._listed_by:
            self.touch_owners(self.values(self._listed_by))
        for relation in self.model._meta.get_fields(include_hidden=True):
            other: Any = relation.related_model
            if isinstance(relation, ForeignObjectRel) and issubclass(other, Record):
                other.objects.filter((f"{relation.field.name}__in", self.values("pk"))).touch()


class RecordManager(TimestampedManager[_Record]):
    def get_queryset(self) -> RecordQuerySet[_Record]:
        return RecordQuerySet(self.model, using=self._db)


class Record(Timestamped):
    """A row that a planner keeps up to date. Scenarios list records in order of creation."""

    listed_by: ClassVar[str] = ""  # the field of the owner within which its code is unique
    edit_locks: ClassVar[tuple[str, ...]] = ()  # the named locks that a change must also hold
    _loaded_address: list[object] | None = None

    objects: ClassVar[RecordManager[Self]] = RecordManager()

    class Meta:
        abstract = True
        ordering = ["id"]

    @transaction.atomic(savepoint=False)
    def save(self, **kwargs: Any) -> None:
        hold_edit_locks(type(self))
        fields = ("code", f"{self.listed_by}_id")
        address = {name: getattr(self, name) for name in fields if hasattr(self, name)}
        is_new = self._state.adding
        is_renamed = bool(address) and not is_new and not self._stored().filter(**address).exists()
        if is_renamed:
            self._stored().touch_mentions()
        super().save(**kwargs)
        if self.listed_by and (is_new or is_renamed):
            self._stored().touch_owners([address[f"{self.listed_by}_id"]])

    @transaction.atomic
    def delete(self, *args: Any, **kwargs: Any) -> tuple[int, dict[str, int]]:
        hold_edit_locks(type(self))
        self._stored().touch_mentions()
        return super().delete(*args, **kwargs)

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        row = super().from_db(*args, **kwargs)
        row._loaded_address = row._address()
        return row

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        super().clean_fields(exclude)
        if self._loaded_address not in (None, self._address()):  # spares most rows a query
            stored = self._stored().first()
            if stored and stored._address() != self._address():
                code_changing.send(type(self), stored=stored)

    def _address(self) -> list[object]:
        """Return the code and the owner's key, without fetching a deferred field."""
        return [vars(self).get(name) for name in ("code", f"{self.listed_by}_id")]

    def _stored(self) -> RecordQuerySet[Self]:
        return RecordQuerySet(type(self)).filter(pk=self.pk)


def validate_period(start: str, end: str, end_field: str) -> None:
    if start and end and end < start:
        message = "Ends before it starts. Times run up to 48:00, so a night is 22:00 to 30:00."
        raise ValidationError({end_field: message})
