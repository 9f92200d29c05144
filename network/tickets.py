"""Delivery tickets: match them to stored ones, and share one among tanks of one product."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from core.bulk import MAX_KEYS
from network.level_changes import DAY, inflow, level_changes, possible_levels, sales_per_day
from network.models import Delivery, Tank

TicketKey = tuple[int, Any, str]  # a tank, a time and a number, which may be ""

_CLOCK_ERROR = timedelta(hours=3)  # between a ticket and the rise that it reports
_TRIP_ERROR = 0.2  # of a quantity, between a ticket and the trips' drops that it reports
_READ_WITHIN = 4 * DAY  # readings further from a ticket say nothing about it


class TicketMatches(NamedTuple):
    """How tickets relate to stored ones of the same tank and time, where one side has no number."""

    repeats: set[TicketKey]  # they have no number, and are stored already with one
    numbering: dict[TicketKey, Delivery]  # each replaces this stored ticket, which has no number


def match_tickets(given: Mapping[TicketKey, float]) -> TicketMatches:
    """Keep a delivery from counting twice when it is sent once with its number and once without."""
    matches = TicketMatches(set(), {})
    tanks, times = {key[0] for key in given}, {key[1] for key in given}
    if not given:
        return matches
    rows = Delivery.objects.filter(delivered_at__range=(min(times), max(times)), from_trip=False)
    stored: dict[tuple[int, datetime], dict[str, Delivery]] = defaultdict(dict)
    for row in rows.filter(tank__in=tanks) if len(tanks) <= MAX_KEYS else rows:
        stored[row.tank_id, row.delivered_at][row.ticket] = row
    numbered = {key[:2] for key in given if key[2]}
    for key, quantity in given.items():
        tank, at, number = key
        if not (others := stored.get((tank, at))) or number in others:
            continue
        if not number and (tank, at) not in numbered:
            sizes = [other.quantity for other in others.values()]
            if any(math.isclose(quantity, size) for size in (*sizes, sum(sizes))):
                matches.repeats.add(key)
        elif "" in others and (tank, at, "") not in given:
            matches.numbering[key] = others.pop("")
    return matches


class SharedTicket(NamedTuple):
    """A ticket that names a station and a product, of which the station has several tanks."""

    at: datetime
    time_unknown: bool
    quantity: float

    @property
    def period(self) -> tuple[datetime, datetime]:
        """The first and last time at which the fuel may have gone in."""
        if self.time_unknown:
            return self.at, self.at + DAY
        return self.at - _CLOCK_ERROR, self.at + _CLOCK_ERROR


class TwinTanks:
    """A station's tanks of one product, with their readings and drops around some tickets."""

    def __init__(self, tanks: Sequence[Tank], times: Collection[datetime]) -> None:
        self._tanks = tanks
        period = min(times) - _READ_WITHIN, max(times) + _READ_WITHIN
        self._levels = {tank: possible_levels(tank, *period) for tank in tanks}
        own = Delivery.objects.filter(shared=False, delivered_at__range=period)
        self._own_tickets = {tank: list(own.filter(tank=tank, from_trip=False)) for tank in tanks}
        self._drops = {tank: list(own.filter(tank=tank, from_trip=True)) for tank in tanks}

    def shares(self, ticket: SharedTicket) -> dict[Tank, float]:
        """Share a ticket by the rises in the tanks' readings, as far as they show it."""
        rises = {tank: self._rise(tank, ticket) for tank in self._tanks}
        read = {tank: rise for tank, rise in rises.items() if rise is not None}
        unread, seen = [tank for tank in rises if tank not in read], sum(read.values())
        if unread:
            read |= self._unseen_shares(ticket, max(0.0, ticket.quantity - seen), unread)
        elif seen < ticket.quantity / 2:
            return self._unseen_shares(ticket, ticket.quantity, self._tanks)
        return _apportion(ticket.quantity, {tank: read[tank] for tank in self._tanks})

    def _unseen_shares(
        self, ticket: SharedTicket, quantity: float, tanks: Sequence[Tank]
    ) -> dict[Tank, float]:
        """Share by the drops of completed trips if they add up to it, or else by capacity.

        A share that is unlike its tank's drop would be counted on top of that drop.
        """
        start, end = ticket.period[0] - _CLOCK_ERROR, ticket.period[1] + _CLOCK_ERROR
        dropped = {
            tank: sum(d.quantity for d in self._drops[tank] if start <= d.delivered_at <= end)
            for tank in tanks
        }
        if quantity and math.isclose(sum(dropped.values()), quantity, rel_tol=_TRIP_ERROR):
            return _apportion(quantity, dropped)
        return by_capacity(quantity, tanks)

    def _rise(self, tank: Tank, ticket: SharedTicket) -> float | None:
        """Return what the tank's readings show of the ticket, or None if they cannot tell yet."""
        levels, (start, end) = self._levels[tank], ticket.period
        first = bisect_left(levels, (ticket.at - _READ_WITHIN,))
        last = bisect_right(levels, (ticket.at + _READ_WITHIN, math.inf))
        around = list(level_changes(levels[first:last]))
        if not (during := [c for c in around if c.end > start and c.start < end]):
            return None
        sales = sales_per_day(around, tank.capacity)
        if sales is None:
            sales = sum(tank.demand) / 7 if isinstance(tank.demand, list) else tank.demand
        since, until = during[0].start, during[-1].end
        others = sum(
            other.quantity
            for other in self._own_tickets[tank]
            if since < other.delivered_at + other.time_unknown * DAY / 2 <= until
        )
        rise = max(0.0, inflow(during, sales, tank.capacity) - others)
        is_covered = since <= ticket.at and until >= (end if ticket.time_unknown else ticket.at)
        return rise if rise or is_covered else None


