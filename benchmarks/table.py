"""A Markdown table that reads well in a terminal too, printed as its rows come in."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Column(NamedTuple):
    """A column of text has no `number_format`, and is aligned to the left."""

    title: str
    width: int = 0
    number_format: str = ""

    def cell(self, value: str | float | None) -> str:
        if isinstance(value, int | float):
            value = format(value, self.number_format)
        align = ">" if self.number_format else "<"
        return f"{value or '':{align}{max(self.width, len(self.title))}}".replace("|", "\\|")


class Table:
    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns

    def print_head(self) -> None:
        self.print_row(column.title for column in self.columns)
        self.print_row(
            "-" * (len(column.cell("")) - 1) + (":" if column.number_format else "-")
            for column in self.columns
        )

    def print_row(self, values: Iterable[str | float | None]) -> None:
        cells = (column.cell(value) for column, value in zip(self.columns, values, strict=True))
        print("|", " | ".join(cells), "|", flush=True)
