"""A travel matrix in a document: lists as in JSON, or an array that reads like them."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import GetPydanticSchema, PlainSerializer, ValidatorFunctionWrapHandler, WrapValidator

from core.matrices.rows import Row, to_array, to_rows
from solver.engine.arrays import Floats
from solver.engine.documents.fields import MAX_NUMBER, Amount


class ArrayRows(Sequence[Row]):
    """The rows of a square array, with None where it has infinity. It shares the array's memory."""

    def __init__(self, figures: Floats) -> None:
        self._figures = figures.view()
        self._figures.flags.writeable = False

    def __len__(self) -> int:
        return len(self._figures)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(to_rows(self._figures[index]))
        return next(to_rows(self._figures[index, None]))

    def __iter__(self) -> Iterator[Row]:
        return to_rows(self._figures)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ArrayRows):
            return np.array_equal(self._figures, other._figures)
        if isinstance(other, list):
            return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))
        return NotImplemented

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self._figures, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"ArrayRows({self._figures!r})"


def _validate(value: object, validate_lists: ValidatorFunctionWrapHandler) -> object:
    if isinstance(value, ArrayRows):
        return value
    if not isinstance(value, np.ndarray):
        return validate_lists(value)
    if (figures := to_array(value)) is None:
        raise ValueError("must be a square of numbers")
    if ((figures < 0) | ((figures > MAX_NUMBER) & (figures < np.inf))).any():
        raise ValueError(f"must hold numbers from 0 to {MAX_NUMBER:,.0f}")
    return ArrayRows(figures)


_Lists = list[list[Amount | None]]

Matrix = Annotated[
    Sequence[Sequence[float | None]],
    GetPydanticSchema(lambda _, schema_of: schema_of(_Lists)),
    WrapValidator(_validate),
    PlainSerializer(lambda rows: list(rows), return_type=_Lists),
]
