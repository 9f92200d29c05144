"""The trips and shifts of a plan that might take an order."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from django.utils import timezone

from core.formatting import format_day
from planning.datatypes.trips import RouteKey, route_key
from planning.exceptions import RefusedError
from planning.models import Order, Trip
from planning.plans.draft import PlanDraft, is_planned
from planning.plans.fleet import Fleet
from planning.plans.placement import NewTrip
from planning.replan.insertion import vehicle_type_of

_DAYS_AFTER_DUE = 2  # on which it is offered late, if it cannot be on time


class Targets:
    def __init__(self, draft: PlanDraft, order: Order) -> None:
        self._draft, self._order, self._station = draft, order, order.tank.station.code
        self._fleet, self._routes = Fleet(draft.plan), draft.routes()
        self._calling = draft.calling_at([self._station]).routes()

    def days(self) -> Iterator[list[date]]:
        """The days on which it would be on time, and then the next ones."""
        plan, order = self._draft.plan, self._order
        first = timezone.localdate(order.earliest) if order.earliest else plan.start_date
        if first > plan.last_day:
            raise RefusedError(f"The plan in force ends on {format_day(plan.last_day)}.")
        if self._draft.is_live:
            first = max(first, timezone.localdate())
        types = self._draft.scenario.vehicle_types
        if any(end > "24:00" for each in types for _, end in each.shifts or [each.shift]):
            first -= timedelta(1)
        days = [plan.date_of(n) for n in range(max(1, plan.day_of(first)), plan.days + 1)]
        if not days:
            raise RefusedError("The last day of the plan in force has passed. Plan again.")
        due = timezone.localdate(order.latest) if order.latest else plan.last_day
        yield [day for day in days if day <= due]
        yield [day for day in days if day > due][:_DAYS_AFTER_DUE]

    def nearest_first(self, days: list[date]) -> list[tuple[Trip | NewTrip, Trip]]:
        """Each with its row, which is unsaved for a new trip."""
        targets = (target for day in days for target in self._of_day(day))
        return sorted(targets, key=lambda target: self._cost_of_detour(target[0]))

    def _of_day(self, day: date) -> Iterator[tuple[Trip | NewTrip, Trip]]:
        """The day's trips, and a new one in each shift. Idle trucks of a type are all alike."""
        idle = set()
        [station] = (s for s in self._draft.scenario.stations if s.code == self._station)
        for truck, shift, is_at_work in self._fleet.shifts(day):
            code = truck.type.code
            if station.vehicle_types is not None and code not in station.vehicle_types:
                continue
            if not is_at_work:
                if (code, shift) in idle:
                    continue
                idle.add((code, shift))
            route = self._routes.get((self._draft.plan.day_of(day), code, truck.number, shift), [])
            yield from ((row, row) for row, _ in route if is_planned(row))
            if len(route) < truck.type.max_trips:
                yield NewTrip(day, code, truck.number, shift), Trip()

    def routes_for(self, to: Trip | NewTrip) -> PlanDraft:
        """A draft of its route and of those that call at the station, which alone can change."""
        keys = dict.fromkeys([self._key_of(to), *self._calling])
        trips = [each for key in keys for each in self._routes.get(key, [])]
        return replace(
            self._draft, rows=[row for row, _ in trips], trips=[trip for _, trip in trips]
        )

    def _key_of(self, to: Trip | NewTrip) -> RouteKey:
        if isinstance(to, NewTrip):
            return self._draft.plan.day_of(to.date), to.vehicle_type, int(to.vehicle), to.shift or 1
        return route_key(self._draft.trip_of(to))

    def _cost_of_detour(self, to: Trip | NewTrip) -> float:
        """Roughly what it costs a trip, or a new one, to call at the order's station."""
        draft, station = self._draft, self._station
        if isinstance(to, NewTrip):
            truck = vehicle_type_of(draft.scenario, to.vehicle_type)
            fixed = 0 if self._key_of(to) in self._routes else truck.cost_per_shift
            legs = [(depot, depot) for depot in truck.loads_at or [truck.depot]]
        else:
            truck, fixed = vehicle_type_of(draft.scenario, to.route.vehicle_type), 0
            stations = (stop.station for stop in draft.trip_of(to).stops)
            legs = list(pairwise([to.loading_depot, *stations, to.end_depot]))
        km = draft.empty.km
        detour = min(km(a, station) + km(station, b) - km(a, b) for a, b in legs)
        return fixed + detour * truck.cost_per_km if detour < math.inf else math.inf
