"""Form fields for the network's values, as a person types them."""

import re
from typing import Any

from django import forms

from network.days import RANGE_MARK, in_calendar_order

_PERIOD = r"([0-9]{1,2}:[0-9]{2})\s*(?:-|\u2013|to)\s*([0-9]{1,2}:[0-9]{2})"
_DAY = r"([a-z]+|[0-9]{4}-[0-9]{2}-[0-9]{2})[:\s]\s*"


def plain_number(number: Any) -> Any:
    """Return a whole float as an int, so that 20000.0 is shown as 20000."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


class NumberInput(forms.FloatField):
    def prepare_value(self, value: Any) -> Any:
        return plain_number(value)


class ClockInput(forms.CharField):
    def to_python(self, value: Any) -> Any:
        clock = super().to_python(value)
        return clock and re.sub(r"^(?=[0-9]:)", "0", clock)


class _ListInput(forms.Field):
    """Several values in one line. A comma separates only before a space: 1,500 is not two."""

    def __init__(self, *, encoder: object = None, decoder: object = None, **kwargs: Any) -> None:
        super().__init__(**kwargs)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return ", ".join(str(plain_number(item)) for item in value)
        return plain_number(value)

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.to_python(self.prepare_value(initial)), data)

    @staticmethod
    def split(value: Any) -> list[str]:
        return re.sub(r";|,(?![0-9])", " ", "" if value is None else str(value)).split()


class DayNamesInput(_ListInput):
    def to_python(self, value: Any) -> list[str]:
        text = re.sub(r"\s*\.\.\s*|\s+(to|-)\s+", RANGE_MARK, (value or "").lower())
        return self.split(text.replace(",", " "))


class WeekInput(_ListInput):
    def to_python(self, value: Any) -> float | list[float] | None:
        try:
            figures = [plain_number(float(word)) for word in self.split(value)]
        except ValueError:
            message = "Enter numbers such as 1500 or 2.5, with spaces between them."
            raise forms.ValidationError(message, "invalid") from None
        return figures[0] if len(figures) == 1 else figures or None


class ProbesInput(_ListInput):
    def to_python(self, value: Any) -> list[int]:
        words = self.split(re.sub("[,+]", " ", value or ""))
        if not all(re.fullmatch("[0-9]{1,9}", word) for word in words):
            raise forms.ValidationError("Enter whole numbers, such as 1 or 2, 3.", "invalid")
        return list(map(int, words))


class _EntriesInput(_ListInput):
    """Entries of several words each, with commas or semicolons between them."""

    pattern: str
    example: str

    def entries(self, value: Any) -> list[tuple[str, ...]]:
        found = []
        for entry in filter(None, map(str.strip, re.split("[,;]", (value or "").lower()))):
            if not (match := re.fullmatch(self.pattern, entry)):
                message = "Cannot read %(entry)s. Write it like this: %(example)s."
                details = {"entry": repr(entry), "example": self.example}
                raise forms.ValidationError(message, "invalid", details)
            found.append(match.groups())
        return found


class PeriodsInput(_EntriesInput):
    pattern, example = _PERIOD, "14:00-22:00, 22:00-30:00"

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map("-".join, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[list[str]]:
        return [[clock.zfill(5) for clock in pair] for pair in self.entries(value)]


class _ByDayInput(_EntriesInput):
    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return ", ".join(f"{day} {self.show(value[day])}" for day in in_calendar_order(value))

    def to_python(self, value: Any) -> dict[str, Any]:
        by_day = {}
        for day, *words in self.entries(value):
            if day in by_day:
                raise forms.ValidationError(f"{day} is listed more than once.", "invalid")
            by_day[day] = self.read(words)
        return by_day

    def show(self, value: Any) -> str:
        raise NotImplementedError

    def read(self, words: list[str]) -> Any:
        raise NotImplementedError


class WindowsByDayInput(_ByDayInput):
    pattern, example = _DAY + _PERIOD, "sat 08:00-12:00, 2027-12-24 06:00-10:00"

    def show(self, value: Any) -> str:
        return "-".join(value)

    def read(self, words: list[str]) -> list[str]:
        return [clock.zfill(5) for clock in words]


class CountsByDayInput(_ByDayInput):
    pattern, example = _DAY + "([0-9]{1,9})", "fri 2, 2027-12-23 3"

    def show(self, value: Any) -> str:
        return str(value)

    def read(self, words: list[str]) -> int:
        return int(words[0])
