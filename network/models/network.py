"""The network settings, the travel matrix and the products."""

from datetime import date

from django.core.validators import MaxValueValidator
from django.db import models
from django.db.models import Q
from django.utils import timezone

from core.arrays import Floats
from core.matrices.models import MatrixField, MatrixOwner, StoredMatrix, load_matrix
from core.matrices.rows import select_rows, to_array
from core.models import Singleton, check_constraint, not_negative, positive, range_validators
from network.choices import DistanceUnit, TimeModel, Unit
from network.fields import AmountField, ClockField, CodeField, PositiveAmountField
from network.locks import TANK_LOCKS
from network.models.base import Record
from network.validators import validate_text

_ROUND_LOADS: dict[str, float] = {
    Unit.LITRES: 100,
    Unit.GALLONS: 25,
    Unit.CUBIC_METRES: 0.1,
    Unit.TONNES: 0.1,
}


class Network(Singleton):
    """The settings of the whole network."""

    name = models.CharField(
        max_length=200, blank=True, default="My network", validators=[validate_text]
    )
    unit = models.CharField(
        max_length=3,
        choices=Unit,
        default=Unit.LITRES,
        help_text="Of every quantity. Changing it converts nothing.",
    )
    currency = models.CharField(
        max_length=5,
        blank=True,
        default="",
        db_default="",
        validators=[validate_text],
        help_text="Shown before every cost, such as €, $ or CHF. Changing it converts nothing.",
    )
    distance_unit = models.CharField(
        "show distances in",
        max_length=2,
        choices=DistanceUnit,
        default=DistanceUnit.KM,
        db_default=DistanceUnit.KM,
        help_text="On pages and trip sheets. The API and imported files always have km.",
    )
    start_date = models.DateField(
        null=True,
        blank=True,
        validators=range_validators(date(1900, 1, 1), date(8999, 12, 31)),
        help_text="As YYYY-MM-DD. Day 1 of every plan, at whose start the tanks hold their stock."
        " Leave it empty if you keep the stocks current: plans then start today.",
    )
    start_time = ClockField(
        default="00:00", help_text="No new trip is loaded before this time on day 1."
    )
    detour_factor = PositiveAmountField(
        default=1.3,
        validators=[MaxValueValidator(100)],
        help_text="Road distance over straight-line distance; 1.3 is usual."
        " It is not used while there is a travel matrix or a router.",
    )
    quantity_step = AmountField(
        "round drops to",
        null=True,
        blank=True,
        help_text="A drop is a multiple of this, or fills its compartment. 0 allows any quantity."
        " If empty: 100 litres, 25 gallons, or 0.1 cubic metres or tonnes.",
    )
    time_model = models.CharField(
        "follow stocks",
        max_length=10,
        choices=TimeModel,
        default=TimeModel.DAILY,
        help_text="In a network that has a start date, and is planned as entered.",
    )

    class Meta(Singleton.Meta):
        verbose_name = verbose_name_plural = "network settings"
        constraints = [
            *Singleton.Meta.constraints,
            *positive("detour_factor"),
            *not_negative("quantity_step"),
            check_constraint("time_model_known", Q(time_model__in=TimeModel.values)),
            check_constraint("distance_unit_known", Q(distance_unit__in=DistanceUnit.values)),
            check_constraint("unit_known", Q(unit__in=Unit.values)),
        ]

    def __str__(self) -> str:
        return self.name or "Network"

    @property
    def first_day(self) -> date:
        return self.start_date or timezone.localdate()

    @property
    def round_load(self) -> float:
        """The usual step of a drop's quantity in this unit."""
        return _ROUND_LOADS[self.unit]


class TravelMatrix(MatrixOwner, Singleton):
    """Road distances and times. A place's `matrix_index` is its row (from) and its column (to)."""

    km = MatrixField()
    minutes = MatrixField(null=True, blank=True)

    class Meta(Singleton.Meta):
        verbose_name_plural = "travel matrix"

    def __str__(self) -> str:
        return "Travel matrix"

    @property
    def places(self) -> int:
        km = self.as_stored("km")
        return StoredMatrix.objects.get(digest=km).size if isinstance(km, str) else len(km)

    @property
    def has_driving_times(self) -> bool:
        return self.as_stored("minutes") is not None

    def arrays(self, rows: list[int]) -> dict[str, Floats]:
        """Return the km and any minutes between some places, whose rows are in rising order."""
        arrays = {}
        for name in ("km", "minutes"):
            if isinstance(value := self.as_stored(name), str):
                arrays[name] = load_matrix(value, rows)
            elif (figures := to_array(value)) is not None:
                arrays[name] = select_rows(figures, rows)
        return arrays


class Product(Record):
    """A grade of fuel."""

    code = CodeField(unique=True)
    kg_per_unit = AmountField(
        "kg per unit", default=0, help_text="Its density, which counts against a truck's payload."
    )
    not_with = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="+",
        verbose_name="never on a trip with",
        help_text="It holds both ways, so enter it for either product.",
    )

    edit_locks = TANK_LOCKS

    class Meta(Record.Meta):
        constraints = not_negative("kg_per_unit")

    def __str__(self) -> str:
        return self.code
