"""Create or update a list of rows by their keys. Either all are saved, or none."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

from drf_spectacular.utils import PolymorphicProxySerializer
from rest_framework import serializers, status
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.response import Response

from access.permissions import has_model_permission
from core.api.etags import require_current
from core.api.exceptions import Conflict
from core.bulk import Tally

MAX_ROWS = 1000

_Key = tuple[Any, ...]
_CODE = serializers.CharField()
_KEY_FIELDS: dict[str, serializers.Field[Any, Any, Any, Any]] = {  # any other is a code
    "id": serializers.IntegerField(min_value=1, max_value=10**18),
    "date": serializers.DateField(),
    "first_day": serializers.DateField(),
}


class TallySerializer(serializers.Serializer[Any]):
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()


def tally_response(tally: Tally) -> Response:
    code = status.HTTP_201_CREATED if tally.created else status.HTTP_200_OK
    return Response(TallySerializer(tally).data, code)


def one_of(name: str, *shapes: Any) -> PolymorphicProxySerializer:
    return PolymorphicProxySerializer(name, list(shapes), None, many=False)


def check_list_length(rows: list[Any], limit: int) -> None:
    if len(rows) > limit:
        cause = f"A list may hold {limit:,} rows, and this has {len(rows):,}. Split it."
        raise ValidationError(cause, "max_length")


def require_change_permission(user: Any, model: Any) -> None:
    if not has_model_permission(user, model, "change"):
        raise PermissionDenied("You may add rows, but not change those that are stored.")


class Upsert:
    """One posted list. The view's `key` maps each identifying field to its ORM lookup."""

    def __init__(self, view: Any, rows: list[Any]) -> None:
        check_list_length(rows, MAX_ROWS)
        self.view, self.rows = view, rows
        self.keys = [self._key_of(row) for row in rows]

    def apply(self) -> Tally:
        """Save the rows. Validation runs before the write lock, and again if they have changed."""
        seen = self._stored()
        changes = self._validate(seen)
        with self.view.edit_transaction():
            stored = self._stored()
            if _versions(stored) != _versions(seen):
                changes = self._validate(stored)
            new = {i: change.validated_data for i, change in changes.items() if not change.instance}
            self.view.get_serializer_class().check_together(new)
            if updated := len(changes) - len(new):
                require_change_permission(self.view.request.user, self.view.queryset.model)
            for index, change in changes.items():
                change.instance = stored.get(self.keys[index])
                change.save()
        return Tally(len(new), updated, len(self.rows) - len(changes))

    def _key_of(self, row: Any) -> _Key:
        """Return the row's key, or () if it has no valid one. Its serializer reports that."""
        if not isinstance(row, Mapping):
            return ()
        try:
            return tuple(
                _KEY_FIELDS.get(name, _CODE).run_validation(row.get(name)) for name in self.view.key
            )
        except ValidationError:
            return ()

    def _stored(self) -> dict[_Key, Any]:
        lookups = list(self.view.key.values())
        wanted = {
            f"{lookup}__in": {key[part] for key in self.keys if key}
            for part, lookup in enumerate(lookups)
        }
        return {
            tuple(reduce(getattr, lookup.split("__"), row) for lookup in lookups): row
            for row in self.view.get_queryset().filter(**wanted)
        }

    def _validate(self, stored: dict[_Key, Any]) -> dict[int, Any]:
        """Return a valid serializer for each row that is new or changed, by index."""
        changes: dict[int, Any] = {}
        errors: dict[Any, Any] = {}
        stale: dict[Any, Any] = {}
        first_with: dict[_Key, int] = {}
        for index, key in enumerate(self.keys):
            try:
                if key and (first := first_with.setdefault(key, index)) != index:
                    cause = f"Row {first} of this list has the same {' and '.join(self.view.key)}."
                    raise ValidationError({[*self.view.key][-1]: cause}, "unique")
                if change := self._change(self.rows[index], stored.get(key)):
                    changes[index] = change
            except ValidationError as error:
                errors[index] = error.detail
            except Conflict as error:
                stale[index] = error.detail
        if errors or stale:
            raise ValidationError(errors) if errors else Conflict(stale)
        return changes

    def _change(self, row: Any, instance: Any) -> Any:
        if not isinstance(row, Mapping):
            raise ValidationError("Must be an object.")
        if instance is None and "id" in self.view.key and row.get("id") is not None:
            cause = "There is no row of this id. Leave it out to add one."
            raise ValidationError({"id": cause}, "does_not_exist")
        change = self.view.get_serializer(instance, data=row, partial=instance is not None)
        change.is_valid(raise_exception=True)
        if instance is None:
            return change
        if change.changes_nothing():
            return None
        require_current(change)
        return change


def _versions(stored: dict[_Key, Any]) -> dict[_Key, Any]:
    return {key: (row.pk, row.updated_at) for key, row in stored.items()}
