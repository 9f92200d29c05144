"""The figures of the report, and their sums by day, depot, truck and station."""

from collections import defaultdict
from dataclasses import dataclass, field, fields
from datetime import date
from typing import Any, NamedTuple, Self


class _Additive:
    """A dataclass whose fields can all be summed."""

    def __iadd__(self, other: Self) -> Self:
        own = vars(self)
        for name, value in vars(other).items():
            if value:
                own[name] += value
        return self


@dataclass
class Work(_Additive):
    """What trips carried, drove and cost: as planned, or as it happened."""

    delivered: float = 0
    loaded: float = 0
    capacity: float = 0
    km: float = 0
    driving_cost: float = 0
    vehicle_cost: float = 0

    @property
    def cost(self) -> float:
        return self.driving_cost + self.vehicle_cost

    @property
    def cost_per_1000(self) -> float | None:
        return ratio(1000 * self.cost, self.delivered)

    @property
    def load_factor(self) -> float | None:
        return ratio(self.loaded, self.capacity)

    def part(self, share: float) -> "Work":
        return Work(*(getattr(self, each.name) * share for each in fields(self)))


@dataclass
class Undelivered(_Additive):
    """What became of the fuel that was loaded and went into no tank."""

    returned: float = 0
    carried_over: float = 0
    written_off: float = 0
    on_board: float = 0


@dataclass
class Figures(_Additive):
    trips: int = 0
    trips_with_km: int = 0
    breakdowns: int = 0
    planned: Work = field(default_factory=Work)
    actual: Work = field(default_factory=Work)
    undelivered: Undelivered = field(default_factory=Undelivered)
    diverted: float = 0
    retains: int = 0
    retain_quantity: float = 0
    orders_due: int = 0
    orders_on_time: int = 0
    run_outs: int = 0

    @property
    def on_time_share(self) -> float | None:
        return ratio(self.orders_on_time, self.orders_due)


class Truck(NamedTuple):
    vehicle_type: str
    name: str


class Tally:
    """Running sums. A figure of the total is also in each breakdown for which it has a key."""

    def __init__(self) -> None:
        self.total = Figures()
        self.days: dict[date, Figures] = defaultdict(Figures)
        self.depots: dict[str, Figures] = defaultdict(Figures)
        self.trucks: dict[Truck, Figures] = defaultdict(Figures)
        self.stations: dict[str, Figures] = defaultdict(Figures)

    def add(
        self,
        figures: Figures,
        day: date,
        depot: str | None = None,
        truck: Truck | None = None,
        station: str | None = None,
    ) -> None:
        self.total += figures
        breakdowns: Any = self.days, self.depots, self.trucks, self.stations
        for sums, key in zip(breakdowns, (day, depot, truck, station), strict=True):
            if key is not None:
                sums[key] += figures


def ratio(amount: float, base: float) -> float | None:
    return amount / base if base else None
