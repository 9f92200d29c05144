"""What happened at the tanks. A row is known by its tank and its time, so it can be sent twice."""

from typing import ClassVar

from django.db import models

from network.fields import AmountField, NumberField, PositiveAmountField
from network.models.base import not_negative, positive
from network.models.tanks import Tank


class TankRecord(models.Model):
    """A figure of one tank at one time. `network.recording` stores and deletes these."""

    time_field: ClassVar[str]
    figure_field: ClassVar[str]
    tank_id: int

    class Meta:
        abstract = True


class Reading(TankRecord):
    """What a tank's gauge or dipstick showed. An impossible level is kept, but not believed."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="readings", db_index=False)
    taken_at = models.DateTimeField(db_index=True)
    level = NumberField()

    time_field, figure_field = "taken_at", "level"

    class Meta:
        constraints = [models.UniqueConstraint(fields=["tank", "taken_at"], name="reading_once")]

    def __str__(self) -> str:
        return f"Reading of {self.tank}"


class Delivery(TankRecord):
    """Fuel that went into a tank."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="deliveries", db_index=False)
    delivered_at = models.DateTimeField(db_index=True, help_text="When unloading ended.")
    quantity = PositiveAmountField()
    from_trip = models.BooleanField(
        default=False,
        editable=False,
        help_text="Made by completing a trip. A ticket for the same delivery counts instead.",
    )

    time_field, figure_field = "delivered_at", "quantity"

    class Meta:
        verbose_name_plural = "deliveries"
        constraints = [
            models.UniqueConstraint(fields=["tank", "delivered_at"], name="delivery_once"),
            *positive("quantity"),
        ]

    def __str__(self) -> str:
        return f"Delivery to {self.tank}"


class DailySales(TankRecord):
    """What the pumps sold from a tank on one date."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="sales", db_index=False)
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
