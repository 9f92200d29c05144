"""Write a plan document as rows, with the warnings that follow from its trips."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise
from typing import Any

from core.formatting import format_day
from planning.clock import to_datetime
from planning.datatypes.trips import RouteKey, route_key
from planning.datatypes.warnings import WarningKind
from planning.models import Consignment, Drop, Kpi, Plan, PlanWarning, Route, Shortfall, Stop, Trip
from planning.replan.deadlines import late_tanks
from solver import engine
from solver.engine import Kpis, LateTank, Scenario
from solver.labels import MEASURES
from solver.models import Run

_TRIP_FIELDS = "loading", "departure", "arrival", "km", "weight_kg", "tows_trailer", "routing_cost"


def store_plan(run: Run, document: engine.Plan, trips: Sequence[Trip] = (), **fields: Any) -> Plan:
    """Write a plan's rows, in a fixed number of statements. The caller holds the transaction.

    `trips` has an unsaved row for each trip of the document, with what it inherits.
    `fields` are further fields of the plan.
    """
    stages = document.statistics.stages if document.statistics else []
    plan = Plan.objects.create(
        run=run,
        name=run.name,
        unit=run.stored_scenario["unit"],
        start_date=date.fromisoformat(run.stored_scenario["start_date"]),
        days=run.stored_scenario["days"],
        method=document.method,
        stages=[stage.to_json_data() for stage in stages],
        **_figures(document),
        **fields,
    )
    _Writer(plan).write(document, trips or [Trip() for _ in document.trips])
    return plan


def rewrite_plan(plan: Plan, document: engine.Plan, trips: Sequence[Trip]) -> None:
    """Make a plan's rows those of an edited document, which has these rows for its trips.

    Rows that are left out lose their place in their route, and are otherwise left as they are.
    """
    Plan.objects.filter(pk=plan.pk).update(**_figures(document))
    Trip.objects.filter(route__plan=plan).update(sequence=None)
    Stop.objects.filter(trip__in=[trip.pk for trip in trips if trip.pk]).delete()
    plan.shortfalls.all().delete()
    plan.kpis.all().delete()
    _Writer(plan).write(document, trips)
    plan.routes.filter(trips=None).delete()


def _figures(document: engine.Plan) -> dict[str, Any]:
    return {
        "status": document.status,
        **{f"{name}_cost": cost for name, cost in document.costs},
        "lower_bound": document.lower_bound,
        "gap": document.gap,
    }


class _Writer:
    """Write a plan's rows. They repeat some facts of the scenario, to be read without it."""

    def __init__(self, plan: Plan) -> None:
        scenario = plan.run.stored_scenario
        self.plan = plan
        self.depots = {each["code"]: each["depot"] for each in scenario["vehicle_types"]}
        self.names = {station["code"]: station.get("name", "") for station in scenario["stations"]}
        self.products = {
            (station["code"], tank["code"]): tank["product"]
            for station in scenario["stations"]
            for tank in station["tanks"]
        }

    def write(self, document: engine.Plan, rows: Sequence[Trip]) -> None:
        trips = sorted(zip(rows, document.trips, strict=True), key=lambda pair: route_key(pair[1]))
        self._write_trips(trips)
        self._write_stops(trips)
        Shortfall.objects.bulk_create(
            Shortfall(
                plan=self.plan,
                date=self.plan.date_of(shortfall.day),
                station_name=self.names[shortfall.station],
                product=self.products[shortfall.station, shortfall.tank],
                **shortfall.to_json_data(),
            )
            for shortfall in document.shortfalls
        )
        if document.kpis:
            Kpi.objects.bulk_create(_kpis(self.plan, document.kpis))

    def _write_routes(self, trips: Sequence[engine.Trip]) -> dict[RouteKey, Route]:
        routes = {(r.day, r.vehicle_type, r.vehicle, r.shift): r for r in self.plan.routes.all()}
        new = {
            route_key(trip): Route(
                plan=self.plan,
                day=trip.day,
                date=self.plan.date_of(trip.day),
                depot=self.depots[trip.vehicle_type],
                vehicle_type=trip.vehicle_type,
                vehicle=trip.vehicle,
                vehicle_code=trip.vehicle_code or "",
                shift=trip.shift or 1,
            )
            for trip in trips
            if route_key(trip) not in routes
        }
        Route.objects.bulk_create(new.values())
        return routes | new

    def _write_trips(self, trips: list[tuple[Trip, engine.Trip]]) -> None:
        routes = self._write_routes([trip for _, trip in trips])
        unknown = [row for row, _ in trips if row.consignment_id is None]
        consignments = Consignment.objects.bulk_create(Consignment() for _ in unknown)
        for row, consignment in zip(unknown, consignments, strict=True):
            row.consignment = consignment
        places: Counter[RouteKey] = Counter()
        for row, trip in trips:
            places[route := route_key(trip)] += 1
            row.route, row.sequence, row.started = routes[route], places[route], trip.started or ""
            for name in _TRIP_FIELDS:
                setattr(row, name, getattr(trip, name))
            row.depot = trip.depot if trip.depot and trip.depot != row.route.depot else ""
            row.next_depot, row.leaves_home = "", trip.leaves_home or ""
            row.not_before = trip.not_before or ""
            row.breaks = [pause.model_dump() for pause in trip.breaks or []]
            row.waits = [pause.model_dump() for pause in trip.waits or []]
        for (row, _), (following, _) in pairwise(trips):
            if following.route is row.route:
                row.next_depot = following.depot
        Trip.objects.bulk_create(
            [row for row, _ in trips],
            update_conflicts=True,
            unique_fields=["id"],
            update_fields=[
                *(
                    "route",
                    "sequence",
                    "started",
                    "pinned_at",
                    "depot",
                    "next_depot",
                    "leaves_home",
                ),
                *("not_before", "breaks", "waits", *_TRIP_FIELDS),
            ],
        )

    def _write_stops(self, trips: list[tuple[Trip, engine.Trip]]) -> None:
        stops, drops = [], []
        for row, trip in trips:
            for sequence, source in enumerate(trip.stops, 1):
                stop = Stop(
                    trip=row,
                    sequence=sequence,
                    station_name=self.names[source.station],
                    not_before=source.not_before or "",
                    **source.model_dump(include={"station", "arrival", "unloading", "departure"}),
                )
                stops.append(stop)
                drops += [
                    Drop(
                        stop=stop,
                        product=self.products[source.station, drop.tank],
                        **drop.to_json_data(),
                    )
                    for drop in source.drops
                ]
        Stop.objects.bulk_create(stops)
        Drop.objects.bulk_create(drops)


