"""The documents' base class and field types, and helpers for their clock times and days."""

import re
import unicodedata
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    Strict,
    TypeAdapter,
    WrapValidator,
    model_validator,
)

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
DAY_MINUTES = 24 * 60
LAST_MINUTE = 2 * DAY_MINUTES  # clock times run up to "48:00", for night shifts
MAX_NUMBER = 1e9

_T = TypeVar("_T")


class Document(BaseModel):
    """The base of every document. It refuses unknown keys, and treats null as left out."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _drop_nulls(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = cls.__pydantic_fields__  # `model_fields` takes longer than all the rest
        return {key: value for key, value in data.items() if value is not None or key not in known}

    def to_json_data(self) -> dict[str, Any]:
        """The document as plain dictionaries and lists."""
        return self.model_dump(mode="json", exclude_none=True)


def omitted_default(default: Any) -> Any:
    """A field's default that JSON leaves out, so that older documents keep their form and hash."""
    return Field(default=default, exclude_if=lambda value: value == default)


@lru_cache(maxsize=4096)
def to_minutes(clock: str) -> int:
    """Minutes after midnight of a time such as "06:30" or "30:00"."""
    hours, minutes = clock.split(":")
    return int(hours) * 60 + int(minutes)


def to_clock(minutes: float) -> str:
    """The inverse of `to_minutes`, to the nearest minute."""
    return _clock(round(minutes))


@lru_cache(maxsize=4096)
def _clock(minutes: int) -> str:
    return "{:02}:{:02}".format(*divmod(minutes, 60))


def minutes_since(first_day: date, moment: str) -> int:
    """Minutes from the start of a day to a moment such as "2027-01-05T06:00"."""
    elapsed = datetime.fromisoformat(moment) - datetime.combine(first_day, time())
    return elapsed // timedelta(minutes=1)


def as_list(value: _T | list[_T]) -> list[_T]:
    """The per-day list of a field that holds one value or a list."""
    return value if isinstance(value, list) else [value]


def on_day(values: list[_T], day: int) -> _T:
    """The entry of a per-day list for a day counted from 0. A short list repeats."""
    return values[day % len(values)]


def falls_on(day: date, names: list[str]) -> bool:
    """Whether a list of weekday names and ISO dates includes this day."""
    return WEEKDAYS[day.weekday()] in names or day.isoformat() in names


def _check_text(text: str) -> str:
    if not text.isprintable() and any(unicodedata.category(each) == "Cc" for each in text):
        raise ValueError("must not contain control characters")
    return text


def _check_code(code: str) -> str:
    if code != code.strip():
        raise ValueError("must not start or end with a space")
    return code


def _check_clock(clock: str) -> str:
    if not re.fullmatch(r"[0-9]{1,2}:[0-5][0-9]", clock) or to_minutes(clock) > LAST_MINUTE:
        raise ValueError('must be a time from "00:00" to "48:00"')
    return to_clock(to_minutes(clock))


def _check_period(period: tuple[str, str]) -> tuple[str, str]:
    start, end = map(to_minutes, period)
    if end < start:
        raise ValueError(
            'ends before it starts; times run up to "48:00", so a night is ["22:00", "30:00"]'
        )
    return period


def _parse_date(value: object) -> object:
    if not isinstance(value, str):
        return value
    if not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", value):
        raise ValueError('must be a date such as "2027-01-06"')
    return date.fromisoformat(value)


def _check_moment(moment: str) -> str:
    if not re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}(:00)?", moment):
        raise ValueError('must be a local date and time in whole minutes, as "2027-01-05T06:00"')
    return datetime.fromisoformat(moment).isoformat(timespec="minutes")


def _one_or_list(item: Any, is_list: Callable[[Any], bool]) -> WrapValidator:
    """Validate one item or a list of them. A plain union would report the faults of both forms."""
    config = ConfigDict(strict=True)
    one = TypeAdapter(item, config=config)
    many = TypeAdapter(Annotated[list[item], Field(min_length=1)], config=config)
    return WrapValidator(lambda value, _: (many if is_list(value) else one).validate_python(value))


def _is_list_of_pairs(value: object) -> bool:
    return isinstance(value, list) and (not value or isinstance(value[0], list | tuple))


def _check_day_name(name: str) -> str:
    if name not in WEEKDAYS:
        try:
            _parse_date(name)
        except ValueError:
            raise ValueError('must be a weekday ("mon" to "sun") or a date (YYYY-MM-DD)') from None
    return name


def _whole_float_to_int(value: object) -> object:
    # JSON has one kind of number, and some writers print 5 as 5.0.
    return int(value) if isinstance(value, float) and value.is_integer() else value


Text = Annotated[str, Field(max_length=200), AfterValidator(_check_text)]
Code = Annotated[
    str,
    Field(min_length=1, max_length=64),
    AfterValidator(_check_text),
    AfterValidator(_check_code),
]
Amount = Annotated[float, Field(ge=0, le=MAX_NUMBER)]
PositiveAmount = Annotated[float, Field(gt=0, le=MAX_NUMBER)]
Count = Annotated[int, Field(ge=0, le=1_000_000), BeforeValidator(_whole_float_to_int)]
PositiveCount = Annotated[int, Field(ge=1, le=1_000_000), BeforeValidator(_whole_float_to_int)]
Date = Annotated[date, BeforeValidator(_parse_date)]
DayName = Annotated[str, AfterValidator(_check_day_name)]
Clock = Annotated[str, AfterValidator(_check_clock)]
Period = Annotated[tuple[Clock, Clock], Strict(False), AfterValidator(_check_period)]
Moment = Annotated[str, AfterValidator(_check_moment)]

# One value, or a list with one for each day; Python keeps the form that was given.
Windows = Annotated[Period | list[Period], _one_or_list(Period, _is_list_of_pairs)]
Counts = Annotated[Count | list[Count], _one_or_list(Count, lambda value: isinstance(value, list))]

# One number in JSON, or one for each day; always a list in Python.
PerDay = Annotated[
    list[_T],
    Field(min_length=1),
    BeforeValidator(as_list),
    PlainSerializer(lambda values: values[0] if len(values) == 1 else values),
]
