"""The bytes in which a matrix is stored, and the digest by which it is known."""

import hashlib
import io

import numpy as np

from core.arrays import Floats

_MAX_DECIMALS = 6


def digest_of(figures: Floats) -> str:
    return hashlib.sha256(np.ascontiguousarray(figures).data).hexdigest()


def encode(figures: Floats) -> tuple[int, bytes]:
    """Return a number of decimals and the figures in NumPy's file format, without any loss.

    Figures with few decimals are shifted by that many, into the smallest unsigned integers that
    hold them. The type's largest value then stands for no road. Others stay 64-bit floats.
    """
    no_road = figures == np.inf
    known = np.where(no_road, 0, figures)
    for decimals in range(_MAX_DECIMALS + 1):
        if (whole := _shifted(known, decimals)) is not None:
            whole[no_road] = np.iinfo(whole.dtype).max
            return decimals, _to_bytes(whole)
    return 0, _to_bytes(figures)


def decode(decimals: int, content: bytes) -> Floats:
    stored = np.load(io.BytesIO(content))
    figures: Floats = stored / 10**decimals
    if stored.dtype.kind == "u":
        figures[stored == np.iinfo(stored.dtype).max] = np.inf
    return figures


def _shifted(figures: Floats, decimals: int) -> np.ndarray | None:
    scale = 10**decimals
    if figures.min() < 0 or figures.max() >= (2**32 - 2) / scale:
        return None
    whole = np.rint(figures * scale)
    if not np.array_equal(whole / scale, figures):
        return None
    return np.asarray(whole.astype(np.min_scalar_type(int(whole.max()) + 1)))


def _to_bytes(array: np.ndarray) -> bytes:
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()
