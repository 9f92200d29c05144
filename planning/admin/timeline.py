"""The timeline on a plan's page: each truck's day as bars on a time axis."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import NamedTuple

from django.utils import timezone

from core.formatting import format_clock
from planning.admin.trip_cards import TripCard
from planning.clock import minute_on
from planning.models import Route, Trip
from planning.plans.fleet import truck_key
from solver.engine import DAY_MINUTES, to_minutes

_COLOURS = 8  # as in plan.css
_MAX_TICKS = 8
_MAX_LABELS = 45  # that would fit side by side


class Segment(NamedTuple):
    """Loading, waiting, resting or unloading. The rest of a trip's bar is driving."""

    activity: str
    title: str
    style: str
    label: str = ""


class Bar(NamedTuple):
    trip: Trip
    style: str
    segments: list[Segment]


class Lane(NamedTuple):
    route: Route
    name: str
    colour: int
    shift_style: str
    bars: list[Bar]

    @property
    def truck_key(self) -> str:
        return truck_key(self.route.vehicle_type, self.route.vehicle)


@dataclass(frozen=True)
class _Scale:
    start: float
    end: float

    def at(self, minute: float) -> str:
        return f"{min(1, max(0, (minute - self.start) / (self.end - self.start or 1))):.2%}"

    def span(self, start: str, end: str) -> str:
        return f"--from: {self.at(to_minutes(start))}; --to: {self.at(to_minutes(end))}"


@dataclass(frozen=True)
class Timeline:
    lanes: list[Lane]
    ticks: list[tuple[str, str]]  # a time, and where it lies
    now: str | None

    @property
    def trucks(self) -> int:
        return len({(lane.route.vehicle_type, lane.route.vehicle) for lane in self.lanes})

    @property
    def has_breaks(self) -> bool:
        return any(bar.trip.breaks for lane in self.lanes for bar in lane.bars)


def timeline(cards: Sequence[TripCard], day: date) -> Timeline | None:
    """Lay out one day's trips, which must come grouped by vehicle. Cancelled ones are left out."""
    if not (cards := [card for card in cards if card.trip.sequence]):
        return None
    minutes = [minute for card in cards for minute in _extent(card)]
    first = min(minutes) // 60
    last = max(first + 1, math.ceil(max(minutes) / 60))
    scale = _Scale(60 * first, 60 * last)
    routes = (list(group) for _, group in groupby(cards, lambda card: card.trip.route_id))
    hours = range(first, last, math.ceil((last - first) / _MAX_TICKS))
    now = minute_on(day, timezone.now())
    return Timeline(
        lanes=[_lane(number, route, scale) for number, route in enumerate(routes)],
        ticks=[(f"{hour % 24:02}:00", scale.at(60 * hour)) for hour in hours],
        now=scale.at(now) if scale.start <= now <= scale.end else None,
    )


def _extent(card: TripCard) -> Iterator[int]:
    """Yield the minutes that the axis must cover: the trip, and its shift if under 24 hours."""
    yield from map(to_minutes, _duty(card.trip))
    start, end = map(to_minutes, card.shift)
    if end - start < DAY_MINUTES:
        yield from (start, end)


def _duty(trip: Trip) -> tuple[str, str]:
    """The trip's start and end, with the way to its depot and any pause before it loads."""
    pauses = (pause["start"] for pause in (*trip.breaks, *trip.waits))
    return min([trip.leaves_home or trip.loading, *pauses]), trip.arrival


def _lane(number: int, cards: list[TripCard], scale: _Scale) -> Lane:
    bars = [
        Bar(card.trip, scale.span(*_duty(card.trip)), [*_segments(card, scale)]) for card in cards
    ]
    shift = scale.span(*cards[0].shift)
    route = cards[0].trip.route
    name = route.vehicle_name + (f", shift {route.shift}" if cards[0].vehicle_type.shifts else "")
    return Lane(route, name, number % _COLOURS, shift, bars)


def _segments(card: TripCard, day: _Scale) -> Iterator[Segment]:
    trip = card.trip
    scale = _Scale(*map(to_minutes, _duty(trip)))

    def segment(activity: str, place: str, start: str, end: str, label: str = "") -> Segment:
        where = f"at {place}" if place else "on the road"
        title = f"{format_clock(start)} to {format_clock(end)}: {activity} {where}"
        label_fits = to_minutes(end) - to_minutes(start) >= (day.end - day.start) / _MAX_LABELS
        return Segment(activity, title, scale.span(start, end), label if label_fits else "")

    if since := card.waits_at_depot_from:
        yield segment("waiting", trip.loading_depot, since, trip.loading)
    yield segment("loading", trip.loading_depot, trip.loading, trip.departure)
    for stop, _, _ in card.stops:
        place = f"{stop.station} {stop.station_name}".strip()
        if stop.arrival != stop.unloading:
            yield segment("waiting", place, stop.arrival, stop.unloading)
        yield segment("unloading", place, stop.unloading, stop.departure, str(stop.sequence))
    for pause in trip.breaks:
        yield segment("resting", pause.get("place") or "", pause["start"], pause["end"])
