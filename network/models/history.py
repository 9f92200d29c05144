"""What happened at the tanks. A row is known by its tank and its time, so it can be sent twice."""

from django.db import models

from network.fields import AmountField, NumberField, PositiveAmountField
from network.models.base import not_negative, positive
from network.models.tanks import Tank


class Reading(models.Model):
    """What a tank's gauge or dipstick showed. An impossible level is kept, but not believed."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="readings", db_index=False)
    taken_at = models.DateTimeField()
    level = NumberField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["tank", "taken_at"], name="reading_once")]

    def __str__(self) -> str:
        return f"Reading of {self.tank}"


class Delivery(models.Model):
    """Fuel that went into a tank."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="deliveries", db_index=False)
    delivered_at = models.DateTimeField(help_text="When unloading ended.")
    quantity = PositiveAmountField()

    class Meta:
        verbose_name_plural = "deliveries"
        constraints = [
            models.UniqueConstraint(fields=["tank", "delivered_at"], name="delivery_once"),
            *positive("quantity"),
        ]

    def __str__(self) -> str:
        return f"Delivery to {self.tank}"


class DailySales(models.Model):
    """What the pumps sold from a tank on one date."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="sales", db_index=False)
    date = models.DateField()
    quantity = AmountField()

    class Meta:
        verbose_name = verbose_name_plural = "daily sales"
        constraints = [
            models.UniqueConstraint(fields=["tank", "date"], name="dailysales_once"),
            *not_negative("quantity"),
        ]

    def __str__(self) -> str:
        return f"Sales of {self.tank} on {self.date}"
