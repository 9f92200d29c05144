"""List a tank's unloadings from its tickets and completed trips, which may report the same fuel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

from planning.datatypes.outlook import TimedValue
from planning.forecasting.inputs import TankHistory
from planning.forecasting.time_axis import HOUR, Days

_CLOCK_ERROR = 3 * HOUR  # a ticket may be dated so far ahead
_SAME_DELIVERY = 6 * HOUR  # between a completed trip and its ticket
_SAME_STOP = HOUR  # between two compartments, or two reports of one
_METER_ERROR = 0.05  # of a quantity; it also covers gross against net
_TRIP_ERROR = 0.2  # of a quantity: a trip is often completed as planned, whatever it delivered
_MAX_PARTS = 8  # reports that are tried in every combination


@dataclass(frozen=True, eq=False)
class Unloading:
    """Fuel that went into the tank. Times are positions in `Days`."""

    at: float  # if only its date is known, the latest that it can have been
    quantity: float
    day: int | None = None  # its date, if its ticket has no time
    has_trip: bool = False  # a completed one, which gives it a time
    is_repeat: bool = False  # it looks like a second report, so it counts only if readings show it
    is_disputed: bool = False  # a trip and a ticket differ, so readings may overrule either
    number: str = ""  # of its ticket

    def distance(self, at: float) -> float:
        if self.day is None:
            return abs(self.at - at)
        return max(self.day - at, at - self.day - 1, 0)


class _Match(NamedTuple):
    """Trips' drops, and the tickets that report the same fuel."""

    drops: Sequence[Unloading]
    tickets: Sequence[Unloading]

    def rank(self) -> tuple[float, ...]:
        """Sort key, likeliest first: equal quantities, then most reports, then nearest in time."""
        error = _difference(_total(self.drops), _total(self.tickets))
        distance = max(ticket.distance(self.drops[-1].at) for ticket in self.tickets)
        parts = len(self.drops) + len(self.tickets)
        return error > _METER_ERROR, -parts, distance, error


def list_unloadings(history: TankHistory, days: Days, now: float) -> list[Unloading]:
    """Return the unloadings by time, but repeats last, so that they match only unclaimed rises."""

    def timed(deliveries: Sequence[TimedValue], *, has_trip: bool) -> list[Unloading]:
        positions = days.positions(at for at, _ in deliveries).tolist()
        pairs = sorted(zip(positions, (quantity for _, quantity in deliveries), strict=True))
        due = (pair for pair in pairs if 0 < pair[0] <= now + _CLOCK_ERROR)
        return [Unloading(at, quantity, has_trip=has_trip) for at, quantity in due]

    drops = timed(history.trip_deliveries, has_trip=True)
    tickets = timed(history.deliveries, has_trip=False)
    for at, quantity, number in history.numbered_deliveries:
        tickets += [replace(u, number=number) for u in timed([(at, quantity)], has_trip=False)]
    tickets.sort(key=lambda ticket: (ticket.at, ticket.quantity))
    dated = sorted((days.index(day), quantity) for day, quantity in history.dated_deliveries)
    tickets += [
        Unloading(day + 1, quantity, day, is_repeat=_is_among(quantity, _on(day, tickets)))
        for day, quantity in dated
        if 0 <= day <= now
    ]
    unloadings = [u if u.at <= now else replace(u, at=now) for u in _reconcile(drops, tickets)]
    return sorted(unloadings, key=lambda unloading: (unloading.is_repeat, unloading.at))


def times_of_later_reports(history: TankHistory, days: Days, now: float) -> list[float]:
    """Return when each report will count that `list_unloadings` leaves out as still to come."""
    timed = [at for at, _ in (*history.deliveries, *history.trip_deliveries)]
    timed += (at for at, _, _ in history.numbered_deliveries)
    times = [days.position(at) - _CLOCK_ERROR for at in timed]
    times += (days.index(day) for day, _ in history.dated_deliveries)
    return [at for at in times if at > now]


def _reconcile(drops: list[Unloading], tickets: list[Unloading]) -> Iterator[Unloading]:
    """Mark the drops that tickets replace, and the tickets that repeat others."""
    near = {
        drop: [t for t in tickets if not t.is_repeat and t.distance(drop.at) <= _SAME_DELIVERY]
        for drop in drops
    }
    matched: dict[Unloading, _Match] = {}
    for match in sorted(_possible_matches(near), key=_Match.rank):
        if matched.keys().isdisjoint(parts := [*match.drops, *match.tickets]):
            matched |= dict.fromkeys(parts, match)

    counted = [ticket for ticket in tickets if ticket in matched]
    for ticket in counted:
        at = ticket.at if ticket.day is None else matched[ticket].drops[-1].at
        yield replace(ticket, at=at, has_trip=True)
    beside_a_drop = {ticket for drop in drops if drop not in matched for ticket in near[drop]}
    for ticket in tickets:
        if ticket not in matched:
            is_repeat = ticket.is_repeat or _repeats(ticket, counted)
            yield replace(ticket, is_repeat=is_repeat, is_disputed=ticket in beside_a_drop)
            counted.append(ticket)
    for drop in drops:
        is_disputed = any(ticket not in matched for ticket in near[drop])
        yield replace(drop, is_repeat=drop in matched, is_disputed=is_disputed)


def _possible_matches(near: dict[Unloading, list[Unloading]]) -> Iterator[_Match]:
    """Pair drops with tickets. Either may be one per compartment. `near` has a drop's tickets."""
    for last, tickets in near.items():
        if not tickets:
            continue
        same_stop = [drop for drop in near if 0 <= last.at - drop.at <= _SAME_STOP]
        nearest = sorted(tickets, key=lambda ticket: ticket.distance(last.at))[:_MAX_PARTS]
        for first in range(len(same_stop))[-_MAX_PARTS:]:
            for count in range(1, len(nearest) + 1):
                for chosen in combinations(nearest, count):
                    if _difference(_total(same_stop[first:]), _total(chosen)) <= _TRIP_ERROR:
                        yield _Match(same_stop[first:], chosen)


def _repeats(ticket: Unloading, others: list[Unloading]) -> bool:
    same_stop = [o for o in others if abs(o.at - ticket.at) <= _SAME_STOP and o.day is None]
    if ticket.number:  # another number is another delivery
        same_stop = [other for other in same_stop if other.number in ("", ticket.number)]
    return ticket.day is None and _is_among(ticket.quantity, same_stop)


def _on(day: int, tickets: list[Unloading]) -> list[Unloading]:
    return [ticket for ticket in tickets if day <= ticket.at < day + 1]


def _is_among(quantity: float, others: list[Unloading]) -> bool:
    """Return whether the quantity matches one of the others, or their total."""
    sizes = [*(other.quantity for other in others), _total(others)]
    return any(abs(quantity - size) <= _METER_ERROR * quantity for size in sizes)


def _total(unloadings: Sequence[Unloading]) -> float:
    return sum(unloading.quantity for unloading in unloadings)


def _difference(one: float, other: float) -> float:
    """Return the difference as a share of the larger value."""
    return abs(one - other) / max(one, other)
