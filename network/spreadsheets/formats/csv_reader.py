"""Split a CSV file's text into rows."""

import csv
import re
from collections.abc import Iterator
from functools import lru_cache

from network.spreadsheets.formats import limits
from network.spreadsheets.formats.cells import Cell, Row, tidy, unguarded
from network.spreadsheets.formats.errors import Remark, SpreadsheetError

_SEPARATORS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t| ]*', re.IGNORECASE)
_MARKED = ("'", "=", "#")


class DelimitedText:
    def __init__(self, text: str, max_rows: int) -> None:
        text = re.sub("\r\r?\n?", "\n", text) if "\r" in text else text
        limits.check_limit(2 * limits.MAX_ROWS, text.count("\n"), "lines")
        limits.check_limit(limits.MAX_CELLS, max(map(text.count, _SEPARATORS)), "cells")
        self._lines = text.split("\n")
        limits.check_limit(max_rows, _count_rows(self._lines) - limits.HEADER_WITHIN, "rows")
        self.separators = _SEPARATORS
        if declared := _DECLARATION.fullmatch(self._lines[0]):
            self.separators, self._lines[0] = declared[1].replace('"', ","), ""

    def rows(self, separator: str) -> Iterator[Row]:
        """Yield the rows that are not empty, each with the line on which it starts."""
        # Equal texts become one object, or a large matrix would take gigabytes.
        to_cell = lru_cache(limits.CELLS_REMEMBERED)(_to_cell)
        for line, texts in self._records(separator):
            if any(cells := list(map(to_cell, texts))):
                yield Row(line, cells)

    def _records(self, separator: str) -> Iterator[tuple[int, list[str]]]:
        lines, done = self._lines, 0
        while done < len(lines):
            start = done
            rest = (lines[index] + "\n" for index in range(start, len(lines)))
            reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
            try:
                for texts in reader:
                    end = start + reader.line_num
                    if end > done + 1 and _are_whole_rows(lines[done:end], separator, len(texts)):
                        break
                    yield done + 1, texts
                    done = end
                else:
                    return
            except csv.Error:
                pass
            yield done + 1, _split_despite_quotes(lines[done], separator, done + 1)
            done += 1


def _to_cell(text: str) -> Cell:
    text = tidy(text)
    return unguarded(text) if text.startswith(_MARKED) else text


def _count_rows(lines: list[str]) -> int:
    """Return a quick lower bound: the number of non-empty lines that end outside quotes."""
    rows = quotes = 0
    for line in lines:
        quotes += line.count('"')
        rows += quotes % 2 == 0 and bool(line.strip(_SEPARATORS + ' "'))
    return rows


def _are_whole_rows(lines: list[str], separator: str, width: int) -> bool:
    """Whether two stray quotes, and not a cell with line breaks, have joined these lines."""
    return width > 1 and all(line.count(separator) >= width - 1 for line in (lines[0], lines[-1]))


def _split_despite_quotes(line: str, separator: str, number: int) -> list[str]:
    """Split a line with stray quotes. Only quotes around a whole cell are removed."""
    if len(line) > csv.field_size_limit():
        raise SpreadsheetError([Remark("This line is too long for a row of a table.", number)])
    mark = re.escape(separator)
    cell = rf' *"((?:[^"]|"")*+)" *{mark}|([^{mark}]*){mark}'
    return [bare or inner.replace('""', '"') for inner, bare in re.findall(cell, line + separator)]
