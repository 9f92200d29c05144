"""Put the report together, in a fixed number of queries."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.db.models import Count, Q
from django.utils import timezone

from network.models import Depot, Network, Station, Tank
from planning.choices import TripState
from planning.reports.operations.book_stock import BookStock, book_stocks
from planning.reports.operations.figures import Figures, Tally
from planning.reports.operations.orders import add_orders
from planning.reports.operations.period import Period
from planning.reports.operations.run_outs import RunOut, find_run_outs
from planning.reports.operations.trips import add_trips, departed_trips


class Row(NamedTuple):
    """The figures of one day, depot, truck or station."""

    key: date | str
    detail: str  # a place's name, or a truck's type
    figures: Figures


@dataclass(frozen=True)
class Report:
    period: Period
    unit: str
    currency: str
    total: Row
    days: list[Row]
    depots: list[Row]
    trucks: list[Row]
    stations: list[Row]
    run_outs: list[RunOut]
    tanks: list[BookStock]
    trips_under_way: int  # left out, as are the next
    trips_in_other_units: int


def operations_report(period: Period) -> Report:
    network, tally = Network.load(), Tally()
    tanks = Tank.objects.select_related("station", "product").in_bulk()
    add_trips(tally, period, network.unit)
    add_orders(tally, period)
    for run_out in (run_outs := find_run_outs(period, tanks)):
        day = timezone.localdate(run_out.began_at)
        tally.add(Figures(run_outs=1), day, station=run_out.tank.station.code)
    completed = Q(consignment__state=TripState.COMPLETED)
    left_out = departed_trips(period).aggregate(
        trips_under_way=Count("pk", filter=Q(consignment__state=TripState.DISPATCHED)),
        trips_in_other_units=Count("pk", filter=completed & ~Q(route__plan__unit=network.unit)),
    )
    return Report(
        period,
        network.unit,
        network.currency,
        Row("", "", tally.total),
        days=[Row(day, "", tally.days[day]) for day in sorted(tally.days)],
        depots=_of_places(tally.depots, Depot),
        trucks=[Row(t.name, t.vehicle_type, tally.trucks[t]) for t in sorted(tally.trucks)],
        stations=_of_places(tally.stations, Station),
        run_outs=run_outs,
        tanks=book_stocks(period, tanks),
        **left_out,
    )


def _of_places(sums: dict[str, Figures], model: type[Depot | Station]) -> list[Row]:
    names = dict(model.objects.values_list("code", "name"))
    return [Row(code, names.get(code, ""), sums[code]) for code in sorted(sums)]
