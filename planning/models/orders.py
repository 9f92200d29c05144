"""Customers' orders. Their progress is not stored, but summed from the drops that name them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from copy import copy
from itertools import count
from typing import Any, cast

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Case, F, OuterRef, Q, Subquery, Sum, Value, When
from django.db.models.functions import Coalesce, Length
from django.utils import timezone

from core.models import check_constraint, not_negative, positive
from network.fields import AmountField, CodeField, PositiveAmountField
from network.models import Tank
from network.models.base import Record, RecordQuerySet
from network.models.history import ANY_TIME
from network.validators import validate_text
from planning.choices import OPEN_STATES, OUTSTANDING_STATES, OrderState, TripState
from planning.models.consignments import ActualDrop
from planning.models.loads import Disposition
from planning.models.trips import Drop, Trip

# Meters differ, so a delivery that is short by this share still completes an order.
METER_TOLERANCE = 0.01
_ENOUGH = Coalesce("min_quantity", "quantity") * (1 - METER_TOLERANCE)
_CODE_PREFIX = "ORD-"
_TERMS = "code", "tank_id", "quantity", "min_quantity", "earliest", "latest", "note"


def _sum_for_order(drops: models.QuerySet[Any]) -> Coalesce:
    own = drops.filter(order=OuterRef("code")).order_by().values("order")
    return Coalesce(Subquery(own.annotate(total=Sum("quantity")).values("total")), 0.0)


def _drops_of(trips: models.QuerySet[Trip]) -> models.QuerySet[Drop]:
    return Drop.objects.still_to_make().filter(stop__trip__in=trips.values("pk"))


class OrderQuerySet(RecordQuerySet["Order"]):
    def with_progress(self) -> "OrderQuerySet":
        """Add `delivered`, `on_the_road`, `planned` (by the plan in force) and `state`."""
        orders: Any = self.select_related("tank__station", "tank__product")
        orders = orders.annotate(
            delivered=_sum_for_order(ActualDrop.objects.all())
            + _sum_for_order(Disposition.objects.all()),
            on_the_road=_sum_for_order(_drops_of(Trip.objects.dispatched())),
            planned=_sum_for_order(_drops_of(Trip.objects.to_dispatch())),
        )
        state = Case(
            When(cancelled=True, then=Value(OrderState.CANCELLED)),
            When(delivered__lt=_ENOUGH - F("coming"), then=Value(OrderState.OPEN)),
            When(coming__gt=0, then=Value(OrderState.PLANNED)),
            When(delivered__gt=0, then=Value(OrderState.DELIVERED)),
            default=Value(OrderState.OPEN),
        )
        coming = F("on_the_road") + F("planned")
        return cast("OrderQuerySet", orders.alias(coming=coming).annotate(state=state))

    def outstanding(self) -> "OrderQuerySet":
        """Those that are open or planned, with their progress. It queries at once."""
        if not self.exists():  # many networks take no orders, and the sums are slow to compile
            sums = dict.fromkeys(("delivered", "on_the_road", "planned"), Value(0.0))
            return self.none().annotate(**sums, state=Value(""))
        # One sum rules out the orders of past years, where their states would take several.
        coming = _drops_of(Trip.objects.dispatched() | Trip.objects.to_dispatch()).values("order")
        orders = Order.objects.alias(dropped=_sum_for_order(ActualDrop.objects.all()))
        possible = orders.filter(Q(dropped__lte=_ENOUGH) | Q(code__in=coming), cancelled=False)
        return self.filter(pk__in=possible).with_progress().filter(Q(state__in=OUTSTANDING_STATES))

    def to_list(self) -> "OrderQuerySet":
        """Of orders with their progress, the customers', and the pins that no trip serves."""
        return self.filter(Q(is_pin=False) | Q(state=OrderState.OPEN))

    def new_codes(self, reserved: Iterable[str] = ()) -> Iterator[str]:
        """Codes for orders that were given none: ORD-00001 and so on."""
        numbered = self.filter(code__regex=f"^{_CODE_PREFIX}[0-9]{{5,12}}$")
        last = numbered.order_by(Length("code"), "code").values_list("code", flat=True).last()
        first = int(last.removeprefix(_CODE_PREFIX)) + 1 if last else 1
        taken = set(reserved)
        codes = (f"{_CODE_PREFIX}{number:05}" for number in count(first))
        return (code for code in codes if code not in taken)


