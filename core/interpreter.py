"""Python's settings for a long-lived process in which threads handle large networks."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_SWITCH_SECONDS = 0.001  # a thread may wait this long after each query; Python's default is 0.005
_COLLECTION_THRESHOLDS = (200_000, 2, 5)  # most short-lived objects are then never examined


@contextmanager
def tuned_interpreter() -> Iterator[None]:
    """Shorten the pauses that one thread causes in the others. Enter it once the code is loaded."""
    interval, thresholds = sys.getswitchinterval(), gc.get_threshold()
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.set_threshold(*_COLLECTION_THRESHOLDS)
    gc.freeze()  # collections then skip all that exists now
    try:
        yield
    finally:
        gc.unfreeze()
        gc.set_threshold(*thresholds)
        sys.setswitchinterval(interval)
