"""A caller's condition on a change, checked under the write lock wherever the change takes it.

So a view can honour If-Match without holding the lock while the change is worked out.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from django.db import transaction

_check: ContextVar[Callable[[], object] | None] = ContextVar("precondition", default=None)


@contextmanager
def precondition(check: Callable[[], object]) -> Iterator[None]:
    """Have the block's first `conditional_write` call `check`, which raises to refuse it."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def require_precondition() -> None:
    if check := _check.get():
        check()


@contextmanager
def conditional_write() -> Iterator[None]:
    """Open a transaction, if the caller's precondition holds."""
    with transaction.atomic():
        require_precondition()
        _check.set(None)  # the write itself may end what the condition asks for
        yield
