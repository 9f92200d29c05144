"""The trucks to which an edit can give work."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from planning.datatypes.trips import shifts_of, vehicle_name
from planning.models import Outage, Plan
from solver.engine import VehicleType, falls_on, on_day, parse_document

_MAX_NUMBERED = 200  # of one type


def truck_key(vehicle_type: str, number: int) -> str:
    """A truck's value in a form."""
    return f"{number}:{vehicle_type}"


class Truck(NamedTuple):
    type: VehicleType
    number: int

    @property
    def name(self) -> str:
        return vehicle_name(self.type, self.number)

    @property
    def key(self) -> str:
        return truck_key(self.type.code, self.number)

    @property
    def shifts(self) -> range:
        return range(1, len(shifts_of(self.type)) + 1)


class Fleet:
    """The fleet of a plan's scenario. Of a type without a limit, those in use and one more."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self._outages = plan, Outage.objects.periods(plan.start_date)
        stored = Plan.objects.values_list("run__scenario__vehicle_types", flat=True)
        self.types = [parse_document(VehicleType, data) for data in stored.get(pk=plan.pk)]
        routes = plan.routes.filter(trips__sequence__isnull=False)
        self._at_work = set(routes.values_list("date", "vehicle_type", "vehicle", "shift"))

    def trucks(self) -> Iterator[Truck]:
        for each in self.types:
            if each.vehicles is not None:
                count = len(each.vehicles)
            elif each.count is None:
                used = [number for _, code, number, _ in self._at_work if code == each.code]
                out = sum(outage.vehicle_type == each.code for outage in self._outages)
                count = max(used, default=0) + out + 1
            else:
                most = max(each.count) if isinstance(each.count, list) else each.count
                count = min(most, _MAX_NUMBERED)
            yield from (Truck(each, number) for number in range(1, count + 1))

    def shifts(self, day: date) -> Iterator[tuple[Truck, int, bool]]:
        """Each shift that a truck can work that day, and whether it has trips in it."""
        for truck in self.trucks():
            for shift in truck.shifts if self._can_work(truck, day) else ():
                yield truck, shift, (day, truck.type.code, truck.number, shift) in self._at_work

    def _can_work(self, truck: Truck, day: date) -> bool:
        if any(outage.covers(truck.type.code, truck.name, day) for outage in self._outages):
            return False
        if named := truck.type.vehicles:
            return not falls_on(day, named[truck.number - 1].unavailable)
        count = truck.type.count
        return count is None or truck.number <= on_day(count, self._plan.day_of(day) - 1)
