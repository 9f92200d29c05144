"""The spreadsheet of orders: a row for each."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models
from django.utils import timezone

from access.changelog import logging_changes, watch
from core.bulk import Tally
from network.spreadsheets.columns import MAP, QUANTITY, Column
from network.spreadsheets.formats.errors import quoted
from network.spreadsheets.formats.times import Clock, LeftOutError, Moment, instant
from network.spreadsheets.kinds import headings as words
from network.spreadsheets.kinds.base import SheetKind
from network.spreadsheets.lookups import Codes, NoTankError, TankFinder
from network.spreadsheets.network_drafts import same
from network.spreadsheets.parsed_rows import ParsedRow, ParsedRows
from network.spreadsheets.row_changes import Difference, PendingImport, RowChange, format_value
from network.spreadsheets.widgets import (
    ChoiceWidget,
    CodeWidget,
    MomentWidget,
    NumberWidget,
    TextWidget,
    TimeWidget,
)
from planning.choices import OrderState
from planning.models import Order
from planning.plans.order_edits import withdraw_unwanted_drops

_EDITED = ("tank", "quantity", "min_quantity", "earliest", "latest", "note", "cancelled")
# For each end of an order's period: the column of its time, and its time if a date has none.
_ENDS = {
    "earliest": ("window_start", Clock(timedelta())),
    "latest": ("window_end", Clock(timedelta(hours=23, minutes=59))),
}


class _CellError(Exception):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class _Draft(NamedTuple):
    line: int
    order: Order
    stored: Order | None

    @property
    def changed(self) -> list[str]:
        old = self.stored or Order()
        return [n for n in _EDITED if not same(getattr(old, n, None), getattr(self.order, n))]


class Orders(SheetKind):
    title, model = "orders", Order
    keys = [("code", "station", "tank")]
    max_rows = 50_000
    explanation = (
        "One row for each order. A known code changes that order, and a row without a code gets"
        " one. The tank's code can be left out where the station and the product tell it."
    )

    code = Column(
        CodeWidget(),
        f"order code, order id, order no, order number, order ref, order, ordine, {words.CODE}",
        example="1001",
    )
    station = Column(
        CodeWidget(),
        f"{words.STATION_CODE}, {words.STATION}, customer code, customer no, customer, account",
        "tank__station__code",
        example="017",
    )
    tank = Column(CodeWidget(), words.TANK, "tank__code", example="T1")
    product = Column(CodeWidget(), words.PRODUCT, "tank__product__code")
    quantity = Column(
        NumberWidget(),
        f"order quantity, quantity ordered, ordered, {words.QUANTITY}",
        unit=QUANTITY,
        example="12000",
    )
    min_quantity = Column(
        NumberWidget(), "least quantity, minimum quantity, min qty, minimum", unit=QUANTITY
    )
    earliest = Column(
        MomentWidget(), "not before, earliest date, earliest delivery", example="2027-01-31 06:00"
    )
    latest = Column(
        MomentWidget(),
        "due by, due, due date, latest date, latest delivery, deliver by, deadline",
        example="2027-01-31 12:00",
    )
    date = Column(MomentWidget(), f"delivery date, {words.DATE}", exported=False)
    window_start = Column(TimeWidget(), f"{words.WINDOW_START}, from", exported=False)
    window_end = Column(TimeWidget(), f"{words.WINDOW_END}, to, until", exported=False)
    window = Column(TextWidget(), words.WINDOW, halves=("window_start", "window_end"))
    note = Column(TextWidget(), "notes, remark, remarks, comment, comments")
    state = Column(ChoiceWidget(), "order state, order status, status")
    delivered = Column(NumberWidget(), "", unit=QUANTITY)

    def rows_to_export(self, chosen: Any) -> Iterable[Order]:
        orders: Iterable[Order] = chosen.filter(is_pin=False).with_progress().order_by("id")
        return orders

    def export_latest(self, order: Order) -> datetime | str | None:
        """Midnight is written as text, since a workbook would make it a date: the whole day."""
        if order.latest is None:
            return None
        local = timezone.localtime(order.latest)
        return str(local) if local.time() == time() else local

    def stage(self, entries: ParsedRows) -> PendingImport:
        self._entries, self._tanks = entries, TankFinder()
        self._zone = entries.options.zone(timezone.get_current_timezone())
        stored = Order.objects.with_progress()
        self._stored, self._added = Codes(stored), Codes[Order]()
        self._by_terms: dict[object, list[Order]] = defaultdict(list)
        for order in stored:
            if order.remaining:
                self._by_terms[_terms(order)].append(order)
        self._lines: dict[str, int] = {}
        drafts = []
        for entry in entries:
            try:
                if entry.is_valid and (draft := self._draft(entry)):
                    drafts.append(draft)
            except (_CellError, NoTankError) as error:
                entries.refuse(str(error), entry.line, error.field)
            except LeftOutError:
                entries.warn("This row of the repeated hour was left out.", entry.line)
        return _OrderDrafts(drafts)

    def _draft(self, entry: ParsedRow) -> _Draft | None:
        line, code = entry.line, entry.values.get("code") or ""
        stored = self._stored.find(code) if code else None
        if code:
            known = stored or self._added.find(code) or self._added.add(Order(code=code))
            if (first := self._lines.setdefault(known.code, line)) != line:
                raise _CellError("code", f"Line {first} has the same code. An order has one tank.")
        if not stored and entry.values.get("state") == OrderState.DELIVERED:
            self._entries.warn("It is not added, since it has been delivered.", line, "state")
            return None
        order = copy.copy(stored) if stored else Order(code=code)
        self._fill(order, entry)
        if not code and (twins := self._by_terms[_terms(order)]):
            twin = twins.pop(0)
            message = f"This is taken to be order {twin.code}. To order it again, give it a code."
            self._entries.warn(message, line)
            return _Draft(line, twin, twin)
        draft = _Draft(line, order, stored)
        if draft.changed:
            self._check(draft)
        if not stored:
            self._warn_of_new(order, entry)
        return draft

    def _fill(self, order: Order, entry: ParsedRow) -> None:
        """Set the fields that the file has. An empty cell clears one that can be empty."""
        values, is_new = entry.values, order.pk is None
        station, tank, product = map(values.get, ("station", "tank", "product"))
        if is_new or station or tank:
            if not is_new and (station or order.tank.station.code) == order.tank.station.code:
                station = order.tank.station.code
                is_same_product = product in (None, order.tank.product.code)
                tank = tank or (order.tank.code if is_same_product else None)
            order.tank = self._tanks.find(station, tank, product)
        if values.get("quantity") is not None:
            order.quantity = values["quantity"]
        elif is_new:
            advice = "" if "quantity" in values else f" Add that column, or name it in {MAP}."
            raise _CellError("quantity", f"A new order needs a quantity.{advice}")
        order.min_quantity = values.get("min_quantity", order.min_quantity)
        order.note = values.get("note", order.note) or ""
        for name in _ENDS:
            if values.keys() & {name, "date", _ENDS[name][0]}:
                setattr(order, name, self._moment(entry, name))
        if state := values.get("state"):
            if (state := state.replace("canceled", "cancelled")) not in OrderState.values:
                known = ", ".join(OrderState.values)
                advice = f"If the column means something else, leave it out in {MAP}."
                raise _CellError("state", f"{quoted(state)} is none of {known}. {advice}")
            order.cancelled |= state == OrderState.CANCELLED

    def _moment(self, entry: ParsedRow, name: str) -> datetime | None:
        time_field, usual = _ENDS[name]
        field = name if entry.values.get(name) else "date"
        moment: Moment | None = entry.values.get(field)
        clock: Clock | None = entry.values.get(time_field)
        if moment is None:
            if clock:
                raise _CellError(time_field, "This time needs a date.")
            return None
        own = moment.clock
        if field == "date" and own and not own.since_midnight:  # as many programs write a date
            own = None
        if own and clock and own != clock:
            raise _CellError(time_field, "The date has a time of its own, which differs from this.")
        try:
            repeated_hour = self._entries.options.repeated_hour
            return instant(moment.day, clock or own or usual, self._zone, repeated_hour)
        except ValueError as error:
            raise _CellError(time_field if clock else field, str(error)) from None

    def _check(self, draft: _Draft) -> None:
        try:
            draft.order.clean_fields(exclude=["tank"])
            draft.order.clean()
        except ValidationError as error:
            for name, messages in error.message_dict.items():
                column = name if self._entries.has(name) else _ENDS.get(name, [name])[0]
                self._entries.refuse(" ".join(messages), draft.line, column)

    def _warn_of_new(self, order: Order, entry: ParsedRow) -> None:
        if order.code and (hint := self._stored.hint(order.code)):
            self._entries.warn(f"{quoted(order.code)} is added as new.{hint}", entry.line, "code")
        if entry.values.get("delivered") and not order.cancelled:
            message = "Deliveries are not imported, so the whole quantity will be planned."
            self._entries.warn(message, entry.line, "delivered")


def _terms(order: Order) -> object:
    return order.tank_id, order.quantity, order.min_quantity, order.earliest, order.latest


class _OrderDrafts:
    """The checked rows of a file of orders."""

    def __init__(self, drafts: list[_Draft]) -> None:
        self._drafts = [draft for draft in drafts if draft.changed]
        self._new = [draft.order for draft in self._drafts if not draft.stored]
        changed = len(self._drafts) - len(self._new)
        self._tally = Tally(len(self._new), changed, len(drafts) - len(self._drafts))

    def tallies(self) -> dict[type[models.Model], Tally]:
        return {Order: self._tally}

    def changes(self) -> Iterator[RowChange]:
        for draft in self._drafts:
            differences = [
                Difference(name, _shown(draft.stored, name), _shown(draft.order, name))
                for name in draft.changed
            ]
            subject = f"order {draft.order.code}".strip()
            yield RowChange(draft.line, subject, not draft.stored, differences)

    @contextmanager
    def writing(self) -> Iterator[None]:
        with logging_changes():
            codes = Order.objects.new_codes(order.code for order in self._new)
            for order in self._new:
                order.code = order.code or next(codes)
            added = Order.objects.bulk_create(self._new)
            watch(Order, (order.pk for order in added), are_new=True)
            for draft in self._drafts:
                if draft.stored:
                    _update(draft.order, draft.changed)
            yield
        withdraw_unwanted_drops()


def _update(order: Order, names: list[str]) -> None:
    """Write the changed fields, unless the order or its trips have changed since they were read."""
    watch(Order, [order.pk])
    unchanged = Order.objects.filter(pk=order.pk, updated_at=order.updated_at)
    if not unchanged.update(**{name: getattr(order, name) for name in names}):
        raise IntegrityError(f"order {order.code} has changed")


def _shown(order: Order | None, name: str) -> str:
    if order is None:
        return ""
    return str(order.tank) if name == "tank" else format_value(getattr(order, name))
