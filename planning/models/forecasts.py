"""Forecast settings, demand events, stored outlooks and the last replay of the history."""

from datetime import date, timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q

from core.models import Singleton, check_constraint, range_validators
from core.public_holidays import region_fault
from network.choices import SafetyRule
from network.fields import NumberField
from network.models import Product, Station, Tank
from network.models.base import Record
from network.models.history import cascade_unlisted
from network.validators import validate_text
from planning.datatypes.outlook import ForecastPolicy, GaugeStatus, Urgency

_ANY_DATE = range_validators(date(1900, 1, 1), date(8999, 12, 31))


class ForecastSettings(Singleton):
    """How a live network's safety stocks are set, its holidays, and when a gauge is stale."""

    safety_rule = models.CharField(
        max_length=13,
        choices=SafetyRule,
        default=SafetyRule.SERVICE_LEVEL,
        help_text="For tanks that make no choice of their own. The service level never gives less"
        " than a tank's own safety stock.",
    )
    service_level = NumberField(
        "service level (%)",
        default=99,
        validators=range_validators(50, 99.99),
        help_text="The chance that a tank at its safety stock lasts to the end of the next day.",
    )
    stale_after_hours = models.PositiveSmallIntegerField(
        "stale after (hours)",
        default=36,
        validators=range_validators(1, 24 * 56),
        help_text="A tank is flagged if its last believable reading is older.",
    )
    country = models.CharField(
        max_length=2,
        blank=True,
        default="",
        db_default="",
        help_text="Whose public holidays change the sales, by its ISO code, such as GB.",
    )
    region = models.CharField(
        max_length=37,
        blank=True,
        default="",
        db_default="",
        help_text="A part of the country with holidays of its own, such as ENG, BY or TX."
        " A station can have another.",
    )
    history_set_aside_at = models.DateTimeField(
        null=True, editable=False, help_text="When a scenario was last loaded over a history."
    )

    class Meta(Singleton.Meta):
        verbose_name = verbose_name_plural = "forecast settings"
        constraints = [
            *Singleton.Meta.constraints,
            check_constraint(
                "service_level_possible", Q(service_level__gte=50, service_level__lt=100)
            ),
        ]

    def __str__(self) -> str:
        return "Forecast settings"

    def save(self, **kwargs: Any) -> None:
        self.country = self.country.upper()
        super().save(**kwargs)

    def clean(self) -> None:
        if self.region and not self.country:
            raise ValidationError({"country": "Is needed together with a region."})
        for field, region in (("country", self.country), ("region", self.holiday_region)):
            if region and (fault := region_fault(region)):
                raise ValidationError({field: fault})

    @property
    def holiday_region(self) -> str:
        """The country and the region as one code, such as "GB-ENG". The region may be just that."""
        country, region = self.country.upper(), self.region.upper()
        return f"{country}-{region.removeprefix(f'{country}-')}" if region else country

    def holiday_region_for(self, station: Station) -> str:
        """Return the station's own region, or else the network's. In Germany, BY is not Belarus."""
        if not (own := station.holiday_region.upper()):
            return self.holiday_region
        return own if region_fault(in_country := f"{self.country}-{own}") else in_country

    def policy_for(self, tank: Tank) -> ForecastPolicy:
        is_fixed = (tank.safety_rule or self.safety_rule) == SafetyRule.FIXED
        service_level = None if is_fixed else self.service_level / 100
        return ForecastPolicy(service_level, timedelta(hours=self.stale_after_hours))


class DemandEvent(Record):
    """Dates on which sales will be, or were, above or below the usual."""

    name = models.CharField(max_length=200, validators=[validate_text])
    first_day = models.DateField(validators=_ANY_DATE)
    last_day = models.DateField(validators=_ANY_DATE)
    percent = NumberField(
        "change (%)",
        validators=range_validators(-100, 1000),
        help_text="60 for 60% more; -100 for no sales. Events on the same date multiply.",
    )
    at_all_stations = models.BooleanField(default=True)
    stations = models.ManyToManyField(
        Station, blank=True, related_name="+", help_text="If not at all: the ones where it is."
    )
    for_all_products = models.BooleanField(default=True)
    products = models.ManyToManyField(
        Product, blank=True, related_name="+", help_text="If not for all: the ones that it is for."
    )

    class Meta(Record.Meta):
        ordering = ["-first_day", "-id"]
        constraints = [
            check_constraint("dates_in_order", Q(last_day__gte=F("first_day"))),
            check_constraint("sells_nothing_at_least", Q(percent__gte=-100)),
        ]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.first_day and self.last_day and self.last_day < self.first_day:
            raise ValidationError({"last_day": "Is before the first day."})


class ForecastReplay(Singleton):
    """The last replay of the history: what forecasts learnt from it, and how well they did."""

    as_of = models.DateTimeField(null=True)
    basis = models.CharField(max_length=64, help_text="A digest of the settings that it used.")
    seconds = models.FloatField(default=0, help_text="Of processor time that it took.")
    calibration = models.JSONField(default=dict)
    accuracy = models.JSONField(default=dict)
    claimed_at = models.DateTimeField(null=True, help_text="By a worker that is making the next.")

    class Meta(Singleton.Meta):
        verbose_name = verbose_name_plural = "forecast accuracy"
        default_permissions = ["view"]

    def __str__(self) -> str:
        return "Forecast accuracy"


class TankOutlook(models.Model):
    """A tank's outlook as last worked out, kept so that lists can sort and filter it."""

    tank = models.OneToOneField(Tank, cascade_unlisted, primary_key=True, related_name="outlook")
    as_of = models.DateTimeField()
    basis = models.CharField(max_length=64, help_text="A digest of what it was made from.")
    history_changed_at = models.DateTimeField(null=True, help_text="Its tank's, when it was made.")
    urgency = models.CharField(
        max_length=9, choices=[(u.value, u.replace("_", " ")) for u in Urgency]
    )
    deliver_by = models.DateField(null=True)
    runs_out_at = models.DateTimeField(null=True, help_text="If nothing more is delivered.")
    level = models.FloatField()
    level_error = models.FloatField(help_text="A standard deviation.")
    known_at = models.DateTimeField(
        "level known at", null=True, help_text="Of the reading or entered stock that it rests on."
    )
    gauge = models.CharField(max_length=11, choices=[(g.value, g.value) for g in GaugeStatus])
    flagged_readings = models.JSONField()
    demand = models.JSONField()
    demand_error = models.FloatField(help_text="The standard deviation of an average day.")
    usual_demand = models.JSONField()
    hourly_sales = models.JSONField(null=True, help_text="24 weights. Null if they are even.")
    days_of_history = models.FloatField()
    safety_stock = models.JSONField()

    class Meta:
        verbose_name = "outlook"
        default_permissions = ["view"]
        ordering = [
            models.Case(*(models.When(urgency=u.value, then=n) for n, u in enumerate(Urgency))),
            F("runs_out_at").asc(nulls_last=True),
            "tank_id",
        ]

    def __str__(self) -> str:
        return f"Outlook of {self.tank}"


class TankCheckpoint(models.Model):
    """What was last learnt from a tank's history. It can be deleted at any time."""

    tank = models.OneToOneField(Tank, cascade_unlisted, primary_key=True, related_name="+")
    made_at = models.DateTimeField(db_index=True)
    basis = models.CharField(max_length=64, help_text="A digest of what it was made from.")
    data = models.TextField(help_text="A `Checkpoint`, as JSON.")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"Checkpoint of {self.tank}"
