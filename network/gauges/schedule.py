"""Poll the gauges that are due. It is a worker's chore, so it takes no place in the queue."""

from collections.abc import Iterable
from datetime import timedelta

from django.utils import timezone

from network.gauges.console import Poller
from network.gauges.recording import record_poll
from network.locks import history_transaction
from network.models import Gauge, LastPoll

_LEASE = timedelta(minutes=5)  # longer than any poll; after it, a dead worker's gauge is due again

_poller: Poller[Gauge] = Poller()


def poll_due_gauges() -> None:
    """Store the polls that have ended, and start those that are due. It waits for no console."""
    for gauge, poll in _poller.finished():
        with history_transaction():
            if is_unchanged(gauge):
                record_poll(gauge, poll)
    if _poller.room and Gauge.objects.due().exists():  # a read, where claiming takes a lock
        with history_transaction():
            gauges = list(Gauge.objects.due().select_related("station")[: _poller.room])
            claim(gauges)
        for gauge in gauges:
            _poller.start(gauge, gauge.address)


def claim(gauges: Iterable[Gauge]) -> None:
    """Keep other workers from polling these gauges, until the poll is stored or the lease ends."""
    due_at = timezone.now() + _LEASE
    LastPoll.objects.bulk_create(
        (
            LastPoll(pk=gauge.pk, due_at=due_at, gauge_version=gauge.updated_at, is_under_way=True)
            for gauge in gauges
        ),
        update_conflicts=True,
        unique_fields=["gauge"],
        update_fields=["due_at", "gauge_version", "is_under_way"],
    )


def is_unchanged(gauge: Gauge) -> bool:
    """Return whether a polled gauge is as it was. If not, the wrong console may have replied."""
    return Gauge.objects.filter(pk=gauge.pk, updated_at=gauge.updated_at).exists()


def make_due(gauges: Iterable[Gauge]) -> None:
    LastPoll.objects.filter(gauge__in=gauges, is_under_way=False).update(due_at=timezone.now())
