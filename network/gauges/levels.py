"""Turn a console's reports into the readings of its station's tanks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from core.formatting import format_quantity
from network.choices import GaugeUnit, Unit
from network.gauges.protocol import ConsoleError, Inventory, ProbeLevel, Rise, Status
from network.models import Reading, Tank
from network.validators import LARGEST_AMOUNT

_LITRES: dict[str, float] = {
    GaugeUnit.LITRES: 1,
    GaugeUnit.US_GALLONS: 3.785411784,
    GaugeUnit.IMPERIAL_GALLONS: 4.54609,
    Unit.CUBIC_METRES: 1000,
}
_DECIMALS = 3
_SIZE_TOLERANCE = 1.02
_MAX_DELIVERY_AGE = timedelta(days=14)  # the console's clock may have been set since an older one
_SAME_DELIVERY = timedelta(minutes=10)  # between the times that manifolded probes give for it


def conversion_factor(console_unit: str, network_unit: str) -> float:
    if network_unit not in _LITRES:
        raise ConsoleError("A gauge measures volume, but the network's unit is a weight.")
    return _LITRES[console_unit] / _LITRES[network_unit]


def convert(volume: float, factor: float) -> float:
    return round(volume * factor, _DECIMALS)


@dataclass
class Levels:
    """The readings that an inventory gives, and why a tank has none."""

    readings: list[Reading] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    being_filled: list[Tank] = field(default_factory=list)


def tanks_with_own_probes(tanks: Sequence[Tank]) -> tuple[list[Tank], list[str]]:
    """Return the tanks that share no probe with another, and a problem for each shared probe."""
    owners = defaultdict(list)
    for tank in tanks:
        for number in tank.probes:
            owners[number].append(tank.code)
    shared = {number: codes for number, codes in sorted(owners.items()) if len(codes) > 1}
    problems = [f"Probe {n} is given to {' and '.join(codes)}." for n, codes in shared.items()]
    return [tank for tank in tanks if shared.keys().isdisjoint(tank.probes)], problems


def read_levels(tanks: Sequence[Tank], inventory: Inventory, factor: float, at: datetime) -> Levels:
    """Add up each tank's probes. If one of them fails, the others would give too low a level."""
    levels = Levels()
    for tank in tanks:
        if faults := list(_probe_faults(tank, inventory)):
            levels.problems += faults
            continue
        probes = [inventory.probes[number] for number in tank.probes]
        if any(Status.DELIVERY_IN_PROGRESS in probe.status for probe in probes):
            levels.being_filled.append(tank)  # a replan would count a part of the drop twice
            continue
        level = convert(sum(probe.volume or 0 for probe in probes), factor)
        levels.readings.append(Reading(tank=tank, taken_at=at, level=level))
        levels.problems += _size_faults(tank, probes, factor)
    return levels


def _probe_faults(tank: Tank, inventory: Inventory) -> Iterator[str]:
    for number in tank.probes:
        if (probe := inventory.probes.get(number)) is None:
            yield f"{tank.code}: the console has no probe {number}."
        elif not has_level(probe):
            yield f"{tank.code}: probe {number} gives no valid level."


def has_level(probe: ProbeLevel) -> bool:
    return Status.INVALID_HEIGHT not in probe.status and _is_possible(probe.volume)


def _is_possible(volume: float | None) -> bool:
    return volume is not None and 0 <= volume <= LARGEST_AMOUNT


def _size_faults(tank: Tank, probes: Sequence[ProbeLevel], factor: float) -> Iterator[str]:
    """Volume and ullage make the whole tank, which cannot be smaller than its safe fill level."""
    if all(_is_possible(probe.ullage) for probe in probes):
        size = factor * sum((probe.volume or 0) + (probe.ullage or 0) for probe in probes)
        if tank.capacity > _SIZE_TOLERANCE * size:
            yield (
                f"{tank.code}: its capacity is {format_quantity(tank.capacity)}, but the console"
                f" has room for only {format_quantity(size)}. Check the capacity, probes and unit."
            )


class GaugeDelivery(NamedTuple):
    """A rise in a tank's level, over all its probes."""

    tank: Tank
    rise: Rise
    keys: set[str]  # of the probes' own rises

    def readings(self, clock: datetime, at: datetime, factor: float) -> list[Reading]:
        """Return the levels before and after. The console's clock showed `clock` at `at`."""
        start, end, before, after = self.rise
        return [
            Reading(tank=self.tank, taken_at=at - (clock - time), level=convert(volume, factor))
            for time, volume in ((start, before), (end, after))
        ]


def recent_deliveries(
    tanks: Sequence[Tank], rises: dict[int, list[Rise]], clock: datetime
) -> Iterator[GaugeDelivery]:
    """Yield the deliveries that all of a tank's probes saw at the same time."""
    for tank in tanks:
        first, *others = (
            [rise for rise in rises.get(number, []) if _is_recent_and_possible(rise, clock)]
            for number in tank.probes
        )
        for rise in first:
            twins = [[twin for twin in own if _coincide(rise, twin)] for own in others]
            if all(len(found) == 1 for found in twins):
                parts = [rise, *(found[0] for found in twins)]
                starts, ends, before, after = zip(*parts, strict=True)
                whole = Rise(min(starts), max(ends), sum(before), sum(after))
                yield GaugeDelivery(tank, whole, set(map(rise_key, tank.probes, parts)))


def rise_key(probe: int, rise: Rise) -> str:
    """Return what stays the same from poll to poll, however the console's clock drifts."""
    return f"{probe} {rise.start:%y%m%d%H%M}"


def _is_recent_and_possible(rise: Rise, clock: datetime) -> bool:
    is_recent = clock - _MAX_DELIVERY_AGE <= rise.start < rise.end <= clock
    return is_recent and 0 <= rise.start_volume < rise.end_volume <= LARGEST_AMOUNT


def _coincide(one: Rise, other: Rise) -> bool:
    return max(abs(one.start - other.start), abs(one.end - other.end)) <= _SAME_DELIVERY
