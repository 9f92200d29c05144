"""Turn a plan document into rows: all of them for a new plan, and those that differ for an edit.

Each class works its rows out without writing. Its `save` is quick, and needs a transaction.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from core.bulk import batches
from planning.datatypes.trips import RouteKey
from planning.models import Consignment, Drop, Kpi, Plan, PlanWarning, Route, Shortfall, Stop, Trip
from planning.models.trips import SheetRow
from planning.plans.row_values import (
    DocumentValues,
    RouteValues,
    StoredTrip,
    TripValues,
    Values,
    holds,
)
from solver import engine
from solver.models import Run


class PlanContents(NamedTuple):
    """What approval checks of a plan, which need not be stored yet."""

    plan: Plan
    trips: list[SheetRow]
    shortfalls: list[Shortfall]
    warnings: list[PlanWarning]

    @classmethod
    def read(cls, plan: Plan) -> "PlanContents":
        trips = Trip.objects.listed_in(plan).read_sheets()
        return cls(plan, trips, list(plan.shortfalls.all()), list(plan.warnings.all()))


class NewPlan:
    """A run's plan. `trips` has an unsaved row for each of the document's, with what it inherits.

    `fields` are further fields of the plan. Until `save`, all its rows are unsaved.
    """

    def __init__(
        self, run: Run, document: engine.Plan, trips: Sequence[Trip] = (), **fields: Any
    ) -> None:
        stages = document.statistics.stages if document.statistics else []
        self.plan = Plan(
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
        rows = trips or [Trip() for _ in document.trips]
        values = DocumentValues(self.plan, document, rows)
        every_trip = [trip for route in values.routes.values() for trip in route.trips]
        self._rows = _TripRows(self.plan, values.routes, {}, every_trip)
        self._trips = every_trip
        self._shortfalls = [Shortfall(plan=self.plan, **each) for each in values.shortfalls]
        self.warnings: list[PlanWarning] = []
        self._kpis = values.kpis

    def contents(self) -> PlanContents:
        trips = [trip.to_sheet_row() for trip in self._trips]
        return PlanContents(self.plan, trips, self._shortfalls, self.warnings)

    def save(self) -> Plan:
        self.plan.save()
        self._rows.save()
        Shortfall.objects.bulk_create(self._shortfalls)
        PlanWarning.objects.bulk_create(self.warnings)
        Kpi.objects.bulk_create(self._kpis)
        return self.plan


class PlanChange:
    """What makes a plan's rows those of an edited document, which has the rows `trips`.

    `stored` are the trips that the plan lists now, in its order. Those that
    are left out lose their place in their route, and are otherwise left as they are. Every trip of
    a changed route gets a new version, since a route's version is that of its trips.
    """

    def __init__(
        self, plan: Plan, stored: Sequence[StoredTrip], document: engine.Plan, trips: Sequence[Trip]
    ) -> None:
        self._plan, self._figures = plan, _figures(document)
        values, before = DocumentValues(plan, document, trips), defaultdict(list)
        for trip in stored:
            before[trip.row.route.key].append(trip)
        self._known_routes = {key: trips[0].row.route for key, trips in before.items()}
        self._routes = {k: r for k, r in values.routes.items() if not r.is_stored_as(before[k])}
        self._outdated = [
            route.pk
            for key, route in self._known_routes.items()
            if key in self._routes or key not in values.routes
        ]
        # A route stays if it has a cancelled trip, which its plan no longer lists.
        self._known_routes |= {r.key: r for r in plan.routes.filter(trips__sequence=None)}
        stops = {row.pk: stops for row, stops in stored}
        trips_of_routes = (trip for route in self._routes.values() for trip in route.trips)
        self._with_new_stops = [t for t in trips_of_routes if t.stops != stops.get(t.row.pk)]
        self._kpis = values.kpis
        self._new_shortfalls = {(s["station"], s["tank"], s["day"]): s for s in values.shortfalls}
        self._ended_shortfalls = []
        for each in plan.shortfalls.all():
            key = each.station, each.tank, each.day
            if key in self._new_shortfalls and holds(each, self._new_shortfalls[key]):
                del self._new_shortfalls[key]
            else:
                self._ended_shortfalls.append(each.pk)

    def save(self) -> None:
        plan = self._plan
        Plan.objects.filter(pk=plan.pk).update(**self._figures)
        Trip.objects.filter(route__in=self._outdated).update(sequence=None)
        Stop.objects.filter(trip__in=[t.row.pk for t in self._with_new_stops if t.row.pk]).delete()
        _TripRows(plan, self._routes, self._known_routes, self._with_new_stops).save()
        Route.objects.filter(pk__in=self._outdated, trips=None).delete()
        for keys in batches(self._ended_shortfalls):
            Shortfall.objects.filter(pk__in=keys).delete()
        new = self._new_shortfalls.values()
        Shortfall.objects.bulk_create(Shortfall(plan=plan, **each) for each in new)
        plan.kpis.all().delete()
        Kpi.objects.bulk_create(self._kpis)


def _figures(document: engine.Plan) -> Values:
    return {
        "status": document.status,
        **{f"{name}_cost": cost for name, cost in document.costs},
        "lower_bound": document.lower_bound,
        "gap": document.gap,
    }


class _TripRows:
    """The trips of some routes, with those of the routes that are not `known`, and some stops."""

    def __init__(
        self,
        plan: Plan,
        routes: Mapping[RouteKey, RouteValues],
        known: Mapping[RouteKey, Route],
        with_new_stops: Sequence[TripValues],
    ) -> None:
        self._routes = {
            k: Route(plan=plan, **r.fields) for k, r in routes.items() if k not in known
        }
        self._trips, self._consignments, self._fields = list[Trip](), list[Consignment](), {"route"}
        for key, route in routes.items():
            for row, fields, _ in route.trips:
                row.route = known.get(key) or self._routes[key]
                vars(row).update(fields)
                if row.consignment_id is None:
                    row.consignment = Consignment()
                    self._consignments.append(row.consignment)
                self._trips.append(row)
                self._fields.update(fields)
        self._stops, self._drops = list[Stop](), list[Drop]()
        for trip in with_new_stops:
            for fields, drops in trip.stops:
                self._stops.append(stop := Stop(trip=trip.row, **fields))
                self._drops += (Drop(stop=stop, **each) for each in drops)

    def save(self) -> None:
        Route.objects.bulk_create(self._routes.values())
        Consignment.objects.bulk_create(self._consignments)
        Trip.objects.bulk_create(
            self._trips, update_conflicts=True, unique_fields=["id"], update_fields=self._fields
        )
        Stop.objects.bulk_create(self._stops)
        Drop.objects.bulk_create(self._drops)
