"""A row of the network, with what a file says of it."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.core.exceptions import FieldDoesNotExist

from network.spreadsheets.cells import tidy

# Values that are rows of their own, and can be stored only once their owner is.
COMPARTMENTS = {"compartments": False, "trailer_compartments": True}
LINKS = ("products", "vehicle_types")


class Said(NamedTuple):
    """A value, and the line and field that give it. None is an empty cell."""

    value: Any
    line: int
    column: str = ""


@dataclass
class Draft:
    row: Any
    line: int
    is_new: bool
    said: dict[str, Said] = field(default_factory=dict)
    before: dict[str, Any] = field(default_factory=dict)
    after: dict[str, Any] = field(default_factory=dict)
    is_sound: bool = True  # all its cells could be read

    @property
    def noun(self) -> str:
        return str(self.row._meta.verbose_name)

    def settle(self) -> None:
        """Give the row the values that differ from its own."""
        for name, (value, *_) in self.said.items():
            if value is None and not self._can_be_empty(name):
                continue
            new = self._empty(name) if value is None else value
            old = self._empty(name) if self.is_new else stored(self.row, name)
            if not same(old, new):
                self.before[name], self.after[name] = old, new
                if name not in (*COMPARTMENTS, *LINKS):
                    setattr(self.row, name, new)

    def _can_be_empty(self, name: str) -> bool:
        return name == "trailer_compartments" or bool(getattr(self._field(name), "blank", False))

    def _empty(self, name: str) -> Any:
        return [] if name in (*COMPARTMENTS, *LINKS) else self._field(name).get_default()

    def _field(self, name: str) -> Any:
        try:
            return self.row._meta.get_field(name)
        except FieldDoesNotExist:
            return None


def stored(row: Any, name: str) -> Any:
    if name in COMPARTMENTS:
        return row.sizes(on_trailer=COMPARTMENTS[name])
    return list(getattr(row, name).all()) if name in LINKS else getattr(row, name)


def same(old: Any, new: Any) -> bool:
    """Whether they differ by no more than a pass through a spreadsheet does."""
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(same, old, new))
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=1e-14)  # Excel keeps 15 digits
    if isinstance(old, str) and isinstance(new, str):
        return tidy(old) == tidy(new)
    return bool(old == new)
