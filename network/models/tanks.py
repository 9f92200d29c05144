"""Tanks, and their dated exceptions."""

from datetime import timedelta
from typing import Any, ClassVar, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.utils import timezone

from core.models import check_constraint, not_negative, positive, range_validators
from core.timestamps import Timestamped
from network.choices import SafetyRule
from network.fields import (
    AmountField,
    ClockField,
    CodeField,
    NumberField,
    PositiveAmountField,
    ProbesField,
    WeekField,
)
from network.locks import TANK_LOCKS
from network.models.base import Record, RecordManager, RecordQuerySet
from network.models.network import Product
from network.models.places import Station
from network.validators import LARGEST_AMOUNT

MANAGED_FIELDS = ("capacity", "stock", "demand")  # a call-in tank may leave them out
# The figures that a tank's history can supply, and the fields that say it has yet to.
AWAITED_FIELDS = {"stock": "stock_unknown", "demand": "demand_unknown"}


class TankManager(RecordManager["Tank"]):
    def in_use(self) -> RecordQuerySet["Tank"]:
        return self.get_queryset().filter(in_use=True, station__in_use=True)

    def managed(self) -> RecordQuerySet["Tank"]:
        """The tanks whose stock is forecast and kept up: in use, not call-in, and not waiting."""
        return self.in_use().filter(call_in=False, stock_unknown=False, demand_unknown=False)

    def waiting(self) -> RecordQuerySet["Tank"]:
        """The tanks that would be managed, but lack a level or a demand."""
        return self.in_use().filter(Q(stock_unknown=True) | Q(demand_unknown=True), call_in=False)

    def record_idle_periods(self) -> None:
        """Begin a period for each tank that has gone out of use, and end those of the others."""
        today, in_use = timezone.localdate(), self.in_use().values("pk")
        current = IdlePeriod.objects.filter(last_day=None)
        ending = current.filter(tank__in=in_use)
        ending.filter(first_day__gte=today).delete()
        ending.update(last_day=today - timedelta(1))
        idle = self.exclude(pk__in=in_use).exclude(pk__in=current.values("tank"))
        IdlePeriod.objects.bulk_create(IdlePeriod(tank=tank, first_day=today) for tank in idle)


