"""Finding rows by the codes that a person types."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, Generic, TypeVar

from network.spreadsheets.cells import folded
from network.spreadsheets.remarks import quoted

_Row = TypeVar("_Row", bound=Any)


class Codes(Generic[_Row]):
    """Letter case and spacing count only where they tell two codes apart."""

    def __init__(self, rows: Iterable[_Row] = ()) -> None:
        self.rows: list[_Row] = []
        self._folded: dict[str, list[_Row]] = defaultdict(list)
        self._hints: dict[str, _Row] = {}
        for row in rows:
            self.add(row)

    def add(self, row: _Row) -> _Row:
        self.rows.append(row)
        self._folded[folded(row.code)].append(row)
        self._hints[_bare(row.code)] = row
        if name := getattr(row, "name", ""):
            self._hints.setdefault(_bare(name), row)
        return row

    def find(self, code: str) -> _Row | None:
        alike = self._folded.get(folded(code), [])
        for same in (code.__eq__, lambda other: other.strip() == code):
            if exact := [row for row in alike if same(row.code)]:
                return exact[0]
        return alike[0] if len(alike) == 1 else None

    def hint(self, code: str) -> str:
        """For a code that was not found, the one that may be meant."""
        row = self._hints.get(_bare(code))
        if row is None:
            return ""
        cause = "That is the name of" if _bare(row.code) != _bare(code) else "It is much like"
        return f" {cause} {quoted(row.code)}."


def _bare(code: str) -> str:
    """Without leading zeros, spaces and closing punctuation."""
    return folded(code).replace(" ", "").rstrip(".,;:").lstrip("0")
