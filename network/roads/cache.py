"""The stored answers of the router, as a matrix between given positions."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from core.bulk import batches
from network.models import RoadBlock, RoadSettings
from network.roads.geometry import Floats, Position, format_positions
from network.roads.osrm import BLOCK_SIZE

_STORED_AS = "<f4"
_BLOCKS_AT_ONCE = 100

Block = tuple[list[Position], list[Position]]


class Distances:
    """`figures[i, j]` is metres and seconds from position i to j: NaN if unknown, inf for no road.

    Each answer is a row of its own that is never rewritten, so a failure loses nothing, and two
    processes that fetch at once do no harm.
    """

    def __init__(self, settings: RoadSettings, positions: Sequence[Position]) -> None:
        self.settings = settings
        self.positions = list(dict.fromkeys(positions))
        self.index = {str(position): i for i, position in enumerate(self.positions)}
        size = len(self.positions)
        self.figures = np.full((size, size, 2), np.nan, dtype=np.float32)
        self.is_fresh = np.zeros((size, size), dtype=bool)
        self._unused: list[int] = []
        self._stale: list[int] = []
        for block in _newest_blocks_first():
            if not self._merge(block):
                self._unused.append(block.pk)
            elif block.is_stale:
                self._stale.append(block.pk)

    @property
    def is_known(self) -> np.ndarray:
        return np.asarray(~np.isnan(self.figures[..., 0]))

    def add(self, block: Block, figures: Floats) -> None:
        origins, destinations = block
        row = RoadBlock.objects.create(
            router=self.settings.router,
            snap_metres=self.settings.snap_metres,
            origins=format_positions(origins),
            destinations=format_positions(destinations),
            figures=figures.astype(_STORED_AS).tobytes(),
        )
        self._merge(row)

    def drop_unused_blocks(self) -> None:
        """Delete the blocks of another router or of removed places, and those fetched again."""
        replaced = self._stale if self.is_fresh.all() else []
        RoadBlock.objects.filter(pk__in=[*self._unused, *replaced]).delete()

    def blocks(self, wanted: np.ndarray) -> Iterator[Block]:
        """Yield requests that cover the wanted pairs and no others."""
        by_columns: dict[bytes, list[int]] = {}
        for i, row in enumerate(wanted):
            by_columns.setdefault(row.tobytes(), []).append(i)
        for rows in by_columns.values():
            origins = [self.positions[i] for i in rows]
            destinations = [self.positions[j] for j in np.flatnonzero(wanted[rows[0]])]
            for some_origins in in_blocks(origins):
                yield from ((some_origins, some) for some in in_blocks(destinations))

    def _merge(self, block: RoadBlock) -> bool:
        """Copy a block's figures into the matrix. Return whether any of them was new."""
        if block.router != self.settings.router or block.snap_metres > self.settings.snap_metres:
            return False
        rows, columns = (
            np.array([self.index.get(position, -1) for position in side.split(";")])
            for side in (block.origins, block.destinations)
        )
        stored = np.frombuffer(block.figures, _STORED_AS).reshape(len(rows), len(columns), 2)
        figures = stored[_grid(np.flatnonzero(rows >= 0), np.flatnonzero(columns >= 0))]
        pairs = _grid(rows[rows >= 0], columns[columns >= 0])
        held = self.figures[pairs]
        is_new = np.isnan(held[..., 0]) if block.is_stale else ~self.is_fresh[pairs]
        self.figures[pairs] = (
            figures if is_new.all() else np.where(is_new[..., None], figures, held)
        )
        self.is_fresh[pairs] |= not block.is_stale
        return bool(is_new.any())


def _newest_blocks_first() -> Iterator[RoadBlock]:
    """Read a few at a time, since those of 5,000 places take 200 MB."""
    keys = list(RoadBlock.objects.reverse().values_list("pk", flat=True))
    for some in batches(keys, _BLOCKS_AT_ONCE):
        yield from RoadBlock.objects.filter(pk__range=(some[-1], some[0])).reverse()


def _grid(rows: np.ndarray, columns: np.ndarray) -> tuple[Any, ...]:
    """Return the index of these rows and columns: as slices if it can be, which copy nothing."""
    if all(len(each) and (np.diff(each) == 1).all() for each in (rows, columns)):
        return slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
    return np.ix_(rows, columns)


def in_blocks(positions: list[Position]) -> Iterator[list[Position]]:
    return (positions[i : i + BLOCK_SIZE] for i in range(0, len(positions), BLOCK_SIZE))
