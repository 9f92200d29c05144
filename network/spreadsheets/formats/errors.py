"""Faults and warnings about a file, with their places in it."""

from collections.abc import Iterable
from typing import NamedTuple


class Remark(NamedTuple):
    """A fault or a warning, with its place in the file if it has one."""

    message: str
    line: int | None = None
    column: str = ""
    is_question: bool = False  # an option answers it, so skipping the row is no remedy

    def __str__(self) -> str:
        parts = {"line": self.line, "column": self.column}
        place = ", ".join(f"{word} {value}" for word, value in parts.items() if value)
        return f"{place}: {self.message}" if place else self.message


class AmbiguousError(ValueError):
    """A cell that has two meanings, between which the user must choose for the whole file."""


class SpreadsheetError(Exception):
    """A file that cannot be read or accepted."""

    def __init__(self, faults: str | Iterable[Remark]) -> None:
        self.faults = [Remark(faults)] if isinstance(faults, str) else list(faults)
        super().__init__("\n".join(map(str, self.faults)))


def quoted(value: object) -> str:
    """Quote a cell for a message: shortened, and without control characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in str(value)[:61])
    return f'"{text[:60]}..."' if len(text) > 60 else f'"{text}"'
