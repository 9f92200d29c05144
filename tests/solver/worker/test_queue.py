from datetime import timedelta

from django.utils import timezone
from django_q.models import OrmQ, Schedule

from solver.worker.queue import send_scheduled_tasks


def test_only_a_schedule_that_is_due_sends_its_task(transactional_db):
    Schedule.objects.all().delete()
    for name, hours in (("math.floor", -1), ("math.ceil", 1)):
        Schedule.objects.create(func=name, next_run=timezone.now() + timedelta(hours=hours))
    for _ in range(2):
        send_scheduled_tasks()
    assert [task.func() for task in OrmQ.objects.all()] == ["math.floor"]
