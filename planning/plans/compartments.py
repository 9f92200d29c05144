"""Choose the compartments for fuel that an edit puts on a trip."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from operator import add
from typing import NamedTuple

from planning.exceptions import RefusedError
from planning.replan.insertion import vehicle_type_of
from solver.engine import TOLERANCE, Drop, Scenario, Stop

# Enough to try every choice for eight compartments. Beyond that, the search is cut short.
_MAX_CHOICES = 256
_DIGITS = 6


class Destination(NamedTuple):
    """Where fuel goes: to a tank, and maybe for one of its orders."""

    station: str
    tank: str
    order: str | None = None


Load = Mapping[Destination, float]
_Drops = list[tuple[Destination, int, float]]  # each with its compartment and quantity


def load_of(stops: Iterable[Stop]) -> dict[Destination, float]:
    load: dict[Destination, float] = defaultdict(float)
    for stop in stops:
        for drop in stop.drops:
            load[Destination(stop.station, drop.tank, drop.order)] += drop.quantity
    return {destination: round(quantity, _DIGITS) for destination, quantity in load.items()}


def without_drops(stops: Iterable[Stop], destinations: Iterable[Destination]) -> list[Stop]:
    """The stops without their drops for these destinations. A stop that has no others goes."""
    return with_drops(stops, destinations, None)


def with_drops(
    stops: Iterable[Stop], destinations: Iterable[Destination], new: Stop | None
) -> list[Stop]:
    """The stops with the drops of `new`, at its station, in the place of those for these."""
    gone, result = set(destinations), []
    for stop in stops:
        drops = [d for d in stop.drops if (stop.station, d.tank, d.order) not in gone]
        if new and stop.station == new.station:
            drops, new = [*drops, *new.drops], None
        if drops:
            result.append(stop.model_copy(update={"drops": drops}))
    return result


def assign_compartments(
    scenario: Scenario, load: Load, vehicle_type: str, aboard: Sequence[Stop]
) -> list[Stop]:
    """Stops with as nearly this load as the room and the payload beside `aboard` allow.

    A quantity is exceeded only if no compartment can take so little. Orders are the last to be cut.
    Raises `RefusedError` if there is not a compartment for each destination.
    """
    truck = _Truck(scenario, vehicle_type, load, aboard)
    wanted = sorted(load.items(), key=lambda item: (not item[0].order, -item[1]))
    drops = truck.pour(wanted) if truck.type.metered else truck.pack(wanted)
    by_station: dict[str, list[Drop]] = {destination.station: [] for destination in load}
    for (station, tank, order), number, quantity in truck.within_payload(drops):
        by_station[station].append(
            Drop(tank=tank, compartment=number, quantity=round(quantity, 9), order=order)
        )
    return [Stop(station=station, drops=own) for station, own in by_station.items()]


class _Truck:
    """A trip's compartments, while fuel is added to what it has aboard."""

    def __init__(
        self, scenario: Scenario, vehicle_type: str, load: Load, aboard: Sequence[Stop]
    ) -> None:
        self.type, self._step = vehicle_type_of(scenario, vehicle_type), scenario.quantity_step
        codes = {each.station for each in load} | {stop.station for stop in aboard}
        stations = [each for each in scenario.stations if each.code in codes]
        may_tow = all(each.trailer_access for each in stations)
        self._sizes = dict(enumerate(self.type.sizes if may_tow else self.type.compartments, 1))
        self._products = {(s.code, tank.code): tank.product for s in stations for tank in s.tanks}
        self._densities = {product.code: product.kg_per_unit for product in scenario.products}
        self._held: dict[int, tuple[str, float]] = {}  # by compartment: a product, and how much
        for stop in aboard:
            for drop in stop.drops:
                self._hold(Destination(stop.station, drop.tank), drop.compartment, drop.quantity)

    def pack(self, wanted: list[tuple[Destination, float]]) -> _Drops:
        """Without a meter: give each destination its own compartments, by a beam search."""
        if (free := len(self._empty())) < len(wanted):
            cause = f"it needs {len(wanted)} free, and has {free}"
            raise RefusedError(f"That truck is short of compartments: {cause}.")
        beam: dict[frozenset[int], tuple[tuple[float, ...], _Drops]] = {frozenset(): ((0,) * 6, [])}
        for done, (destination, quantity) in enumerate(wanted, 1):
            choices, most = list(self._choices(destination, quantity)), free - len(wanted) + done
            found: dict[frozenset[int], tuple[tuple[float, ...], _Drops]] = {}
            for used, (loss, drops) in beam.items():
                for numbers, own_loss, own in choices:
                    if used.isdisjoint(numbers) and len(both := used | numbers) <= most:
                        total = tuple(map(add, loss, own_loss))
                        if both not in found or total < found[both][0]:
                            found[both] = total, drops + own
            if not found:
                raise self._no_compartment(destination)
            beam = dict(sorted(found.items(), key=lambda item: item[1][0])[:_MAX_CHOICES])
        _, drops = next(iter(beam.values()))
        for drop in drops:
            self._hold(*drop)
        return drops

    def _choices(
        self, destination: Destination, wanted: float
    ) -> Iterator[tuple[frozenset[int], tuple[float, ...], _Drops]]:
        """Sets of compartments for one destination, each with its loss and its drops."""
        numbers = [n for n in sorted(self._empty()) if self._admits(n, destination)]
        numbers.sort(key=lambda number: -self._sizes[number])

        def extend(chosen: list[int], start: int) -> Iterator[list[int]]:
            for i, number in enumerate(numbers[start:], start + 1):
                yield (more := [*chosen, number])
                if sum(self._sizes[n] for n in more) < wanted - TOLERANCE:
                    yield from extend(more, i)

        for first, number in enumerate(numbers, 1):
            larger = extend([number], first) if self._sizes[number] < wanted - TOLERANCE else ()
            for chosen in [[number], *islice(larger, _MAX_CHOICES // 2)]:
                shares = self._shares(destination, wanted, chosen)
                gap = round(wanted - sum(shares), _DIGITS)
                loss = (
                    max(0, -gap),
                    max(0, gap) if destination.order else 0,
                    max(0, gap),
                    sum(n > len(self.type.compartments) for n in chosen),
                    len(chosen),
                    sum(self._sizes[n] for n in chosen),
                )
                drops = [(destination, n, share) for n, share in zip(chosen, shares, strict=True)]
                yield frozenset(chosen), loss, drops

    def _shares(self, destination: Destination, wanted: float, numbers: list[int]) -> list[float]:
        """Spread a quantity over empty compartments, each of which gets at least its least."""
        shares = [self._least(destination, number) for number in numbers]
        for i, number in enumerate(numbers):
            most = min(self._sizes[number], shares[i] + wanted - sum(shares))
            shares[i] = max(shares[i], self._rounded_down(destination, most))
        for i, number in enumerate(numbers):  # a full compartment need not keep the step
            if self._sizes[number] - shares[i] <= wanted - sum(shares) + TOLERANCE:
                shares[i] = self._sizes[number]
        return shares

    def pour(self, wanted: list[tuple[Destination, float]]) -> _Drops:
        """With a meter: fill up compartments, and leave one for each product that is to come.

        If that leaves a destination with nothing, leave one for each destination.
        """
        held = dict(self._held)
        try:
            return self._pour(wanted, may_share=True)
        except RefusedError:
            self._held = held
            return self._pour(wanted, may_share=False)

    def _pour(self, wanted: list[tuple[Destination, float]], *, may_share: bool) -> _Drops:
        drops: _Drops = []
        for i, (destination, left) in enumerate(wanted):
            later, is_first = [self._product(each) for each, _ in wanted[i + 1 :]], True
            reserved = len(set(later) - {self._product(destination)} if may_share else later)
            while is_first or left > TOLERANCE:
                may_open = is_first or len(self._empty()) > reserved
                options = [
                    (quantity > left + TOLERANCE, abs(left - quantity), *self._cost(n), n, quantity)
                    for n in self._sizes
                    if self._admits(n, destination) and (may_open or n in self._held)
                    if (quantity := self._nearest(destination, n, left)) > TOLERANCE
                    and (is_first or quantity <= left + TOLERANCE)
                ]
                if not options and is_first:
                    raise self._no_compartment(destination)
                if not options:
                    break
                drops.append((destination, *min(options)[-2:]))
                self._hold(*drops[-1])
                left, is_first = round(left - drops[-1][2], 9), False
        return drops

    def _cost(self, number: int) -> tuple[bool, bool, float]:
        """Ties go to a compartment in use, to the truck before its trailer, and to the smaller."""
        return number not in self._held, number > len(self.type.compartments), self._sizes[number]

    def _nearest(self, destination: Destination, number: int, wanted: float) -> float:
        room = self._sizes[number] - self._total(number)
        if wanted >= room == self._sizes[number]:
            return room
        most = self._rounded_down(destination, min(room, wanted))
        return min(room, max(most, self._least(destination, number)))

    def within_payload(self, drops: _Drops) -> _Drops:
        """Cut the new drops, which are held already, as far as the payload needs and they allow."""
        weight = sum(self._densities[product] * total for product, total in self._held.values())
        excess, drops = weight - (self.type.max_payload_kg or math.inf), list(drops)
        for i, (destination, number, quantity) in reversed(list(enumerate(drops))):
            if excess > TOLERANCE and (density := self._densities[self._product(destination)]):
                self._hold(destination, number, -quantity)
                scale = 1 if self._sizes[number] >= 1000 else 1000
                fits = math.floor((quantity - excess / density) * scale) / scale
                less = max(self._rounded_down(destination, fits), self._least(destination, number))
                less = min(quantity, less) if less > TOLERANCE else quantity
                self._hold(destination, number, less)
                drops[i], excess = (destination, number, less), excess - (quantity - less) * density
        return drops

    def _least(self, destination: Destination, number: int) -> float:
        """The smallest further drop from a compartment."""
        least = max(0.0, self._sizes[number] * self.type.min_fill - self._total(number))
        if self._step and not destination.order:
            least = max(1, math.ceil((least - TOLERANCE) / self._step)) * self._step
        return min(least, self._sizes[number])

    def _rounded_down(self, destination: Destination, quantity: float) -> float:
        if not self._step or destination.order:
            return quantity
        return math.floor((quantity + TOLERANCE) / self._step) * self._step

    def _empty(self) -> set[int]:
        return self._sizes.keys() - self._held.keys()

    def _total(self, number: int) -> float:
        return self._held[number][1] if number in self._held else 0

    def _product(self, destination: Destination) -> str:
        return self._products[destination.station, destination.tank]

    def _hold(self, destination: Destination, number: int, quantity: float) -> None:
        self._held[number] = self._product(destination), self._total(number) + quantity

    def _admits(self, number: int, destination: Destination) -> bool:
        if number in self._held:
            return self._held[number][0] == self._product(destination)
        dedicated = self.type.compartment_products
        allowed = dedicated[number - 1] if dedicated else None
        return allowed is None or self._product(destination) in allowed

    def _no_compartment(self, destination: Destination) -> RefusedError:
        return RefusedError(f"That truck has no compartment left for {self._product(destination)}.")
