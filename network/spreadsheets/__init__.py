"""CSV and xlsx files as people save them. Nothing here knows what the rows are about."""

from network.spreadsheets.cells import Cell, Row, read_text
from network.spreadsheets.numbers import NumberReader
from network.spreadsheets.options import ReadOptions
from network.spreadsheets.remarks import Remark, SpreadsheetError
from network.spreadsheets.table import Table, read_table

__all__ = [
    "Cell",
    "NumberReader",
    "ReadOptions",
    "Remark",
    "Row",
    "SpreadsheetError",
    "Table",
    "read_table",
    "read_text",
]
