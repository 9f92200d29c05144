"""The dates that a report covers."""

from datetime import date, datetime, timedelta
from typing import NamedTuple, Self

from django.utils import timezone

from core.models import range_validators
from network.models.history import start_of_date

ANY_DATE = range_validators(date(1900, 1, 1), date(8999, 12, 31))
DEFAULT_DAYS = 30


class Period(NamedTuple):
    """Whole local dates, from `since` up to but without `before`."""

    since: date
    before: date

    @classmethod
    def of(cls, since: date | None = None, before: date | None = None) -> Self:
        """By default it ends with today, and is `DEFAULT_DAYS` long."""
        today = timezone.localdate()
        before = before or max(today, since or today) + timedelta(1)
        return cls(since or before - timedelta(DEFAULT_DAYS), before)

    @property
    def last_day(self) -> date:
        return self.before - timedelta(1)

    @property
    def start(self) -> datetime:
        return start_of_date(self.since)

    @property
    def end(self) -> datetime:
        return start_of_date(self.before)

    def widened(self, days: int) -> "Period":
        return Period(self.since - timedelta(days), self.before + timedelta(days))
