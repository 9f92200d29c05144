"""A worker's name and closing flag, and its regular check-in with the database."""

import os
import secrets
import socket
import time
from datetime import timedelta
from multiprocessing.sharedctypes import RawValue

from django.utils import timezone

from core.transactions import atomic_under
from solver.models import SILENCE_LIMIT, Run, Worker
from solver.runs import reap, reap_silent, resend_lost_task
from solver.worker.checks import settings_digest

# Containers can share both a host name and a process id. A cluster's processes share this.
_CLUSTER = f"{socket.gethostname()}/{secrets.token_hex(3)}"
_LOCK = "workers"
_MAX_PAUSE = timedelta(seconds=15)  # between two check-ins, if nothing is wrong


class SharedFlag:
    """An event that forked processes share. It has no lock for a killed one to leave held."""

    def __init__(self) -> None:
        self._value = RawValue("b", 0)

    def set(self) -> None:
        self._value.value = 1

    def is_set(self) -> bool:
        return bool(self._value.value)

    def wait(self, seconds: float) -> bool:
        time.sleep(seconds)
        return self.is_set()


cluster_is_closing = SharedFlag()


def worker_name(pid: int | None = None) -> str:
    return f"{_CLUSTER}:{pid or os.getpid()}"


def is_senior_worker() -> bool:
    """Return whether no living worker began before this one. It does the chores that all share."""
    oldest = Worker.objects.alive().order_by("pk").values_list("name", flat=True).first()
    return oldest in (None, worker_name())


def check_in(*, is_idle: bool) -> None:
    """Record that this worker is alive, end dead workers' runs, and resend a lost task."""
    name, now = worker_name(), timezone.now()
    if Worker.objects.filter(name=name, seen_at__gte=now - _MAX_PAUSE).update(seen_at=now):
        silent = Worker.objects.filter(seen_at__lt=now - SILENCE_LIMIT)
        if silent.exists():  # a read, where deleting would wait for SQLite's write lock
            with atomic_under(_LOCK):
                silent.delete()
        reap_silent(Run.objects.all())
    else:  # after an outage, or when the machine has slept, live workers also look silent
        fields = {"seen_at": now, "settings_digest": settings_digest()}
        with atomic_under(_LOCK):
            Worker.objects.update_or_create(name=name, defaults=fields)
    if is_idle:
        resend_lost_task()


def record_worker_exit(pid: int, reason: str) -> None:
    """Remove an exited worker of this cluster, and end its run with this reason."""
    with atomic_under(_LOCK):
        Worker.objects.filter(name=worker_name(pid)).delete()
    reap(Run.objects.filter(worker=worker_name(pid)), reason)
