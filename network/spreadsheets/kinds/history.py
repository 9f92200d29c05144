"""Readings, deliveries and daily sales: a row for each tank and time."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from network.models import DailySales, Delivery, Reading
from network.models.history import date_starting_at, start_of_date
from network.spreadsheets.columns import QUANTITY, Column
from network.spreadsheets.formats.errors import quoted
from network.spreadsheets.formats.times import Clock, Moment, instant
from network.spreadsheets.history_drafts import Figure, Key
from network.spreadsheets.kinds import headings as words
from network.spreadsheets.kinds.history_base import HistoryKind, RowKey
from network.spreadsheets.parsed_rows import ParsedRow
from network.spreadsheets.widgets import (
    MeasurementWidget,
    MomentWidget,
    TicketWidget,
    TimestampWidget,
    TimeWidget,
    YesNoWidget,
)
from network.tickets import SharedTicket, TwinTanks, by_capacity

_WHEN = f"{words.TIMESTAMP}, {words.DATE}, {words.TIME}"
_TANK_HELP = (
    " The tank's code can be left out where the station and the product tell it,"
    " and each product may have a column of its own."
)
_SAME_TICKET = timedelta(31)  # over longer times, numbers may recur


def _clock(entry: ParsedRow, date_field: str) -> Clock | None:
    """Return a row's time of day, from its own column or from beside the date."""
    clock: Clock | None = entry.values.get("time") or entry.values[date_field].clock
    return clock


class Readings(HistoryKind):
    title, model, adds_up = "readings", Reading, False
    prefixes = (*HistoryKind.prefixes, "reading", "gauge", "atg", "probe", "inventory", "dip")
    keys = [("station", "tank"), ("taken_at",), ("level",)]
    explanation = f"One row for each level that a gauge or dipstick showed.{_TANK_HELP}"

    taken_at = Column(
        TimestampWidget(),
        f"read at, reading date, {_WHEN}, reading time",
        example="2027-01-31 06:00",
    )
    time = Column(TimeWidget(), f"reading time, {words.TIME}", exported=False)
    level = Column(
        MeasurementWidget(),
        f"stock, {words.QUANTITY}, reading, dip, inventory, livello, giacenza, bestand, fullstand",
        unit=QUANTITY,
        example="9250",
    )

    def check_whole(self, figures: dict[Key, Figure]) -> None:
        valid = (entry for entry in self._entries if entry.is_valid and entry.values["taken_at"])
        if lines := [entry.line for entry in valid if _clock(entry, "taken_at") is None]:
            message = (
                f"Dates without times count as 00:00 (rows: {len(lines):,})."
                " That suits opening levels. Give closing levels the time 24:00."
            )
            self._entries.warn(message, lines[0], "taken_at")
        super().check_whole(figures)


