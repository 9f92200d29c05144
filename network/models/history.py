"""Readings, deliveries and daily sales. A row is identified by its tank, time and any number."""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from typing import Any, ClassVar

from django.db import models
from django.utils.timezone import get_current_timezone, localdate, localtime

from core.models import not_negative, positive, range_validators
from core.timestamps import Timestamped
from network.fields import AmountField, NumberField, PositiveAmountField
from network.models.tanks import Tank

MAX_TICKET_LENGTH = 100
ANY_TIME = range_validators(datetime(1900, 1, 1, tzinfo=UTC), datetime(9000, 1, 1, tzinfo=UTC))


def start_of_date(day: date, zone: tzinfo | None = None) -> datetime:
    """Return a date's first moment, in UTC. It has one even where the clocks skip midnight."""
    return datetime.combine(day, time(), zone or get_current_timezone()).astimezone(UTC)


def date_starting_at(start: datetime) -> date:
    """Undo `start_of_date`, even if the site's time zone has moved by some hours since."""
    return localdate(start + timedelta(hours=12))


def cascade_unlisted(collector: Any, field: Any, rows: Any, using: str) -> None:
    """Delete rows with their owner, but keep the admin from fetching and listing them all."""
    collector.fast_deletes.append(rows)


cascade_unlisted.lazy_sub_objs = True  # type: ignore[attr-defined]


class HistoryRow(Timestamped):
    """A figure of one tank at one time. `network.history` stores and deletes these."""

    updated_at = models.DateTimeField(auto_now=True, db_index=True)

    time_field: ClassVar[str]
    figure_field: ClassVar[str]
    number_fields: ClassVar[tuple[str, ...]] = ()  # they tell apart rows of one tank and time
    qualifier_fields: ClassVar[tuple[str, ...]] = ()  # a change in one is a correction too
    tank_id: int

    class Meta:
        abstract = True


class Reading(HistoryRow):
    """A level from a tank's gauge or dipstick. An impossible one is stored, but not used."""

    tank = models.ForeignKey(Tank, cascade_unlisted, related_name="readings", db_index=False)
    taken_at = models.DateTimeField(db_index=True, validators=ANY_TIME)
    level = NumberField()

    time_field, figure_field = "taken_at", "level"

    class Meta:
        constraints = [models.UniqueConstraint(fields=["tank", "taken_at"], name="reading_once")]

    def __str__(self) -> str:
        return f"Reading of {self.tank} at {localtime(self.taken_at):%Y-%m-%d %H:%M}"


class Delivery(HistoryRow):
    """Fuel that went into a tank."""

    tank = models.ForeignKey(Tank, cascade_unlisted, related_name="deliveries", db_index=False)
    delivered_at = models.DateTimeField(
        db_index=True,
        validators=ANY_TIME,
        help_text="When unloading ended, or the start of its date if the time is unknown.",
    )
    time_unknown = models.BooleanField(
        default=False, db_default=False, help_text="The ticket has a date but no time of day."
    )
    ticket = models.CharField(
        max_length=MAX_TICKET_LENGTH,
        blank=True,
        default="",
        db_default="",
        help_text="The ticket's number. It tells apart deliveries to one tank at the same time.",
    )
    quantity = PositiveAmountField()
    shared = models.BooleanField(
        default=False,
        db_default=False,
        editable=False,
        help_text="The quantity is this tank's share of a ticket for several tanks."
        " It is worked out again as their readings arrive.",
    )
    from_trip = models.BooleanField(
        default=False,
        editable=False,
        help_text="Made by completing a trip. A ticket for the same delivery counts instead.",
    )

    time_field, figure_field = "delivered_at", "quantity"
    number_fields, qualifier_fields = ("ticket",), ("time_unknown",)

    class Meta:
        verbose_name_plural = "deliveries"
        constraints = [
            models.UniqueConstraint(
                fields=["tank", "delivered_at", "ticket"], name="delivery_once"
            ),
            *positive("quantity"),
        ]

    def __str__(self) -> str:
        if self.time_unknown:
            return f"Delivery to {self.tank} on {date_starting_at(self.delivered_at)}"
        return f"Delivery to {self.tank} at {localtime(self.delivered_at):%Y-%m-%d %H:%M}"


class DailySales(HistoryRow):
    """What the pumps sold from a tank on one date."""

    tank = models.ForeignKey(Tank, cascade_unlisted, related_name="sales", db_index=False)
    date = models.DateField(db_index=True)
    quantity = AmountField()

    time_field, figure_field = "date", "quantity"

    class Meta:
        verbose_name = verbose_name_plural = "daily sales"
        constraints = [
            models.UniqueConstraint(fields=["tank", "date"], name="dailysales_once"),
            *not_negative("quantity"),
        ]

    def __str__(self) -> str:
        return f"Sales of {self.tank} on {self.date}"
