from django.conf import settings

from solver.models import Run, RunStatus


class QueueFullError(Exception):
    """No further run is taken until some have ended."""


def require_room() -> None:
    """Call it before costly preparations, and again in the transaction that queues the run."""
    most = settings.MOST_QUEUED_RUNS
    if Run.objects.filter(status=RunStatus.QUEUED).count() >= most:
        raise QueueFullError(
            f"The queue is full: {most:,} runs may wait at once. Wait for some, or cancel them."
        )
