from datetime import datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import EmailValidator
from django.db import models, transaction
from django.db.models import Q
from django.utils import timezone
from django_q.models import Schedule

from network.fields import ClockField
from network.models.base import Singleton, between, check
from planning.nightly.timetable import Timetable

_SCHEDULE_NAME = "Nightly replan"
_MOST_RECIPIENTS = 50
_LONGEST_ADDRESS = 254


def validate_time_of_day(clock: str) -> None:
    if "24:00" <= clock <= "48:00":
        raise ValidationError("Must be a time from 00:00 to 23:59.", "invalid")


def validate_addresses(addresses: object) -> None:
    # A JSON field would put its own words on the usual code, "invalid".
    if not isinstance(addresses, list) or len(addresses) > _MOST_RECIPIENTS:
        raise ValidationError(f"Must be a list of up to {_MOST_RECIPIENTS} addresses.", "malformed")
    for address in addresses:
        validate = EmailValidator("%(value)r is not an e-mail address.", "malformed")
        if not isinstance(address, str) or len(address) > _LONGEST_ADDRESS:
            raise ValidationError(validate.message, validate.code, {"value": address})
        validate(address)


class NightlySettings(Singleton):
    """When the network is replanned unattended, who hears of trouble, and what is kept."""

    enabled = models.BooleanField("replan every night", default=True)
    time = ClockField(
        default="02:00",
        validators=[validate_time_of_day],
        help_text="As HH:MM, in the operator's time zone."
        " Choose a time after the day's last readings and before the first shift.",
    )
    enabled_at = models.DateTimeField(null=True, editable=False)  # no earlier night is owed
    recipients = models.JSONField(
        default=list,
        blank=True,
        validators=[validate_addresses],
        help_text="The e-mail addresses that hear of failed nights and predicted run-outs.",
    )
    keep_days = models.PositiveSmallIntegerField(
        "keep for (days)",
        null=True,
        blank=True,
        default=30,
        validators=between(1, 3650),
        help_text="Older runs, alerts and plans that were never approved are deleted."
        " Leave it empty to keep everything.",
    )

    class Meta(Singleton.Meta):
        verbose_name = verbose_name_plural = "nightly settings"
        constraints = [*Singleton.Meta.constraints, check("keeps_a_day", Q(keep_days__gte=1))]

    def __str__(self) -> str:
        return "Nightly settings"

    def save(self, **kwargs: Any) -> None:
        now = timezone.now()
        self.enabled_at = (self.enabled_at or now) if self.enabled else None
        with transaction.atomic():
            super().save(**kwargs)
            self.aim_schedule(now)

    @property
    def timetable(self) -> Timetable:
        return Timetable(time.fromisoformat(self.time), timezone.get_default_timezone())

    def aim_schedule(self, now: datetime) -> None:
        """Write django-q's schedule from these settings. Nothing else edits it.

        A daily schedule drifts across a clock change, so it is aimed anew each night. A cron one
        would be worse: in the repeated hour, the scheduler spins with the write lock held.
        """
        timetable = self.timetable
        fields = {
            "func": "planning.nightly.starting.run_night",
            "schedule_type": Schedule.DAILY,
            "repeats": -1 if self.enabled else 0,
            "next_run": timetable.due_at(timetable.upcoming(now)),
        }
        if not Schedule.objects.filter(name=_SCHEDULE_NAME).update(**fields):
            Schedule.objects.create(name=_SCHEDULE_NAME, **fields)
