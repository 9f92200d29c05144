"""From a plan document to its rows."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta

from planning.models import Drop, Kpi, Plan, Route, Shortfall, Stop, Trip
from solver import engine
from solver.engine.documents import trip as documents
from solver.engine.documents.plan import Kpis
from solver.models import Run
from solver.wording import MEASURES

_TRIP_FIGURES = {
    "loading",
    "departure",
    "arrival",
    "km",
    "weight_kg",
    "tows_trailer",
    "routing_cost",
}


def store_result(run: Run, result: object, **signal: object) -> None:
    if isinstance(result, engine.Plan):
        store_plan(run, result)


def store_plan(run: Run, document: engine.Plan) -> Plan:
    """Write a plan's rows, in a fixed number of statements. The caller holds the transaction."""
    scenario = _ScenarioFacts(run)
    plan = Plan.objects.create(
        run=run,
        name=run.name,
        unit=run.scenario["unit"],
        start_date=scenario.date_of(1),
        days=run.scenario["days"],
        method=document.method,
        status=document.status,
        **{f"{name}_cost": cost for name, cost in document.costs},
        lower_bound=document.lower_bound,
        gap=document.gap,
        stages=[s.to_json_data() for s in document.statistics.stages]
        if document.statistics
        else [],
    )
    _store_routes(plan, document.trips, scenario)
    Shortfall.objects.bulk_create(
        Shortfall(
            plan=plan,
            date=scenario.date_of(shortfall.day),
            station_name=scenario.station_names[shortfall.station],
            product=scenario.products[shortfall.station, shortfall.tank],
            **shortfall.to_json_data(),
        )
        for shortfall in document.shortfalls
    )
    if document.kpis:
        Kpi.objects.bulk_create(_kpis(plan, document.kpis))
    return plan


class _ScenarioFacts:
    """What the rows repeat from the scenario, so that they can be read without it."""

    def __init__(self, run: Run) -> None:
        stations = run.scenario["stations"]
        self._start_date = date.fromisoformat(run.scenario["start_date"])
        self.depots = {kind["code"]: kind["depot"] for kind in run.scenario["vehicle_types"]}
        self.station_names = {station["code"]: station.get("name", "") for station in stations}
        self.products = {
            (station["code"], tank["code"]): tank["product"]
            for station in stations
            for tank in station["tanks"]
        }

    def date_of(self, day: int) -> date:
        return self._start_date + timedelta(day - 1)


def _store_routes(plan: Plan, planned: list[documents.Trip], scenario: _ScenarioFacts) -> None:
    by_route = defaultdict(list)
    for item in planned:
        by_route[item.day, item.vehicle_type, item.vehicle].append(item)
    routes, trips = [], []
    for (day, vehicle_type, vehicle), members in sorted(by_route.items()):
        route = Route(
            plan=plan,
            day=day,
            date=scenario.date_of(day),
            depot=scenario.depots[vehicle_type],
            vehicle_type=vehicle_type,
            vehicle=vehicle,
            vehicle_code=members[0].vehicle_code or "",
        )
        routes.append(route)
        trips += [(_trip(route, number, item), item) for number, item in enumerate(members, 1)]
    Route.objects.bulk_create(routes)
    Trip.objects.bulk_create(row for row, _ in trips)
    _store_stops(trips, scenario)


def _trip(route: Route, sequence: int, trip: documents.Trip) -> Trip:
    figures = trip.model_dump(include=_TRIP_FIGURES)
    return Trip(route=route, sequence=sequence, started=trip.started or "", **figures)


def _store_stops(trips: list[tuple[Trip, documents.Trip]], scenario: _ScenarioFacts) -> None:
    stops, drops = [], []
    for row, trip in trips:
        for sequence, call in enumerate(trip.stops, 1):
            stop = Stop(
                trip=row,
                sequence=sequence,
                station_name=scenario.station_names[call.station],
                **call.model_dump(include={"station", "arrival", "unloading", "departure"}),
            )
            stops.append(stop)
            drops += [
                Drop(stop=stop, product=scenario.products[call.station, drop.tank], **dict(drop))
                for drop in call.drops
            ]
    Stop.objects.bulk_create(stops)
    Drop.objects.bulk_create(drops)


def _kpis(plan: Plan, kpis: Kpis) -> Iterator[Kpi]:
    for product, figures in [("", kpis), *((item.product, item) for item in kpis.products)]:
        for name in MEASURES:
            if (value := getattr(figures, name, None)) is not None:
                yield Kpi(plan=plan, name=name, product=product, value=value)
