from django.db import models
from django.db.models import Q

from network.fields import AmountField, CodeField, PositiveAmountField, WeekField
from network.models.base import Record, check, not_negative, positive
from network.models.network import Product
from network.models.places import Station


class Tank(Record):
    """A station's store of one product."""

    station = models.ForeignKey(Station, models.CASCADE, related_name="tanks")
    code = CodeField()
    product = models.ForeignKey(Product, models.PROTECT, related_name="tanks")
    capacity = PositiveAmountField(help_text="The safe fill level.")
    stock = AmountField(help_text="At the start of the network's start date.")
    demand = WeekField(help_text="Sales a day: one number, or seven from Monday to Sunday.")
    safety_stock = WeekField(
        null=True,
        blank=True,
        help_text="What must be left at the end of a day: one number, or seven."
        " If empty, the next day's demand.",
    )

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(fields=["station", "code"], name="tank_code_unique_in_station"),
            *positive("capacity"),
            *not_negative("stock"),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} {self.code}"


class TankDay(models.Model):
    """A date on which a tank departs from its weekday profile."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="exceptions")
    date = models.DateField()
    demand = AmountField(null=True, blank=True)
    safety_stock = AmountField(null=True, blank=True)

    class Meta:
        ordering = ["date"]
        verbose_name = "dated exception"
        default_permissions = ()  # it is a part of its tank
        constraints = [
            models.UniqueConstraint(fields=["tank", "date"], name="tankday_once"),
            *not_negative("demand", "safety_stock"),
            check(
                "says_something",
                Q(demand__isnull=False) | Q(safety_stock__isnull=False),
                "An exception needs a demand or a safety stock.",
            ),
        ]

    def __str__(self) -> str:
        return str(self.date)