class Deliveries(HistoryKind):
    title, model = "deliveries", Delivery
    may_lack_time, may_lack_figure = True, False
    prefixes = (*HistoryKind.prefixes, "delivery", "invoice", "ticket", "bol", "purchase", "drop")
    keys = [("station", "tank"), ("delivered_at",), ("quantity",)]
    explanation = (
        f"One row for each delivery into a tank, with or without its time of day.{_TANK_HELP}"
    )

    delivered_at = Column(
        MomentWidget(), f"delivery date, {_WHEN}, delivery time", example="2027-01-31 14:20"
    )
    time = Column(TimeWidget(), f"delivery time, {words.TIME}", exported=False)
    ticket = Column(TicketWidget(), words.TICKET, example="50017")
    quantity = Column(
        MeasurementWidget(),
        f"delivered, quantity delivered, delivered quantity, {words.QUANTITY}, volume delivered,"
        " delivered volume, litres delivered, quantity purchased, amount purchased",
        unit=QUANTITY,
        example="8000",
    )
    from_trip = Column(YesNoWidget(), "")
    time_unknown = Column(YesNoWidget(), "")
    shared = Column(YesNoWidget(), "")

    def number_of(self, entry: ParsedRow) -> str:
        return entry.values.get("ticket") or ""

    def flags_of(self, entry: ParsedRow) -> frozenset[str]:
        if entry.values.get("from_trip"):  # a trip's drop always has a time
            return frozenset({"from_trip"})
        if (is_unknown := entry.values.get("time_unknown")) is None:
            is_unknown = _clock(entry, "delivered_at") is None
        flags = {"time_unknown": is_unknown, "shared": entry.values.get("shared")}
        return frozenset(name for name, is_set in flags.items() if is_set)

    def time_of(self, entry: ParsedRow) -> date:
        if "time_unknown" not in self.flags_of(entry):
            return super().time_of(entry)
        if (clock := _clock(entry, "delivered_at")) and clock.since_midnight:
            raise ValueError("This has a time of day, but time_unknown says yes. Keep one of them.")
        return start_of_date(entry.values["delivered_at"].day)

    def shares(self, figures: dict[RowKey, Figure]) -> Iterator[tuple[Key, Figure]]:
        message = (
            "The station has several tanks of this product, so the ticket is shared by their"
            f" readings, or else by completed trips or capacities (tickets: {len(figures):,})."
        )
        self._entries.warn(message, min(figure.line for figure in figures.values()))
        by_tanks: dict[tuple[int, ...], list[Any]] = defaultdict(list)
        for key in figures:
            by_tanks[key.tanks].append(key)
        for tanks, keys in by_tanks.items():
            twins = TwinTanks([self._tanks[pk] for pk in tanks], [key.when for key in keys])
            for key in keys:
                figure = figures[key]._replace(flags=figures[key].flags | {"shared"})
                ticket = SharedTicket(key.when, "time_unknown" in figure.flags, figure.value)
                for tank, share in twins.shares(ticket).items():
                    yield (tank.pk, key.when, key.number), figure._replace(value=share)

    def _warn_of_moved_tickets(self, figures: dict[Any, Figure]) -> None:
        given = {(tank, number): when for tank, when, number in figures if number}
        if not given:
            return
        period = min(given.values()) - _SAME_TICKET, max(given.values()) + _SAME_TICKET
        stored = Delivery.objects.filter(delivered_at__range=period).exclude(ticket="")
        for tank, at, number in stored.values_list("tank", "delivered_at", "ticket"):
            if (when := given.get((tank, number))) and (tank, at, number) not in figures:
                message = (
                    f"Ticket {quoted(number)} is also stored for {timezone.localdate(at)}, with"
                    " another time. If this row corrects that one, delete it under Deliveries."
                )
                self._entries.warn(message, figures[tank, when, number].line, "ticket")

    def _warn_of_other_shares(self, figures: dict[Any, Figure]) -> None:
        """A row that gives a shared ticket to one tank leaves its twins' shares as they are."""
        own = {
            (self._tanks[pk].station_id, self._tanks[pk].product_id, when, number): figure.line
            for (pk, when, ticket), figure in figures.items()
            if figure.flags.isdisjoint({"shared", "from_trip"})
            for number in (ticket, "")
        }
        if not own:
            return
        given = {key[:2] for key in figures}
        times = [when for _, when in given]
        shares = Delivery.objects.filter(shared=True, delivered_at__range=(min(times), max(times)))
        for share in shares.select_related("tank__station"):
            tank, at = share.tank, share.delivered_at
            line = own.get((tank.station_id, tank.product_id, at, share.ticket))
            if line and (tank.pk, at) not in given:
                message = (
                    f"{tank} keeps a share of {share.quantity:,.10g} in a ticket of this time."
                    " If this row is that whole ticket, delete the share under Deliveries."
                )
                self._entries.warn(message, line)

    def check_whole(self, figures: dict[Key, Figure]) -> None:
        self._warn_of_moved_tickets(figures)
        self._warn_of_other_shares(figures)
        valid = (e for e in self._entries if e.is_valid and e.values["delivered_at"])
        clocks = {_clock(entry, "delivered_at") for entry in valid}
        is_all_midnight = all(clock and not clock.since_midnight for clock in clocks)
        if len(figures) > 1 and is_all_midnight and not self._entries.has("time_unknown"):
            message = (
                "Every time is 00:00, and is taken as true. If the tickets have only dates,"
                " leave the times out, or add a column time_unknown that says yes."
            )
            self._entries.warn(message, None, "delivered_at")
        super().check_whole(figures)

    def cell_to_export(self, column: Column, row: Any) -> Any:
        if column.attribute == "delivered_at" and row.time_unknown:
            return date_starting_at(row.delivered_at)
        return super().cell_to_export(column, row)


class Sales(HistoryKind):
    title, model = "daily-sales", DailySales
    prefixes = (*HistoryKind.prefixes, "sales", "sale", "transaction", "trading", "daily")
    keys = [("station", "tank"), ("date",), ("quantity",)]
    explanation = f"What a tank sold on each date: in one row, or by hour or pump.{_TANK_HELP}"

    date = Column(
        MomentWidget(),
        f"{words.DATE}, sales date, business date, {words.TIMESTAMP}",
        example="2027-01-31",
    )
    quantity = Column(
        MeasurementWidget(),
        f"quantity sold, litres sold, volume sold, {words.QUANTITY}, sold, daily sales, sales",
        unit=QUANTITY,
        example="2480",
    )

    def when(self, moment: Moment, clock: Clock | None) -> Any:
        if moment.clock and moment.clock.zone and moment.clock.since_midnight:
            return timezone.localdate(instant(moment.day, moment.clock, self._zone, ""))
        return moment.day

    def likeness(self, entry: ParsedRow, value: float) -> object:
        """Two figures for a whole date contradict each other, unless other cells explain them."""
        clock = entry.values["date"].clock
        return entry.unused_cells, clock, value if clock and clock.since_midnight else None

    def shares(self, figures: dict[RowKey, Figure]) -> Iterator[tuple[Key, Figure]]:
        message = (
            "The station has several tanks of this product, so its sales are shared by their"
            f" capacities (figures: {len(figures):,})."
        )
        self._entries.warn(message, min(figure.line for figure in figures.values()))
        for key, figure in figures.items():
            for tank, share in by_capacity(
                figure.value, map(self._tanks.__getitem__, key.tanks)
            ).items():
                yield (tank.pk, key.when, ""), figure._replace(value=share)

    def check_whole(self, figures: dict[Key, Figure]) -> None:
        self.warn_of_future(figures, timezone.localdate())
