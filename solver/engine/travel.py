"""Distances and driving times between places."""

from collections.abc import Sequence

import numpy as np

from solver.engine.arrays import Floats
from solver.engine.documents.scenario import Place, Travel

_EARTH_RADIUS_KM = 6371.0088


def travel_matrices(travel: Travel, places: Sequence[Place]) -> tuple[Floats, Floats | None]:
    """Kilometres and, if given, minutes. Row = from; infinite in both where there is no road."""
    if travel.km is None or travel.locations is None:
        return _straight_lines(places) * travel.detour_factor, None
    row_of = {code: row for row, code in enumerate(travel.locations)}
    rows = [row_of[place.code] for place in places]
    km = np.array(travel.km, dtype=float)[np.ix_(rows, rows)]
    if travel.minutes is None:
        return np.where(np.isnan(km), np.inf, km), None
    minutes = np.array(travel.minutes, dtype=float)[np.ix_(rows, rows)]
    no_road = np.isnan(km) | np.isnan(minutes)
    return np.where(no_road, np.inf, km), np.where(no_road, np.inf, minutes)


def _straight_lines(places: Sequence[Place]) -> Floats:
    if places[0].x is not None:
        x, y = np.array([(place.x, place.y) for place in places], dtype=float).T
        return np.asarray(np.hypot(x[:, None] - x, y[:, None] - y))
    lat, lon = np.radians(np.array([(place.lat, place.lon) for place in places], dtype=float)).T
    across = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    haversine = np.sin((lat[:, None] - lat) / 2) ** 2 + across
    return np.asarray(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))
