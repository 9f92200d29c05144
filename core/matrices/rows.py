"""A matrix as an array, and as the lists of JSON, which have None for no road."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from core.arrays import Floats

Row = list[float | None]
# Takes a matrix's name, "km" or "minutes", and its value. Returns what replaces the value.
Replace = Callable[[str, Any], Any]


def to_array(value: object) -> Floats | None:
    """Return a square of numbers and None as an array, or None if `value` is anything else."""
    try:
        figures = np.asarray(value, dtype="<f8")
    except (TypeError, ValueError, OverflowError):
        return None
    if figures.ndim != 2 or len(figures) != figures.shape[1] or not figures.size:
        return None
    is_missing = np.isnan(figures)
    return np.where(is_missing, np.inf, figures) if is_missing.any() else figures


def to_rows(figures: Floats) -> Iterator[Row]:
    """Yield each row as a list, with None for no road."""
    for line in figures:
        row: Row = line.tolist()
        for column in np.flatnonzero(line == np.inf).tolist():
            row[column] = None
        yield row


def select_rows(square: np.ndarray, rows: list[int]) -> np.ndarray:
    """Return these rows and the same columns: the square itself, if they are all of it."""
    return square if rows == list(range(len(square))) else square[np.ix_(rows, rows)]
