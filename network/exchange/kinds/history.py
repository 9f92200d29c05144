"""Readings, deliveries and daily sales."""

from typing import Any

from django.utils import timezone

from network.exchange.columns import Column
from network.exchange.headings import QUANTITY
from network.exchange.history_rows import Figure, Key
from network.exchange.kinds import spellings as words
from network.exchange.kinds.history_base import HistoryKind
from network.exchange.time_widgets import MomentWidget, TimeWidget
from network.exchange.widgets import NumberWidget, YesNoWidget
from network.models import DailySales, Delivery, Reading
from network.spreadsheets.times import Clock, Moment, instant

_WHEN = f"{words.TIMESTAMP}, {words.DATE}, {words.TIME}"
_NAMING = " The tank's code can be left out where the station and the product tell it."


class Readings(HistoryKind):
    title, model, may_repeat = "readings", Reading, True
    keys = [("station", "tank"), ("taken_at",), ("level",)]
    explanation = f"One row for each level that a gauge or dipstick showed.{_NAMING}"

    taken_at = Column(
        MomentWidget(), f"read at, reading date, {_WHEN}, reading time", example="2027-01-31 06:00"
    )
    time = Column(TimeWidget(), f"reading time, {words.TIME}", exported=False)
    level = Column(
        NumberWidget(),
        f"stock, {words.QUANTITY}, reading, dip, inventory, livello, giacenza, bestand, fullstand",
        unit=QUANTITY,
        example="9250",
    )


class Deliveries(HistoryKind):
    title, model = "deliveries", Delivery
    keys = [("station", "tank"), ("delivered_at",), ("quantity",)]
    explanation = f"One row for each delivery into a tank.{_NAMING}"

    delivered_at = Column(
        MomentWidget(), f"delivery date, {_WHEN}, delivery time", example="2027-01-31 14:20"
    )
    time = Column(TimeWidget(), f"delivery time, {words.TIME}", exported=False)
    quantity = Column(
        NumberWidget(),
        f"delivered, quantity delivered, delivered quantity, {words.QUANTITY}",
        unit=QUANTITY,
        example="8000",
    )
    from_trip = Column(YesNoWidget(), "")


class Sales(HistoryKind):
    title, model = "daily-sales", DailySales
    keys = [("station", "tank"), ("date",), ("quantity",)]
    explanation = f"One row for what a tank sold on each date.{_NAMING}"

    date = Column(MomentWidget(), f"{words.DATE}, sales date, business date", example="2027-01-31")
    quantity = Column(
        NumberWidget(),
        f"quantity sold, litres sold, volume sold, {words.QUANTITY}, sold, daily sales, sales",
        unit=QUANTITY,
        example="2480",
    )

    def when(self, moment: Moment, clock: Clock | None) -> Any:
        if moment.clock and moment.clock.zone and moment.clock.since_midnight:
            return timezone.localdate(instant(moment.day, moment.clock, self._zone, ""))
        return moment.day

    def check_whole(self, figures: dict[Key, Figure]) -> None:
        self.warn_of_future(figures, timezone.localdate())
