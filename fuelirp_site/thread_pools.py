"""Share out the web server's threads, so that health checks and readings wait for no page.

Python runs one thread at a time. So each request that computes slows down all the others, and on
SQLite it lengthens their hold on the write lock. So costly requests take turns.
"""

import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from django.conf import settings
from django.urls import reverse
from waitress.task import ThreadedTaskDispatcher

from core.interpreter import collect_garbage

_CHECK_THREADS = 2
_INTAKE_THREADS = 4
_INTAKE_ROUTES = (
    "api:reading-list",
    "api:delivery-list",
    "api:daily-sales-list",
    "api:gauge-polls",
    "admin:login",
    "admin:logout",
)
_TURN_CPU_SECONDS = 2.0
_WATCH_SECONDS = 0.1
_IDLE_SHARE = 0.02  # of a core; on an overloaded machine, a busy process gets little more


class Turns:
    """Lets callers compute one at a time, in order of arrival.

    A turn ends early if the process is idle, as when the caller waits for a lock or a router. It
    also ends after some processor time, so that a long import holds up nobody for long. Either
    way the caller goes on, beside the next.
    """

    def __init__(self, cpu_seconds: float = _TURN_CPU_SECONDS) -> None:
        self._cpu_seconds = cpu_seconds
        self._changed = threading.Condition()
        self._waiting: deque[object] = deque()
        self._holder: object = None
        self._ends_at = 0.0

    @contextmanager
    def take(self) -> Iterator[None]:
        caller = object()
        with self._changed:
            self._waiting.append(caller)
            self._changed.wait_for(lambda: self._waiting[0] is caller)
            self._wait_for_holder()
            self._holder = self._waiting.popleft()
            self._ends_at = time.process_time() + self._cpu_seconds
            self._changed.notify_all()
        try:
            yield
        finally:
            with self._changed:
                if self._holder is caller:
                    self._holder = None
                    self._changed.notify_all()

    def _wait_for_holder(self) -> None:
        while (used := time.process_time()) < self._ends_at:
            if self._changed.wait_for(lambda: self._holder is None, _WATCH_SECONDS):
                return
            if time.process_time() - used < _IDLE_SHARE * _WATCH_SECONDS:
                return


class _TaskInTurn(NamedTuple):
    channel: Any
    turns: Turns

    def service(self) -> None:
        with self.turns.take():
            self.channel.service()
            collect_garbage()

    def cancel(self) -> None:
        self.channel.cancel()


class ThreadPools:
    """A task dispatcher for waitress with three pools. Only the general one takes turns.

    Health checks and static files have a pool apart from posted history and logins, since on
    SQLite those can wait for the write lock.
    """

    def __init__(self, general: ThreadedTaskDispatcher) -> None:
        self._general, self._turns = general, Turns()
        self._checks, self._intake = _pool(_CHECK_THREADS), _pool(_INTAKE_THREADS)
        self._check_paths = (reverse("healthz"), settings.STATIC_URL)
        self._intake_paths = set(map(reverse, _INTAKE_ROUTES))

    def add_task(self, channel: Any) -> None:
        request = channel.requests[0]
        if request.error or request.path.startswith(self._check_paths):  # an error has no path
            self._checks.add_task(channel)
        elif request.command == "POST" and request.path in self._intake_paths:
            self._intake.add_task(channel)
        else:
            self._general.add_task(_TaskInTurn(channel, self._turns))

    def shutdown(self) -> None:
        for pool in (self._general, self._intake, self._checks):
            pool.shutdown()


def _pool(threads: int) -> ThreadedTaskDispatcher:
    pool = ThreadedTaskDispatcher()
    pool.set_thread_count(threads)
    return pool
