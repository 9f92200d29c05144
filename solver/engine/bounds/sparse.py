"""Sparse matrices of integers, in a form that compiled code can read."""

from typing import NamedTuple

import numpy as np

from solver.engine.arrays import Floats, Ints

NOTHING: Ints = np.empty(0, np.int64)


class Table(NamedTuple):
    """Line i has the entries from `starts[i]` to `starts[i + 1]`."""

    starts: Ints
    keys: Ints
    values: Ints


def tabulate(lines: Ints, keys: Ints, values: Ints, line_count: int) -> Table:
    by_line = np.argsort(lines, kind="stable")
    return Table(starts_of(lines, line_count), keys[by_line], values[by_line])


def starts_of(lines: Ints, line_count: int) -> Ints:
    return np.concatenate(([0], np.cumsum(np.bincount(lines, minlength=line_count))))


def lines_of(table: Table) -> Ints:
    """The line of each entry."""
    return np.repeat(np.arange(len(table.starts) - 1), np.diff(table.starts))


def transposed(table: Table, key_count: int) -> Table:
    return tabulate(table.keys, lines_of(table), table.values, key_count)


def times(table: Table, vector: Floats) -> Floats:
    products = table.values * vector[table.keys]
    return np.bincount(lines_of(table), products, len(table.starts) - 1).astype(float)
