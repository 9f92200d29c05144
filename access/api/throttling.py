"""Limit each user's requests per minute, across all processes and hosts.

A process counts in memory, and adds to the shared count in batches of a hundredth of the limit. So
ordinary use writes nothing, and each further process lets at most one batch too many through.
"""

import threading
from collections import Counter
from datetime import datetime

from django.conf import settings
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from access.models import RequestCount
from core.transactions import atomic_under

_BATCHES = 100


class Meter:
    """One process's count of each user's requests in the current minute."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._minute: datetime | None = None
        self._unreported: Counter[int] = Counter()
        self._reported: Counter[int] = Counter()  # the total of all processes, as last read

    def admit(self, user: int, minute: datetime, limit: int) -> bool:
        """Count a request, and return whether it is within the limit."""
        batch = max(1, limit // _BATCHES)
        with self._lock:
            if minute != self._minute:
                self._minute, self._unreported, self._reported = minute, Counter(), Counter()
            reported = self._reported
            if reported[user] + self._unreported[user] >= limit:
                return False
            self._unreported[user] += 1
            if self._unreported[user] < batch:
                return True
            reported[user] += self._unreported.pop(user)
        total = _report(user, minute, batch)  # it may wait for the database, so not under the lock
        with self._lock:
            reported[user] = max(reported[user], total)
        return total <= limit


@atomic_under("request counts")
def _report(user: int, minute: datetime, count: int) -> int:
    row = RequestCount.objects.filter(user=user, minute__gte=minute).first()
    row = row or RequestCount(user_id=user, minute=minute, count=0)
    row.count += count
    row.save()
    return row.count


class UserThrottle(BaseThrottle):
    meter = Meter()

    def allow_request(self, request: Request, view: object) -> bool:
        if request.user.pk is None:
            return True
        minute = timezone.now().replace(second=0, microsecond=0)
        return self.meter.admit(request.user.pk, minute, settings.API_REQUESTS_PER_MINUTE)

    def wait(self) -> float:
        return 60 - timezone.now().second
