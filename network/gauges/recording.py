"""Store what a poll gave: its readings, its problems, and when the next is due."""

import logging
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from django.utils import timezone

from core.bulk import Tally
from network.gauges.console import Poll
from network.gauges.levels import (
    conversion_factor,
    convert,
    has_level,
    read_levels,
    recent_deliveries,
    rise_key,
    tanks_with_own_probes,
)
from network.gauges.protocol import (
    ConsoleError,
    Inventory,
    ProbeLevel,
    parse_deliveries,
    parse_inventory,
    parse_unit,
)
from network.history import save_history
from network.locks import history_transaction
from network.models import Gauge, LastPoll, Network, Reading, Tank

logger = logging.getLogger(__name__)

_RETRY = timedelta(minutes=10)  # after a poll that read no tank, or found one being filled
_MAX_CLOCK_DRIFT = timedelta(minutes=5)  # between two polls; any more, and the clock was set


class Recorded(NamedTuple):
    last_poll: LastPoll
    readings: Tally


@history_transaction()
def record_poll(gauge: Gauge, poll: Poll) -> Recorded:
    at = (timezone.now() - timedelta(seconds=poll.seconds_ago)).replace(microsecond=0)
    last = LastPoll.objects.filter(gauge=gauge).first() or LastPoll(gauge=gauge)
    earlier_problems, last.is_under_way = last.problems, False
    last.polled_at, last.due_at = at, at + timedelta(minutes=gauge.poll_minutes)
    last.tanks_read, last.problems, last.notes, last.probes = 0, [], [], []
    tally = Tally()
    try:
        readings = _PollReader(gauge, poll, last, at).readings()
    except ConsoleError as error:
        last.problems.append(str(error))
    else:
        tally = save_history(readings) if readings else tally
    if last.tanks_read:
        last.read_at = at
    else:
        last.due_at = min(last.due_at, at + _RETRY)
    last.save()
    if last.problems and last.problems != earlier_problems:
        logger.warning("%s: %s", gauge, " ".join(last.problems))
    return Recorded(last, tally)


class _PollReader:
    """Reads a poll's replies, and writes what it finds into the unsaved `last`."""

    def __init__(self, gauge: Gauge, poll: Poll, last: LastPoll, at: datetime) -> None:
        if not poll.inventory:
            raise ConsoleError(poll.error)
        self.gauge, self.poll, self.last, self.at = gauge, poll, last, at
        self.inventory: Inventory = parse_inventory(poll.inventory)
        self.factor = conversion_factor(self._console_unit(), Network.load().unit)

    def readings(self) -> list[Reading]:
        last = self.last
        last.probes = [self._describe(probe) for probe in self.inventory.probes.values()]
        gauged = [tank for tank in self.gauge.station.tanks.in_use() if tank.probes]
        if not gauged:
            raise ConsoleError("The console answers, but none of the station's tanks has a probe.")
        tanks, shared = tanks_with_own_probes(gauged)
        levels = read_levels(tanks, self.inventory, self.factor, self.at)
        last.tanks_read, last.problems = len(levels.readings), shared + levels.problems
        for tank in levels.being_filled:
            last.notes.append(f"{tank.code} was not read, since it was being filled.")
            last.due_at = min(last.due_at, self.at + _RETRY)
        try:
            return self._around_new_deliveries(tanks) + levels.readings
        except ConsoleError as error:
            last.notes.append(f"The list of deliveries was not read. {error}")
            return levels.readings

    def _console_unit(self) -> str:
        if not (self.gauge.unit or self.poll.units):
            message = "The console did not say which unit it uses. Set the gauge's unit."
            raise ConsoleError(f"{self.poll.error} {message}".lstrip())
        return self.gauge.unit or parse_unit(self.poll.units)

    def _describe(self, probe: ProbeLevel) -> dict[str, Any]:
        volume, ullage = (
            convert(figure, self.factor) if has_level(probe) and figure is not None else None
            for figure in (probe.volume, probe.ullage)
        )
        return {"number": probe.number, "volume": volume, "ullage": ullage}

    def _around_new_deliveries(self, tanks: list[Tank]) -> list[Reading]:
        """Return the levels before and after each delivery that is listed for the first time.

        The rise is not stored as a delivery. It lacks what was sold meanwhile, so it must not take
        the place of a ticket or a trip.
        """
        last, clock = self.last, self.inventory.clock
        if not self.poll.deliveries:
            if self.poll.error:
                raise ConsoleError(self.poll.error)
            return []
        if clock is None:
            raise ConsoleError("The console's clock shows no valid time.")
        rises, seen = parse_deliveries(self.poll.deliveries), set(last.deliveries_seen)
        new = [each for each in recent_deliveries(tanks, rises, clock) if each.keys - seen]
        probes = [number for tank in tanks for number in tank.probes]
        last.deliveries_seen = [rise_key(n, rise) for n in probes for rise in rises.get(n, [])]
        ahead = clock.replace(tzinfo=UTC) - self.at
        was_set = last.clock_ahead is not None and abs(ahead - last.clock_ahead) > _MAX_CLOCK_DRIFT
        last.clock_ahead = ahead
        if was_set and new:
            raise ConsoleError("The console's clock has been set, so their times are not known.")
        return [row for each in new for row in each.readings(clock, self.at, self.factor)]
