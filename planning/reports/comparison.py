"""Compare any two plans: their totals, their days and their stations."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date

from django.db.models import Count, Sum

from planning.choices import PlanStatus
from planning.models import Drop, Plan, Trip
from solver.labels import MEASURES, SHARE

_COSTS = ("total", "routing", "holding", "fleet")
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Figure:
    name: str
    label: str
    unit: str
    first: float | None
    second: float | None

    @property
    def change(self) -> float | None:
        return None if self.first is None or self.second is None else self.second - self.first

    @property
    def relative_change(self) -> float | None:
        return self.change / self.first if self.first and self.change is not None else None


@dataclass
class DayTotals:
    trips: int = 0
    km: float = 0
    delivered: float = 0


@dataclass
class Supply:
    dates: list[date] = field(default_factory=list)
    delivered: float = 0
    shortfall: float = 0


@dataclass(frozen=True)
class Day:
    """Both plans' totals on one date. They are None outside a plan's horizon."""

    date: date
    first: DayTotals | None
    second: DayTotals | None


@dataclass(frozen=True)
class StationChange:
    station: str
    station_name: str
    first: Supply
    second: Supply


@dataclass(frozen=True)
class Comparison:
    first: Plan
    second: Plan
    caveats: list[str]
    figures: list[Figure]
    days: list[Day]
    stations: list[StationChange]  # those that differ, the change in shortfall first


def compare_plans(first: Plan, second: Plan) -> Comparison:
    days = _days(first), _days(second)
    return Comparison(
        first,
        second,
        list(_caveats(first, second)),
        list(_figures(first, second)),
        [Day(day, days[0].get(day), days[1].get(day)) for day in sorted({*days[0], *days[1]})],
        _station_changes(first, second),
    )


def _caveats(first: Plan, second: Plan) -> Iterator[str]:
    if first.unit != second.unit:
        yield f"{first} counts in {first.unit} and {second} in {second.unit}."
    if (first.start_date, first.days) != (second.start_date, second.days):
        yield "The plans cover different days, so their totals say little about each other."
    elif PlanStatus.SHORTFALL in (first.status, second.status):
        yield "Fuel that is not delivered costs nothing here, so weigh the shortfalls first."
    else:
        cheaper, dearer = sorted((first, second), key=lambda plan: plan.total_cost)
        bound = dearer.lower_bound
        if bound is not None and bound < cheaper.total_cost < dearer.total_cost - _TOLERANCE:
            yield (
                "The dearer plan is not proven to be as cheap as it can be,"
                " so a longer search might turn the order round."
            )


def _figures(first: Plan, second: Plan) -> Iterator[Figure]:
    for cost in (*_COSTS, "supply") if first.supply_cost or second.supply_cost else _COSTS:
        name = f"{cost}_cost"
        label = f"{cost.capitalize()} cost"
        yield Figure(name, label, "", getattr(first, name), getattr(second, name))
    yield Figure("gap", "The most left to save", SHARE, first.gap, second.gap)
    totals = (plan.kpis.filter(product="") for plan in (first, second))
    own, other = (dict(kpis.values_list("name", "value")) for kpis in totals)
    unit = first.unit if first.unit == second.unit else "units"
    for name, measure in MEASURES.items():
        if name in own or name in other:
            label, measured_in = (text.format(unit=unit) for text in measure[:2])
            yield Figure(name, label, measured_in, own.get(name), other.get(name))


def _days(plan: Plan) -> dict[date, DayTotals]:
    days = {plan.date_of(day): DayTotals() for day in range(1, plan.days + 1)}
    trips = Trip.objects.filter(route__plan=plan, sequence__isnull=False).order_by()
    by_date = trips.values_list("route__date")
    for day, count, km in by_date.annotate(Count("pk"), Sum("km")):
        days[day].trips, days[day].km = count, km
    for day, quantity in by_date.annotate(Sum("stops__drops__quantity")):
        days[day].delivered = quantity
    return days


def _station_changes(first: Plan, second: Plan) -> list[StationChange]:
    names: dict[str, str] = {}
    own, other = _supplies(first, names), _supplies(second, names)
    changes = [StationChange(code, name, own[code], other[code]) for code, name in names.items()]
    return sorted(
        (
            c
            for c in changes
            if c.first.dates != c.second.dates or max(_differences(c)) > _TOLERANCE
        ),
        key=lambda change: ([-size for size in _differences(change)], change.station),
    )


def _differences(change: StationChange) -> tuple[float, float]:
    first, second = change.first, change.second
    return abs(second.shortfall - first.shortfall), abs(second.delivered - first.delivered)


def _supplies(plan: Plan, names: dict[str, str]) -> dict[str, Supply]:
    """Return what the plan delivers, by station code. Add the stations' names to `names`."""
    supplies: dict[str, Supply] = defaultdict(Supply)
    drops = Drop.objects.filter(stop__trip__route__plan=plan, stop__trip__sequence__isnull=False)
    when = "stop__trip__route__date"
    stops = drops.order_by(when).values_list("stop__station", "stop__station_name", when)
    for code, name, day, quantity in stops.annotate(Sum("quantity")):
        names[code] = name
        supplies[code].dates.append(day)
        supplies[code].delivered += quantity
    short = plan.shortfalls.order_by().values_list("station", "station_name")
    for code, name, quantity in short.annotate(Sum("quantity")):
        names[code], supplies[code].shortfall = name, quantity
    return supplies