def _kpis(plan: Plan, kpis: Kpis) -> Iterator[Kpi]:
    for product, figures in [("", kpis), *((item.product, item) for item in kpis.products)]:
        for name in MEASURES:
            if (value := getattr(figures, name, None)) is not None:
                yield Kpi(plan=plan, name=name, product=product, value=value)


def warn_of_run_outs(plan: Plan, scenario: Scenario, trips: Sequence[engine.Trip]) -> None:
    """Give a live plan a warning for each tank that runs dry before its truck comes."""
    plan.warnings.filter(kind=WarningKind.RUNS_DRY).delete()
    late = late_tanks(scenario, trips)
    PlanWarning.objects.bulk_create(_run_out_warning(plan, tank) for tank in late)


def warn_of_lost_fuel(plan: Plan, cancelled: Trip) -> None:
    """Warn that a trip is cancelled, whose fuel the plan's scenario still has."""
    kind, key = WarningKind.TRIP_COUNTED, str(cancelled.consignment_id)
    plan.warnings.filter(kind=kind, trip_key=key).delete()
    message = (
        f"The {cancelled.spec()} has been cancelled. This plan counted on its fuel, so it may"
        " leave those tanks short. Plan again."
    )
    plan.warnings.create(kind=kind, message=message, trip_key=key)
    plan.save(update_fields=["updated_at"])


def _run_out_warning(plan: Plan, late: LateTank) -> PlanWarning:
    def format_time(clock: str) -> str:
        when = to_datetime(plan.start_date, clock)
        return f"{when:%H:%M} on {format_day(when)}"

    truck = "No truck comes in time"
    if late.served_at:
        truck = f"Its truck comes at {format_time(late.served_at)}"
    return PlanWarning(
        plan=plan,
        kind=WarningKind.RUNS_DRY,
        station=late.station,
        tank=late.tank,
        runs_out_at=to_datetime(plan.start_date, late.runs_out_at),
        message=f"Tank {late.tank} of {late.station} runs dry at about"
        f" {format_time(late.runs_out_at)}. {truck}.",
    )