class Tank(Record):
    """A station's store of one product."""

    station = models.ForeignKey(Station, models.CASCADE, related_name="tanks")
    code = CodeField()
    product = models.ForeignKey(Product, models.PROTECT, related_name="tanks")
    capacity = AmountField(blank=True, help_text="The safe fill level.")
    stock = AmountField(
        blank=True,
        help_text="At the start of the network's start date."
        " In a live network, a new figure holds from now until the next reading.",
    )
    stock_unknown = models.BooleanField(
        default=False,
        db_default=False,
        help_text="The tank is not planned until it has a stock or a reading. Until then, its"
        " stock shows as 0.",
    )
    stock_entered_at = models.DateTimeField(default=timezone.now, editable=False)
    stock_overrides_readings = models.BooleanField(default=False, editable=False)
    demand = WeekField(
        blank=True,
        help_text="Sales a day: one number, or seven from Monday to Sunday."
        " In a live network, the forecast takes over as history grows.",
    )
    demand_unknown = models.BooleanField(
        default=False,
        db_default=False,
        help_text="The tank is not planned until it has a demand, daily sales or a day of readings."
        " Its demand shows as 0.",
    )
    safety_stock = WeekField(
        null=True,
        blank=True,
        help_text="What must be left at the end of a day: one number, or seven."
        " If empty, the next day's demand.",
    )
    safety_rule = models.CharField(
        max_length=13,
        choices=SafetyRule,
        blank=True,
        help_text="In a live network. If empty, as in the forecast settings.",
    )
    call_in = models.BooleanField(
        "call-in",
        default=False,
        help_text="It gets only what is ordered, and needs no capacity, stock or demand.",
    )
    in_use = models.BooleanField(
        default=True,
        help_text="If not, it has no sales, deliveries or warnings. Its history stays.",
    )
    ullage_margin = AmountField(default=0, help_text="Room that every drop must leave free.")
    holding_cost = NumberField(
        null=True,
        blank=True,
        validators=range_validators(-LARGEST_AMOUNT, LARGEST_AMOUNT),
        help_text="Of one unit for one day. If empty, as in the planning settings.",
    )
    probes = ProbesField(
        default=list,
        blank=True,
        help_text="Its number on the station's gauge. For manifolded tanks, all their numbers.",
    )
    history_changed_at = models.DateTimeField(null=True, editable=False)
    # The last such change that was more than readings after the tank's latest.
    history_revised_at = models.DateTimeField(null=True, editable=False)

    objects: ClassVar[TankManager] = TankManager()

    listed_by = "station"
    edit_locks = TANK_LOCKS
    _stored_stock: float | None = None
    _stored_in_use = True

    class Meta(Record.Meta):
        constraints = [
            models.UniqueConstraint(fields=["station", "code"], name="tank_code_unique_in_station"),
            check_constraint("has_capacity", Q(capacity__gt=0) | Q(call_in=True, capacity=0)),
            *not_negative("stock", "ullage_margin"),
        ]

    def __str__(self) -> str:
        return f"{self.station.code} {self.code}"

    def save(self, **kwargs: Any) -> None:
        self._fill_missing_figures()
        fields = kwargs.get("update_fields")
        if fields is None or "stock" in fields:
            if self._stored_stock not in (None, self.stock):
                self.enter_stock(self.stock)
            self._stored_stock = self.stock
            if fields:
                kwargs["update_fields"] = {*fields, "stock_entered_at", "stock_overrides_readings"}
        if fields:
            flags = (flag for name, flag in AWAITED_FIELDS.items() if name in fields)
            kwargs["update_fields"] = {*kwargs["update_fields"], *flags}
        super().save(**kwargs)
        if self.in_use != self._stored_in_use:
            self.station.tanks.record_idle_periods()
            self._stored_in_use = self.in_use

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        tank = super().from_db(*args, **kwargs)
        tank._stored_stock = vars(tank).get("stock")
        tank._stored_in_use = vars(tank).get("in_use", True)
        return tank

    def clean(self) -> None:
        self._fill_missing_figures()
        if missing := [name for name in MANAGED_FIELDS if getattr(self, name) is None]:
            cause = ValidationError("This field is required.", "required")
            raise ValidationError(dict.fromkeys(missing, cause))
        if self.call_in:
            return
        if self.capacity == 0:
            cause = ValidationError("Must be more than 0.", "min_value")
            raise ValidationError({"capacity": cause})
        if 0 < self.capacity <= self.ullage_margin:
            raise ValidationError("The ullage margin must be less than the capacity.")

    @property
    def waits_for(self) -> str:
        """What the tank lacks to be planned, such as "a level and a demand", or else ""."""
        lacks = {"a level": self.stock_unknown, "a demand": self.demand_unknown}
        return "" if self.call_in else " and ".join(noun for noun in lacks if lacks[noun])

    def may_lack(self, name: str) -> bool:
        """Return whether one of `MANAGED_FIELDS` may be left out."""
        return self.call_in or (name in AWAITED_FIELDS and getattr(self, AWAITED_FIELDS[name]))

    def _fill_missing_figures(self) -> None:
        """Store 0 for what may be left out, since API clients expect numbers."""
        for name in MANAGED_FIELDS:
            if getattr(self, name) is None and self.may_lack(name):
                setattr(self, name, 0)
            elif getattr(self, name) and name in AWAITED_FIELDS:
                setattr(self, AWAITED_FIELDS[name], False)

    def enter_stock(self, stock: float) -> None:
        """Set the tank's present stock, which overrides its readings so far. It does not save."""
        self.stock, self.stock_entered_at = stock, timezone.now()
        self.stock_overrides_readings, self.stock_unknown = True, False


class TankDay(models.Model):
    """A date on which a tank's demand or safety stock differs from its weekday profile."""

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
            check_constraint(
                "says_something",
                Q(demand__isnull=False) | Q(safety_stock__isnull=False),
                "An exception needs a demand or a safety stock.",
            ),
        ]

    def __str__(self) -> str:
        return str(self.date)


class IdlePeriod(models.Model):
    """Days on which a tank or its station was out of use. The forecast counts no sales on them."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="idle_periods")
    first_day = models.DateField()
    last_day = models.DateField(null=True, blank=True)

    class Meta:
        default_permissions = ()  # it is a part of its tank

    def __str__(self) -> str:
        return f"{self.tank} from {self.first_day}"


class InTransit(models.Model):
    """Fuel that a scenario file has on its way to a tank. A live network does not use it."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="in_transit")
    date = models.DateField()
    time = ClockField()
    quantity = PositiveAmountField()

    class Meta:
        ordering = ["id"]
        verbose_name = verbose_name_plural = "fuel in transit"
        default_permissions = ()  # it is a part of its tank
        constraints = positive("quantity")

    def __str__(self) -> str:
        return f"{self.date} {self.time}"


class DemoTank(Timestamped):
    """Marks a tank of the demo, with its invented level. No other tank gets invented history."""

    tank = models.OneToOneField(Tank, models.CASCADE, primary_key=True, related_name="+")
    level = AmountField()
    level_at = models.DateTimeField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.tank)
