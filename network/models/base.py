from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q


class Record(models.Model):
    """Something that a planner keeps up to date. Scenarios list records in order of creation."""

    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        abstract = True
        ordering = ["id"]


class Singleton(models.Model):
    """A table of one row."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        abstract = True
        constraints = [models.CheckConstraint(name="%(class)s_is_single", condition=Q(id=1))]

    def save(self, **kwargs: Any) -> None:
        self._state.adding = False  # update the row if there is one
        super().save(**kwargs)

    @classmethod
    def load(cls) -> Self:
        """The row, or the defaults if none has been saved."""
        return cls._default_manager.first() or cls()


def between(least: object, most: object) -> list[Any]:
    return [MinValueValidator(least), MaxValueValidator(most)]


def check(name: str, condition: Q, message: str | None = None) -> models.CheckConstraint:
    return models.CheckConstraint(
        name=f"%(class)s_{name}", condition=condition, violation_error_message=message
    )


def not_negative(*names: str) -> list[models.BaseConstraint]:
    return [check(f"{name}_not_negative", Q((f"{name}__gte", 0))) for name in names]


def positive(*names: str) -> list[models.BaseConstraint]:
    return [check(f"{name}_positive", Q((f"{name}__gt", 0))) for name in names]


def refuse_backward_period(start: str, end: str, end_field: str) -> None:
    if start and end and end < start:
        message = "Ends before it starts. Times run up to 48:00, so a night is 22:00 to 30:00."
        raise ValidationError({end_field: message})
