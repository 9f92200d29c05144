"""Remember the columns that a user chose, for the next file with the same headings."""

import hashlib
from collections.abc import Mapping

from network.models import ColumnMapping
from network.spreadsheets.columns import heading_key
from network.spreadsheets.formats.table import SKIP_REASON, Table


class RememberedMappings:
    """The stored mappings of one sheet kind."""

    def __init__(self, kind: str) -> None:
        self._kind = kind
        self._stored = ColumnMapping.objects.filter(kind=kind)
        self._mappings: dict[str, dict[str, str]] = dict(
            self._stored.values_list("headings", "columns")
        )
        self._headings = {heading_key(h) for m in self._mappings.values() for h in m.values() if h}

    def is_heading(self, text: str) -> bool:
        return heading_key(text) in self._headings

    def recall(self, table: Table) -> dict[str, str]:
        return self._mappings.get(_signature(table), {})

    def store(self, table: Table, columns: Mapping[str, int | None]) -> None:
        """Replace the mapping of this header. `columns` has each chosen field's index, or None."""
        keys = _keys(table)

        def name(index: int) -> str:
            is_unique = keys[index] and keys.count(keys[index]) == 1
            return table.header[index] if is_unique else table.column_name(index)

        mapping = {field: "" if i is None else name(i) for field, i in columns.items()}
        if mapping == self.recall(table):
            return
        if mapping:
            ColumnMapping.objects.update_or_create(
                {"columns": mapping}, kind=self._kind, headings=_signature(table)
            )
        else:
            self._stored.filter(headings=_signature(table)).delete()


def _keys(table: Table) -> list[str]:
    return ["" if text == SKIP_REASON else heading_key(text) for text in table.header]


def _signature(table: Table) -> str:
    """Hash the headings. Their order counts only if a column can be known by its letter alone."""
    keys = _keys(table)
    if SKIP_REASON in table.header:
        del keys[table.header.index(SKIP_REASON)]
    is_named = all(keys) and len(set(keys)) == len(keys)
    return hashlib.sha256(ascii(sorted(keys) if is_named else keys).encode()).hexdigest()