def by_capacity(quantity: float, tanks: Iterable[Tank]) -> dict[Tank, float]:
    return _apportion(quantity, {tank: tank.capacity or 1 for tank in tanks})


def _apportion(quantity: float, weights: Mapping[Tank, float]) -> dict[Tank, float]:
    """Return shares that add up to the quantity: in whole litres, but in parts of a tonne."""
    total, decimals = sum(weights.values()), 0 if quantity >= 1000 else 3
    shares = {tank: round(quantity * weight / total, decimals) for tank, weight in weights.items()}
    largest = max(shares, key=shares.__getitem__)
    shares[largest] = round(shares[largest] + quantity - sum(shares.values()), 9)
    return shares


def new_shares(tanks: Collection[int], first: datetime, last: datetime) -> list[Delivery]:
    """Share again the tickets that these tanks' readings or deliveries of this period bear on.

    Return the shares that change. A tank that loses its share gets one of quantity 0.
    """
    period = first - _READ_WITHIN, last + _READ_WITHIN
    tickets: dict[tuple[int, int], dict[Any, dict[Tank, float]]] = defaultdict(dict)
    shared = Delivery.objects.filter(shared=True, delivered_at__range=period)
    if not shared.exists():
        return []
    if len(tanks) <= MAX_KEYS:
        shared = shared.filter(
            tank__station__in=Tank.objects.filter(pk__in=tanks).values("station")
        )
    for row in shared.select_related("tank"):
        key = row.delivered_at, row.time_unknown, row.ticket
        group = tickets[row.tank.station_id, row.tank.product_id]
        group.setdefault(key, {})[row.tank] = row.quantity
    changed = []
    for (station, product), group in tickets.items():
        twins = list(Tank.objects.filter(station=station, product=product))
        if any(tank.pk in tanks for tank in twins):
            changed += _share_again(twins, group)
    return changed


def _share_again(twins: list[Tank], tickets: Mapping[Any, dict[Tank, float]]) -> list[Delivery]:
    times = [at for at, _, _ in tickets]
    sharing = {tank for shares in tickets.values() for tank in shares}
    readings = TwinTanks([tank for tank in twins if tank.in_use or tank in sharing], times)
    own = Delivery.objects.filter(tank__in=twins, shared=False, delivered_at__gte=min(times))
    corrected = set(own.values_list("delivered_at", "ticket"))  # a user has given a tank's share
    return [
        Delivery(
            tank=tank,
            delivered_at=at,
            time_unknown=time_unknown,
            ticket=number,
            quantity=share,
            shared=True,
        )
        for (at, time_unknown, number), old in tickets.items()
        if (at, number) not in corrected
        for tank, share in readings.shares(
            SharedTicket(at, time_unknown, round(sum(old.values()), 9))
        ).items()
        if share != old.get(tank, 0)
    ]
