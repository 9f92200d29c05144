"""A worker process's own state, and the round that it makes whether busy or idle."""

import os
import socket
import time
from multiprocessing.sharedctypes import RawValue

from django.utils import timezone

from solver.models import SILENCE_LIMIT, Run, Worker
from solver.runs import reap, reap_silent, resend_lost_task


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
    return f"{socket.gethostname()}:{pid or os.getpid()}"


def make_round(*, is_idle: bool) -> None:
    """Say that this worker lives, and see to the runs that others have dropped."""
    name, now = worker_name(), timezone.now()
    Worker.objects.update_or_create(name=name, defaults={"seen_at": now})
    Worker.objects.filter(seen_at__lt=now - SILENCE_LIMIT).delete()
    if is_idle:
        reap_silent(Run.objects.all())
        resend_lost_task()
    else:  # its own run looks silent for a moment after the machine has slept
        reap_silent(Run.objects.exclude(worker=name))


def write_off(pid: int) -> None:
    """Note that a worker of this machine is gone."""
    Worker.objects.filter(name=worker_name(pid)).delete()
    reap(Run.objects.filter(worker=worker_name(pid)))
