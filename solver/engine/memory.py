"""The memory that this process may use, and the refusal of a scenario that needs more."""

import gc
import math
import os
import resource
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from solver.engine.cores import control_groups, read_if_there
from solver.engine.documents.scenario import Scenario
from solver.engine.errors import Fault, TooLargeError

_REMEDY = "Reduce one of these numbers, or allow more memory."
_FLOAT_BYTES = 8


def require_memory(scenario: Scenario) -> None:
    """Raise `TooLargeError` if the process cannot even hold a scenario's distances and figures.

    It counts only tables that planning certainly fills, so it refuses nothing that could be done.
    """
    days, stations, types = scenario.days, len(scenario.stations), len(scenario.vehicle_types)
    depots, products = len(scenario.depots_in_use), len(scenario.products)
    tanks = sum(len(station.tanks) for station in scenario.stations)
    # The place, the words for its size, and the number of figures.
    tables = [
        (
            "depots" if depots > stations else "stations",
            f"{stations:,} stations and {depots:,} depots in use",
            (stations + depots) ** 2,
        ),
        ("stations", f"{tanks:,} tanks over {days} days", 8 * tanks * days),
        (
            "products",
            f"{products:,} products at {depots:,} depots over {days} days",
            4 * products * depots * days,
        ),
        ("vehicle_types", f"{types:,} vehicle types for {tanks:,} tanks", types * tanks // 8),
    ]
    needed = _FLOAT_BYTES * sum(figures for *_, figures in tables)
    if needed > (limit := min(_address_limit(), physical_limit())):
        place, size, _ = max(tables, key=lambda table: table[2])
        raise too_large(place, size, needed, limit)


def too_large(place: str, size: str, needed: float, limit: float) -> TooLargeError:
    cause = (
        f"{size} need at least {needed / 1e9:,.1f} GB of memory, and there is {limit / 1e9:,.1f}"
    )
    return TooLargeError([Fault(place, f"{cause} GB. {_REMEDY}")])


@contextmanager
def explaining_memory_errors(scenario: Scenario) -> Iterator[None]:
    """Turn a `MemoryError` into a `TooLargeError`, which says what can be made smaller."""
    try:
        yield
    except TooLargeError:
        raise
    except MemoryError as error:
        error.__traceback__ = None  # its frames hold the memory
        cause = (
            f"There is too little memory to plan {len(scenario.stations):,} stations over "
            f"{scenario.days} days. Plan fewer days, stations, depots or products, allow fewer "
            "visits a day or trips in a shift, use fewer threads, or allow more memory."
        )
        raise TooLargeError([Fault("", cause)]) from None


@contextmanager
def without_collection() -> Iterator[None]:
    """Pause Python's search for reference cycles, while many objects are made that have none.

    It would go through a large plan again and again, and so take a third of the time.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def free_addresses() -> float:
    """The bytes that can still be allocated under `ulimit -v`. Infinite without such a limit."""
    pages = read_if_there(Path("/proc/self/statm")).split() or ["0"]
    return _address_limit() - int(pages[0]) * os.sysconf("SC_PAGE_SIZE")


@cache
def physical_limit() -> float:
    """The bytes of the machine's memory or its container's share, and of the swap space."""
    files = ("memory.max", "memory.limit_in_bytes")  # of control groups' versions 2 and 1
    texts = (read_if_there(g / name).strip() for g in control_groups("memory") for name in files)
    installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    lines = map(str.split, read_if_there(Path("/proc/meminfo")).splitlines())
    swap = sum(int(line[1]) * 1024 for line in lines if line[0] == "SwapTotal:")
    return min([installed, *(int(text) for text in texts if text.isdigit())]) + swap


def _address_limit() -> float:
    limit, _ = resource.getrlimit(resource.RLIMIT_AS)
    return math.inf if limit == resource.RLIM_INFINITY else limit
