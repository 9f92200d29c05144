"""Decorators that compile functions with Numba, and cache the machine code between runs."""

import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import EnumType
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import is_jitted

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
    """Like `compiled`, but inlined: for a short function whose call would cost more than it."""
    return cast(_Function, numba.njit(forceinline=True, **_INNER)(function))


def entry_point(function: _Function) -> _Function:
    """Compile a function that Python calls. It is cached on disk, and releases the GIL."""
    # Numba notices a change to the function's own file, but not to the files of what it calls.
    # It names the cache after the function, so the name gets a hash of all that is compiled in.
    function.__qualname__ += "_" + _digest(sys.modules[function.__module__])
    dispatcher = numba.njit(nogil=True, error_model="numpy")(function)
    with suppress(RuntimeError):  # with nowhere to write, each process compiles for itself
        dispatcher.enable_caching()
    return cast(_Function, dispatcher)


def specialised(function: _Function, *arguments: object) -> _Function:
    """Bind an entry point to the types of these arguments, so that calls skip type checks.

    Working out the types of nested tuples takes a millisecond on each call, with the GIL held.
    """
    return cast(_Function, cast(Any, function).compile(tuple(map(numba.typeof, arguments))))


@cache
def _digest(module: ModuleType) -> str:
    """A hash of what can reach the machine code of a module's entry points.

    That is the source of the compiled functions, and the values of the constants that they import.
    The types of the arguments are part of Numba's own key.
    """
    folder = Path(inspect.getfile(module)).parent
    # A file can extend Numba without being imported by the code that it affects.
    texts = (path.read_text("utf-8") for path in sorted(folder.glob("*.py")))
    parts = [text for text in texts if "numba.extending" in text]
    parts.append(Path(__file__).read_text("utf-8"))
    for each in _modules_used(module, (Path(__file__).parent, folder), set()):
        parts += [Path(inspect.getfile(each)).read_text("utf-8"), *_constants(each)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:12]


def _modules_used(
    module: ModuleType, folders: tuple[Path, ...], seen: set[ModuleType]
) -> Iterator[ModuleType]:
    """This one, and those in the folders that it imports whole or takes compiled functions from."""
    source = Path(getattr(module, "__file__", None) or "")
    if module in seen or not any(map(source.is_relative_to, folders)):
        return
    seen.add(module)
    yield module
    for value in vars(module).values():
        used = sys.modules[value.py_func.__module__] if is_jitted(value) else value
        if isinstance(used, ModuleType):
            yield from _modules_used(used, folders, seen)


def _constants(module: ModuleType) -> Iterator[str]:
    """The globals that Numba would freeze: plain values, enumerations and named tuple classes."""
    for name, value in vars(module).items():
        if name.startswith("__"):
            continue
        if isinstance(value, int | float | str | tuple | np.generic | None):
            yield f"{name}={value!r}"
        elif isinstance(value, np.ndarray):
            yield f"{name}={value.dtype}{value.tolist()}"
        elif isinstance(value, EnumType):
            yield f"{name}={list(value)}"
        elif isinstance(value, type) and hasattr(value, "_field_defaults"):
            yield f"{name}={cast(Any, value)._fields}{value._field_defaults}"
