import math

import pytest

from tests.solver.engine.builders import depot, only_a, problem, roads

A, B, D = range(3)


def test_a_detour_factor_stretches_the_straight_line():
    assert problem(travel={"detour_factor": 1.5}).km[D].tolist() == [75, 45, 0]


@pytest.mark.parametrize(
    ("start", "end", "km"),
    [
        ((43, 11), (44, 11), 111.195),
        ((60, 179.5), (60, -179.5), 55.597),
        ((0, 0), (0, 180), 20015.114),
    ],
)
def test_degrees_give_the_distance_on_the_globe(start, end, km):
    start, end = ({"x": None, "y": None, "lat": lat, "lon": lon} for lat, lon in (start, end))
    assert problem(**depot(**start), **only_a(**end)).km[0, 1] == pytest.approx(km, abs=1e-3)


def test_a_matrix_is_read_from_row_to_column_without_a_detour():
    km = problem(**roads([[0, 1, 2], [3, 0, 4], [5, 6, 0]], detour_factor=2)).km
    assert (km[D, A], km[A, D], km[A, B], km[B, A]) == (1, 3, 4, 6)


def test_a_null_in_either_matrix_means_no_road():
    km = [[0, None, 1], [1, 0, 1], [1, 1, 0]]
    minutes = [[0, 1, None], [1, 0, 1], [1, 1, 0]]
    posed = problem(**roads(km, minutes=minutes))
    assert posed.km[D].tolist() == posed.minutes[D].tolist() == [math.inf, math.inf, 0]
