"""The stored matrices, and the base class of the rows that use them."""

from datetime import timedelta
from typing import Any

import numpy as np
from django.db import models, transaction
from django.db.models import Exists, OuterRef
from django.db.models.query_utils import DeferredAttribute
from django.utils import timezone

from core.arrays import Floats
from core.matrices.encoding import decode, digest_of, encode
from core.matrices.rows import Replace, to_array, to_rows

# A block takes at most 2 MB, so writing one keeps no other writer waiting for long.
_FIGURES_PER_BLOCK = 250_000
# A matrix is stored before the transaction that makes use of it, and must last until then.
_GRACE = timedelta(hours=1)


class StoredMatrix(models.Model):
    """A square of figures that never changes, known by a digest of them."""

    digest = models.CharField(  # noqa: DJ001
        max_length=64, null=True, unique=True, help_text="None while it is written or deleted."
    )
    size = models.PositiveIntegerField(help_text="The number of rows, and of columns.")
    wanted_at = models.DateTimeField(help_text="When it was last to be stored.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Matrix {self.pk}"


class MatrixBlock(models.Model):
    """The next rows of a matrix, which whole would pass a database's limit on a value or query."""

    matrix = models.ForeignKey(StoredMatrix, models.CASCADE, related_name="blocks")
    decimals = models.PositiveSmallIntegerField()
    content = models.BinaryField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Matrix block {self.pk}"


def store_matrix(value: Any, matrices: Any = StoredMatrix.objects) -> Any:
    """Store a square of figures unless it is there already, and return its digest.

    Any other value, such as None or a digest, is returned as it is. Outside a transaction, other
    writers take their turns between the blocks. A migration passes its own `matrices`.
    """
    if isinstance(value, str) or (figures := to_array(value)) is None:
        return value
    digest, size = digest_of(figures), len(figures)
    same = matrices.filter(digest=digest)
    if same.update(wanted_at=timezone.now()):
        return digest
    matrix = matrices.create(size=size, wanted_at=timezone.now())
    rows = max(1, _FIGURES_PER_BLOCK // size)
    for first in range(0, size, rows):
        decimals, content = encode(figures[first : first + rows])
        matrix.blocks.create(decimals=decimals, content=content)
    with transaction.atomic():
        if not same.exists():  # if another process was quicker, ours is deleted as unused
            matrices.filter(pk=matrix.pk).update(digest=digest)
    return digest


def load_matrix(digest: str, places: list[int] | None = None) -> Floats:
    """Return a stored matrix, or only the rows and columns of some places, in rising order."""
    matrix = StoredMatrix.objects.get(digest=digest)
    wanted = np.arange(matrix.size) if places is None else np.array(places, dtype=int)
    figures, first = np.empty((len(wanted), len(wanted))), 0
    for key in list(matrix.blocks.order_by("pk").values_list("pk", flat=True)):
        block = MatrixBlock.objects.get(pk=key)  # one at a time, to bound the memory
        part = decode(block.decimals, block.content)
        start, end = np.searchsorted(wanted, [first, first + len(part)])
        is_whole = len(wanted) == matrix.size
        figures[start:end] = part if is_whole else part[np.ix_(wanted[start:end] - first, wanted)]
        first += len(part)
    if first != matrix.size:
        raise StoredMatrix.DoesNotExist(f"{matrix} was deleted while it was being read.")
    return figures


def delete_unused_matrices() -> None:
    """Delete the matrices that no row uses, and what a killed process left half written."""
    unused = StoredMatrix.objects.filter(wanted_at__lt=timezone.now() - _GRACE)
    for relation in StoredMatrix._meta.get_fields(include_hidden=True):
        owner: Any = relation.related_model
        if isinstance(relation, models.ManyToOneRel) and issubclass(owner, MatrixOwner):
            users = owner._base_manager.filter(**{relation.field.name: OuterRef("digest")})
            unused = unused.exclude(Exists(users))
    for matrix in list(unused):
        # It is not deleted if it has just been wanted. Once it has no digest, nobody finds it.
        with transaction.atomic():
            if not unused.filter(pk=matrix.pk, wanted_at=matrix.wanted_at).update(digest=None):
                continue
        for key in list(matrix.blocks.values_list("pk", flat=True)):
            MatrixBlock.objects.filter(pk=key).delete()
        StoredMatrix.objects.filter(pk=matrix.pk).delete()


class _WithRows(DeferredAttribute):
    """Gives a `MatrixField` with its matrices as lists, which it loads on first use."""

    field: "MatrixField"

    def __get__(self, instance: Any, cls: Any = None) -> Any:
        if instance is None:
            return self
        value = self.field.replace_matrices(self.field.as_stored(instance), _load_rows)
        self.__set__(instance, value)
        return value

    def __set__(self, instance: Any, value: Any) -> None:
        vars(instance)[self.field.attname] = value


def _load_rows(name: str, value: Any) -> Any:
    figures = load_matrix(value) if isinstance(value, str) else value
    return list(to_rows(figures)) if isinstance(figures, np.ndarray) else figures


class MatrixField(models.JSONField):
    """A matrix of a `MatrixOwner`. The attribute has its rows, and the column its digest."""

    descriptor_class = _WithRows

    def replace_matrices(self, value: Any, replace: Replace) -> Any:
        """Return the value with each of its matrices replaced. A subclass may look deeper."""
        return replace(self.name, value)

    def as_stored(self, instance: models.Model) -> Any:
        """Return the instance's value without loading any matrix."""
        if self.attname not in vars(instance):  # it is deferred
            row = type(instance)._base_manager.filter(pk=instance.pk)
            vars(instance)[self.attname] = row.values_list(self.attname, flat=True).get()
        return vars(instance)[self.attname]

    def pre_save(self, model_instance: models.Model, add: bool) -> Any:
        return self.as_stored(model_instance)

    def deconstruct(self) -> Any:
        name, _, args, kwargs = super().deconstruct()
        return name, "django.db.models.JSONField", args, kwargs  # migrations see the column alone


def _reference() -> Any:
    return models.ForeignKey(
        StoredMatrix, models.PROTECT, to_field="digest", null=True, editable=False, related_name="+"
    )


class MatrixOwner(models.Model):
    """A row with `MatrixField`s. Saving it stores their matrices apart, and keeps them in use.

    A bulk write leaves a matrix in the column itself, from where it is read just as well.
    """

    stored_km = _reference()
    stored_minutes = _reference()

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        only, references = kwargs.get("update_fields"), []

        def store(name: str, value: Any) -> Any:
            value = store_matrix(value)
            setattr(self, f"stored_{name}_id", value if isinstance(value, str) else None)
            references.append(f"stored_{name}")
            return value

        saved = vars(self) if only is None else only
        given = {
            field: field.as_stored(self)
            for field in self._meta.concrete_fields
            if isinstance(field, MatrixField) and field.name in saved
        }
        try:
            for field, value in given.items():
                setattr(self, field.name, field.replace_matrices(value, store))
            if only:
                kwargs["update_fields"] = {*only, *references}
            super().save(**kwargs)
        finally:  # a rollback would leave the digests standing for nothing
            for field, value in given.items():
                setattr(self, field.name, value)

    def as_stored(self, name: str) -> Any:
        """Return a `MatrixField`'s value, in which digests stand for the matrices not yet read."""
        field: Any = self._meta.get_field(name)
        return field.as_stored(self)
