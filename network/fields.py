"""Model fields for the kinds of value that recur in the network."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from network import form_fields, validators

# What a field is set to and read as. The type checker fills them in, with None where it is allowed.
_Set = TypeVar("_Set", contravariant=True)
_Get = TypeVar("_Get", covariant=True)


WeekdayValues = float | list[float]


class CodeField(models.CharField[str, str]):
    """The customer's own name for a thing, by which documents and the API refer to it."""

    default_validators = [validators.validate_text]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": validators.LONGEST_CODE, **kwargs})


class ClockField(models.CharField[str, str]):
    """A time of day that may run into the next day, up to 48:00. As HH:MM it sorts as text."""

    default_validators = [validators.validate_clock]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 5, **kwargs})

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": form_fields.ClockInput, **kwargs})


class NumberField(models.FloatField[_Set, _Get]):
    default_validators: Sequence[Callable[[Any], None]] = [validators.validate_finite]

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": form_fields.NumberInput, **kwargs})


class AmountField(NumberField[_Set, _Get]):
    """A quantity, a cost or a duration."""

    default_validators = [
        *NumberField.default_validators,
        MinValueValidator(0),
        MaxValueValidator(validators.LARGEST_AMOUNT),
    ]


class PositiveAmountField(NumberField[_Set, _Get]):
    default_validators = [
        *NumberField.default_validators,
        validators.validate_positive,
        MaxValueValidator(validators.LARGEST_AMOUNT),
    ]


class PositiveCountField(models.PositiveIntegerField[_Set, _Get]):
    default_validators = [MinValueValidator(1), MaxValueValidator(validators.LARGEST_COUNT)]


class OneLineField(models.JSONField):
    """JSON that a person types as one line of text."""

    form_class: type[forms.Field]

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"form_class": self.form_class, **kwargs})


class WeekField(OneLineField):
    """A weekday profile: one number for every day, or seven from Monday to Sunday."""

    default_validators = [validators.validate_week]
    form_class = form_fields.WeekInput


class HourlySalesField(OneLineField):
    """A weight for each of the 24 hours."""

    default_validators = [validators.validate_hourly_sales]
    form_class = form_fields.WeekInput


class DayNamesField(OneLineField):
    """A list of weekdays, dates and ranges of dates."""

    default_validators = [validators.validate_day_names]
    form_class = form_fields.DayNamesInput


class WindowsByDayField(OneLineField):
    """A start and an end for each of some weekdays and dates."""

    default_validators = [validators.validate_windows_by_day]
    form_class = form_fields.WindowsByDayInput


class CountsByDayField(OneLineField):
    """A whole number for each of some weekdays and dates."""

    default_validators = [validators.validate_counts_by_day]
    form_class = form_fields.CountsByDayInput


class PeriodsField(OneLineField):
    """A list of starts and ends."""

    default_validators = [validators.validate_periods]
    form_class = form_fields.PeriodsInput


class ProbesField(OneLineField):
    """The numbers that a gauge's console has for a tank."""

    default_validators = [validators.validate_probes]
    form_class = form_fields.ProbesInput
