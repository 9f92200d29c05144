"""Fetch and check the router's distances between the network's places."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import compress

import numpy as np

from core.matrices.rows import select_rows
from network.models import Depot, Place, RoadSettings
from network.roads.cache import Distances, in_blocks
from network.roads.geometry import Floats, Position
from network.roads.osrm import NoRoadError, RoadError, Router


class PlaceDistances:
    """The cached distances between places. Raises `RoadError` if a place has no degrees."""

    def __init__(self, settings: RoadSettings, places: Sequence[Place]) -> None:
        self._settings, self._places = settings, places
        self._positions = _positions_of(places)
        self.cache = Distances(settings, self._positions)
        self._rows = [self.cache.index[str(position)] for position in self._positions]

    def fetch(self, *, stale_too: bool = False, seconds: float = math.inf) -> None:
        """Fetch the missing distances. Those that arrive before a `RoadError` are kept."""
        router = Router(self._settings.router, self._settings.snap_metres, seconds)
        try:
            self._fetch(router, stale_too, left_out=[])
        except NoRoadError:  # which names only the first such position
            if not (off_road := self._off_road(router, self.cache.positions)):
                raise
            problems = self._off_road_problems(router, off_road)
            with suppress(RoadError):  # report the misplaced places even if the rest fails
                self._fetch(router, stale_too, left_out=off_road)
            raise RoadError(*problems) from None

    def refuse_cut_off_stations(self) -> None:
        has_road = select_rows(np.isfinite(self.cache.figures[..., 0]), self._rows)
        if problems := cut_off_problems(self._places, has_road):
            raise RoadError(*problems)

    def matrices(self) -> dict[str, Floats]:
        """Return the km and a truck's minutes, in the order of the places."""
        metres, seconds = (select_rows(self.cache.figures[..., i], self._rows) for i in (0, 1))
        return {
            "km": (metres.astype(float) / 1000).round(2),
            "minutes": (seconds.astype(float) / 60 * self._settings.time_factor).round(1),
        }

    def _fetch(self, router: Router, stale_too: bool, left_out: Iterable[Position]) -> None:
        cache = self.cache
        wanted = ~(cache.is_fresh if stale_too else cache.is_known)
        rows = [cache.index[str(position)] for position in left_out]
        wanted[rows, :] = wanted[:, rows] = False
        for block in cache.blocks(wanted):
            cache.add(block, router.table(*block))

    def _off_road(self, router: Router, positions: list[Position]) -> dict[Position, float]:
        """Return the positions that are too far from a road, each with its metres to one."""
        return {
            position: metres
            for block in in_blocks(positions)
            for position, metres in router.off_road(block).items()
        }

    def _off_road_problems(self, router: Router, off_road: dict[Position, float]) -> list[str]:
        mirrored = {Position(p.lat, p.lon): p for p in off_road if abs(p.lon) <= 90}
        still_off = self._off_road(router, list(mirrored))
        swapped = {position for mirror, position in mirrored.items() if mirror not in still_off}
        places = list(zip(self._places, self._positions, strict=True))
        problems = []
        if names := _names(place for place, position in places if position in swapped):
            problems.append(f"Latitude and longitude seem to be swapped for: {names}.")
        if names := _names(
            f"{place} at {off_road[position] / 1000:,.1f} km"
            for place, position in places
            if position in off_road and position not in swapped
        ):
            problems.append(
                f"The router has no road within {router.snap_metres:,} m of: {names}."
                " Correct the position, or allow more metres in the road settings."
            )
        return problems


def cut_off_problems(places: Sequence[Place], has_road: np.ndarray) -> list[str]:
    """Return a message that names the stations with no road from and to a depot, if any."""
    is_depot = np.array([isinstance(place, Depot) for place in places], dtype=bool)
    is_served = is_depot | (has_road[is_depot] & has_road.T[is_depot]).any(axis=0)
    if is_depot.any() and (names := _names(compress(places, ~is_served))):
        return [f"No road leads from a depot and back for: {names}."]
    return []


def position_of(place: Place) -> Position | None:
    if place.lon is None or place.lat is None:
        return None
    return Position.at(lon=place.lon, lat=place.lat)


def _positions_of(places: Sequence[Place]) -> list[Position]:
    if names := _names(place for place in places if place.lat is None):
        raise RoadError(
            f"The router needs a latitude and a longitude for: {names}."
            " Give them, or empty the OSRM URL in the road settings."
        )
    return [position for place in places if (position := position_of(place))]


def _names(places: Iterable[object]) -> str:
    return ", ".join(map(str, places))
