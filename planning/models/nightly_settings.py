"""The nightly settings, and the schedule that is written from them."""

import re
from datetime import datetime, time, timedelta
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import EmailValidator
from django.db import models, transaction
from django.db.models import Q
from django.utils import timezone
from django_q.models import Schedule

from core.models import Singleton, check_constraint, range_validators
from network.fields import ClockField
from planning.datatypes.timetable import MIN_GAP, Timetable
from solver.engine import DAY_MINUTES, to_minutes

_SCHEDULE_NAME = "Nightly replan"
_MAX_RECIPIENTS = 50
_MAX_ADDRESS_LENGTH = 254
_MIN_THINNING_AGE = 60  # days; forecasts read the last 56 in full


def validate_time_of_day(clock: str) -> None:
    if "24:00" <= clock <= "48:00":
        raise ValidationError("Must be a time from 00:00 to 23:59.", "invalid")


def validate_times_of_day(clocks: object) -> None:
    if not isinstance(clocks, list):
        raise ValidationError("Must be a list of times.", "malformed")
    for clock in clocks:
        if not (isinstance(clock, str) and re.fullmatch("([01][0-9]|2[0-3]):[0-5][0-9]", clock)):
            message = "%(value)r is not a time from 00:00 to 23:59."
            raise ValidationError(message, "malformed", {"value": clock})


def validate_addresses(addresses: object) -> None:
    # A JSON field would replace the message of the usual code, "invalid".
    if not isinstance(addresses, list) or len(addresses) > _MAX_RECIPIENTS:
        raise ValidationError(f"Must be a list of up to {_MAX_RECIPIENTS} addresses.", "malformed")
    for address in addresses:
        validate = EmailValidator("%(value)r is not an e-mail address.", "malformed")
        if not isinstance(address, str) or len(address) > _MAX_ADDRESS_LENGTH:
            raise ValidationError(validate.message, validate.code, {"value": address})
        validate(address)


class NightlySettings(Singleton):
    """When the network is replanned unattended, who gets alerts, and what is kept."""

    enabled = models.BooleanField("replan every night", default=True)
    time = ClockField(
        default="02:00",
        validators=[validate_time_of_day],
        help_text="As HH:MM, in the operator's time zone."
        " Choose a time after the day's last readings and before the first shift.",
    )
    enabled_at = models.DateTimeField(null=True, editable=False)  # no earlier night is owed
    extra_times = models.JSONField(
        "also replan at",
        default=list,
        db_default=[],
        blank=True,
        validators=[validate_times_of_day],
        help_text="For a network that works round the clock: further times of each day, such as"
        " 10:00 and 18:00. All times must be at least an hour apart.",
    )
    extra_times_set_at = models.DateTimeField(null=True, editable=False)  # none earlier is owed
    retry_minutes = models.PositiveSmallIntegerField(
        "try again for (minutes)",
        default=120,
        db_default=120,
        validators=range_validators(0, 720),
        help_text="How long a replan is tried again after a failure that may pass, such as a"
        " router that is down. The alert waits for the last attempt. With 0 there is only one.",
    )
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
        validators=range_validators(1, 3650),
        help_text="Older runs, alerts and plans that were never approved are deleted."
        " Leave it empty to keep everything.",
    )
    # No default, or a program that saves new settings without this one would switch thinning on.
    thin_after_days = models.PositiveSmallIntegerField(
        "thin readings after (days)",
        null=True,
        blank=True,
        validators=range_validators(_MIN_THINNING_AGE, 3650),
        help_text="Of older readings, only the few a day that forecasts and reports need are kept."
        " The others are deleted for good. Leave it empty to keep them all.",
    )

    class Meta(Singleton.Meta):
        verbose_name = verbose_name_plural = "nightly settings"
        constraints = [
            *Singleton.Meta.constraints,
            check_constraint("keeps_a_day", Q(keep_days__gte=1)),
            check_constraint("thins_only_old", Q(thin_after_days__gte=_MIN_THINNING_AGE)),
        ]

    def __str__(self) -> str:
        return "Nightly settings"

    def save(self, **kwargs: Any) -> None:
        now = timezone.now()
        self.enabled_at = (self.enabled_at or now) if self.enabled else None
        self.extra_times = sorted(self.extra_times)
        with transaction.atomic():
            if self.extra_times != NightlySettings.load().extra_times:
                self.extra_times_set_at = now
            super().save(**kwargs)
            self.aim_schedule(now)

    def clean(self) -> None:
        try:
            validate_times_of_day(self.extra_times)
            validate_times_of_day([self.time])
        except ValidationError:  # which the field reports
            return
        clocks = sorted([self.time, *self.extra_times])
        for earlier, later in pairwise([*clocks, clocks[0]] if self.extra_times else []):
            if (to_minutes(later) - to_minutes(earlier)) % DAY_MINUTES * 60 < MIN_GAP.seconds:
                message = f"The replans at {earlier} and {later} are less than an hour apart."
                raise ValidationError({"extra_times": ValidationError(message, "too_close")})

    @property
    def timetable(self) -> Timetable:
        return Timetable(
            time.fromisoformat(self.time),
            timezone.get_default_timezone(),
            [time.fromisoformat(clock) for clock in self.extra_times],
            self.extra_times_set_at,
        )

    def time_to_next_plan(self, now: datetime) -> timedelta:
        """Return how long a plan that is made now will be driven: a day, without extra times."""
        if self.enabled and self.extra_times:
            return self.timetable.upcoming(now).due_at - now
        return timedelta(days=1)

    def aim_schedule(self, now: datetime) -> None:
        """Write django-q's schedule from these settings. Nothing else edits it.

        A daily schedule drifts across a clock change, so it is rewritten at each replan. A cron
        one would be worse: in the repeated hour, the scheduler spins with the write lock held.
        """
        fields = {
            "func": "planning.nightly.starting.run_night",
            "schedule_type": Schedule.DAILY,
            "repeats": -1 if self.enabled else 0,
            "next_run": self.timetable.upcoming(now).due_at,
        }
        if not Schedule.objects.filter(name=_SCHEDULE_NAME).update(**fields):
            Schedule.objects.create(name=_SCHEDULE_NAME, **fields)
