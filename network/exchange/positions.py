"""Warnings about positions that are valid, but unlikely."""

from collections.abc import Sequence

import numpy as np

from network.exchange.drafts import Draft
from network.exchange.entries import Entries
from network.models import Depot, Place, Station
from network.roads.geometry import Floats, straight_metres

_LEAST_FAR_KM = 150.0
_FAR_OVER_USUAL = 10  # times the median distance from the network's middle
_FEW = 2  # as many neighbours do not make a far place a region of its own
_POLAR_LATITUDE = 72
_SWAPPED = "Latitude and longitude look swapped"


def check_positions(drafts: Sequence[Draft], entries: Entries) -> None:
    places = [draft for draft in drafts if isinstance(draft.row, Place) and draft.is_sound]
    moved = [draft for draft in places if draft.after.keys() & {"lat", "lon", "x", "y"}]
    on_earth = [draft for draft in moved if None not in (draft.row.lat, draft.row.lon)]
    on_plane = [draft for draft in moved if None not in (draft.row.x, draft.row.y)]
    if on_earth and on_plane:
        for draft in min(on_plane, on_earth, key=len):
            message = (
                "All places need the same kind of position: latitude and longitude, or x and y."
            )
            entries.refuse(message, draft.line, "x" if draft.row.lat is None else "lat")
    elif on_earth:
        _check_degrees(on_earth, entries)
    elif on_plane and all(_is_like_degrees(draft.row.x, draft.row.y) for draft in on_plane):
        message = "x and y are in km, but these look like degrees. If so, map them to lon and lat."
        entries.warn(message, on_plane[0].line, "x")


def _is_like_degrees(x: float, y: float) -> bool:
    return abs(x) <= 180 and abs(y) <= 90 and (round(x, 3), round(y, 3)) != (x, y)


def _check_degrees(moved: list[Draft], entries: Entries) -> None:
    codes = {draft.row.code for draft in moved}
    stored = [
        (place.code in codes, place.lat, place.lon)
        for model in (Depot, Station)
        for place in model.objects.filter(lat__isnull=False).only("code", "lat", "lon")
    ]
    new = np.array([(draft.row.lat, draft.row.lon) for draft in moved])
    before = np.array([position for _, *position in stored]).reshape(-1, 2)
    if len(moved) > 1 and len(before) and _is_swapped(np.median(new, axis=0), *_extent(before)):
        entries.warn(f"{_SWAPPED} in this file, or in the places that are stored.", None, "lat")
        return
    everything = np.vstack([new, before[[not is_moved for is_moved, *_ in stored]]])
    middle, far = _extent(everything if len(everything) > 2 or not len(before) else before)
    for draft, point in zip(moved, new, strict=True):
        if doubt := _doubt(point, everything, middle, far):
            entries.warn(f"{doubt} ({point[0]:g}, {point[1]:g}).", draft.line, "lat")


def _doubt(point: Floats, everything: Floats, middle: Floats, far: float) -> str:
    if not point.any():
        return "This position is in the ocean, and usually stands for a missing one"
    if _is_swapped(point, middle, far) or abs(point[1]) < _POLAR_LATITUDE < abs(point[0]):
        return _SWAPPED
    if (km := _km(point, middle)[0]) > far and (_km(point, everything) < far).sum() - 1 <= _FEW:
        return f"This position is far from the other places: {km:,.0f} km from their middle"
    return ""


def _extent(points: Floats) -> tuple[Floats, float]:
    """Their middle, and how many km from it are far."""
    middle = np.median(points, axis=0)
    return middle, max(_LEAST_FAR_KM, _FAR_OVER_USUAL * float(np.median(_km(middle, points))))


def _is_swapped(point: Floats, middle: Floats, far: float) -> bool:
    km, swapped_km = _km(point, middle)[0], _km(point[::-1], middle)[0]
    return bool(km > _LEAST_FAR_KM and swapped_km < min(km / 4, 2 * far))


def _km(point: Floats, others: Floats) -> Floats:
    """Points are latitude first, as in the files."""
    return straight_metres([point[::-1]], np.atleast_2d(others)[:, ::-1])[0] / 1000
