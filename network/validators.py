"""Validators and limits of the network's values."""

import math
import re
import unicodedata
from collections.abc import Sized
from itertools import pairwise

from django.core.exceptions import ValidationError

from core.public_holidays import region_fault
from network.days import WEEKDAYS, is_day, to_range

LONGEST_CODE = 64
MAX_COMPARTMENTS = 24
MAX_SHIFTS = 24
MAX_PROBE = 99
LARGEST_AMOUNT = 10**9
LARGEST_COUNT = 10**6
CLOCK_PATTERN = r"^(([0-3][0-9]|4[0-7]):[0-5][0-9]|48:00)$"
_MALFORMED = "malformed"  # a JSON field would put its own words on the usual code, "invalid"


def validate_text(text: str) -> None:
    if any(unicodedata.category(character) == "Cc" for character in text):
        raise ValidationError("Must not contain control characters.", "invalid")


def validate_holiday_region(region: str) -> None:
    if fault := region_fault(region):
        raise ValidationError(f"{fault} Write it like FR or DE-BY.", "unknown_region")


def validate_finite(number: float) -> None:
    if not math.isfinite(number):
        raise ValidationError("Must be a finite number.", "invalid")


def validate_positive(number: float) -> None:
    if number <= 0:
        raise ValidationError("Must be more than 0.", "min_value")


def validate_clock(clock: str) -> None:
    if not re.fullmatch(CLOCK_PATTERN, clock):
        raise ValidationError("Must be a time as HH:MM, from 00:00 to 48:00.", "invalid")


def validate_compartment_count(count: int, *, on_trailer: bool) -> None:
    if count > MAX_COMPARTMENTS:
        raise ValidationError(f"A truck or a trailer has at most {MAX_COMPARTMENTS}.")
    if not count and not on_trailer:
        raise ValidationError("The truck itself needs at least one compartment.")


def validate_one_for_each_compartment(entries: Sized, compartments: int) -> None:
    if len(entries) != compartments:
        raise ValidationError(f"Needs one entry for each of the {compartments} compartments.")


def validate_day_names(names: object) -> None:
    if not isinstance(names, list):
        raise ValidationError("Must be a list of weekdays and dates.", _MALFORMED)
    for name in names:
        if (ends := to_range(name)) is None:
            _validate_day(name)
        elif ends[1] < ends[0]:
            raise ValidationError(f"{name} ends before it starts.", _MALFORMED)


def validate_windows_by_day(windows: object) -> None:
    for window in _values_by_day(windows):
        _validate_pair(window)


def validate_counts_by_day(counts: object) -> None:
    for count in _values_by_day(counts):
        if type(count) is not int or not 0 <= count <= LARGEST_COUNT:
            raise ValidationError(f"Must be whole numbers up to {LARGEST_COUNT:,}.", _MALFORMED)


def validate_periods(periods: object) -> None:
    if not isinstance(periods, list) or len(periods) >= MAX_SHIFTS:
        raise ValidationError(f"Must be a list of up to {MAX_SHIFTS - 1} periods.", _MALFORMED)
    for period in periods:
        _validate_pair(period)


def validate_shifts_apart(shifts: list[tuple[str, str]]) -> None:
    ordered = sorted(shifts)
    for first, second in pairwise(ordered):
        if second[0] < first[1]:
            raise ValidationError(f"The shifts {'-'.join(first)} and {'-'.join(second)} overlap.")
    start = ordered[0][0]
    if ordered[-1][1] > f"{int(start[:2]) + 24}{start[2:]}":
        raise ValidationError(f"{'-'.join(ordered[-1])} runs into the next day's first shift.")


def validate_hourly_sales(weights: object) -> None:
    if not isinstance(weights, list) or len(weights) != 24:
        raise ValidationError("Must be 24 numbers, one for each hour from midnight.", _MALFORMED)
    if not all(type(w) in (int, float) and 0 <= w <= LARGEST_AMOUNT for w in weights):
        raise ValidationError(f"Must be numbers from 0 to {LARGEST_AMOUNT:,}.", _MALFORMED)
    if not any(weights):
        raise ValidationError("Must not all be 0.", _MALFORMED)


def validate_probes(numbers: object) -> None:
    if not isinstance(numbers, list) or not all(
        type(number) is int and 1 <= number <= MAX_PROBE for number in numbers
    ):
        raise ValidationError(f"Must be a list of numbers from 1 to {MAX_PROBE}.", _MALFORMED)
    if len(set(numbers)) < len(numbers):
        raise ValidationError("Must not name a probe twice.", _MALFORMED)


def validate_week(week: object) -> None:
    figures = _figures_of(week)
    if not all(type(figure) in (int, float) for figure in figures):
        raise ValidationError("Must be one number, or seven from Monday to Sunday.", _MALFORMED)
    if not all(0 <= figure <= LARGEST_AMOUNT for figure in figures):  # type: ignore[operator]
        raise ValidationError(f"Must be from 0 to {LARGEST_AMOUNT:,}.", _MALFORMED)


def validate_whole_week(week: object) -> None:
    for figure in _figures_of(week):
        if isinstance(figure, int | float) and (figure % 1 or figure > LARGEST_COUNT):
            raise ValidationError(f"Must be whole numbers up to {LARGEST_COUNT:,}.", _MALFORMED)


def _figures_of(week: object) -> list[object]:
    return week if isinstance(week, list) and len(week) == len(WEEKDAYS) else [week]


def _validate_day(name: object) -> None:
    if not is_day(name):
        message = "%(name)s is neither a weekday (mon to sun) nor a date (YYYY-MM-DD)."
        raise ValidationError(message, _MALFORMED, {"name": repr(name)})


def _values_by_day(by_day: object) -> list[object]:
    if not isinstance(by_day, dict):
        raise ValidationError("Must give a value for each of some weekdays or dates.", _MALFORMED)
    for name in by_day:
        _validate_day(name)
    return list(by_day.values())


def _validate_pair(pair: object) -> None:
    if not (
        isinstance(pair, list)
        and len(pair) == 2
        and all(isinstance(clock, str) and re.fullmatch(CLOCK_PATTERN, clock) for clock in pair)
    ):
        message = "Each needs a start and an end, as HH:MM from 00:00 to 48:00."
        raise ValidationError(message, _MALFORMED)
    if pair[1] < pair[0]:
        message = f"{'-'.join(pair)} ends before it starts. A night is 22:00-30:00."
        raise ValidationError(message, _MALFORMED)
