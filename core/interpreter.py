"""Python's settings for a long-lived process in which threads handle large networks."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_SWITCH_SECONDS = 0.001  # a thread may wait this long after each query; Python's default is 0.005
_COLLECTION_THRESHOLDS = (1_000_000, 2, 5)  # more objects than a request of 1,000 stations makes
_WORTH_COLLECTING = 100_000  # objects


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


def collect_garbage() -> None:
    """Collect what has piled up. Between requests that is quicker, and delays no answer."""
    if gc.get_count()[0] > _WORTH_COLLECTING:
        gc.collect()
