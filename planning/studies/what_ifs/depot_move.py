"""Move a depot in a copy of a scenario.

A travel matrix has only the old site. So both sites are measured again in the same way; otherwise
the comparison would show the difference between two ways of measuring.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from network.models import RoadSettings
from network.roads.cache import in_blocks
from network.roads.geometry import Floats, Position, straight_metres
from network.roads.osrm import RoadError, Router
from planning.exceptions import InputError, RefusedError
from planning.studies.what_ifs.changes import position_of
from solver.engine import Depot, Place, Scenario, Travel

_ROUTER_SECONDS = 20  # a web request is waiting
_ESTIMATED = (
    "The travel matrix does not know the new site. So in both plans, the depot's distances are"
    " straight lines times the detour that is usual for it in the matrix."
)

# Measures the legs of the place in a matrix row. Axes: outward or back, other place, km or minutes.
_Measure = Callable[[list[Place], int], Floats]


def move_depot(
    scenario: Scenario, depot: Depot, site: dict[str, float]
) -> tuple[Scenario, Scenario, list[str]]:
    """Return the baseline, the scenario with the moved depot, and notes for the reader."""
    _validate_site(scenario, site)
    depots = [d.model_copy(update=site) if d is depot else d for d in scenario.depots]
    moved = scenario.model_copy(update={"depots": depots})
    if scenario.travel.km is None:
        return scenario, moved, []
    roads = RoadSettings.load()
    if roads.router and "lat" in site:
        router = Router(roads.router, roads.snap_metres, _ROUTER_SECONDS)
        measure, notes = partial(_ask_router, router, roads.time_factor), []
    else:
        measure = partial(_estimate, _legs(scenario, depot), _in_order(scenario))
        notes = [_ESTIMATED]
    return _remeasure(scenario, depot, measure), _remeasure(moved, depot, measure), notes


def _validate_site(scenario: Scenario, site: dict[str, float]) -> None:
    places = [*scenario.depots, *scenario.stations]
    if unplaced := next((place for place in places if not position_of(place)), None):
        message = f"{unplaced.code} has no position, so its distance from a new site is unknown."
        raise InputError("depot", message)
    needed = position_of(places[0]).keys()
    if wrong := sorted(needed ^ site.keys()):
        coordinates = "x and y" if "x" in needed else "a latitude and a longitude"
        raise InputError(wrong[0], f"The new site needs {coordinates}, as the other places have.")


def _in_order(scenario: Scenario) -> list[Place]:
    """Return the places in the order of the matrix."""
    places = {place.code: place for place in (*scenario.depots, *scenario.stations)}
    return [places[code] for code in scenario.travel.locations or []]


def _row_of(scenario: Scenario, depot: Depot) -> int:
    return (scenario.travel.locations or []).index(depot.code)


def _legs(scenario: Scenario, depot: Depot) -> Floats:
    """Return the depot's legs in the matrix, with the axes of a `_Measure`."""
    row, tables = _row_of(scenario, depot), scenario.travel.arrays().values()
    return np.array([[table[row], table[:, row]] for table in tables]).transpose(1, 2, 0)


def _remeasure(scenario: Scenario, depot: Depot, measure: _Measure) -> Scenario:
    row = _row_of(scenario, depot)
    legs = measure(_in_order(scenario), row).round(3)
    legs[:, row] = 0
    tables = {name: table.copy() for name, table in scenario.travel.arrays().items()}
    for figure, table in enumerate(tables.values()):
        table[row], table[:, row] = legs[..., figure]
    travel = Travel.model_validate(dict(scenario.travel) | tables)
    return scenario.model_copy(update={"travel": travel})


def _ask_router(router: Router, time_factor: float, places: list[Place], row: int) -> Floats:
    positions = _positions(places)
    site, blocks = [positions[row]], list(in_blocks(positions))
    try:
        out = np.concatenate([router.table(site, block)[0] for block in blocks])
        back = np.concatenate([router.table(block, site)[:, 0] for block in blocks])
    except RoadError as error:
        raise RefusedError("The router gave no distances for the depot.", *error.problems) from None
    return np.asarray(np.stack([out, back]) * (1 / 1000, time_factor / 60))


def _estimate(known: Floats, known_places: list[Place], places: list[Place], row: int) -> Floats:
    """Scale straight lines by the old site's usual detour. A leg without a road stays without."""
    straight, has_road = _straight_km(known_places, row), np.isfinite(known.sum(axis=2))
    usable = has_road & (straight > 0)
    if not usable.any():
        raise InputError("depot", "The travel matrix has no road from it to go by.")
    lengths = np.broadcast_to(straight, usable.shape)[usable]
    per_km = np.median(known[usable] / lengths[:, None], axis=0)
    return np.where(has_road[..., None], _straight_km(places, row)[:, None] * per_km, np.inf)


def _straight_km(places: list[Place], row: int) -> Floats:
    if places[row].x is None:
        positions = _positions(places)
        return np.asarray(straight_metres([positions[row]], positions)[0] / 1000)
    points = np.array([(place.x, place.y) for place in places])
    return np.asarray(np.linalg.norm(points - points[row], axis=1))


def _positions(places: list[Place]) -> list[Position]:
    return [Position.at(**position_of(place)) for place in places]
