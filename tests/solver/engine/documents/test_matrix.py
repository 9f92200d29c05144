import json
import math
import pickle

import numpy as np
import pytest

from solver.engine import DocumentError
from tests.solver.engine.builders import problem, roads, scenario

ROWS = [[0, 50.5, None], [50, 0, 40], [30, 41, 0]]
ARRAY = np.array([[0, 50.5, math.inf], [50, 0, 40], [30, 41, 0]])


def test_an_array_reads_like_its_rows():
    km = scenario(**roads(ARRAY)).travel.km
    assert (len(km), km[0], km[-1][1], km[1:], list(km)) == (3, ROWS[0], 41, ROWS[1:], ROWS)
    assert km != ROWS[:2]
    assert km != [ROWS[0]] * 3
    assert np.shares_memory(np.asarray(km), ARRAY)


def test_an_array_compares_and_dumps_like_its_rows():
    of_array, of_rows = scenario(**roads(ARRAY)), scenario(**roads(ROWS))
    assert of_array == of_rows == pickle.loads(pickle.dumps(of_array)) == of_array
    assert of_array != scenario(**roads(ARRAY * 2))
    assert of_array.model_dump_json() == of_rows.model_dump_json()
    assert json.dumps(of_array.to_json_data()) == json.dumps(of_rows.to_json_data())
    assert json.dumps(of_array.travel.model_dump()["km"]) == json.dumps(of_rows.travel.km)


def test_a_leg_that_lacks_either_figure_has_no_road_and_the_arrays_stay_as_they_are():
    posed = problem(**roads(ARRAY, minutes=ARRAY.T))  # it puts the depot last
    assert posed.km.tolist() == [[0, 40, 50], [41, 0, math.inf], [50.5, math.inf, 0]]
    assert np.array_equal(posed.minutes, posed.km.T)
    assert posed.scenario.travel.km == ROWS


@pytest.mark.parametrize(
    ("figures", "cause"),
    [
        (ARRAY[:, :2], "must be a square"),
        (ARRAY - 1, "must hold numbers from 0 to 1,000,000,000"),
        (ARRAY * 1e8, "must hold numbers from 0 to 1,000,000,000"),
        (ARRAY[:2, :2], "has 2 rows for 3 locations"),
    ],
)
def test_a_wrong_array_is_refused(figures, cause):
    with pytest.raises(DocumentError, match=f"travel.minutes: {cause}"):
        scenario(**roads(ROWS, minutes=figures))