class Order(Record):
    """Fuel that a customer has asked for."""

    code = CodeField(unique=True, blank=True, help_text="If empty, it gets the next number.")
    tank = models.ForeignKey(Tank, models.CASCADE, related_name="orders")
    quantity = PositiveAmountField()
    min_quantity = AmountField(
        "least quantity",
        null=True,
        blank=True,
        help_text="What will do, if the whole quantity does not suit a truck. If empty, all of it.",
    )
    earliest = models.DateTimeField(
        "not before", null=True, blank=True, validators=ANY_TIME, help_text="If empty, at once."
    )
    latest = models.DateTimeField(
        "due by",
        null=True,
        blank=True,
        validators=ANY_TIME,
        help_text="If empty, within the days that one plan covers.",
    )
    note = models.CharField(max_length=200, blank=True, validators=[validate_text])
    cancelled = models.BooleanField(default=False, help_text="No more of it is to be delivered.")
    is_pin = models.BooleanField(
        default=False,
        db_default=False,
        editable=False,
        help_text="No customer placed it: it holds a pinned stop to its day.",
    )
    created_at = models.DateTimeField(auto_now_add=True)
    alerted_for = models.CharField(
        max_length=64, blank=True, editable=False, help_text="The trouble that was last reported."
    )

    # Set by `OrderQuerySet.with_progress`.
    delivered: float
    on_the_road: float
    planned: float
    state: str

    objects = OrderQuerySet.as_manager()  # type: ignore[misc, assignment]

    class Meta(Record.Meta):
        constraints = [
            *positive("quantity"),
            *not_negative("min_quantity"),
            check_constraint(
                "least_within_quantity",
                Q(min_quantity__isnull=True) | Q(min_quantity__lte=F("quantity")),
            ),
            check_constraint(
                "times_in_order",
                Q(earliest__isnull=True) | Q(latest__isnull=True) | Q(latest__gte=F("earliest")),
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def save(self, **kwargs: Any) -> None:
        self.code = self.code or next(Order.objects.new_codes())
        super().save(**kwargs)

    def with_no_progress(self) -> "Order":
        """A copy of an unsaved order, as `with_progress` would read it if it were saved now."""
        order = copy(self)
        order.delivered = order.on_the_road = order.planned = 0
        order.state, order.created_at = OrderState.OPEN, timezone.now()
        order.code = self.code or next(Order.objects.new_codes())
        return order

    @property
    def least(self) -> float:
        return self.quantity if self.min_quantity is None else self.min_quantity

    @property
    def remaining(self) -> float:
        """What is still to be delivered, whether or not a trip has it."""
        is_outstanding = self.state in OUTSTANDING_STATES
        return max(0.0, round(self.quantity - self.delivered, 6)) if is_outstanding else 0.0

    def lacking(self, coming: float) -> float:
        """What its least quantity lacks if so much more is delivered. 0 if that completes it."""
        lacking = self.least - self.delivered - coming
        return round(lacking, 6) if lacking > self.least * METER_TOLERANCE else 0.0

    def pin_refusal(self) -> str | None:
        """Why it cannot be cancelled or deleted, if it is a pin whose stop can be unpinned."""
        if not self.is_pin:
            return None
        trips = Trip.objects.filter(
            route__plan__state__in=OPEN_STATES, consignment__state=TripState.PLANNED
        )
        if not _drops_of(trips).filter(order=self.code).exists():
            return None
        station = self.tank.station.code
        return f"{self} holds a pinned stop at {station} to its day. Unpin the stop instead."

    def _fault_of_pin(self, changed: "Order") -> str | None:
        is_edited = any(getattr(self, name) != getattr(changed, name) for name in _TERMS)
        if not is_edited:
            return self.pin_refusal() if changed.cancelled and not self.cancelled else None
        return self.pin_refusal() or f"{self} held a pinned stop, and can only be cancelled."

    def clean(self) -> None:
        errors = {}
        if self.quantity and (self.min_quantity or 0) > self.quantity:
            errors["min_quantity"] = "This is more than the order's quantity."
        if self.earliest and self.latest and self.latest.timestamp() < self.earliest.timestamp():
            errors["latest"] = "The order would be due before it may be delivered."
        errors |= self._faults_of_change()
        if errors:
            raise ValidationError(errors)

    def _faults_of_change(self) -> dict[str, str]:
        stored = Order.objects.filter(pk=self.pk).first() if self.pk else None
        if stored and stored.is_pin and (fault := stored._fault_of_pin(self)):
            return {"code": fault}
        faults = {}
        if stored and self.code != stored.code:
            if not self.code:
                faults["code"] = "An order keeps a code once it has one."
            elif Drop.objects.filter(order=stored.code).exists():
                faults["code"] = "Plans know the order by its code, so that cannot be changed now."
        if self.tank_id in (None, stored and stored.tank_id):
            return faults
        if not (self.cancelled or (self.tank.in_use and self.tank.station.in_use)):
            faults["tank"] = f"{self.tank} is out of use."
        if stored:
            progress = Order.objects.with_progress().get(pk=self.pk)
            if progress.delivered or progress.on_the_road:
                faults["tank"] = (
                    f"Fuel for this order has already left for {stored.tank}."
                    " Cancel the rest, and add an order for the other tank."
                )
        return faults


@contextmanager
def touching_orders() -> Iterator[None]:
    """Around a change to trips: give a new version to each order whose progress it alters."""

    def coming() -> set[tuple[str, str, float]]:
        trips = Trip.objects.dispatched() | Trip.objects.to_dispatch()
        drops = _drops_of(trips).exclude(order="").order_by()
        sums = drops.values_list("order", "stop__trip__consignment__state")
        return set(sums.annotate(Sum("quantity")))

    if not Order.objects.exists():
        yield
        return
    before = coming()
    yield
    Order.objects.filter(code__in={code for code, _, _ in before ^ coming()}).touch()
