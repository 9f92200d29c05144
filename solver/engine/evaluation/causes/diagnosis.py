"""What prevents one tank, or one order, from getting more fuel."""

import math
from collections.abc import Iterator
from itertools import chain, product
from typing import NamedTuple

from solver.engine.control import Control
from solver.engine.documents.fields import DAY_MINUTES
from solver.engine.documents.plan import Cause
from solver.engine.evaluation.causes.carriers import Carrier, find_carriers
from solver.engine.evaluation.causes.room import TankRoom
from solver.engine.evaluation.causes.transport import DirectTrip, Slot, Transport
from solver.engine.evaluation.causes.wording import (
    Reason,
    amount_text,
    date_text,
    moment_text,
    type_names,
)
from solver.engine.evaluation.evaluator import Evaluation
from solver.engine.evaluation.landings import Landing
from solver.engine.problem import TOLERANCE, day_of

# A truck that could come less than so many minutes sooner than the plan's is no remedy.
_SOONER = 1


class _Chance(NamedTuple):
    """A direct trip that would bring the smallest drop."""

    slot: Slot
    trip: DirectTrip
    quantity: float


class Diagnosis:
    """Tries a further trip on each day that could help, and names what stops the best of them."""

    def __init__(
        self,
        plan: Evaluation,
        transport: Transport,
        tank: int,
        landings: list[Landing],
        order: int | None = None,
    ) -> None:
        self._problem = problem = plan.problem
        self._plan, self._transport, self._tank = plan, transport, tank
        self._place = problem.tank_station[tank]
        self._station = problem.stations[self._place]
        self._room = TankRoom(problem, tank, landings)
        self._is_order = order is not None
        self._release = 0 if order is None else problem.orders[order].earliest
        found = find_carriers(problem, tank, is_order=self._is_order)
        self._carriers = [] if isinstance(found, Reason) else found
        self._permanent = found if isinstance(found, Reason) else None
        if self._carriers and not self._that_fit(self._room.usable):
            self._permanent = self._no_fit(f"holds {self._amount(self._room.usable)}")

    def explain_shortfall(self, day: int) -> Reason:
        """What prevented another delivery on this day or before."""
        if reason := self._permanent or self._too_small(day):
            return reason
        until, obstacles = self._room.lowest_moment(day), []
        for earlier in range(day, self._problem.first_day - 1, -1):
            room = self._room.at(earlier, min(until, (earlier + 1) * DAY_MINUTES), until)
            if not (carriers := self._that_fit(room)):
                break
            obstacles.append(self._obstacle_on(earlier, carriers, until))
            if earlier and self._plan.levels.unmet[self._tank, earlier - 1]:
                break
        if not obstacles:
            return self._no_fit(f"has room for {self._amount(room)} that day")
        return _easiest(obstacles)

    def explain_order(self, index: int, control: Control) -> Reason:
        """What prevented another delivery for an order, on the days nearest to its own first."""
        problem, order = self._problem, self._problem.orders[index]
        if self._permanent:
            return self._permanent
        if order.earliest >= problem.days * DAY_MINUTES:
            return Reason(
                Cause.AFTER_HORIZON,
                f"It may not come before {moment_text(problem, order.earliest)}, which is after "
                "the last day planned. Plan more days, or give it a due date.",
            )
        left = order.quantity - self._plan.fulfilment.delivered[index]
        if not self._that_fit(left):
            return Reason(
                Cause.NO_COMPARTMENT_FITS,
                f"No compartment fits the {self._amount(left)} left of the order: the smallest "
                f"drop is {self._amount(self._smallest_drop())}. Change the quantity, lower the "
                "minimum fill, or allow a truck with a meter.",
            )
        days = range(max(problem.first_day, day_of(order.earliest)), problem.days)
        due = day_of(min(order.latest, problem.days * DAY_MINUTES) - 1)
        obstacles = []
        for tried, day in enumerate(sorted(days, key=lambda day: abs(day - due))):
            if not control.has_time_for(tried):
                break
            room = self._room.at(day, (day + 1) * DAY_MINUTES)
            if carriers := self._that_fit(min(room, left)):
                obstacles.append(self._obstacle_on(day, carriers, math.inf))
            else:
                obstacles.append(self._no_room(day, room))
        return _easiest(obstacles)

    def _too_small(self, day: int) -> Reason | None:
        problem, tank, usable = self._problem, self._tank, self._room.usable
        safety_stock = problem.safety_stock.item(tank, day)
        if problem.is_continuous:  # it can be filled again as it sells
            if safety_stock < usable - TOLERANCE:
                spare = usable - safety_stock
                room = f"has room for {self._amount(spare)} above its safety stock"
                return None if self._that_fit(spare) else self._no_fit(room)
            need = f"its safety stock is {self._amount(safety_stock)}"
        else:
            needed = problem.demand.item(tank, day) + safety_stock
            if needed <= usable + TOLERANCE or self._that_fit(self._room.at(day, 0, until=0)):
                return None
            need = f"the day's sales and safety stock come to {self._amount(needed)}"
        return Reason(
            Cause.TANK_TOO_SMALL,
            f"The tank holds {self._amount(usable)}, but {need}. "
            "Lower the safety stock or check the capacity.",
        )

    def _obstacle_on(self, day: int, carriers: list[Carrier], until: float) -> Reason:
        """What prevents a drop on a day, before the moment `until`."""
        problem, place = self._problem, self._place
        if not problem.is_open[place, day] or not problem.max_visits[place, day]:
            return Reason(
                Cause.CLOSED,
                f"{self._station.code} is closed on {date_text(problem, day)}, and no earlier "
                "delivery covers it. Open it for a delivery that day.",
            )
        chances = list(self._chances(day, carriers))
        drivable = [each for each in chances if each.trip.violation is None]
        if problem.is_continuous and drivable:
            first = min(each.trip.earliest for each in drivable)
            end = min(until - _SOONER, (day + 1) * DAY_MINUTES - 2 * TOLERANCE)
            if not (drivable := [each for each in drivable if each.trip.earliest < end]):
                return self._too_soon(first)
        if reason := self._visit_limit(day, until) or self._min_drop(day):
            return reason
        if drivable:
            return self._obstacle_to_drivable(day, drivable, until)
        # The trips of the day itself say more than those of the night before.
        slot, trip, _ = max(chances, key=lambda each: each.slot.day)
        return self._transport.driving_obstacle(slot, trip)

    def _chances(self, day: int, carriers: list[Carrier]) -> Iterator[_Chance]:
        problem = self._problem
        release = max(self._release, day * DAY_MINUTES)
        for type_index, depots, quantity in carriers:
            for shift, (_, end) in enumerate(problem.shifts_of[type_index]):
                is_overnight = problem.is_continuous and day > 0 and end > DAY_MINUTES
                for trip_day, depot in product([day, day - 1][: 1 + is_overnight], depots):
                    slot = Slot(type_index, depot, trip_day, shift)
                    trip = self._transport.direct_trip(slot, self._place, quantity, release)
                    yield _Chance(slot, trip, quantity)

    def _obstacle_to_drivable(self, day: int, chances: list[_Chance], until: float) -> Reason:
        problem, transport = self._problem, self._transport
        moments = {each.slot: self._last_moment(day, each, until) for each in chances}
        rooms = {slot: self._room.at(day, moment, until) for slot, moment in moments.items()}
        if not (chances := [each for each in chances if _fits(each.quantity, rooms[each.slot])]):
            return self._full_in_hours(day, max(moments.values()), max(rooms.values()))
        fuel = problem.tank_product[self._tank]
        lacks = [transport.supply_obstacle(each.slot, fuel, each.quantity) for each in chances]
        if not (able := [each for each, lack in zip(chances, lacks, strict=True) if not lack]):
            return next(filter(None, lacks))
        when = date_text(problem, day)
        if idle := [each for each in able if transport.has_idle_vehicle(each.slot)]:
            smallest = min(idle, key=lambda each: each.quantity)
            return self._crowded_out(day, moments[smallest.slot], smallest.quantity) or Reason(
                Cause.OUT_OF_TIME,
                f"A truck that could serve it ({self._names(idle)}) is free on {when}, but "
                "planning ended before it was given the trip. Plan again with more time.",
            )
        if tired := [c for c in able if transport.lacks_only_driving_time(c.slot, c.trip)]:
            return Reason(
                Cause.DRIVING_HOURS,
                f"A truck ({self._names(tired)}) has time for it on {when}, but the driver has "
                "too few driving hours left. Add a driver or a shift, or hire a truck.",
            )
        return Reason(
            Cause.TRUCKS_BUSY,
            f"Every truck that could serve it ({self._names(able)}) is busy or out of service "
            f"on {when}. Add or hire a truck, or allow longer shifts or more trips.",
        )

    def _last_moment(self, day: int, chance: _Chance, until: float) -> float:
        """The last moment of the day at which the trip could unload, and so finds most room."""
        moment = min(chance.trip.latest, until, (day + 1) * DAY_MINUTES)
        opening = self._transport.last_opening(self._place, chance.slot.day, moment)
        return max(chance.trip.earliest, opening)

    def _visit_limit(self, day: int, until: float) -> Reason | None:
        problem, station = self._problem, self._station
        limit = problem.max_visits.item(self._place, day)
        if self._transport.visits[self._place, day] < limit:
            return None
        if problem.is_continuous and until < (day + 1) * DAY_MINUTES:
            above_safety = self._room.usable - problem.safety_stock.item(self._tank, day)
            if 0 < self._room.landing_at(until) <= above_safety:
                return None  # the plan's own visit would do, if it came sooner
        fuel = problem.tanks[self._tank].product
        apart = [set(pair) - {fuel} for pair in problem.incompatible_products if fuel in pair]
        sold = {tank.product for tank in station.tanks} if apart else set()
        others = ", ".join(sorted(sold.intersection(chain(*apart))))
        remedy = f"as {fuel} may not travel with {others}" if others else "or a larger vehicle"
        return Reason(
            Cause.VISIT_LIMIT,
            f"{station.code} takes {limit} visit(s) a day, and on {date_text(problem, day)} "
            f"they can bring no more. Allow another visit, {remedy}.",
        )

    def _min_drop(self, day: int) -> Reason | None:
        problem, least, levels = self._problem, self._station.min_drop, self._plan.levels
        if not least or self._is_order:
            return None
        stock = levels.closing if problem.is_continuous else levels.peak
        room = sum(
            max(0, problem.capacity[tank] - problem.ullage_margin[tank] - stock[tank, day])
            for tank in problem.tanks_of[self._place]
            if not problem.is_call_in[tank]
        )
        # In continuous time, a day's drops hide the room that there was before them.
        if room >= least - TOLERANCE or (
            problem.is_continuous and self._transport.visits[self._place, day]
        ):
            return None
        return Reason(
            Cause.MIN_DROP,
            f"{self._station.code} takes no delivery under {self._amount(least)}, but on "
            f"{date_text(problem, day)} its tanks have room for {self._amount(room)}. "
            "Lower its smallest delivery.",
        )

    def _too_soon(self, first: float) -> Reason:
        need = "The day ends" if self._is_order else "The tank runs low"
        return Reason(
            Cause.TOO_SOON,
            f"{need} before any truck can come: none can unload at {self._station.code} before "
            f"{moment_text(self._problem, first)}. Start a shift earlier, or widen the hours of "
            "the station or the depot.",
        )

    def _full_in_hours(self, day: int, moment: float, room: float) -> Reason:
        if self._is_order:
            return self._no_room(day, room)
        return Reason(
            Cause.NO_ROOM,
            f"The last truck can unload at {moment_text(self._problem, moment)}, when the tank has "
            f"room for only {self._amount(room)}. Allow later deliveries or a later shift.",
        )

    def _no_room(self, day: int, room: float) -> Reason:
        return Reason(
            Cause.NO_ROOM,
            f"The tank has no room for the rest of the order: on {date_text(self._problem, day)} "
            f"it can take {self._amount(room)} more. Reduce the order, or move it to a later day.",
        )

    def _crowded_out(self, day: int, moment: float, quantity: float) -> Reason | None:
        """A later delivery, such as a fixed trip's, may need the room that a drop would take."""
        later = self._room.crowded_day(day, moment, max(quantity, 2 * TOLERANCE))
        if later is None:
            return None
        return Reason(
            Cause.NO_COMPARTMENT_FITS,
            f"A drop on {date_text(self._problem, day)} would leave no room for the delivery of "
            f"{date_text(self._problem, later)}. Allow a smaller drop, or change that delivery.",
        )

    def _no_fit(self, room: str) -> Reason:
        return Reason(
            Cause.NO_COMPARTMENT_FITS,
            f"No compartment fits the tank: it {room}, and the smallest drop is "
            f"{self._amount(self._smallest_drop())}. "
            "Allow a vehicle with a smaller compartment, or lower the minimum fill.",
        )

    def _that_fit(self, room: float) -> list[Carrier]:
        return [carrier for carrier in self._carriers if _fits(carrier.smallest_drop, room)]

    def _smallest_drop(self) -> float:
        return min(carrier.smallest_drop for carrier in self._carriers)

    def _names(self, chances: list[_Chance]) -> str:
        return type_names(self._problem, (each.slot.type_index for each in chances))

    def _amount(self, quantity: float) -> str:
        return amount_text(self._problem, quantity)


def _fits(quantity: float, room: float) -> bool:
    return room > TOLERANCE and quantity <= room + TOLERANCE


def _easiest(obstacles: list[Reason]) -> Reason:
    """What is easiest to change, and otherwise the first."""
    easiest = Cause.OUT_OF_TIME, Cause.TRUCKS_BUSY
    return next((r for cause in easiest for r in obstacles if r.cause is cause), obstacles[0])
