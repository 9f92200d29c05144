"""django-q's database broker and scheduler, which would otherwise wait for the write lock."""

from django.utils import timezone
from django_q.brokers.orm import ORM
from django_q.models import Schedule
from django_q.scheduler import scheduler

from core.transactions import atomic_under


class DatabaseBroker(ORM):
    def delete(self, task_id: int) -> None:
        tasks = self.get_connection()  # it replaces a broken connection, outside a transaction
        with atomic_under("queue"):
            tasks.filter(pk=task_id).delete()


def send_scheduled_tasks() -> None:
    """Call the scheduler only if a task is due, since it takes the write lock even to look."""
    if Schedule.objects.exclude(repeats=0).filter(next_run__lt=timezone.now()).exists():
        scheduler()
