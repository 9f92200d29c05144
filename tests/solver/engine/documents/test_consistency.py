import pytest

from tests.solver.engine.builders import (
    depot,
    only_a,
    refusal,
    roads,
    scenario,
    tank,
    trucks,
    vehicle_type,
)

A = "stations[0] (A)"
SQUARE = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"products": [{"code": "diesel"}] * 2}, "products[1] (diesel)"),
        (only_a(code="D"), "stations[0] (D)"),
        (only_a(tank(), tank()), f"{A}.tanks[1] (T1)"),
        ({"vehicle_types": [vehicle_type()] * 2}, "vehicle_types[1] (truck)"),
        (trucks(vehicles=[{"code": "V"}] * 2), "vehicle_types[0] (truck).vehicles[1] (V)"),
    ],
)
def test_a_repeated_code_is_refused_where_it_repeats(fields, place):
    assert refusal(**fields).startswith(f"{place}.code: duplicate code")


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (depot(products=["lpg"]), "depots[0] (D).products: unknown product 'lpg'"),
        (trucks(depot="A"), "vehicle_types[0] (truck).depot: unknown depot 'A'"),
        (only_a(vehicle_types=["van"]), f"{A}.vehicle_types: unknown vehicle type 'van'"),
        (only_a(tank(product="lpg")), f"{A}.tanks[0] (T1).product: unknown product 'lpg'"),
        (only_a() | roads(SQUARE), "travel.locations: unknown depot or station 'B'"),
    ],
)
def test_an_unknown_reference_is_refused(fields, message):
    assert refusal(**fields) == message


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (only_a(x=None, y=None), f"{A}: needs a position"),
        (only_a(x=None, y=None, lat=1, lon=1), f"{A}: has lat and lon, but the places before it"),
        ({"travel": {"km": SQUARE}}, "travel: a matrix needs both locations and km"),
        ({"travel": {"minutes": SQUARE}}, "travel: a matrix needs both locations and km"),
        (roads([[0, 1], [1, 0]]), "travel.locations: lacks 'B'"),
        (roads(SQUARE, locations=list("DAA")), "travel.locations: duplicate code 'A'"),
        (roads([*SQUARE[:2], [1]]), "travel.km[2]: has 1 entries for 3 locations"),
        (roads(SQUARE, minutes=SQUARE[:2]), "travel.minutes: has 2 rows for 3 locations"),
    ],
)
def test_every_distance_must_be_known(fields, message):
    assert refusal(**fields).startswith(message)


def test_a_matrix_makes_positions_needless():
    assert scenario(**only_a(x=None, y=None), **roads([[0, 1], [1, 0]])).stations[0].x is None
