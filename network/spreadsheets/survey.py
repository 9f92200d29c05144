"""A quick look at a workbook's XML, for its size and for what openpyxl does not stream."""

import re
import zipfile
from dataclasses import dataclass, field

from openpyxl.utils import column_index_from_string

from network.spreadsheets import limits

_FORMULA = re.compile(rb"</(?:\w+:)?f>")
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')


@dataclass
class Survey:
    """`merged` has the cells that reach down: by their first row, each column and its last row."""

    has_formulas: bool = False
    merged: dict[int, dict[int, int]] = field(default_factory=dict)


def survey_sheets(archive: zipfile.ZipFile) -> dict[str, Survey]:
    """By the name of the sheet's part in the archive."""
    surveys, cells = {}, 0
    for name in filter(lambda name: name.startswith("xl/worksheets/"), archive.namelist()):
        surveys[name] = survey = Survey()
        rows, tail = 0, b""
        with archive.open(name) as part:
            while chunk := part.read(2**20):
                rows, cells = rows + chunk.count(b"</row>"), cells + chunk.count(b"<c")
                limits.refuse_above(limits.MOST_ROWS + limits.HEADER_WITHIN, rows, "rows")
                limits.refuse_above(limits.MOST_CELLS, cells, "cells")
                _note(survey, tail + chunk)
                tail = chunk[-64:]
    return surveys


def _note(survey: Survey, xml: bytes) -> None:
    survey.has_formulas = survey.has_formulas or (b"f>" in xml and bool(_FORMULA.search(xml)))
    for letters, first, last in _MERGED.findall(xml):
        column = column_index_from_string(letters.decode()) - 1
        survey.merged.setdefault(int(first), {})[column] = int(last)
