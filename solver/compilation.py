"""Compile the solver before a time limit starts."""

import threading
import time
from collections.abc import Callable
from contextvars import copy_context

from solver.engine import Options, compile_methods

_NOTICE = "Loading the solver. The first time, it is compiled, which takes a few minutes."
_NOTICE_AFTER_SECONDS = 6


def compile_solver(options: Options, notify: Callable[[str], object]) -> None:
    """Compile or load the solver, and `notify` if that is slow. Never call it before a fork."""
    if options.method == "thesis":  # it is plain Python
        return
    notice = threading.Timer(_NOTICE_AFTER_SECONDS, copy_context().run, [notify, _NOTICE])
    notice.start()
    try:
        compile_methods()
    finally:
        notice.cancel()


def compile_within(options: Options, notify: Callable[[str], object]) -> Options:
    """Compile, and return the options with the time limit that is left.

    Loading the code from disk counts against the time limit, up to half of it. Compiling does not.
    """
    started = time.monotonic()
    compile_solver(options, notify)
    spent = time.monotonic() - started
    charged = min(spent, options.time_limit / 2) if spent < _NOTICE_AFTER_SECONDS else 0
    return options.model_copy(update={"time_limit": options.time_limit - charged})
