"""A django-q cluster that stops promptly and replaces a killed worker."""

import logging
import os
import signal
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import ExitStack, suppress
from multiprocessing import Value
from multiprocessing.connection import wait
from typing import Any

from django import db
from django.conf import settings
from django.utils.module_loading import import_string
from django_q.cluster import Sentinel, get_mp_context
from django_q.worker import worker

from core.interpreter import tuned_interpreter
from solver.runs import OVERRAN, WORKER_GONE
from solver.worker.heartbeat import repeat_in_thread
from solver.worker.liveness import check_in, cluster_is_closing, record_worker_exit

logger = logging.getLogger(__name__)

_CHECK_IN_SECONDS = 3
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def run_cluster(parent_pid: int | None = None) -> None:
    """Work until SIGINT or SIGTERM, or until the given parent process is gone."""
    guard = _Guard(parent_pid)
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: cluster_is_closing.set())
    os.register_at_fork(after_in_child=_leave_signals_to_the_guard)
    guard.start()


def _leave_signals_to_the_guard() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _run_while_guard_lives(guard_pid: int, job: Callable[..., None], *arguments: object) -> None:
    """Run a job, and exit if the guard dies, since nothing else could stop this process."""

    def watch() -> None:
        while os.getppid() == guard_pid:
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    job(*arguments)


def _release_read_lock(queue: Any) -> None:
    """Release the lock that a reader still holds if it was killed while waiting."""
    queue._rlock.acquire(block=False)
    queue._rlock.release()


def _unblock_writers(queue: Any, reader: Any) -> None:
    """Once a queue's reader has exited, keep making room so that no writer waits for it."""
    wait([reader.sentinel])
    while True:
        with suppress(ValueError):  # it has room
            queue._sem.release()
        time.sleep(0.1)


def _work(tasks: Any, results: Any, timer: Any, timeout: int) -> None:
    def check_in_worker() -> None:
        check_in(is_idle=timer.get_obj().value < 0)

    # A service manager signals every process at once; the worker still has its plan to store.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    with ExitStack() as threads:
        threads.enter_context(repeat_in_thread(check_in_worker, _CHECK_IN_SECONDS))
        for chore, seconds in settings.WORKER_CHORES.items():
            threads.enter_context(repeat_in_thread(import_string(chore), seconds))
        with tuned_interpreter():
            worker(tasks, results, timer, timeout)


class _Guard(Sentinel):
    """The process that forks and watches the others. It starts no thread and loads no solver.

    It keeps one worker, since a solve uses every core. For more, start more clusters.
    """

    def __init__(self, parent_pid: int | None) -> None:
        super().__init__(cluster_is_closing, threading.Event(), uuid.uuid4(), start=False)
        self._watched_parent = parent_pid

    def status(self) -> Any:
        """Close the cluster if the watched parent is gone. The guard's loop calls this often."""
        if self._watched_parent not in (None, os.getppid()):
            cluster_is_closing.set()
        return super().status()

    def spawn_process(self, target: Callable[..., None], *args: object) -> Any:
        return super().spawn_process(_run_while_guard_lives, self.pid, target, *args)

    def spawn_worker(self) -> None:
        timer = Value("f", -1)
        job = (_work, self.task_queue, self.result_queue, timer, self.timeout)
        process = get_mp_context().Process(target=_run_while_guard_lives, args=(self.pid, *job))
        process.timer = timer
        self.pool.append(process)
        process.start()

    def reincarnate(self, process: Any) -> None:
        if process in self.pool:
            self._clean_up_worker(process)
        elif process is self.monitor:
            _release_read_lock(self.result_queue)
        super().reincarnate(process)

    def stop(self) -> None:
        [process] = self.pool
        # Nothing is forked from here on, so a thread does no harm.
        threading.Thread(
            target=_unblock_writers, args=(self.task_queue, process), daemon=True
        ).start()
        super().stop()
        self._clean_up_worker(process)

    def _clean_up_worker(self, process: Any) -> None:
        process.join(timeout=1)
        process.kill()
        process.join()
        _release_read_lock(self.task_queue)
        try:
            record_worker_exit(process.pid, OVERRAN if process.timer.value == 0 else WORKER_GONE)
        except db.Error as error:  # other workers will reap the run later
            logger.warning("The database did not answer: %s", error)
