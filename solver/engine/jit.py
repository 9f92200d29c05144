"""How functions are compiled with Numba, and how the machine code is kept between runs."""

import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Counting references to every array of a named tuple, on every call, would take most of the time.
_INNER = {
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
}


def compiled(function: _Function) -> _Function:
    """Compile a function that allocates nothing. Only compiled code may call it."""
    return cast(_Function, numba.njit(forceinline=False, **_INNER)(function))


def inlined(function: _Function) -> _Function:
    """Like `compiled`, for a short function whose arguments cost more to pass than it does."""
    return cast(_Function, numba.njit(forceinline=True, **_INNER)(function))


def entry_point(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached on disk, and releases the GIL."""
    # Numba notices a change to the function's own file, but not to the files of what it calls.
    # It names the cache after the function, so the name is made to change with the package.
    function.__qualname__ += "_" + _digest(Path(inspect.getfile(function)).parent)
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # with nowhere to write, each process compiles for itself
        dispatcher.enable_caching()
    return cast(_Function, dispatcher)


def specialised(function: _Function, *arguments: object) -> _Function:
    """An entry point for arguments of exactly these types, which it then no longer checks.

    Working out the types of nested tuples takes a millisecond on each call, with the GIL held.
    """
    return cast(_Function, cast(Any, function).compile(tuple(map(numba.typeof, arguments))))


@cache
def _digest(package: Path) -> str:
    # Constants from the engine's own modules are compiled in too.
    sources = sorted({*Path(__file__).parent.glob("*.py"), *package.glob("*.py")})
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
