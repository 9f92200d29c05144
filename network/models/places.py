"""Depots and stations."""

from datetime import date
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q

from core.models import check_constraint, not_negative, positive, range_validators
from network.days import value_on
from network.fields import (
    AmountField,
    ClockField,
    CodeField,
    CountsByDayField,
    DayNamesField,
    HourlySalesField,
    NumberField,
    PositiveAmountField,
    PositiveCountField,
    WindowsByDayField,
)
from network.locks import TANK_LOCKS
from network.models.base import Record, validate_period
from network.models.network import Product, TravelMatrix
from network.validators import validate_holiday_region, validate_text

MAX_STATIONS = 5000  # as in a scenario

_NO_XY = Q(x__isnull=True, y__isnull=True)
_NO_DEGREES = Q(lat__isnull=True, lon__isnull=True)
_XY = Q(x__isnull=False, y__isnull=False)
_DEGREES = Q(lat__isnull=False, lon__isnull=False)


def _text_for_drivers(max_length: int, help_text: str = "") -> "models.CharField[str, str]":
    return models.CharField(
        max_length=max_length,
        blank=True,
        default="",
        db_default="",
        validators=[validate_text],
        help_text=help_text,
    )


class Place(Record):
    """Where a truck can go. It needs a position unless there is a travel matrix."""

    code = CodeField(unique=True)
    name = models.CharField(max_length=200, blank=True, validators=[validate_text])
    lat = NumberField("latitude", null=True, blank=True, validators=range_validators(-90, 90))
    lon = NumberField("longitude", null=True, blank=True, validators=range_validators(-180, 180))
    x = NumberField("x (km)", null=True, blank=True, validators=range_validators(-(10**6), 10**6))
    y = NumberField("y (km)", null=True, blank=True, validators=range_validators(-(10**6), 10**6))
    matrix_index = models.PositiveIntegerField(null=True, editable=False)
    window_start = ClockField(
        "open from", blank=True, help_text="As HH:MM. Leave both empty for any time."
    )
    window_end = ClockField(
        "open until", blank=True, help_text="The latest time at which a truck may start."
    )
    windows_by_day = WindowsByDayField(
        "other hours on some days",
        default=dict,
        blank=True,
        help_text="Such as: sat 08:00-12:00, 2027-12-24 06:00-10:00.",
    )
    closed_on = DayNamesField(
        default=list,
        blank=True,
        help_text="Days without trucks, such as: sun, 2027-01-06, 2027-08-09..2027-08-22.",
    )

    class Meta(Record.Meta):
        abstract = True
        constraints = [
            check_constraint(
                "one_kind_of_position",
                (_NO_XY & (_NO_DEGREES | _DEGREES)) | (_XY & _NO_DEGREES),
                "A position is latitude and longitude, or else x and y.",
            ),
            check_constraint("on_earth", Q(lat__range=(-90, 90), lon__range=(-180, 180))),
            check_constraint(
                "window_in_order",
                Q(window_start="", window_end="")
                | Q(window_start__gt="", window_end__gte=F("window_start")),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.code} ({self.name})" if self.name else self.code

    @property
    def window(self) -> tuple[str, str] | None:
        return (self.window_start, self.window_end) if self.window_end else None

    def window_on(self, day: date) -> tuple[str, str]:
        start, end = value_on(day, self.windows_by_day, self.window or ("00:00", "24:00"))
        return start, end

    def clean(self) -> None:
        others = Station.objects if isinstance(self, Depot) else Depot.objects
        if others.filter(code=self.code).exists():
            noun = others.model._meta.verbose_name
            raise ValidationError({"code": f"A {noun} has this code; places cannot share one."})
        for given, missing in (("lat", "lon"), ("lon", "lat"), ("x", "y"), ("y", "x")):
            if getattr(self, given) is not None and getattr(self, missing) is None:
                raise ValidationError({missing: f"Is needed together with {given}."})
        self._refuse_unknown_distances()
        if bool(self.window_start) != bool(self.window_end):
            missing = "window_end" if self.window_start else "window_start"
            raise ValidationError({missing: "A window needs both its start and its end."})
        validate_period(self.window_start, self.window_end, "window_end")

    def _refuse_unknown_distances(self) -> None:
        """Refuse a place to which no distance can be computed, since it would stop every run.

        A place that the matrix lacks is accepted, since a new matrix can name only known places.
        """
        if self.lat is None and self.x is None:
            if not TravelMatrix.objects.exists():
                message = "It needs a position: latitude and longitude, or else x and y."
                raise ValidationError(message)
        # Only a new place, or a network could not move to the other kind one place at a time.
        elif self._state.adding and (self.lat is None or self.x is None):
            own, other = (_DEGREES, _XY) if self.x is None else (_XY, _DEGREES)
            if _any_place(other) and not _any_place(own):
                kind = "x and y" if self.x is None else "latitude and longitude"
                raise ValidationError(f"The other places have {kind}, so this one needs them too.")


class Depot(Place):
    """Where trucks load or are based. One that loads nothing is a yard."""

    loads_all_products = models.BooleanField(default=True)
    products = models.ManyToManyField(
        Product,
        blank=True,
        related_name="depots",
        help_text="If it does not load all: the ones that it does. None for a yard.",
    )
    load_minutes = AmountField("minutes to load", default=30, help_text="For each trip.")

    class Meta(Place.Meta):
        constraints = [*Place.Meta.constraints, *not_negative("load_minutes")]

    @property
    def is_yard(self) -> bool:
        return not self.loads_all_products and not self.products.all()

    def loads(self, product: Product) -> bool:
        return self.loads_all_products or product in self.products.all()


class Station(Place):
    """A site with tanks to keep supplied."""

    in_use = models.BooleanField(
        default=True,
        help_text="If not, it has no sales, deliveries or warnings. Its history stays.",
    )
    address = _text_for_drivers(200)
    contact = _text_for_drivers(200, "Whom a driver asks for.")
    phone = _text_for_drivers(40)
    site_notes = _text_for_drivers(500, "For drivers, such as: north gate, key at the till.")
    service_minutes = AmountField("minutes for a stop", default=30)
    admits_all_vehicle_types = models.BooleanField(default=True)
    vehicle_types = models.ManyToManyField(
        "network.VehicleType",
        blank=True,
        related_name="stations",
        help_text="If it does not admit all: the ones that it does.",
    )
    trailer_access = models.BooleanField(default=True)
    max_visits_per_day = PositiveCountField("most visits a day", default=1)
    visits_by_day = CountsByDayField(
        "other limits on some days", default=dict, blank=True, help_text="Such as: fri 2, sat 0."
    )
    supplied_by_all_depots = models.BooleanField(default=True)
    depots = models.ManyToManyField(
        Depot,
        blank=True,
        related_name="stations",
        help_text="If not by all: the ones whose fuel it may get, as for a brand.",
    )
    min_drop = AmountField("smallest delivery", default=0, help_text="For all its tanks together.")
    priority = PositiveAmountField(
        default=1, help_text="When fuel or trucks are short, a station with 2 counts double."
    )
    hourly_sales = HourlySalesField(
        null=True,
        blank=True,
        help_text="24 weights, from midnight, that spread a day's sales."
        " Hours that are learnt from readings take their place.",
    )
    holiday_region = models.CharField(
        max_length=40,
        blank=True,
        default="",
        db_default="",
        validators=[validate_holiday_region],
        help_text="Whose public holidays change its sales, such as DE-BY or FR."
        " If empty, as in the forecast settings.",
    )

    _stored_in_use = True

    edit_locks = TANK_LOCKS

    class Meta(Place.Meta):
        constraints = [
            *Place.Meta.constraints,
            *not_negative("service_minutes", "min_drop"),
            *positive("max_visits_per_day", "priority"),
        ]

    def save(self, **kwargs: Any) -> None:
        super().save(**kwargs)
        if self.in_use != self._stored_in_use:
            self.tanks.record_idle_periods()
            self._stored_in_use = self.in_use

    @classmethod
    def from_db(cls, *args: Any, **kwargs: Any) -> Self:
        station = super().from_db(*args, **kwargs)
        station._stored_in_use = vars(station).get("in_use", True)
        return station

    def clean(self) -> None:
        super().clean()
        if self._state.adding:
            validate_station_count(1)


def validate_station_count(added: int = 0) -> None:
    """Refuse more stations than a scenario can hold, counting `added` new ones."""
    if (count := Station.objects.count() + added) > MAX_STATIONS:
        message = f"A network may have {MAX_STATIONS:,} stations, and this would make {count:,}."
        raise ValidationError(message, "too_many_stations")


def _any_place(condition: Q) -> bool:
    return Depot.objects.filter(condition).exists() or Station.objects.filter(condition).exists()
