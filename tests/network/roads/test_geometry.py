import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from network.roads.geometry import Position, simplified, straight_metres


def test_a_position_has_one_spelling():
    assert str(Position.at(lon=-1e-9, lat=43.00000004)) == "0.000000,43.000000"


def test_a_degree_of_longitude_shrinks_towards_the_pole():
    metres = straight_metres([(0, 0), (0, 60)], [(1, 0), (1, 60)])
    assert metres.diagonal() == pytest.approx([111_195, 55_597], abs=1)


def test_a_line_keeps_only_its_bends():
    line = np.array([(0, 0), (0.01, 0), (0.02, 0), (0.02, 0.01), (0.02, 0.02)])
    assert simplified(line, 10).tolist() == [[0, 0], [0.02, 0], [0.02, 0.02]]


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.tuples(st.integers(0, 20), st.integers(0, 20)), min_size=1, max_size=12))
def test_no_point_is_left_far_from_the_simplified_line(points):
    line = np.array(points) / 10_000
    kept = simplified(line, 30)
    along = np.linspace(kept, np.vstack([kept[1:], kept[-1:]]), 200).reshape(-1, 2)
    assert straight_metres(line, along).min(axis=1).max() < 31
